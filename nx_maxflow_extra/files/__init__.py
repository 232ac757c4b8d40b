"""Networks in files: DIMACS, edge tables and GraphML."""

from .graphs import read_dimacs, write_dimacs

__all__ = ["read_dimacs", "write_dimacs"]
