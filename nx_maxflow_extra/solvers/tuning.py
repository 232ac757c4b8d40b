"""The thresholds by which solvers choose. None changes an optimum; each trades time for time.

A step is about one arc scanned, and a pass is as many steps as the network has arcs and vertices.
"""

from fractions import Fraction

# The engine for a maximum flow.

# Below this many arcs, no choice of engine repays the look at the network.
FEW_ARCS = 400
# The passes of the first turn. More waste longer on a wrong engine; fewer hand over needlessly.
FIRST_PASSES = 4
# The factor by which budgets grow. A greater one restarts less often, but overshoots further.
GROWTH = 4
# How many first turns ibfs gets on an image, where its work is lost less often than it is slow.
IMAGE_TURNS = 12
# With more arcs than this to a vertex, the outline costs more than it can tell.
DENSE_DEGREE = 32
# With fewer than this, flow follows chains, which push-relabel sweeps in one wave.
THIN_DEGREE = 1.4
# A terminal that is joined to one vertex in this many counts as joined to many.
MANY_NEIGHBOURS = 16
# In an image, the lesser terminal has at least one arc for this many of the greater one's.
IMAGE_SKEW = 32
# Up to this ratio of boundary capacity to imbalance, paths are short, and ibfs beats pseudoflow.
SHORT_PATHS_RATIO = 2.2

# The engine for a minimum cost.

# Below this many arcs, the simplex ends before another engine or a scaling phase is set up.
FEW_COST_ARCS = 1000
# Up to this many units to send, one search for each beats the simplex.
FEW_UNITS = 200
# From this many arcs to a vertex on, candidate lists pay and searches are cheap for each arc.
DENSE_COST_DEGREE = 16
# Up to this many, as in a map, a change is felt only nearby, so a search beats pivoting.
LOCAL_DEGREE = 5
# With one arc of negative cost in this many vertices, saturating them first beats pivoting.
VERTICES_TO_A_NEGATIVE_ARC = 8
# Arcs that a vertex must fill, from which on a candidate list would have to hold too many.
ARCS_TO_FILL = Fraction(3, 2)
# Shortest paths are tried if one vertex in this many sends or takes, and no more than so many
# units go to each of those, or to each vertex. Otherwise there are too many searches.
VERTICES_TO_A_SENDER, UNITS_TO_A_SENDER, UNITS_TO_A_VERTEX = 4, 3, 2
# So few hubs, and no more than one in so many vertices, make a pivot move a large subtree.
FEW_HUBS = 64
# The passes of each engine's first turn: enough to end where it suits, and little where not.
SIMPLEX_PASSES, SCALING_PASSES, NEGATIVE_SCALING_PASSES, PATHS_PASSES = 1000, 400, 1000, 200
# The passes in which shortest paths must halve the total excess to go on: afresh, and warm.
HALVING_PASSES, WARM_HALVING_PASSES = 16, 6
# The passes of reoptimizing by searches and by pivots, where the work from nothing is not known.
SEARCH_PASSES, PIVOT_PASSES = 8, 300
# Where it is, they get these shares of it. More would lose more where a fresh solve is quicker.
SEARCH_SHARE, PIVOT_SHARE = 1 / 4, 2 / 3
# Potentials further apart than this many of the dearest paths hinder more than they help.
MOST_SPREAD = 16
# A search's step in the simplex's steps, which decides how long a warm search may go on.
DENSE_SEARCH_STEP, SPARSE_SEARCH_STEP = 2, 8
# The steps that any solve is counted as, so that a tiny one leaves its successor a budget.
LEAST_COST_WORK = 1_000_000

# Warm starts.

# Arcs in a sample of the numbers. Pickles hold such a sample, so this must not change.
SAMPLE_SIZE = 512
# How many of those differ after a slight change, and at most where a start beats a fresh solve.
SLIGHT, MOST_CHANGED = 2, 16
# Likewise, at most one terminal in this many may have changed.
TERMINALS_TO_A_MOVE = 4
# With fewer pushes and relabels than one in this many arcs, solving beats laying a start out.
ARCS_TO_AN_EASY_STEP = 8
# The passes for reoptimizing after a slight change; after others, a share of the work from
# nothing; and always some steps. More of each waste longer where a fresh solve is quicker.
SLIGHT_PASSES, SHARE_OF_WORK, LEAST_STEPS = 14, 0.3, 4000

# Numbers far apart.

# A capacity with this many bits more than the sum of all smaller ones is tried as infinite.
# Fewer would try in vain more often, and more would leave more solves in a wide width.
HUGE_CAPACITY_BITS = 8
# If more than this share is huge, the others are merely tiny, and the try would be in vain.
MOST_HUGE = 0.75
# Likewise for a cost above the usual ones. It is lowered to half as many bits above them.
HUGE_COST_BITS = 24
# So few arcs are solved at once in any width, as a scaling phase costs more to set up.
FEW_PHASE_ARCS = 1000
# If the first phase sends all but 2^-this of the value, its flow is worth starting from.
NEARLY_SENT_BITS = 10

# Problems with no exact solution.

# A miss of more than one part in this many is not worth a solve to explain it by rounding.
ROUNDING_PARTS = 1 << 16
# Up to a miss of one part in this many, a refusal spends a solve on which tolerance would do.
SMALL_MISS_PARTS = 100

# Many pairs on one network.

# What a solve of its own costs in steps, for each arc and for the call. A pair may take as many.
STEPS_OF_A_SOLVE, STEPS_OF_A_CALL = 6, 20_000
# Fewer pairs do not repay the shared graph.
FEWEST_PAIRS = 4
