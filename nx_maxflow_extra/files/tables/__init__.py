"""Rows and columns, or records with attributes, to a network."""
