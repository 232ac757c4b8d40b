"""The checker of Orlin's algorithm."""

from .checker import Orlin

CHECKER = Orlin
