"""Dynamic trees: the interface that kernels drive, and its back ends."""
