"""Dinic's algorithm, with path sections in sequential binomial queues."""
