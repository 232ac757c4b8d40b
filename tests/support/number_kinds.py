"""Draws numbers of every kind, as exact values, and writes those in the user's types."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
from linear import is_finite


def _multiples(*units):
    return lambda rng: rng.randint(1, 6) * rng.choice(units)


def _huge(rng):
    return rng.randint(1, 6) * rng.choice([2**58, 2**61, 10**25, 2**122, 10**45]) + rng.randint(
        0, 2
    )


def _numpy_int(value, rng):
    kinds = [np.int8, np.uint8, np.int16, np.int32, np.uint32, np.int64, np.uint64]
    fitting = [kind for kind in kinds if np.iinfo(kind).min <= value <= np.iinfo(kind).max]
    return (fitting[0] if rng.random() < 0.8 else rng.choice(fitting))(int(value))


def _decimal(value, rng):
    return Decimal(f"{value * 1000}e-3") if value % 1 else Decimal(int(value))


def _any_type(value, rng):
    """Floats are chosen only where they hold the value."""
    kinds = [Fraction] + [
        kind for kind in (float, np.float32) if Fraction(float(kind(value))) == value
    ]
    if value.denominator == 1:
        kinds += [int, int] + [np.int64] * (abs(value) < 2**63) + [bool] * (value == 1)
    if (value * 1000).denominator == 1 and rng.random() < 0.25:
        return _decimal(value, rng)
    kind = rng.choice(kinds)
    return kind(int(value) if kind is np.int64 else value)


def _as(kind):
    return lambda value, rng: kind(value)


# For each kind: how to draw a positive value, and how to write any sum of such values.
KINDS = {
    "int": (_multiples(1), _as(int)),
    "huge int": (_huge, _as(int)),
    "numpy int": (_multiples(1, 20), _numpy_int),
    "wide numpy int": (_multiples(2**56, 1), lambda value, rng: np.int64(int(value))),
    "float": (_multiples(Fraction(1, 8), 1), _as(float)),
    "rounded float": (_multiples(Fraction(1, 10), Fraction(1, 3)), _as(float)),
    "float32": (_multiples(Fraction(1, 4), Fraction(1, 10)), _as(np.float32)),
    "far floats": (_multiples(*(Fraction(2) ** e for e in (-100, -30, 0, 70, 200))), _as(float)),
    "Fraction": (_multiples(*(Fraction(1, d) for d in (1, 2, 3, 7))), _as(Fraction)),
    "Decimal": (_multiples(Fraction(1, 10), Fraction(1, 40), 1), _decimal),
    "mixed": (
        _multiples(1, 1, Fraction(1, 4), Fraction(1, 5), Fraction(1, 3), 2**60 + 1),
        _any_type,
    ),
}


class Numbers:
    def __init__(self, kind, rng):
        self.kind, self.rng = kind, rng

    def draw(self):
        return KINDS[self.kind][0](self.rng)

    def write(self, value):
        if not is_finite(value):
            kind = {"float32": np.float32, "Decimal": Decimal}.get(self.kind, float)
            return kind(value)
        if self.kind == "wide numpy int" and abs(value) >= 2**63:
            return int(value)
        return KINDS[self.kind][1](Fraction(value), self.rng)


def as_column(values, rng):
    """Return a list, or an array whose dtype changes no value and makes no integer a float."""
    if rng.random() < 0.4 or not values:
        return list(values)
    kinds = set(map(type, values))
    if kinds in ({float}, {np.float32}):
        return np.array(values)
    if all(issubclass(kind, int | np.integer) for kind in kinds):
        least, most = min(map(int, values)), max(map(int, values))
        for kind in [np.int64] if int in kinds else [np.uint8, np.int8, np.int32, np.int64]:
            if np.iinfo(kind).min <= least and most <= np.iinfo(kind).max:
                return np.array(list(map(int, values)), kind)
    return np.fromiter(values, object, len(values))
