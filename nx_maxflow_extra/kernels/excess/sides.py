"""A pseudoflow with a cut that it fills, kept so that a later solve can start from a copy.

No residual arc leads from the source's side to the sink's. The pseudoflow is optimal once
the source's side has no deficit and the sink's has no excess.

A label on the sink's side is the distance to a deficit, and on the source's side that from an
excess, as they were when last measured. Labels only guide searches, so they may be stale, or 0.

Changes go into a journal. While that is whole, they can be undone, and the copy used again.
"""

from typing import Final, final

import numpy as np

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    amounts_from,
    checkpoint,
    index_array,
    indices_from,
    python,
    released_gil,
    unset_amounts,
)
from ..tasks import Network
from .distances import measure_distances
from .graph import ExcessGraph
from .journal import FEED, GAIN, MOVE, RESIDUAL, TURN, Journal

# Excesses or deficits are few if at most one vertex in this many on their side has one.
FEW: Final = 8
# A journal has room for a step to so many vertices and edges. More are slower than a copy.
PER_STEP: Final = 16
LEAST_STEPS: Final = 64


@final
class Sides:
    graph: ExcessGraph  # Its `capacities` and `into_sink` stay as they were laid out.
    with_source: Indices  # 1 on the source's side, and 0 on the sink's.
    label: Indices  # From 0 to the number of vertices.
    value: Amount  # The capacity of the cut.
    ordinary: Amount  # The mean capacity in the cut, as it was when labels were first measured.
    journal: Journal

    def __init__(self, graph: ExcessGraph, with_source: NumPyArray, label: NumPyArray) -> None:
        self.graph = graph
        self.with_source = indices_from(with_source)
        self.label = indices_from(label)
        self.value = self.ordinary = 0
        edges: Count = max(graph.edge_count, graph.first[graph.vertex_count] // 2)
        self.journal = Journal(LEAST_STEPS + (graph.vertex_count + edges) // PER_STEP)

    def measure(self, of_source: Flag) -> Count:
        """Make the labels of one side exact, and return the steps that this took."""
        self.journal.is_whole = False
        self._measure_cut()
        return measure_distances(self.graph, self.with_source, of_source, self.ordinary, self.label)

    def _measure_cut(self) -> None:
        if self.ordinary > 0:
            return
        total: Amount = 0
        edges: Count = 0
        for edge in range(self.graph.edge_count):
            if self.with_source[self.graph.tails[edge]] > self.with_source[self.graph.heads[edge]]:
                total += self.graph.capacities[edge]
                edges += self.graph.capacities[edge] > 0
        self.ordinary = total // max(edges, 1)

    def survey(self) -> None:
        """Find the value, and measure each side unless a search would soon succeed unguided."""
        count = self.graph.vertex_count
        on_source_side: Index = 0
        excesses: Index = 0
        deficits: Index = 0
        value: Amount = self.graph.into_sink
        for vertex in range(count):
            on_source_side += self.with_source[vertex]
            excesses += self.graph.excess[vertex] > 0
            deficits += self.graph.excess[vertex] < 0
            value += self.graph.excess[vertex] * (1 - self.with_source[vertex])
        self.value = value
        if deficits <= (count - on_source_side) // FEW:
            self.measure(False)
        if excesses <= on_source_side // FEW:
            self.measure(True)

    def fill_cut(self) -> None:
        work: Count = 0
        for vertex in range(self.graph.vertex_count):
            if self.with_source[vertex]:
                start, end = self.graph.first[vertex], self.graph.first[vertex + 1]
                work = checkpoint(work + 1 + end - start)
                for arc in range(start, end):
                    if not self.with_source[self.graph.head[arc]]:
                        self._apply(MOVE, arc, self.graph.residual[arc])

    def take_step(self, kind: Index, item: Index, amount: Amount) -> None:
        self.journal.note(kind, item, amount)
        self._apply(kind, item, amount)

    def _apply(self, kind: Index, item: Index, amount: Amount) -> None:
        if kind == MOVE:
            mate = self.graph.mate[item]
            self.graph.residual[item] -= amount
            self.graph.residual[mate] += amount
            self.graph.excess[self.graph.head[mate]] -= amount
            self.graph.excess[self.graph.head[item]] += amount
        elif kind == RESIDUAL:
            self.graph.residual[item] += amount
        elif kind == FEED:
            self.graph.excess[item] += amount
        elif kind == GAIN:
            self.value += amount
        else:
            self.with_source[item] ^= 1
            self.label[item] ^= kind - TURN

    def _widen(self, edge: Index, change: Amount) -> None:
        tail, head = self.graph.tails[edge], self.graph.heads[edge]
        arc = self.graph.arc_of_edge[edge]
        is_cut: Flag = self.with_source[tail] > self.with_source[head]
        if is_cut:
            self.take_step(GAIN, NONE, change)
        if arc != NONE:
            self.take_step(RESIDUAL, arc, change)
            if is_cut or self.graph.residual[arc] < 0:
                self.take_step(MOVE, arc, self.graph.residual[arc])
        elif head == self.graph.sink and tail != self.graph.source:
            self.take_step(FEED, tail, -change)
        elif tail == self.graph.source and head != self.graph.sink:
            self.take_step(FEED, head, change)

    @python
    def widen(self, changes: dict[int, int]) -> None:
        """Add to the capacities of a few edges."""
        for edge, change in changes.items():
            self._widen(edge, change)

    @python
    def take_capacities(
        self, chosen: NumPyArray, old: NumPyArray, new: NumPyArray, factor: Amount
    ) -> None:
        """Give the `chosen` edges `new` capacities. They have `factor` times the `old` ones."""
        edges: Indices = indices_from(chosen)
        before: Amounts = amounts_from(old)
        after: Amounts = amounts_from(new)
        count: Index = len(chosen)
        work: Count = 0
        place: Index
        with released_gil():
            for place in range(count):
                work = checkpoint(work + 1)
                change: Amount = after[place] - factor * before[place]
                if change != 0:
                    self._widen(edges[place], change)

    @python
    def change_gains(self, chosen: NumPyArray, old: NumPyArray, new: NumPyArray) -> None:
        """Begin the journal again, and change what the terminals give to the `chosen` vertices.

        That is for a graph that is not shared, and has no edges for them.
        """
        self.journal.length = self.journal.replayed = 0
        self.journal.is_whole = True
        vertices: Indices = indices_from(chosen)
        before: Amounts = amounts_from(old)
        after: Amounts = amounts_from(new)
        count: Index = len(chosen)
        place: Index
        with released_gil():
            for place in range(count):
                change: Amount = after[place] - before[place]
                losses: Amount = min(before[place], 0) - min(after[place], 0)
                self.take_step(FEED, vertices[place], change)
                self.graph.into_sink += losses
                self.value += losses + change * (1 - self.with_source[vertices[place]])

    @python
    def journal_of_changes(self) -> Journal:
        return self.journal

    @python
    def refine(self, factor: Amount) -> None:
        """Take a unit that is `factor` times finer."""
        self.journal.is_whole = False
        arc: Index
        vertex: Index
        with released_gil():
            self._measure_cut()
            self.ordinary *= factor
            self.value *= factor
            for arc in range(self.graph.first[self.graph.vertex_count]):
                self.graph.residual[arc] *= factor
            for vertex in range(self.graph.vertex_count):
                self.graph.excess[vertex] *= factor

    @python
    def replay(self, steps: Journal) -> None:
        place: Count
        with released_gil():
            for place in range(steps.length):
                self.take_step(steps.kinds[place], steps.items[place], steps.sizes[place])
        self.journal.replayed = self.journal.length

    def undo(self) -> None:
        for place in range(self.journal.length):
            kind, item = self.journal.kinds[place], self.journal.items[place]
            self._apply(kind, item, -self.journal.sizes[place])

    @python
    def steps(self) -> Journal | None:
        """Return a copy of the journal, if it is whole."""
        if not self.journal.is_whole:
            return None
        copy: Journal = Journal(self.journal.length)
        place: Count
        for place in range(self.journal.length):
            kind, item = self.journal.kinds[place], self.journal.items[place]
            copy.note(kind, item, self.journal.sizes[place])
        return copy

    @python
    def side(self, of_sink: Flag) -> NumPyArray:
        return self.graph.side(of_sink, 1)

    @python
    def graph_of(self, network: Network) -> ExcessGraph:
        """Return this very pseudoflow, on a graph that knows the capacities it now has."""
        graph: ExcessGraph = _sharing(self.graph)
        graph.capacities = amounts_from(network[3])
        graph.into_sink = self.value
        vertex: Index
        with released_gil():
            for vertex in range(graph.vertex_count):
                graph.into_sink -= graph.excess[vertex] * (1 - self.with_source[vertex])
        return graph


@python
def copy_sides(kept: Sides) -> Sides:
    """Return the same pseudoflow on the same arcs, with an empty journal."""
    graph: ExcessGraph = _sharing(kept.graph)
    graph.residual = unset_amounts(graph.first[graph.vertex_count])
    graph.excess = unset_amounts(graph.vertex_count)
    with released_gil():
        _copy_amounts(kept.graph.residual, graph.first[graph.vertex_count], graph.residual)
        _copy_amounts(kept.graph.excess, graph.vertex_count, graph.excess)
    sides: Sides = Sides(graph, index_array(kept.with_source), index_array(kept.label))
    sides.value, sides.ordinary = kept.value, kept.ordinary
    return sides


def _copy_amounts(items: Amounts, length: Index, copy: Amounts) -> None:
    for position in range(length):
        copy[position] = items[position]


@python
def _sharing(old: ExcessGraph) -> ExcessGraph:
    graph: ExcessGraph = ExcessGraph.__new__(ExcessGraph)
    graph.vertex_count, graph.edge_count = old.vertex_count, old.edge_count
    graph.source, graph.sink = old.source, old.sink
    graph.tails = old.tails
    graph.heads = old.heads
    graph.capacities = old.capacities
    graph.first = old.first
    graph.head = old.head
    graph.mate = old.mate
    graph.residual = old.residual
    graph.arc_of_edge = old.arc_of_edge
    graph.excess = old.excess
    return graph


@python
def divide_graph(graph: ExcessGraph, with_source: NumPyArray, is_full: Flag) -> Sides:
    """Start from any pseudoflow and cut. The nearer both are to optimal, the better.

    If the cut `is_full` already, the graph is only read.
    """
    labels = np.zeros(graph.vertex_count, np.int32)
    sides: Sides = Sides(graph, with_source.astype(np.int32), labels)
    sides.with_source[graph.source] = 1
    sides.with_source[graph.sink] = 0
    with released_gil():
        sides.journal.is_whole = False
        if not is_full:
            sides.fill_cut()
        sides.survey()
    return sides
