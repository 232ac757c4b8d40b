"""Times VieCut on edges in a NumPy file, and prints the seconds and the value.

chszlablib has no build for Python 3.15 yet, so this runs by itself, in a Python that has it.
"""

import sys
import time

import numpy as np
from chszlablib import Decomposition, Graph


def main(path: str) -> None:
    edges, times = np.load(path), []
    graph = Graph.from_edge_list(edges.T.tolist(), int(edges[:2].max()) + 1)
    graph.finalize()
    for _ in range(2):
        start = time.perf_counter()
        cut = Decomposition.mincut(graph, algorithm="exact", threads=1)
        times.append(time.perf_counter() - start)
    print(min(times), cut.cut_value)


if __name__ == "__main__":
    main(sys.argv[1])
