"""Goldberg and Rao's binary blocking flow algorithm."""
