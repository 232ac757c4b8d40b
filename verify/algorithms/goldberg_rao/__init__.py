"""The checker of Goldberg and Rao's algorithm."""

from .checker import GoldbergRao

CHECKER = GoldbergRao
