"""Proves answers in the user's own nodes and numbers, with no code of the solvers'."""
