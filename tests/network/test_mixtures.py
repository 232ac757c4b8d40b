"""Random mixtures of all the options, fresh and warm, against an independent linear program."""

import pytest
from graph_calls import CALLS
from hypothesis import given, note, settings
from hypothesis import strategies as st
from judge import judge_of
from mixtures import FEATURES, random_mixture

import verify

pytestmark = pytest.mark.filterwarnings("ignore:.*negative capacit")


@st.composite
def mixtures(draw, call):
    """A failure shrinks to few nodes, few steps and few features."""
    seed, nodes, steps = draw(st.integers(0)), draw(st.integers(2, 8)), draw(st.integers(1, 4))
    without = {name for name in FEATURES[call] if not draw(st.integers(0, 15))}
    return random_mixture(call, seed, nodes, steps, without)


@pytest.mark.parametrize("call", FEATURES)
@settings(max_examples=2 * settings().max_examples)
@given(data=st.data())
def test_any_mixture_of_options_has_the_optimum_of_its_linear_program(call, data):
    mixture = data.draw(mixtures(call))
    for number, (step, network, options, outcome) in enumerate(mixture.run()):
        note(f"r{number} is {outcome!r}")
        if judge_of(step.problem).check(outcome) != "refused":
            verify.check_result(network, outcome, *step.arguments, **options)


@pytest.mark.parametrize("kind", CALLS)
@given(seed=st.integers(0), nodes=st.integers(2, 8))
def test_calls_on_graphs_have_the_optimum_of_their_linear_program(kind, seed, nodes):
    note(repr(call := kind(seed, nodes)))
    call.check(call.solve())
