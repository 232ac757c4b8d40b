"""The thresholds that several solvers share. `max_flow` and `min_cost` have their own.

None changes an optimum; each trades time for time. A step is about one arc scanned.
"""

# Arcs in a sample of the numbers. Pickles hold such a sample, so this must not change.
SAMPLE_SIZE = 512
# How many of those may differ for a start to be tried. More waste longer where afresh is quicker.
MOST_CHANGED = 16

# Many pairs on one network.

# What a solve of its own costs in steps, for each arc and for the call. A pair may take as many.
STEPS_OF_A_SOLVE, STEPS_OF_A_CALL = 6, 20_000
# Fewer pairs do not repay the shared graph.
FEWEST_PAIRS = 4
