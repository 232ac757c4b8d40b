"""Choosing nodes: the best subset, the best at every price, and fair shares."""
