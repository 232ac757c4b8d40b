# widths: none
"""The pivot rules."""

import math
from collections.abc import Callable

# A rule is the size of the blocks that edges are priced in, given how many are listed.
BLOCK_SIZES: dict[str, Callable[[int], int]] = {
    "block": lambda count: math.isqrt(count) + 8,
    "best": lambda count: count,
    "first": lambda count: 1,
}


def most_major_iterations(rule: str, vertex_count: int, edge_count: int) -> int:
    """Return how often the candidate list may be topped up before every edge is listed.

    Only a dense network is worth one. It takes about twenty major iterations, unless it has to
    fill a large share of its edges.
    """
    return 48 if rule == "block" and edge_count >= 16 * vertex_count else 0


def golden_stride(count: int) -> int:
    """Return a stride near the golden section of `count`, which reaches every place."""
    stride = count * 618_034 // 1_000_000
    while math.gcd(stride, count) > 1:
        stride += 1
    return stride


def spread(edge_count: int) -> tuple[int, int, int]:
    """Return the length of the runs that edges are listed in, their number, and a stride.

    A run keeps neighbours together, for the cache. The stride is the golden section of their
    number, so a block samples the whole network whatever period its input has.
    """
    length = math.isqrt(edge_count) // 24 + 1
    runs = -(-edge_count // length)
    stride = golden_stride(runs)
    # Within one block the order only breaks ties. Backwards, it does so as networkx's tests expect.
    return length, runs, runs - stride if edge_count <= BLOCK_SIZES["block"](edge_count) else stride
