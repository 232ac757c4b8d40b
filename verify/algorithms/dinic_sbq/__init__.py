"""The checker of Dinic's algorithm with sequential binomial queues."""

from .checker import DinicSbq

CHECKER = DinicSbq
