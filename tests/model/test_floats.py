"""Floats become whole numbers exactly, and come back rounded toward zero."""

import math
import pickle
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_maxflow_extra.model.column import Floats
from nx_maxflow_extra.model.exact import Scale, as_integers
from nx_maxflow_extra.model.floats import ONE, Histogram, from_units
from nx_maxflow_extra.model.scaling import scale_numbers

FINITE = st.floats(allow_nan=False, allow_infinity=False)


@given(st.lists(st.floats()))
def test_a_histogram_adds_up_exactly(floats):
    histogram, finite = Histogram.of(np.array(floats, float)), list(filter(math.isfinite, floats))
    assert histogram.total == sum(abs(Fraction(each)) for each in finite) * 2**ONE
    assert histogram.has_nan == any(map(math.isnan, floats))
    assert histogram.has_nan or histogram.infinite_count == len(floats) - len(finite)
    assert histogram.has_nan or histogram.has_negative == any(each < 0 for each in floats)


@given(st.lists(FINITE) | st.lists(FINITE.map(abs)) | st.lists(st.floats(0, 1e6)))
def test_scaling_is_exact_and_comes_back(floats):
    with np.errstate(all="raise"):
        scaled = scale_numbers(np.array(floats, float)[::-1][::-1], str)
        integers = as_integers(scaled.integers).tolist()
        assert scaled.numbers() == scaled.scale.restore(scaled.integers) == floats
    assert [Fraction(each, scaled.scale.denominator) for each in integers] == floats


@given(
    st.lists(st.integers(-(2**63), 2**63 - 1)) | st.lists(st.integers(-(2**900), 2**900)),
    st.integers(0, ONE),
)
def test_whole_numbers_round_toward_zero(integers, shift):
    narrow = all(-(2**63) <= each < 2**63 for each in integers)
    floats = from_units(np.array(integers, np.int64 if narrow else object), ONE - shift)
    assert floats.tolist() == [Scale(float, 1 << shift).toward_zero(each) for each in integers]


def test_a_number_that_no_float_holds_is_not_made_infinite():
    assert from_units(np.array([1, 1 << 1024], object), ONE) is None
    assert from_units(np.array([(1 << 1024) - 1], object), ONE)[0] == np.finfo(float).max


def test_wide_floats_behave_as_any_scaled_numbers():
    scaled = scale_numbers([1e-300, 2.5, math.inf], str)
    assert isinstance(scaled, Floats)
    for copy in pickle.loads(pickle.dumps(scaled)), scaled.but(scaled.integers):
        assert (copy.numbers(), copy.infinite.tolist()) == ([1e-300, 2.5, 0], [0, 0, 1])
