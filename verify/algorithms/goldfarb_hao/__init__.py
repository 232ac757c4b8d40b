"""The checker of Goldfarb and Hao's network simplex."""

from .checker import GoldfarbHao

CHECKER = GoldfarbHao
