"""The hypothesis state machine behind `check_tree_backend`."""

from contextlib import suppress

from hypothesis import HealthCheck, Phase, Verbosity, settings
from hypothesis import strategies as st
from hypothesis.errors import Flaky
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from nx_maxflow_extra.plugins.hookspecs import TreeFactory

from .model import NONE, QUESTIONS
from .trial import Trial

_MOST_VERTICES = 24
# A pick is taken modulo the number of legal choices, so that every rule can always run.
_PICKS = st.integers(0, _MOST_VERTICES - 1)
# Small numbers make ties. Large ones find floats, machine words and stand-ins for infinity.
_VALUES = st.integers(-9, 9) | st.builds(
    lambda bits, offset: (1 << bits) + offset,
    st.sampled_from([31, 53, 63, 130]),
    st.integers(-9, 9),
)
_LABELS = st.integers(-2, 9) | st.integers(0, 2**30 - 1)


class _Failed(Exception):
    pass


class _Machine(RuleBasedStateMachine):
    def __init__(self, factory: TreeFactory, failures: list[Trial]) -> None:
        super().__init__()
        self._factory, self._failures = factory, failures
        self._trial: Trial | None = None

    def _call(self, operation: str, *arguments: int) -> None:
        assert self._trial is not None
        self._trial.call(operation, *arguments)
        if self._trial.fault:
            self._failures[:] = [self._trial]
            raise _Failed

    @initialize(
        size=st.integers(1, _MOST_VERTICES),
        links=st.lists(st.tuples(_PICKS, _PICKS, _VALUES, _VALUES), max_size=_MOST_VERTICES),
    )
    def plant(self, size: int, links: list[tuple[int, int, int, int]]) -> None:
        self._trial = Trial(self._factory, size)
        self._model, self._size = self._trial.model, size
        for vertex in range(size):
            self._call("make_tree", vertex)
            self._call("change_label", vertex, 0)
        for link in links:
            self.link(*link)

    @rule(root=_PICKS, parent=_PICKS, up=_VALUES, down=_VALUES)
    def link(self, root: int, parent: int, up: int, down: int) -> None:
        parent %= self._size
        own = self._model.ancestors(parent)[-1]
        if roots := [v for v, above in enumerate(self._model.parent) if above == NONE and v != own]:
            self._call("link", roots[root % len(roots)], parent, up, down)

    @rule(pick=_PICKS)
    def cut(self, pick: int) -> None:
        if children := [v for v, above in enumerate(self._model.parent) if above != NONE]:
            self._call("cut", children[pick % len(children)])

    @rule(pick=_PICKS)
    def evert(self, pick: int) -> None:
        self._call("evert", pick % self._size)

    @rule(pick=_PICKS, label=_LABELS)
    def change_label(self, pick: int, label: int) -> None:
        self._call("change_label", pick % self._size, label)

    @rule(pick=_PICKS, delta=_VALUES, sign=st.sampled_from([1, -1]))
    def change_value(self, pick: int, delta: int, sign: int) -> None:
        self._call("change_value", pick % self._size, sign * delta)

    # Questions do not follow every change, as they would settle a back end's lazy updates.
    @rule(question=st.sampled_from(QUESTIONS), pick=_PICKS)
    def ask(self, question: str, pick: int) -> None:
        self._call(question, pick % self._size)

    @rule()
    def ask_everything(self) -> None:
        for question in QUESTIONS:
            for vertex in range(self._size):
                self._call(question, vertex)

    def teardown(self) -> None:
        if self._trial is not None and not self._trial.fault:
            self.ask_everything()


def find_failure(factory: TreeFactory, max_examples: int) -> Trial | None:
    """Return the simplest failed trial that hypothesis can find, if it finds any."""
    failures: list[Trial] = []
    options = settings(
        max_examples=max_examples,
        stateful_step_count=50,
        deadline=None,
        database=None,
        derandomize=True,
        phases=[Phase.generate, Phase.shrink],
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
