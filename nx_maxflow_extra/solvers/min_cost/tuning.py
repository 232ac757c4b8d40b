"""The thresholds of the minimum-cost solvers. None changes an optimum; each trades time for time.

Work is counted in the simplex's steps, and a pass is `Measured.size` of them.
"""

from fractions import Fraction

# The race.

# Below this many arcs, the simplex ends before another engine or a bit-scaling phase is set up.
FEW_ARCS = 1000
# The passes before an engine's first forecast. Fewer would judge it on too little.
TRIAL_PASSES = 4
# A later turn adds this share to its work. More would overshoot; less would pause more often.
TURN_SHARE = 1 / 4
# The pivots to come, for each so far. More gives the next engine its trial sooner.
PIVOTS_TO_COME = 1 / 5
# The least work to come, for each step so far. Without it, the simplex might never give way.
LEAST_LEFT = 1 / 10
# The factors on the work that the excess would need at the last turn's pace. The simplex often
# starts slowly, and the other engines end so.
PIVOTING_PACE, SLOWING_PACE = 1, 4
# The least share of the excess that a turn counts as sending, so that a slow start is not final.
LEAST_SENT = 1 / 200
# What a phase of cost scaling is expected to take before any has run.
PHASE_PASSES = 30
# Price refinement usually ends cost scaling within this many phases.
MOST_PHASES = 8
# A step of cost scaling costs one of the simplex's, and up to this many more on a sparse network,
# where most steps miss the cache. A step of a search costs twice as much.
SPARSE_STEP = 5
# An engine that is not first must win by this. Shortest paths end far more slowly than they begin.
HANDICAPS = {"network_simplex": 2, "cost_scaling": 3 / 2, "shortest_paths": 16}
# The passes that an engine may forecast before the next enters, and then the second. All but the
# simplex may also spend no more. With fewer, short solves pay for a trial; with more, a wrong first
# choice runs on.
PATIENCE = {"network_simplex": 500, "cost_scaling": 150, "shortest_paths": 60}
LATE_PATIENCE = 2000
# How much slower cost scaling is in Python's integers.
BIGINT_STEP = 15

# Which engine has the first trial.

# Up to this many units to send, one search for each beats the simplex.
FEW_UNITS = 200
# So it does if one vertex in this many sends or takes, and at most so many units go to each.
VERTICES_TO_A_SENDER, UNITS_TO_A_SENDER = 4, 3
# From this many arcs to a vertex on, the simplex's candidate list beats searches.
DENSE_DEGREE = 16
# In a circulation with an arc of negative cost for so few vertices, or with so many arcs to fill at
# each vertex, filling them at once beats a pivot for each.
VERTICES_TO_A_NEGATIVE_ARC, ARCS_TO_FILL = 8, Fraction(3, 2)
# So few hubs, and no more than one in so many vertices, make each pivot move a large subtree.
FEW_HUBS = 64

# With more arcs to a vertex, a network is not searched to see if it is a forest with a hub.
FOREST_DEGREE = 8
# What dynamic programming on one takes, and so the work of the engine before it.
FOREST_PASSES = 60

# Warm starts.

# The share of a solve from nothing that a start may take. More loses more where that is quicker.
WARM_SHARE = 2 / 3
# Up to this many arcs to a vertex, as in a map, a change is felt only nearby: searches go first.
LOCAL_DEGREE = 5
# A start that is worth fewer passes does not repay the sorting of the arcs for shortest paths.
SORTING_PASSES = 32
# The steps that any solve is counted as, so that a tiny one leaves its successor a budget.
LEAST_WORK = 1_000_000

# Numbers far apart, and instances with no exact solution.

# A cost with this many bits more than the usual ones is lowered to half as many above them.
HUGE_COST_BITS = 24
# One bit of a phase in so many keeps the least amounts in order. More leave fewer for the others.
BITS_TO_A_SPREAD_BIT = 4
# A miss of more than one part in this many is not worth a solve to explain it by rounding.
ROUNDING_PARTS = 1 << 16
# Up to a miss of one part in this many, a refusal spends a solve on which tolerance would do.
SMALL_MISS_PARTS = 100

# Dense matrices.

# The arcs on the list, for each vertex. More are priced at each pivot; fewer are needed again.
LISTED_TO_A_VERTEX = 4
# The segments of a square matrix's row. More list more in one round, and more that is never used.
SEGMENTS = 4
# The most where a dummy takes what is left, since few entries of a long row are then used.
SLACK_SEGMENTS = 12
# The rows of a batch, and its least entries. Fewer are priced at fresher potentials, but each batch
# reads all the columns' potentials.
BATCH_ROWS, LEAST_BATCH = 64, 2000
# Below this many entries, a look at their order costs more than it can save.
FEW_ENTRIES = 2000
# A second try at the costs' unit has this many bits below those of the first plan's least cost.
SPARE_BITS = 12
