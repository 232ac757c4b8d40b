"""A bipartite matching of least cost, by the Hungarian method with shortest augmenting paths.

The *rows* are matched one by one, each along a cheapest alternating path to a free *column*.
Columns have potentials, which are 0 while they are free and only fall. Each matched row holds an
arc whose cost less its column's potential is least, so Dijkstra's search finds those paths. A
search takes O(m log n) time, and queues nothing that lies beyond a free column that it has seen.

Where a row may stay unmatched at a `penalty`, a path may also end at a row, which then does.
"""

from typing import Final, final

from ..matching_tasks import MatchingTask
from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    Observer,
    Snapshot,
    amount_array,
    amounts,
    amounts_from,
    checkpoint,
    index_array,
    indices,
    indices_from,
    python,
    released_gil,
    unset_amounts,
    unset_indices,
    with_gil,
)
from .half_search import UNLABELLED, HalfSearch

# What taking a column from the heap costs, in steps of one arc scanned.
SCAN_STEPS: Final = 16


@final
class Hungarian:
    """Rows and columns share one numbering. A row's arcs lie together, from `first`."""

    observer: Observer | None
    is_watched: Flag
    first: Indices
    row: Indices
    column: Indices
    cost: Amounts
    position: Indices  # Of each arc, as it was given.
    may_skip: Flag
    penalty: Amount
    far: Amount
    potential: Amounts
    held: Indices  # The arc that matches each row or column.
    search: HalfSearch
    # The nearest end of a path that the search has seen, which is a free column or a row.
    end: Index
    last_arc: Index  # Into that column, or NONE.
    radius: Amount
    steps: Count
    is_infeasible: Flag

    def __init__(self, task: MatchingTask) -> None:
        count: Index = task.vertex_count
        arc_count: Index = len(task.rows)
        self.observer, self.is_watched = task.observer, task.observer is not None
        self.first = indices(count + 1, 0)
        self.row, self.column = unset_indices(arc_count), unset_indices(arc_count)
        self.cost, self.position = unset_amounts(arc_count), unset_indices(arc_count)
        self.may_skip, self.penalty = task.penalty is not None, task.penalty or 0
        self.far = task.longest_path * 4 + 1
        self.potential, self.held = amounts(count, 0), indices(count, NONE)
        self.search = HalfSearch(count)
        self.end = self.last_arc = NONE
        self.radius, self.steps, self.is_infeasible = 0, 0, False
        rows: Indices = indices_from(task.rows)
        columns: Indices = indices_from(task.columns)
        weights: Amounts = amounts_from(task.weights)
        factor: Amount = task.factor
        given: Index
        for given in range(arc_count):
            self.first[rows[given]] += 1
        for vertex in range(count):
            self.first[vertex + 1] += self.first[vertex]
        for given in range(arc_count - 1, -1, -1):
            self.first[rows[given]] -= 1
            arc = self.first[rows[given]]
            self.row[arc], self.column[arc] = rows[given], columns[given]
            self.cost[arc], self.position[arc] = weights[given] * factor, given
        if task.is_perfect:
            self._reduce_columns(count, arc_count)

    def _reduce_columns(self, count: Index, arc_count: Index) -> None:
        """Take each column's least cost off its arcs. Every perfect matching saves the same."""
        least: Amounts = amounts(count, self.far)
        for arc in range(arc_count):
            if self.cost[arc] < least[self.column[arc]]:
                least[self.column[arc]] = self.cost[arc]
        for arc in range(arc_count):
            self.cost[arc] -= least[self.column[arc]]

    @python
    def solve(self, start: Index, stop: Index, budget: Count) -> Flag:
        """Take the rows from `start` to `stop`. Say whether `budget` steps were enough."""
        root: Index = start
        with released_gil():
            while root < stop and self.steps <= budget and not self.is_infeasible:
                self._grow(root)
                if self.end == NONE:
                    self.is_infeasible = True
                else:
                    self._reprice()
                    self._augment(root)
                    root += 1
                    if self.is_watched:
                        self._report(start, root)
        return root == stop or self.is_infeasible

    def _grow(self, root: Index) -> None:
        """Settle columns until none is nearer than the `end`, which stays NONE if there is none."""
        self.search.empty()
        self.end, self.radius = NONE, self.far
        self._scan(root, 0)
        work: Count = 0
        while self.search.heap.size > 0 and self.search.heap.key[1] < self.radius:
            column = self.search.heap.pop()
            arc = self.held[column]
            row = self.row[arc]
            self._scan(row, self.search.distance[column] + self.potential[column] - self.cost[arc])
            work = checkpoint(work + 1 + self.first[row + 1] - self.first[row])

    def _scan(self, row: Index, offset: Amount) -> None:
        """`offset` is what the path to `row` costs."""
        self.steps += SCAN_STEPS + self.first[row + 1] - self.first[row]
        if self.may_skip and offset + self.penalty < self.radius:
            self.end, self.radius, self.last_arc = row, offset + self.penalty, NONE
        for arc in range(self.first[row], self.first[row + 1]):
            column = self.column[arc]
            distance: Amount = offset + self.cost[arc] - self.potential[column]
            if distance >= self.radius:
                continue
            if self.held[column] == NONE:
                self.end, self.radius, self.last_arc = column, distance, arc
            elif self.search.arc[column] == UNLABELLED or distance < self.search.distance[column]:
                self.search.label(column, arc, distance)

    def _reprice(self) -> None:
        for place in range(self.search.count):
            column = self.search.labelled[place]
            if self.search.distance[column] < self.radius:
                self.potential[column] += self.search.distance[column] - self.radius

    def _augment(self, root: Index) -> None:
        """Walk back from the end, where each row gives up its arc for the one after it."""
        arc = self.last_arc
        row = self.end if arc == NONE else self.row[arc]
        work: Count = 0
        while True:
            work = checkpoint(work + 1)
            before = self.held[row]
            self.held[row] = arc
            if arc != NONE:
                self.held[self.column[arc]] = arc
            if row == root:
                break
            arc = self.search.arc[self.column[before]]
            row = self.row[arc]

    @with_gil
    def _report(self, start: Index, stop: Index) -> None:
        if self.observer is not None:
            self.observer("augmented", {"rows": range(start, stop)}, self.snapshot)

    @python
    def matching(self, start: Index, stop: Index) -> NumPyArray | None:
        """Return the positions of the arcs that those rows hold, or None if one cannot have any."""
        if self.is_infeasible:
            return None
        size: Index = 0
        positions: Indices = indices(stop - start, NONE)
        for row in range(start, stop):
            if self.held[row] != NONE:
                positions[size] = self.position[self.held[row]]
                size += 1
        return index_array(positions)[:size]

    @python
    def snapshot(self) -> Snapshot:
        return {
            "rows": index_array(self.row),
            "columns": index_array(self.column),
            "costs": amount_array(self.cost),
            "penalty": self.penalty if self.may_skip else None,
            "potentials": amount_array(self.potential),
            "held": index_array(self.held),
        }
