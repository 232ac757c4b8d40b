"""Times the back end's `gomory_hu_tree`, and what the back end adds to ``import networkx``.

python -m benchmarks.backend

For its ``maximum_flow``: python -m benchmarks.flow_func backend --only speed
"""

import subprocess
import sys
from functools import partial
from typing import Any

import networkx as nx

from .harness import in_turns, milliseconds, print_header, print_row, print_versions, require_equal

BACKEND = "maxflow_extra"
# What networkx does with a back end's entry points while it is being imported.
IMPORT_COST = f"""
import importlib.metadata, time
entry, = importlib.metadata.entry_points(group="networkx.backend_info", name={BACKEND!r})
start = time.perf_counter()
entry.load()()
print(time.perf_counter() - start)
"""


def gomory_hu() -> None:
    G = nx.gnm_random_graph(1000, 5000, seed=0)
    for number, (_, _, data) in enumerate(G.edges(data=True)):
        data["capacity"] = 1 + number * 7919 % 100

    def weights(**options: Any) -> list[int]:
        return sorted(nx.get_edge_attributes(nx.gomory_hu_tree(G, **options), "weight").values())

    theirs, ours = in_turns([weights, partial(weights, backend=BACKEND)], rounds=3)
    require_equal(theirs.result, ours.result)
    print_header("gomory_hu_tree: milliseconds", ["graph", "networkx", "back end", "times faster"])
    ratio = f"{theirs.seconds / ours.seconds:.1f}"
    print_row(["1,000 nodes, 5,000 edges", milliseconds(theirs), milliseconds(ours), ratio])


def import_cost() -> None:
    runs = [subprocess.check_output([sys.executable, "-c", IMPORT_COST]) for _ in range(5)]
    print(f"\nAdded to `import networkx`: {min(map(float, runs)) * 1e3:.2f} ms")


def main() -> None:
    print_versions()
    gomory_hu()
    import_cost()


if __name__ == "__main__":
    main()
