"""Makes a minimum cut of the choice of a best subset (Picard, 1976).

Each gain is an arc from a new source, and each loss an arc to a new sink. The best subsets are the
source's sides of the minimum cuts, and are worth all the finite gains less the maximum flow.
"""

import numpy as np

from ..model.instance import Instance
from ..model.nodes import Auxiliary
from ..model.solution import Solution
from .chain import Reduced, Step


def reduce(outer: Instance) -> Reduced | None:
    if (gains := outer.gains) is None:
        return None
    vertices = np.flatnonzero(gains.signs).astype(np.int32)
    is_gain, source, sink = gains.signs[vertices] > 0, len(outer.nodes), len(outer.nodes) + 1
    inner = outer._replace(gains=None).extended(
        np.where(is_gain, np.int32(source), vertices),
        np.where(is_gain, vertices, np.int32(sink)),
        gains.sizes[vertices],
        nodes=[Auxiliary("gains"), Auxiliary("losses")],
    )
    return inner.between([source], [sink]), _Gains(outer, gains.sizes.sum_at(gains.signs > 0))


class _Gains(Step):
    def __init__(self, outer: Instance, total: int) -> None:
        super().__init__(outer)
        self._total = total

    def lift(self, inner: Solution) -> Solution:
        return super().lift(inner)._replace(value=self._total - inner.value)
