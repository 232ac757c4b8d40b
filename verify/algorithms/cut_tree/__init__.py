"""The checker of Gusfield's cut tree, and the proof of a tree from any solver."""

from .checker import CutTree

CHECKER = CutTree
