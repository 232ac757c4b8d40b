"""Networks with long shortest paths, to be solved from 0 to 1, where path sections meet."""

import random

from networks import network


def levels(seed, width, depth, top=30):
    """Two arcs from each node to the next level, and a few within a level for later phases."""
    rng = random.Random(seed)
    edges = [(0, (0, row), 3 * top) for row in range(width)]
    edges += [((depth, row), 1, 3 * top) for row in range(width)]
    for level in range(depth):
        for row in range(width):
            for step in 1, 1, rng.choice([0, 1, 1]):
                head = level + step, rng.randrange(width)
                edges.append(((level, row), head, rng.randint(1, top)))
    return network(edges)


def funnel(fan, length):
    """`fan` routes of capacity 1 that share one wide path of `length` arcs."""
    path = [*(("path", step) for step in range(length)), 1]
    edges = [(0, ("fan", route), 1) for route in range(fan)]
    edges += [(("fan", route), path[0], 2) for route in range(fan)]
    return network(edges + [(path[step], path[step + 1], fan + 1) for step in range(length)])
