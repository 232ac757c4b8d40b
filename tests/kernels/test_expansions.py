"""Sums of floats are exact, as Fractions have them."""

import math
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.passes.expansions import TermLists

TERMS = st.one_of(
    st.floats(-1e300, 1e300),
    st.floats(-1e-305, 1e-305),
    st.builds(math.ldexp, st.sampled_from([1, -1, 0.1, 1 - 2**-53]), st.integers(-110, 110)),
)


def lists_of(count, owned):
    owners, terms = (np.array([pair[k] for pair in owned], float) for k in (0, 1))
    return widths.for_indices(TermLists)(count, owners.astype(np.int32), terms)


PARENTS = st.tuples(*(st.integers(0, last) for last in range(5)))


@given(st.lists(st.tuples(st.integers(0, 5), TERMS)), PARENTS)
def test_each_child_carries_the_sum_of_its_subtree(owned, parents):
    sizes, terms = lists_of(6, owned).carry_up(np.arange(5, 0, -1), np.array(parents[::-1]))
    sums = [sum(Fraction(term) for owner, term in owned if owner == v) for v in range(6)]
    for child, parts in zip(range(5, 0, -1), np.split(terms, sizes.cumsum()), strict=False):
        assert sum(map(Fraction, parts)) == sums[child]
        sums[parents[child - 1]] += sums[child]


@given(st.lists(TERMS), st.integers(0, 2**60), st.integers(-1074, 200))
def test_a_sum_is_rounded_to_a_neighbour_and_says_which(terms, whole, power):
    lists = lists_of(1, [(0, term) for term in terms])
    (near,), (exceeds,) = lists.rounded(np.array([whole]), math.ldexp(1, power))
    exact = sum(map(Fraction, terms)) + whole * Fraction(2) ** power
    below = math.nextafter(near, -math.inf) if exceeds else float(near)
    assert below <= exact < math.nextafter(below, math.inf)
