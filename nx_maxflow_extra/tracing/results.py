"""What `trace` returns. Both classes hold plain data, and so pickle."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, overload

from ..files.writers.atomic import replacing
from ..model.public import public
from . import svg
from .page import embedded, page


@public
@dataclass(frozen=True, repr=False)
class TraceStep:
    """One step of a `Trace`. In a notebook it shows as its picture.

    Attributes
    ----------
    kind : str
        What happened, such as ``"pivot"``. The last step's is ``"solved"``.
    description : str
        The same in one line, in the words of the algorithm's paper.
    flows : dict
        The flow after the step, by tail and head, as networkx gives it.
    state : dict
        What the paper would draw, which :doc:`/traces` lists for each algorithm. Each key is an
        attribute too, so ``step.labels`` is ``step.state["labels"]``.
    """

    kind: str
    description: str
    flows: dict[Any, dict[Any, Any]]
    state: dict[str, Any]
    _size: tuple[int, int] = field(compare=False)
    _picture: tuple[str, ...] = field(compare=False)

    def __getattr__(self, name: str) -> Any:
        state = self.__dict__.get("state", {})  # Unpickling asks before there is one.
        if name not in state:
            message = f"this step has no attribute {name!r}; its state has {', '.join(state)}"
            raise AttributeError(message, name=name, obj=self)
        return state[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.state]

    def __repr__(self) -> str:
        return f"<TraceStep: {self.description}>"

    def to_svg(self) -> str:
        """Return the step's picture, with its description beneath, as the text of an SVG file."""
        return svg.document(*self._size, self._picture, self.description)

    def _repr_svg_(self) -> str:
        return self.to_svg()


@public
@dataclass(frozen=True, repr=False)
class Trace(Sequence[TraceStep]):
    """A sequence of `TraceStep`. In a notebook it shows as pictures with a slider.

    Printing it lists the descriptions. A slice is a `Trace` too.

    Attributes
    ----------
    algorithm : str
    """

    algorithm: str
    _title: str
    _steps: tuple[TraceStep, ...]

    def __len__(self) -> int:
        return len(self._steps)

    @overload
    def __getitem__(self, index: int) -> TraceStep: ...
    @overload
    def __getitem__(self, index: slice) -> Trace: ...
    def __getitem__(self, index: int | slice) -> TraceStep | Trace:
        if isinstance(index, slice):
            return Trace(self.algorithm, self._title, self._steps[index])
        return self._steps[index]

    def __repr__(self) -> str:
        return f"<Trace of {self.algorithm} in {len(self):,} step{'s' * (len(self) != 1)}>"

    def __str__(self) -> str:
        return "\n".join(step.description for step in self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one HTML page with all the steps. It needs no network, and no other file."""
        if not self._steps:
            raise ValueError("this slice of a trace has no step to show")
        text = self._page()
        with replacing(os.fspath(path)) as stream:
            stream.write(text.encode())

    def _repr_html_(self) -> str | None:
        return embedded(self._title, self[0]._size, self._page()) if self._steps else None

    def _page(self) -> str:
        return page(self._title, self[0]._size, [(s.description, s._picture) for s in self])
