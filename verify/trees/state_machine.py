"""The hypothesis state machine behind `check_tree_backend`."""

from contextlib import suppress

from hypothesis import HealthCheck, Phase, Verbosity, settings
from hypothesis import strategies as st
from hypothesis.errors import Flaky
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from nx_maxflow_extra.plugins.hookspecs import TreeFactory

from .model import NONE, QUESTIONS, Model
from .trial import Trial

_MOST_VERTICES = 24
_MOST_FORESTS = 3
# A pick is taken modulo the number of legal choices, so that every rule can always run.
_PICKS = st.integers(0, _MOST_VERTICES - 1)
_FORESTS = st.integers(0, _MOST_FORESTS - 1)
# These pass machine words, the precision and the range of floats, and any likely "infinity".
_BITS = st.sampled_from([0, 31, 53, 63, 130, 1100, 70_000])
# Small numbers make ties. The sign says how to add the forest's own power of two: with one power
# for a whole forest, large values meet that differ only in their last bits.
_VALUES = st.tuples(st.integers(-9, 9), st.sampled_from([0, 1, 1, -1]))
_LABELS = st.integers(-2, 9) | st.integers(0, 2**30 - 1)
_LINKS = st.lists(st.tuples(_PICKS, _PICKS, _VALUES, _VALUES), max_size=_MOST_VERTICES)

type _Value = tuple[int, int]


class _Failed(Exception):
    pass


class _Machine(RuleBasedStateMachine):
    """Drives several forests at once. `Trial.call` leaves out what would not be legal."""

    def __init__(self, factory: TreeFactory, failures: list[Trial]) -> None:
        super().__init__()
        self._trial, self._failures = Trial(factory), failures
        self._bits: list[int] = []  # By forest.
        self._unmade: list[list[int]] = []

    def _call(self, forest: int, operation: str, vertex: int, *others: int) -> None:
        forest %= len(self._bits)
        self._trial.call(forest, operation, vertex % self._model(forest).size, *others)
        self._stop_at_fault()

    def _stop_at_fault(self) -> None:
        if self._trial.fault:
            self._failures[:] = [self._trial]
            raise _Failed

    def _model(self, forest: int) -> Model:
        return self._trial.models[forest % len(self._bits)]

    def _value(self, forest: int, value: _Value) -> int:
        return value[0] + (value[1] << self._bits[forest % len(self._bits)])

    @initialize(
        size=st.integers(1, _MOST_VERTICES),
        bits=_BITS,
        late=st.lists(_PICKS, max_size=2),
        labelled=st.booleans(),
        links=_LINKS,
    )
    def plant(
        self,
        size: int,
        bits: int,
        late: list[int],
        labelled: bool,
        links: list[tuple[int, int, _Value, _Value]],
    ) -> None:
        forest = self._trial.add_forest(size)
        self._stop_at_fault()
        self._bits.append(bits)
        self._unmade.append(unmade := sorted({pick % size for pick in late} - {0}))
        for vertex in range(size):
            if vertex not in unmade:
                self._call(forest, "make_tree", vertex)
        if labelled:  # Only `goldfarb_hao` sets labels, and it links first.
            self.label_all(forest)
        for link in links:
            self.link(forest, *link)

    @precondition(lambda self: len(self._bits) < _MOST_FORESTS)
    @rule(size=st.none() | st.integers(1, _MOST_VERTICES), labelled=st.booleans(), links=_LINKS)
    def plant_another(
        self, size: int | None, labelled: bool, links: list[tuple[int, int, _Value, _Value]]
    ) -> None:
        self.plant(size or self._model(0).size, self._bits[0], [], labelled, links)

    @rule(forest=_FORESTS)
    def make_tree(self, forest: int) -> None:
        if unmade := self._unmade[forest % len(self._unmade)]:
            self._call(forest, "make_tree", unmade.pop())

    @rule(forest=_FORESTS, root=_PICKS, parent=_PICKS, up=_VALUES, down=_VALUES)
    def link(self, forest: int, root: int, parent: int, up: _Value, down: _Value) -> None:
        model = self._model(forest)
        parent %= model.size
        own = model.ancestors(parent)[-1]
        if roots := [v for v, above in enumerate(model.parent) if above == NONE and v != own]:
            values = self._value(forest, up), self._value(forest, down)
            self._call(forest, "link", roots[root % len(roots)], parent, *values)

    @rule(forest=_FORESTS, pick=_PICKS)
    def cut(self, forest: int, pick: int) -> None:
        if children := [v for v, above in enumerate(self._model(forest).parent) if above != NONE]:
            self._call(forest, "cut", children[pick % len(children)])

    @rule(forest=_FORESTS, pick=_PICKS)
    def evert(self, forest: int, pick: int) -> None:
        self._call(forest, "evert", pick)

    @rule(forest=_FORESTS, pick=_PICKS, label=_LABELS)
    def change_label(self, forest: int, pick: int, label: int) -> None:
        self._call(forest, "change_label", pick, label)

    def label_all(self, forest: int) -> None:
        for vertex in range(self._model(forest).size):
            self._call(forest, "change_label", vertex, 0)

    @rule(forest=_FORESTS, pick=_PICKS, delta=_VALUES)
    def change_value(self, forest: int, pick: int, delta: _Value) -> None:
        self._call(forest, "change_value", pick, self._value(forest, delta))

    # Questions do not follow every change, as they would settle a back end's lazy updates.
    @rule(forest=_FORESTS, question=st.sampled_from(QUESTIONS), pick=_PICKS)
    def ask(self, forest: int, question: str, pick: int) -> None:
        self._call(forest, question, pick)

    @rule(forest=_FORESTS)
    def ask_everything(self, forest: int) -> None:
        for question in QUESTIONS:
            for vertex in range(self._model(forest).size):
                self._call(forest, question, vertex)

    def teardown(self) -> None:
        if not self._trial.fault:
            for forest in range(len(self._bits)):
                self.ask_everything(forest)


def find_failure(factory: TreeFactory, max_examples: int) -> Trial | None:
    """Return a failed trial, if hypothesis finds one."""
    failures: list[Trial] = []
    options = settings(
        max_examples=max_examples,
        stateful_step_count=50,
        deadline=None,
        database=None,
        derandomize=True,
        phases=[Phase.generate],  # `Trial.shortened` does in moments what shrinking does slowly.
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    # A fault that does not show on every run is a fault all the same.
    with suppress(_Failed, Flaky):
        run_state_machine_as_test(
            lambda: _Machine(factory, failures),  # type: ignore[arg-type]
            settings=options,
        )
    return failures[0] if failures else None
