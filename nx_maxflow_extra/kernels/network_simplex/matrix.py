"""The simplex on a matrix of costs, of which only a few entries are listed at a time.

After Gottschlich and Schuhmacher, "The shortlist method for fast computation of the earth mover's
distance and finding optimal solutions to transportation problems" (2014).

The rows are the first vertices, and the columns the next. An entry is an uncapacitated arc. The
matrix is priced in *batches* of rows that lie evenly apart. The best eligible entry of each
*segment* of a row takes the place of the oldest listed arc outside the tree. The simplex then
pivots on the list for about as long as that took. It ends when a whole round lists nothing.

Pricing is in doubles, and only what their rounding leaves in doubt is settled in integers.
"""

from typing import Final, final

from ..cost_tasks import MatrixTask
from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    Real,
    Reals,
    amount_array,
    amounts,
    checkpoint,
    flags,
    index_array,
    indices,
    indices_from,
    python,
    reals,
    reals_from,
    released_gil,
    to_amount,
    to_real,
    unset_indices,
    with_gil,
)
from .solver import Solver

# A reduced cost in doubles is off by less than this power of a half, of the potentials in it.
DOUBT_BITS: Final = 49


@final
class MatrixSimplex:
    """An entry's cost is the floor of its product with `scale`, or `ceiling` if that is less."""

    solver: Solver
    task: MatrixTask
    rows: Index
    columns: Index
    scale: Real
    unit: Real
    ceiling: Real
    block: Reals  # The whole matrix, or else the batch in hand.
    is_whole: Flag
    batches: Index
    stride: Index
    budget: Count
    is_settled: Flag  # No listed arc is eligible.
    segment: Index
    # The columns' potentials in the matrix's unit, and the largest in magnitude.
    column_potential: Reals
    largest: Real
    doubt: Real
    # The list has `length` places, of which the first `fixed` hold the arcs outside the matrix.
    length: Index
    fixed: Index
    oldest: Index
    work: Count
    entries_priced: Count

    def __init__(self, task: MatrixTask) -> None:
        self.solver, self.task = Solver(task.start), task
        self.rows, self.columns = task.shape
        self.scale, self.unit = task.scale, 1 / task.scale
        self.ceiling = task.start.largest_cost
        self.batches, self.stride, self.segment = task.batches, task.stride, task.segment
        self.budget, self.is_settled, self.is_whole = task.budget, False, task.whole is not None
        if task.whole is not None:
            self.block = reals_from(task.whole.ravel())
        self.work = self.entries_priced = 0
        self.column_potential, self.largest = reals(self.columns, 0), 0
        self.doubt = 0.5**DOUBT_BITS
        self.fixed = self.oldest = len(task.free_tails)
        self.length = self.fixed + task.list_length
        self._make_list(indices_from(task.free_tails), indices_from(task.free_heads))
        rows, columns, entries = task.first_entries
        self._list_first(indices_from(rows), indices_from(columns), reals_from(entries), len(rows))

    def _list_first(self, rows: Indices, columns: Indices, entries: Reals, count: Index) -> None:
        for place in range(count):
            self._list(rows[place], self.rows + columns[place], self._cost(entries[place]))

    def _make_list(self, tails: Indices, heads: Indices) -> None:
        """All the arcs stand for one edge, which has their capacity."""
        self.solver.arcs.edge_capacity = amounts(1, self.solver.infinity)
        self.solver.arcs.edge = indices(self.length, 0)
        self.solver.arcs.tail = unset_indices(self.length)
        self.solver.arcs.head = unset_indices(self.length)
        self.solver.arcs.cost = amounts(self.length, 0)
        self.solver.arcs.turned = flags(self.length, False)
        self.solver.arcs.count = self.fixed
        for arc in range(self.fixed):
            self.solver.arcs.tail[arc], self.solver.arcs.head[arc] = tails[arc], heads[arc]

    @python
    def solve(self) -> bool:
        """Return whether the demands can be met."""
        with released_gil():
            self._solve()
        return not self.solver.unsent()

    def _solve(self) -> None:
        first: Count = 0
        quiet: Index = 0  # The batches that have been priced since the last pivot.
        self._read_potentials()
        if 0 < self.fixed == self.solver.arcs.count:  # Free arcs alone would take any vertices.
            for batch in range(self.batches):
                self._price_batch(batch)
        while not self.is_settled:
            self._pivot()
        while quiet < self.batches:
            quiet += 1
            self.solver.arcs.cursor = self.oldest
            if self._price_batch(first) or not self.is_settled:
                quiet = 0
                self._pivot()
            first = (first + self.stride) % self.batches

    def _price_batch(self, first: Index) -> Flag:
        """Return whether any entry was listed."""
        count: Index = (self.rows - first + self.batches - 1) // self.batches
        if not self.is_whole:
            self._fetch(first)
        listed: Index = 0
        for place in range(count):
            row: Index = first + place * self.batches
            offset: Count = row if self.is_whole else place
            listed += self._price_row(row, offset * self.columns)
            self.work = checkpoint(self.work + self.columns)
        return listed > 0

    def _pivot(self) -> None:
        if self.solver.arcs.cursor >= self.solver.arcs.count:
            self.solver.arcs.cursor = 0
        self.solver.arcs.block_size = self._block_size()
        self.is_settled = self.solver._pivot_to_optimum(self.solver._steps() + self.budget)
        self._read_potentials()

    def _block_size(self) -> Index:
        """Return about the square root of half the list's length."""
        root: Count = 8
        while 2 * root * root < self.solver.arcs.count:
            root += 1 + (root >> 3)
        return root

    def _read_potentials(self) -> None:
        self.largest = 0
        for column in range(self.columns):
            potential: Real = self._potential(self.rows + column)
            self.column_potential[column] = potential
            self.largest = max(self.largest, potential, -potential)

    def _potential(self, vertex: Index) -> Real:
        root = self.solver.tree.root
        own: Amount = self.solver.tree.potential[vertex] - self.solver.tree.potential[root]
        return to_real(own) * self.unit

    def _price_row(self, row: Index, offset: Count) -> Index:
        """List the best eligible entry of each segment, and return how many there are."""
        own: Real = self._potential(row)
        doubt: Real = self.doubt * (max(own, -own) + self.largest)
        listed: Index = 0
        start: Index = 0
        while start < self.columns:
            stop: Index = min(start + self.segment, self.columns)
            least: Real = own + doubt
            best: Index = NONE
            column = self._first_below(least, offset, start, stop)
            while column < stop:
                entry: Real = self.block[offset + column]
                price: Real = entry + self.column_potential[column]
                if price < own - doubt or self._is_eligible(row, column, entry):
                    least, best = price, column
                column = self._first_below(least, offset, column + 1, stop)
            if best != NONE:
                self._list(row, self.rows + best, self._cost(self.block[offset + best]))
                listed += 1
            start = stop
        self.entries_priced += self.columns
        return listed

    def _first_below(self, least: Real, offset: Count, start: Count, stop: Count) -> Index:
        """Most of the time is spent here. The loop has no call, and one branch in four entries."""
        for _ in range((stop - start) >> 2):
            at: Count = offset + start
            first: Real = self.block[at] + self.column_potential[start]
            second: Real = self.block[at + 1] + self.column_potential[start + 1]
            third: Real = self.block[at + 2] + self.column_potential[start + 2]
            fourth: Real = self.block[at + 3] + self.column_potential[start + 3]
            first, third = min(first, second), min(third, fourth)
            if min(first, third) < least:
                break
            start += 4
        while start < stop and self.block[offset + start] + self.column_potential[start] >= least:
            start += 1
        return start

    @with_gil
    def _fetch(self, first: Index) -> None:
        self.block = reals_from(self.task.doubles(slice(first, None, self.batches)).ravel())

    def _cost(self, entry: Real) -> Amount:
        scaled: Real = min(entry * self.scale, self.ceiling)
        cost: Amount = to_amount(scaled)
        if scaled < 0 and to_real(cost) > scaled:
            cost -= 1
        return cost

    def _is_eligible(self, row: Index, column: Index, entry: Real) -> Flag:
        head: Amount = self.solver.tree.potential[self.rows + column]
        return self._cost(entry) + head < self.solver.tree.potential[row]

    def _list(self, tail: Index, head: Index, cost: Amount) -> None:
        """The list is longer than the tree, so some arc is outside that."""
        arc = self.oldest
        while arc < self.solver.arcs.count and self._is_in_tree(arc):
            arc = self._after(arc)
        self.oldest = self._after(arc)
        self.solver.arcs.count = max(self.solver.arcs.count, arc + 1)
        self.solver.arcs.tail[arc], self.solver.arcs.head[arc] = tail, head
        self.solver.arcs.cost[arc] = cost

    def _after(self, arc: Index) -> Index:
        return arc + 1 if arc + 1 < self.length else self.fixed

    def _is_in_tree(self, arc: Index) -> Flag:
        tail, head = self.solver.arcs.tail[arc], self.solver.arcs.head[arc]
        return arc in (self.solver.tree.arc[tail], self.solver.tree.arc[head])

    @python
    def support(self) -> tuple[NumPyArray, NumPyArray, NumPyArray, NumPyArray]:
        """Return the tails, heads, flows and costs of the arcs in use."""
        count: Index = self.solver.tree.root
        tails: Indices = indices(count, NONE)
        heads: Indices = indices(count, NONE)
        flows: Amounts = amounts(count, 0)
        costs: Amounts = amounts(count, 0)
        used: Index = 0
        for vertex in range(count):
            arc: Index = self.solver.tree.arc[vertex]
            if arc != NONE:
                tails[used], heads[used] = self.solver.arcs.tail[arc], self.solver.arcs.head[arc]
                costs[used] = self.solver.arcs.cost[arc]
                flows[used] = self.solver.tree.residual_up[vertex]
                if tails[used] == vertex:
                    flows[used] = self.solver.tree.residual_down[vertex]
                if flows[used] > 0:
                    used += 1
        ends = index_array(tails)[:used], index_array(heads)[:used]
        return *ends, amount_array(flows)[:used], amount_array(costs)[:used]

    @python
    def potentials(self) -> NumPyArray:
        return self.solver.potentials()

    @python
    def stats(self) -> dict[str, int]:
        return {**self.solver.stats(), "entries_priced": self.entries_priced}
