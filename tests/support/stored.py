"""Writes the files that pin a release. Run it with that release on the path.

    python tests/support/stored.py tests/released/RELEASE

The pickle holds calls with their outcomes, and beside each what every attribute then read.
"""

import math
import pickle
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np

from nx_maxflow_extra import FlowNetwork, MaxFlow, write_dimacs

NODES = ["spring", ("well", 2), 7, "weir", "town", "farm"]
TAILS, HEADS = [0, 0, 1, 2, 2, 3, 3, 2, 4, 3], [2, 3, 2, 3, 4, 4, 5, 4, 2, 3]
CAPACITIES, COSTS = [9, 4, 5, math.inf, 3, 6, 4, 1, 2, 7], [2, 7, 1, 1, 4, 2, 3, 0, 5, 1]
LOWER = [0, 1, 2, 0, 0, 0, 1, 0, 1, 0]
UNITS = [1, 10**30, 0.1, Fraction(2, 7), Decimal("0.25")]
ARGUMENTS = {"marginal_costs": ["spring"], "cost_ranges": [], "at": [1]}
GRAPHS = {
    "max": nx.MultiDiGraph(
        [
            (1, 2, {"capacity": 10**30}),
            (1, 2, {"capacity": Decimal("0.125")}),
            (2, 3, {}),
            (3, 3, {"capacity": 0}),
            (3, 4, {"capacity": Decimal("1e-20")}),
        ],
        source=1,
        sink=4,
    ),
    "min": nx.DiGraph(
        [
            (1, 2, {"capacity": 4, "weight": Decimal("-1.5"), "lower": 1}),
            (2, 3, {"weight": 10**20}),
            (3, 1, {"capacity": Decimal("2.5"), "weight": 0, "lower": -2}),
            (1, 3, {"capacity": 1, "weight": math.inf}),
        ]
    ),
}
nx.set_node_attributes(GRAPHS["min"], {1: Decimal("-3.5"), 3: Decimal("3.5")}, "demand")


def read(thing, name):
    """Return an attribute, or what a method gives, as text that shows the kinds of number."""
    if name in ("cut", "value") and hasattr(thing, "parents"):
        return _text([getattr(thing, name)(*pair) for pair in combinations(thing.nodes, 2)])
    member = getattr(thing, name)
    if name == "to_networkx":
        return _text(list(member().edges(data="weight" if hasattr(thing, "parents") else "flow")))
    if name.endswith("_table"):
        return _text(member().to_dict())
    if name in ARGUMENTS:
        return _text(member(*ARGUMENTS[name]))
    return _text(list(member()) if name in ("paths", "cuts") else member)


def _text(value):
    if isinstance(value, np.ndarray):
        return f"{value.dtype.kind}{value.tolist()}"
    if isinstance(value, set | frozenset):
        return f"{{{', '.join(sorted(map(repr, value)))}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_text, value))}]"
    return _text([value.value, value.source_side]) if hasattr(value, "cut_edges") else repr(value)


def readings(thing):
    if isinstance(thing, FlowNetwork):
        names = ["nodes", "tails", "heads", "capacities"]
    else:
        names = [name for name in dir(thing) if name[0] != "_" and name not in dir(Exception)]
    if isinstance(thing, MaxFlow):  # These need the network, which its pickle does not hold.
        names = [name for name in names if name not in ("to_networkx", "values_without")]
    return {name: read(thing, name) for name in names}


def calls(unit):
    """Yield a network, a method's name, its arguments and its options."""

    def times(numbers):
        return [x if x == math.inf else x * unit for x in numbers]

    columns = TAILS, HEADS, times(CAPACITIES)
    plain = FlowNetwork.from_arrays(*columns, costs=times(COSTS), nodes=NODES)
    bounded = plain.replace(lower=times(LOWER))
    undirected = FlowNetwork.from_arrays(*columns, nodes=NODES, directed=False)
    terminals, demands = (NODES[:2], NODES[4:]), times([-6, -2, 0, 0, 5, 3])
    for network in plain, bounded, undirected:
        yield network, "max_flow", terminals, {}
        yield network, "max_flow", terminals, {"node_capacities": {7: 6 * unit, "town": 8 * unit}}
    earlier = plain.max_flow(*terminals)
    yield plain.replace(capacities={5: 2 * unit}), "max_flow", terminals, {"start": earlier}
    yield bounded.replace(capacities={2: unit}), "max_flow", terminals, {}
    yield undirected, "max_flow", ("town", "spring"), {"method": "orlin"}
    yield undirected, "global_cut", (), {}
    yield undirected, "cut_tree", (), {}
    yield plain, "min_cost_flow", (demands,), {"method": "cost_scaling"}
    yield bounded, "min_cost_flow", (demands,), {"start": plain.min_cost_flow(demands)}
    yield bounded, "min_cost_flow", (times([-20, -2, 0, 0, 12, 9]),), {"partial": True}
    yield plain, "min_cost_flow", (times([-6, -2, 0, 0, 6, 3]),), {"tolerance": 0.2}
    yield plain, "min_cost_flow", (times([-6, -2, 0, 0, 3, 5]),), {}
    paying = plain.replace(capacities={9: math.inf}, costs={9: -unit})
    yield paying, "min_cost_flow", (demands,), {}
    options = {"node_costs": {7: unit}, "unmet_costs": {"farm": unit}, "node_lower": {"weir": unit}}
    yield plain, "min_cost_flow", (demands,), options
    yield plain, "fair_flow", ("spring", {"town": 20 * unit, "farm": 9 * unit}), {}
    grid = FlowNetwork.from_grid((2, 3), unit, offsets=8, mask=np.arange(6).reshape(2, 3) > 0)
    for network in plain, grid:
        gains = times([9, -2, 4, -9, 3, -1])[: len(network.nodes)]
        yield network, "best_subset", (gains,), {}
        yield network, "nested_subsets", (gains, 2), {}


def main(stem):
    cases = []
    for network, method, arguments, options in (call for unit in UNITS for call in calls(unit)):
        try:
            outcome = getattr(network, method)(*arguments, **options)
        except (nx.NetworkXUnfeasible, nx.NetworkXUnbounded) as error:
            outcome = error
        options.pop("start", None)
        unread = pickle.loads(pickle.dumps(outcome))
        call = network, method, arguments, options
        cases.append((call, unread, readings(network), readings(outcome)))
    Path(f"{stem}_calls.pickle").write_bytes(pickle.dumps(cases))
    for kind, G in GRAPHS.items():
        write_dimacs(G, f"{stem}.{kind}")


if __name__ == "__main__":
    main(sys.argv[1])
