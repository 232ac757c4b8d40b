"""A grid answers as its edges do when they are listed by hand, and in its own shape."""

import math
import pickle
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify
from nx_maxflow_extra import FlowNetwork

NUMBERS = {
    "int": lambda rng, shape: rng.integers(0, 6, shape),
    "float": lambda rng, shape: 5 * rng.random(shape),
    "far apart": lambda rng, shape: 5 * np.exp(-300 * rng.random(shape) ** 4),
    "Fraction": lambda rng, shape: rng.integers(0, 16, shape) * np.array(Fraction(1, 3)),
}


def drawn(seed, kind):
    """Return a grid, the same network from a list of edges, and gains for each."""
    rng, numbers = np.random.default_rng(seed), NUMBERS[kind]
    shape = tuple(rng.integers(1, 5, rng.integers(1, 4)).tolist())
    offsets = [x for x in rng.integers(-2, 3, (4, len(shape))).tolist() if any(x)]
    mask = rng.random(shape) < 0.8 if rng.random() < 0.4 else None
    ways = [[numbers(rng, shape) for _ in offsets] for _ in range(rng.integers(1, 3))]
    cells = [cell for cell in np.ndindex(shape) if mask is None or mask[cell]]
    edges = [
        (*(cells.index(cell), cells.index(other))[:: 1 - 2 * is_back], values[cell])
        for is_back, way in enumerate(ways)
        for offset, values in zip(offsets, way, strict=True)
        for cell in cells
        if (other := tuple(np.add(cell, offset).tolist())) in cells
    ]
    columns = ([edge[k] for edge in edges] for k in range(3))
    listed = FlowNetwork.from_arrays(*columns, nodes=cells, directed=len(ways) == 2)
    reverse = ways[1] if len(ways) == 2 else None
    grid = FlowNetwork.from_grid(shape, ways[0], offsets=offsets, reverse=reverse, mask=mask)
    gains = 2 * (numbers(rng, shape) - numbers(rng, shape))
    return grid, listed, gains, np.ones(shape, bool) if mask is None else mask


@given(st.integers(0), st.sampled_from(list(NUMBERS)))
def test_a_grid_answers_as_its_listed_edges_do(seed, kind):
    with verify.checking():
        grid, listed, gains, mask = drawn(seed, kind)
        best, right = grid.best_subset(gains), listed.best_subset(gains[mask])
        assert (best.value, best.nodes) == (right.value, right.nodes)
        assert best.mask.shape == gains.shape
        assert not best.largest_mask[~mask].any()
        assert best.largest_mask[mask].tolist() == right.largest_mask.tolist()
        thresholds = grid.nested_subsets(gains, 1).thresholds
        assert np.array_equal(thresholds < 0, best.mask)
        copy = pickle.loads(pickle.dumps(grid))
        assert copy.best_subset(-gains, start=best).nodes == listed.best_subset(-gains[mask]).nodes
    assert (list(copy.nodes), copy.directed) == (list(listed.nodes), listed.directed)
    for name in "tails", "heads", "capacities":
        assert getattr(copy, name).tolist() == getattr(listed, name).tolist()


def test_other_methods_take_and_give_the_shape_of_the_grid():
    mask, left, right = np.ones((3, 2, 3), bool) * [[[1, 1, 1]], [[1, 0, 0]], [[0, 0, 1]]] > 0
    mask[1, 1] = False
    with verify.checking():
        grid = FlowNetwork.from_grid(mask.shape, 2, mask=mask)
        flow = grid.max_flow(left, right, node_capacities=np.full(mask.shape, 1.5))
        assert (flow.value, flow.source_mask.shape) == (1.5, mask.shape)
        demands = np.array([[0, 0, 1], [-1, math.nan, 0]])
        plan = grid.replace(costs=1).min_cost_flow(demands)
        assert plan.cost == 3
        assert plan.potentials.shape == plan.unmet.shape == plan.node_prices.shape == mask.shape
        assert plan.marginal_costs((1, 0))[1].tolist() == [[1, 2, 3], [0, 0, 4]]
        assert plan.node_table().loc[(0, 1), "throughput"] == 1
        assert grid.global_cut().value == grid.cut_tree().value((0, 0), (1, 2)) == 2
        assert grid.fair_flow(left, 8 * right).shares[1, 2] == Fraction(1, 8)
        assert grid.max_flow_values([((0, 0), (1, 2))]) == [2]


@pytest.mark.parametrize(
    ("dimensions", "count"), [(1, 2), (2, 4), (2, 8), (3, 6), (3, 18), (3, 26)]
)
def test_a_count_of_neighbours_joins_the_middle_cell_to_so_many(dimensions, count):
    image = np.arange(3**dimensions).reshape((3,) * dimensions)
    with verify.checking():
        grid = FlowNetwork.from_grid(
            image.shape, lambda a, b, _: image[a] + image[b], offsets=count
        )
    assert grid.capacities.tolist() == (grid.tails + grid.heads).tolist()
    assert np.bincount([*grid.tails, *grid.heads])[image.size // 2] == count


def test_the_default_arrays_are_shaped_as_differences_and_are_copied():
    image = np.arange(6.0).reshape(2, 3) ** 2
    steps = [np.diff(image, axis=k) for k in (0, 1)]
    grid = FlowNetwork.from_grid(image.shape, steps)
    steps[0][...] = 0
    assert grid.capacities.tolist() == [9, 15, 21, 1, 3, 7, 9]


def test_integers_beside_an_infinite_offset_stay_integers():
    pit = FlowNetwork.from_grid((2, 1), [2**60 + 1, 0], reverse=[math.inf, 0])
    assert repr(pit.best_subset([[2**61], [-(2**62)]]).value) == repr(2**60 - 1)


NAN = np.array([[1, 1], [1, math.nan]])


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (((2, 3), [np.ones((2, 2)), np.ones((1, 3))]), {}, r"capacities\[0\] has shape \(2, 2\)"),
        (((2, 3), [1, NAN]), {}, r"capacities\[1\]\[1, 1\] is nan"),
        (((2, 3), 1), {"reverse": [[[1, -2, 1]], 1]}, r"reverse\[0\]\[0, 1\] is -2.*negative"),
        (((2, 3), [1, 1, 1]), {}, "has 3 entries.* 2 offsets"),
        (((2, 3), 1), {"offsets": 6}, "offsets=6 .* 4 or 8"),
        (((2, 3), 1), {"offsets": [(0, 0)]}, r"offsets\[0\] is \(0, 0\)"),
        (((2, 3), 1), {"mask": np.ones((3, 2), bool)}, r"mask has shape \(3, 2\)"),
        (((2, 1.5), 1), {}, "shape must be a tuple of integers"),
        (((10**6, 10**6), 1), {}, "at most"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        FlowNetwork.from_grid(*arguments, **options)


@pytest.mark.parametrize(
    ("gains", "message"),
    [(NAN, r"gain of node \(1, 1\)"), (np.ones((1, 4)), r"gains has shape \(1, 4\)")],
)
def test_bad_gains_are_named(gains, message):
    with pytest.raises(nx.NetworkXError, match=message):
        FlowNetwork.from_grid((2, 2), 1).best_subset(gains)


def test_cells_are_a_sequence_of_coordinates():
    nodes = FlowNetwork.from_grid((2, 3), 1).nodes
    assert list(nodes) == [nodes[k] for k in range(6)] == list(product(range(2), range(3)))
    assert (nodes[-1], nodes[1:3], (2, 0) in nodes) == ((1, 2), [(0, 1), (0, 2)], False)
