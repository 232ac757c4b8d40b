"""Hochbaum's pseudoflow algorithm, highest label first."""
