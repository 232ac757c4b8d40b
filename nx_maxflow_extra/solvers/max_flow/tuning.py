"""The thresholds of a maximum flow. None changes an optimum; each trades time for time.

A step is about one arc scanned, and a pass is as many steps as the network has arcs and vertices.
"""

# The turns.

# The passes of the first turn. More waste longer on a wrong engine; fewer hand over needlessly.
FIRST_PASSES = 2
# The steps that any turn has besides. Fewer would not repay a change of engine.
LEAST_TURN = 4000
# The factor from one turn's budget to the next. A greater one changes less, but overshoots more.
GROWTH = 2
# How many budgets push-relabel gets. Its steps are the cheaper, and are dropped if it gives up.
PUSH_RELABEL_TURNS = 2

# The first engine.

# With fewer arcs, or more than this to a vertex, counting them costs more than it can tell.
FEW_ARCS, DENSE_DEGREE = 400, 32
# With fewer edges to a vertex, flow follows chains, which push-relabel sweeps in one wave.
THIN_DEGREE = 1.4
# Excesses or deficits are many if one vertex in this many has one.
MANY = 16
# Many excesses that gather to fewer deficits than this also move in one wave.
FEW_OUTLETS = 16

# The end to start from.

# It has this many times fewer vertices, or else its total is less by one part in this many.
LOPSIDED = 8
# Arcs into the sink that are this many times wider than the mean are seeds: they say nothing.
SEED_WIDTH = 4
# With fewer arcs, adding up those at the terminals costs a tenth of a solve.
FEW_TO_TURN = 15_000

# Warm starts.

# How many arcs of the sample differ after a slight change.
SLIGHT = 2
# A start is passed over if more than one terminal in this many has changed.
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
# So few arcs are solved at once in any width, as a scaling phase costs more to set up.
FEW_PHASE_ARCS = 1000

# Grids.

# A mask that leaves fewer nodes than one for so many cells is solved on a list of its edges.
CELLS_TO_A_NODE = 4
# The least bits of a grid's gains together. With fewer, more cells are left to a second phase;
# with more, a warm start's new gains outgrow machine integers sooner.
GRID_BITS = 54
# The passes for reoptimizing a grid. More waste longer where new gains are felt far away.
GRID_MEND_PASSES = 1
# How many budgets a turn on a grid gets. Steps in row-major order are cheap beside a handover.
GRID_TURNS = 2
