# widths: int64
"""One pass over a network's edges, for the counts by which the first engine is chosen."""

from ..scalars import Count, Index, Indices, NumPyArray, indices_from, python


@python
def outline(
    tails: NumPyArray, heads: NumPyArray, source: Index, sink: Index
) -> tuple[int, int, int, int]:
    """Count the edges from the source, into the sink, and between other vertices.

    The last figure is the sum of tail less head over those others: 0 if each has its opposite.
    """
    tail_of: Indices = indices_from(tails)
    head_of: Indices = indices_from(heads)
    count: Index = len(tails)
    from_source: Index = 0
    into_sink: Index = 0
    inner: Index = 0
    skew: Count = 0
    edge: Index
    for edge in range(count):
        tail: Index = tail_of[edge]
        head: Index = head_of[edge]
        from_source += tail == source
        into_sink += head == sink
        between: Index = (tail != source) & (tail != sink) & (head != source) & (head != sink)
        inner += between
        skew += (tail - head) & -between
    return from_source, into_sink, inner, skew
