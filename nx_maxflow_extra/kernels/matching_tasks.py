# widths: none
"""How the Hungarian method is started."""

from typing import NamedTuple

from .scalars import NumPyArray, Observer


class MatchingTask(NamedTuple):
    """Arcs from `rows` to `columns`, each of which costs its weight times `factor`.

    A row may stay unmatched at the `penalty`, if there is one. No alternating path, with a penalty
    at its end, costs more than `longest_path` or less than its negative. If it `is_perfect`, there
    is no penalty and there are as many rows as columns.
    """

    vertex_count: int
    rows: NumPyArray
    columns: NumPyArray
    weights: NumPyArray
    factor: int
    penalty: int | None
    longest_path: int
    is_perfect: bool
    observer: Observer | None
