"""The algorithms, on integers and arrays alone.

These files run as they are, and the build also compiles them once for each width of
integer. `scalars` states the subset of Python that they are written in.
"""
