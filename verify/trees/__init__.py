"""Holds dynamic trees to their definition: during a solve, and in the conformance kit."""
