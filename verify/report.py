"""What a block has checked, and which operation it checks next."""

import threading
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from .violation import InvariantViolation


@dataclass
class Report:
    """What a `checking` block has seen so far. Printing it gives a table.

    Attributes
    ----------
    every : int
        One operation in this many is checked.
    counts : dict
        How often each invariant was checked, by name. ``"answer"`` counts the answers proved.
    solves : dict
        How many solves were watched, by algorithm.
    violations : list
        Each `InvariantViolation` that was raised, even if the program caught it.
    """

    every: int = 1
    counts: dict[str, int] = field(default_factory=dict)
    solves: dict[str, int] = field(default_factory=dict)
    violations: list[InvariantViolation] = field(default_factory=list)

    def __str__(self) -> str:
        if not self.solves and not self.counts and not self.violations:
            return "Nothing was checked: no solver of nx_maxflow_extra ran."
        rows = [("invariant", "checks")]
        rows += [(name, f"{count:,}") for name, count in sorted(self.counts.items())]
        left, right = (max(map(len, column)) for column in zip(*rows, strict=True))
        rows.insert(1, ("-" * left, "-" * right))
        lines = [f"{name:<{left}}  {count:>{right}}" for name, count in rows]
        solves = ", ".join(f"{count:,} by {name}" for name, count in sorted(self.solves.items()))
        solves = solves or "none by a kernel"
        sampled = f" One operation in {self.every:,} was checked." if self.every > 1 else ""
        lines.append(f"Solves: {solves}.{sampled} Violations: {len(self.violations) or 'none'}.")
        return "\n".join(lines + [str(violation) for violation in self.violations[:10]])


class Ledger:
    """Writes a `Report`, for any number of threads."""

    def __init__(self, every: int = 1) -> None:
        if isinstance(every, bool) or not isinstance(every, int | np.integer):
            raise TypeError(f"every must be an integer, not {every!r}")
        if every < 1:
            raise ValueError(f"every must be at least 1, not {every}")
        self.report = Report(int(every))
        self._seen: Counter[tuple[str, str]] = Counter()
        self._lock = threading.Lock()

    def is_due(self, algorithm: str, operation: str) -> bool:
        """Count an operation, and tell whether it is one to check.

        Each kind is counted apart, so that a stride cannot keep missing one of a repeating
        sequence, and across solves, so that many small ones are sampled too.
        """
        if self.report.every == 1:
            return True
        with self._lock:
            self._seen[algorithm, operation] += 1
            return self._seen[algorithm, operation] % self.report.every == 0

    def add_check(self, invariant: str) -> None:
        with self._lock:
            self.report.counts[invariant] = self.report.counts.get(invariant, 0) + 1

    def add_checks(self, invariants: tuple[str, ...]) -> None:
        """Count invariants that still hold because nothing that they read has changed."""
        counts = self.report.counts
        with self._lock:
            for invariant in invariants:
                counts[invariant] = counts.get(invariant, 0) + 1

    def add_solve(self, algorithm: str) -> None:
        with self._lock:
            self.report.solves[algorithm] = self.report.solves.get(algorithm, 0) + 1
