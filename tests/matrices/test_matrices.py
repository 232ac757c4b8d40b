"""`transport` and `assignment`, against their proofs, SciPy and the general solver."""

import pickle
import pickletools
import tracemalloc
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import verify
from nx_maxflow_extra import COMPILED, FlowNetwork, Infeasible, assignment, transport
from nx_maxflow_extra.solvers.min_cost import tuning
from verify.proofs import matrices as proofs

INF = np.inf
SEEDS = st.integers(0, 10**6).map(np.random.default_rng)
COSTS = {
    "uniform": lambda rng, shape: rng.random(shape),
    "signed": lambda rng, shape: rng.normal(size=shape),
    "integers": lambda rng, shape: rng.integers(-5, 9, shape),
    "bytes": lambda rng, shape: rng.integers(0, 256, shape, np.uint8),
    "float32": lambda rng, shape: rng.random(shape, np.float32),
    "near ties": lambda rng, shape: (
        0.1 * rng.integers(0, 9, (shape[0], 1)) + 0.3 * rng.integers(0, 9, shape[1])
    ),
    "on a line": lambda rng, shape: abs(
        np.linspace(0, 1, shape[0])[:, None] - np.linspace(0, 1, shape[1])
    ),
    "nearly whole": lambda rng, shape: np.where(
        rng.random(shape) < 0.1, 0.5, rng.integers(0, 3, shape)
    ),
    "forbidden": lambda rng, shape: np.where(rng.random(shape) < 0.5, INF, rng.random(shape)),
    "huge": lambda rng, shape: np.where(rng.random(shape) < 0.4, 1e300, rng.random(shape)),
    "far apart": lambda rng, shape: rng.normal(size=shape) * 10.0 ** rng.integers(-40, 9, shape),
    "long": lambda rng, shape: rng.integers(0, 9, shape) + (rng.integers(-1, 2, shape) << 60),
    "some long": lambda rng, shape: rng.integers(0, 9, shape) + (rng.integers(0, 2, shape) << 62),
    "fractions": lambda rng, shape: rng.integers(0, 30, shape).astype(object) * Fraction(1, 7),
}
LAYOUTS = (
    np.ascontiguousarray,
    np.asfortranarray,
    lambda c: np.repeat(c, 2, 1)[:, ::2],
    pd.DataFrame,
)


@st.composite
def matrices(draw):
    rng, shape = draw(SEEDS), (draw(st.integers(1, 11)), draw(st.integers(1, 11)))
    costs = COSTS[draw(st.sampled_from(list(COSTS)))](rng, shape)
    return rng, costs, draw(st.sampled_from(LAYOUTS))(costs)


@pytest.fixture(autouse=True, scope="module")
def small_batches():
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"BATCH_ROWS": 2, "LEAST_BATCH": 9, "FEW_ENTRIES": 9}.items():
            patch.setattr(tuning, name, value)
        patch.setattr(tuning, "LISTED_TO_A_VERTEX", 2)
        yield


def exact_cost(costs, rows, columns, amounts):
    chosen = costs[rows, columns].tolist()
    return sum(Fraction(c) * Fraction(x) for c, x in zip(chosen, amounts, strict=True))


def least_cost(supplies, demands, costs, mass):
    """Solve a network of Fractions, with a source and a sink."""
    (rows, columns), (height, width) = np.nonzero(costs != INF), costs.shape
    source = height + width
    network = FlowNetwork.from_arrays(
        [*rows, *[source] * height, *range(height, source)],
        [*(height + columns), *range(height), *[source + 1] * width],
        [*[INF] * len(rows), *supplies, *demands],
        costs=[*map(Fraction, costs[rows, columns].tolist()), *[0] * source],
    )
    return network.min_cost_flow({source: -mass, source + 1: mass}, "block").cost


@settings(max_examples=3 * settings().max_examples)
@given(matrices(), st.booleans(), st.sampled_from([1, 90, 400]))
def test_a_transport_is_exactly_the_cheapest(drawn, is_partial, spread):
    rng, costs, given = drawn
    supplies, demands = (
        [int(rng.integers(5)) << int(rng.integers(spread)) for _ in range(count)]
        for count in costs.shape
    )
    mass = min(sum(supplies), sum(demands)) * int(rng.integers(4)) // 3
    if not is_partial:
        mass = max(sum(supplies), sum(demands))
        for side in supplies, demands:
            side[-1] += mass - sum(side)
    try:
        least = least_cost(supplies, demands, costs, mass)
    except Infeasible:
        least = None
    with verify.checking(every=10**6):
        try:
            moved = transport(supplies, demands, given, mass=mass if is_partial else None)
        except Infeasible:
            assert least is None
        else:
            assert exact_cost(costs, moved.rows, moved.columns, moved.amounts.tolist()) == least


@settings(max_examples=3 * settings().max_examples)
@given(matrices(), st.booleans())
def test_an_assignment_is_exactly_the_best(drawn, maximize):
    _, costs, given = drawn
    maximize &= costs.dtype != np.uint8
    ones = [[1] * count for count in costs.shape]
    try:
        least = least_cost(*ones, costs, min(costs.shape))
    except Infeasible:
        least = None
    with verify.checking(every=10**6):
        try:
            rows, columns = assignment(-given if maximize else given, maximize)
        except Infeasible:
            assert least is None
        else:
            assert exact_cost(costs, rows, columns, [1] * len(rows)) == least


@pytest.mark.parametrize("shape", [(40, 40), (15, 70), (70, 15), (0, 3), (3, 0), (0, 0)])
@pytest.mark.parametrize("maximize", [False, True])
def test_an_assignment_is_scipys(shape, maximize):
    costs = np.random.default_rng(0).random(shape)
    expected = linear_sum_assignment(costs, maximize)
    for form in costs, sparse.csr_array(costs):
        for ours, theirs in zip(assignment(form, maximize), expected, strict=True):
            assert (ours.tolist(), ours.dtype) == (theirs.tolist(), theirs.dtype)


@given(SEEDS, st.sampled_from([np.float64, np.float32]), st.sampled_from([1, 300]), st.booleans())
def test_floats_that_miss_by_rounding_are_accepted(rng, dtype, spread, is_sparse):
    spread = spread if dtype == np.float64 else 1
    a, b = (np.exp(-spread * rng.random(count)).astype(dtype) for count in (9, 12))
    costs = 1 + rng.random((9, 12))
    given = sparse.coo_array(costs) if is_sparse else costs
    with verify.checking(every=10**6):
        moved = transport(a / a.sum(), b / b.sum(), given)
        assert transport(a / a.sum(), b / b.sum(), given, mass=1).cost == pytest.approx(
            moved.cost, 1e-5
        )


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, list])
def test_a_tolerance_scales_the_greater_side(form):
    costs = form([[1, 2]])
    with verify.checking():
        assert transport([996], [750, 250], costs, tolerance=0.004).plan.tolist() == [[747, 249]]
        with pytest.raises(Infeasible, match=r"996 and the demands to 1000.*0\.004.*mass="):
            transport([996], [750, 250], costs, tolerance=0.003)
        with pytest.raises(Infeasible, match="mass is 997, but the supplies add up to only 996"):
            transport([996], [750, 250], costs, mass=997)


def test_results_are_of_the_users_kind_of_number():
    third, tenth = Fraction(1, 3), Decimal("0.1")
    with verify.checking():
        moved = transport([third, third], [2 * third], [[1], [2]])
        assert (moved.cost, moved.plan.tolist()) == (1, [[third], [third]])
        assert transport([2], [1, 1], [[tenth, 2 * tenth]]).cost == Decimal("0.3")
        assert transport([10**30], [10**30], [[10**30 + 1]]).cost == 10**60 + 10**30
        assert type(transport([1], [1, 0], [[2, INF]]).cost) is int
        assert transport([], [], []).plan.shape == (0, 0)
        assert transport([0, 0], [], np.zeros((2, 0))).cost == 0
        assert transport([2], [3], [[5]], mass=0.5).plan.tolist() == [[0.5]]
    mixed = pd.DataFrame({"a": [2**60 + 1, 2**60], "b": [0.0, 0.0]})
    assert assignment(mixed)[1].tolist() == [1, 0]


def test_a_sparse_matrix_forbids_what_it_lacks_and_allows_its_zeros():
    costs = sparse.coo_array(([0, 2, 2, 9], ([0, 1, 1, 1], [1, 0, 0, 1])))
    with verify.checking():
        assert transport([1, 1], [1, 1], costs).cost == 4
        assert assignment(costs, maximize=True)[1].tolist() == [1, 0]
    assert costs.data.tolist() == [0, 2, 2, 9]


def test_labels_are_matched_and_kept_also_in_a_pickle():
    costs = pd.DataFrame([[1, 5], [4, 2]], ["mill", "<b>"], ["shop", "inn"])
    with verify.checking():
        moved = transport(pd.Series({"<b>": 2, "mill": 3}), {"inn": 4, "shop": 1}, costs)
    stored = pickle.dumps(moved)
    names = {text for _, text, _ in pickletools.genops(stored) if "nx_maxflow" in str(text)}
    assert names == {"nx_maxflow_extra"}
    for each in pickle.loads(stored), moved:
        assert each.plan.loc["mill"].to_dict() == {"shop": 1, "inn": 2}
        assert each.rows.tolist() == ["mill", "mill", "<b>"]
        assert each.row_potentials["<b>"] + each.column_potentials["inn"] == 2
    assert "&lt;b&gt;" in moved._repr_html_()


def test_an_infeasible_case_names_the_rows_or_columns_at_fault():
    costs = pd.DataFrame(np.ones((5, 7)), list("abcde"))
    costs.iloc[:2, 1:] = INF
    with pytest.raises(Infeasible, match="rows 'a', 'b' can be paired with only column 0") as error:
        assignment(costs)
    assert error.value.nodes == {("row", "a"), ("row", "b"), ("column", 0)}
    with pytest.raises(Infeasible, match="columns 'a', 'b' can be paired with only row 0"):
        assignment(costs.T)
    with pytest.raises(
        Infeasible, match=r"column 2, with a demand of 4, .* no row.* is 2$"
    ) as error:
        transport([3, 3], [1, 1, 4], [[1, 1, INF], [1, 1, INF]])
    assert error.value.shortfall == 4


FRAME = pd.DataFrame([[1]], ["a"], ["x"])


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([1], [0, 1], [[1.0, np.nan]]), {}, "row 0, column 1 is nan, which is not a number"),
        (([1], [1], sparse.csr_array([[np.nan]])), {}, "row 0, column 0 is .*nan"),
        (([1], [0, 1], [[1, -INF]]), {}, "row 0, column 1 is -inf"),
        (([1], [1], -INF * FRAME), {}, "row 'a', column 'x' is -inf"),
        (([1], [1], [["1"]]), {}, "row 0, column 0 is '1'"),
        (([1], [1], np.array([[1j]])), {}, "real numbers"),
        (([1], [1], [1]), {}, "two dimensions"),
        (([1, 1], [2], [[1], [1, 2]]), {}, "rows 0 and 1 of costs differ"),
        (([1], [1], np.ma.array([[1]], mask=True)), {}, "masked"),
        (([1, 1], [2], [[1]]), {}, "supplies has 2 entries, but must have 1"),
        (([1], [-1], FRAME), {}, "demand of column 'x' is -1"),
        (([INF], [1], [[1]]), {}, "supply of row 0 is inf"),
        (([1.0], [np.nan], [[1]]), {}, "demand of column 0 is nan"),
        (({"b": 1}, [1], FRAME), {}, "supplies has 'b', which is no row"),
        (([1], {}, FRAME), {}, "nothing for the column 'x'"),
        (([1], [1], [[1]]), {"mass": -1}, "mass is -1"),
        (([1], [1], [[1]]), {"mass": 1, "tolerance": 0.1}, "not both"),
        (([1], [1], [[1]]), {"tolerance": 2}, "from 0 to 1"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        transport(*arguments, **options)


def test_the_proofs_refuse_wrong_answers():
    problem = [3, 2], [1, 4], [[1.0, 5], [4, 2]]
    right, dear = transport(*problem), transport(*problem[:2], [[9, 0], [0, 9]])
    huge = np.array([10**40] * 2, object)
    for wrong, options, invariant in (
        (replace(right, cost=14.0), {}, "stated_cost"),
        (replace(dear, cost=21), {}, "cheapest_plan"),
        (replace(dear, cost=21, _potentials=(huge * [0, -1], huge)), {}, "cheapest_plan"),
        (transport(*problem, mass=4), {}, "plan_meets_masses"),
        (transport([3, 0], [1, 2], problem[2]), {"mass": 3}, "cheapest_plan"),
        (Infeasible("", [("row", 0)]), {}, "witness_is_short"),
    ):
        with pytest.raises(verify.InvariantViolation, match=invariant):
            proofs.transport(wrong, *problem, **options)
    for columns, costs, invariant in (
        ([1, 0], problem[2], "cheapest_plan"),
        ([0, 0], problem[2], "assignment_is_complete"),
        ([1, 0], [[1, INF], [1, 1]], "pairs_are_allowed"),
    ):
        with pytest.raises(verify.InvariantViolation, match=invariant):
            proofs.assignment(([0, 1], columns), costs)


@pytest.mark.skipif(not COMPILED, reason="uncompiled kernels copy arrays to lists")
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int32])
@pytest.mark.parametrize("order", "CF")
def test_the_matrix_is_neither_copied_nor_changed(dtype, order):
    costs = np.array(999 * np.random.default_rng(0).random((900, 900)), dtype, order=order)
    costs.flags.writeable = False
    assignment(costs[:9, :9])
    tracemalloc.start()
    try:
        transport(np.ones(900), np.ones(900), costs)
        assert tracemalloc.get_traced_memory()[1] < 2 * costs.size
    finally:
        tracemalloc.stop()
