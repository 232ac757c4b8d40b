"""Compiles the kernels: the part of the build that setup.py calls. Not installed."""
