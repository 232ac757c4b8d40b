"""Runs one kernel once, in a width that holds its numbers."""
