"""``--plot``."""

import numpy as np
from matplotlib.figure import Figure

from ..draw.labels import TITLE_DIGITS, short_number
from ..draw.paint import paint
from ..draw.scene import Flow
from ..files.writers.atomic import replacing
from .report import Answer
from .terminal import writing


def plot(answer: Answer, path: str, suffix: str) -> None:
    network = answer.network
    sources, sinks, sink_side = network.sources, network.sinks, None
    if network.demands is None:
        title = "Maximum flow"
        sink_side = set(network.names(np.flatnonzero(answer.near_sink)))
    else:
        title = "Minimum cost"
        sources = [vertex for vertex, demand in network.demands.items() if demand < 0]
        sinks = [vertex for vertex, demand in network.demands.items() if demand > 0]
    kept = np.ones(len(network.tails), bool)
    if network.zones is not None and answer.cut is not None:
        # A link that would pass through a zone is closed, though it may cross the cut.
        kept = answer.near_sink[network.tails] == answer.near_sink[network.heads]
        kept[answer.cut] = True
    columns = (network.tails, network.heads, np.asarray(network.capacities), answer.flows)
    tails, heads, capacities, flows = (column[kept] for column in columns)
    ways = network.directed, sources, sinks, sink_side, network.two_way is not None
    flow = Flow.of(network.nodes, tails, heads, capacities, flows, *ways)
    if answer.worth_widening is not None:
        marked = np.isin(np.flatnonzero(kept), answer.worth_widening)
        flow.worth_widening = marked[tails != heads]
    flow.points = network.points
    title += f" {short_number(answer.optimum, TITLE_DIGITS)}"
    figure = paint(flow, title, Figure).figure
    assert isinstance(figure, Figure)
    with writing(path), replacing(path) as stream:
        figure.savefig(stream, format=suffix, dpi=130)
