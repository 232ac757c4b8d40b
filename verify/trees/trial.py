"""One sequence of calls on a tree back end, held to the model."""

from typing import Any, TypeAlias

from nx_maxflow_extra.model.exact import show
from nx_maxflow_extra.plugins.hookspecs import TreeFactory

from ..violation import InvariantViolation
from .model import CHANGES, Model, is_among, vertices_among

Call: TypeAlias = tuple[str, tuple[int, ...]]


class Trial:
    """Makes calls on a back end and the model, up to the first fault."""

    def __init__(self, factory: TreeFactory, size: int) -> None:
        self.model = Model(size)
        self.calls: list[Call] = []
        self.fault: str | None = None
        self.error: Exception | None = None
        try:
            self._trees: Any = factory(size)
        except Exception as error:
            self.fault, self.error = f"raised {error!r}", error

    def call(self, operation: str, *arguments: int) -> None:
        if self.fault:
            return
        self.calls.append((operation, arguments))
        try:
            answer = getattr(self._trees, operation)(*arguments)
        except Exception as error:
            self.fault, self.error = f"raised {error!r}", error
            return
        if operation in CHANGES:
            getattr(self.model, operation)(*arguments)
        elif not is_among(answer, right := self.model.right_answers(operation, *arguments)):
            self.fault = f"gave {show(answer)}, not {' or '.join(map(show, right))}"

    def violation(self) -> InvariantViolation:
        lines = [f"trees = factory({self.model.size})"]
        lines += [f"trees.{name}({', '.join(map(str, given))})" for name, given in self.calls]
        reason = "\n    ".join([f"the last of these calls {self.fault}", *lines])
        operation, arguments = self.calls[-1] if self.calls else ("factory", ())
        vertices = vertices_among(operation, arguments)
        return InvariantViolation(
            "tree_answers", reason, operation, len(self.calls) or None, vertices
        )
