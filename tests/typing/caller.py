"""A user's file. mypy and pyright must pass it, and each reports an `ignore` that is not needed."""

from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Any, assert_type

import networkx as nx
import numpy as np
from numpy.typing import NDArray

import nx_maxflow_extra
import verify
from nx_maxflow_extra import (
    Cut,
    CutTree,
    FileNetwork,
    FlowNetwork,
    FlowPath,
    Infeasible,
    MaxFlow,
    MaxFlowMethod,
    MinCostFlow,
    goldfarb_hao,
    min_cost_flow,
    network_simplex,
    orlin,
    read_network,
)


def right_calls(G: nx.DiGraph[str], method: MaxFlowMethod, ids: NDArray[np.int32]) -> float:
    FlowNetwork.from_arrays(ids, range(3), np.ones(3), nodes=G.nodes)
    FlowNetwork.from_arrays([0], (np.int64(1),), [Decimal(1)], costs=[Fraction(1, 2)], nodes=2)
    network = FlowNetwork.from_networkx(G, lambda u, v, data: data["width"] ** 2)
    limits = {"pump": 1.5}
    flow = network.max_flow(["a", "b"], ids > 0, method, node_capacities=limits)
    assert_type(flow, MaxFlow)
    assert_type(flow.source_side, set[Hashable])
    assert_type(flow.flows, NDArray[Any])
    assert_type(flow.bottlenecks, NDArray[Any])
    assert_type(next(flow.paths()), FlowPath)
    network.max_flow("a", "b", "orlin", trees="naive", reachability="search")
    network.max_flow_values([("a", "b")], method="ibfs")
    network.max_flow_values(ids.reshape(-1, 2))
    assert_type(network.min_cost_flow({"a": -1, "b": 1}, method="cost_scaling"), MinCostFlow)
    assert_type(network.cut_tree(), CutTree)
    assert_type(network.global_cut(), Cut)
    assert_type(read_network("roads.txt", format="tntp").replace(costs={0: 2}), FileNetwork)
    nx.maximum_flow(G, "a", "b", flow_func=goldfarb_hao)
    try:
        with verify.checking() as report:
            network_simplex(G, pivot_rule="best", tolerance=np.float32(0.01))
        assert_type(report, verify.Report)
    except Infeasible as error:
        assert_type(error.nodes, frozenset[Hashable])
    wider = network.replace(capacities=[1, 2.5]).max_flow("a", "b", start=flow)
    return 0.5 * (wider.value - flow.value)


def misspelt_names(network: FlowNetwork) -> None:
    from nx_maxflow_extra import goldfarb_hoa  # type: ignore[attr-defined]

    print(goldfarb_hoa)
    print(nx_maxflow_extra.FlowNetwrok)  # type: ignore[attr-defined]
    print(verify.cheking)  # type: ignore[attr-defined]
    print(network.max_flow(0, 1).cut_egdes)  # type: ignore[attr-defined]
    print(network.min_cost_flow([0]).costs)  # type: ignore[attr-defined]


def misspelt_options(G: nx.DiGraph[str], network: FlowNetwork, read: FileNetwork) -> None:
    network.max_flow(0, 1, "psuedoflow")  # type: ignore[arg-type]
    network.max_flow(0, 1, "orlin", tress="naive")  # type: ignore[call-arg]
    network.max_flow(0, 1, "orlin", reachability="closed")  # type: ignore[arg-type]
    network.max_flow_values([(0, 1)], method="cost_scaling")  # type: ignore[arg-type]
    network.min_cost_flow([0], method="simplex")  # type: ignore[arg-type]
    network.min_cost_flow([0], "bets")  # type: ignore[arg-type]
    read.min_cost_flow(tolerence=0.1)  # type: ignore[call-arg]
    read_network("roads.txt", format="cvs")  # type: ignore[arg-type]
    min_cost_flow(G, method="scaling")  # type: ignore[arg-type]
    network_simplex(G, pivot_rule="bets")  # type: ignore[arg-type]
    orlin(G, "a", "b", tress="naive")  # type: ignore[call-arg]


def wrong_arguments(network: FlowNetwork) -> None:
    FlowNetwork.from_arrays({"a"}, [1], [1])  # type: ignore[arg-type]
    FlowNetwork.from_arrays([0], [1], [1], costs={1, 2})  # type: ignore[arg-type]
    FlowNetwork.from_scipy([[0, 1], [0, 0]])  # type: ignore[arg-type]
    network.max_flow(0, 1, node_capacities={3})  # type: ignore[arg-type]
    network.max_flow(0, 1, start=network.min_cost_flow([0]))  # type: ignore[arg-type]
    network.min_cost_flow("demand")  # type: ignore[arg-type]
