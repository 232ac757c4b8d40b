"""Orlin's maximum flow through compact networks; `phases` is the place to start.

From Orlin, "Max Flows in O(nm) Time, or Better" (2013).

=============  ==============  ==========================================================
module         in the paper    what
=============  ==============  ==========================================================
`phases`       3, 7            improvement phases; improve-approx-2
`contraction`  4               abundant cycles and external arcs
`critical`     5, 7            small, medium and anti-abundant arcs; critical nodes; Γ
`compact`      6               the compact network; induced flows and cuts
`transfer`     6, B.1, B.2     transfer-capacity and transform-flows
`closure`      4               Italiano's transitive closure
`search`       8               word-parallel searches and their three stages
`cycles`       B.3             flows-around-cycles; removal of directed cycles
`dense`        7               the O(C³) exact solve of the third case
=============  ==============  ==========================================================

Only `solver` is compiled. The others are plain Python on exact integers, and reach the
compiled dynamic trees and Goldberg-Rao through it.
"""
