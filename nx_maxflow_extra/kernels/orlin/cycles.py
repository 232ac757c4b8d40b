# widths: none
"""Two ways of sending flow round cycles, each in O(m log n) time on dynamic trees."""

from collections import Counter
from collections.abc import Mapping
from itertools import chain

from .network import Flow, Network, NewForest, Pair, Subgraph


def flows_around_cycles(
    flows: Mapping[Pair, int], size: int, new_forest: NewForest, stats: Counter[str]
) -> dict[Pair, int]:
    """Return an equivalent flow on abundant pseudo-arcs that uses a forest of them (B.3).

    Against a pseudo-arc the trees' value is its flow. Along it the paper has ∞, and here it
    is `ceiling` less the flow. The pseudo-arcs are acyclic, so none can ever carry more than
    the nodes' net supply, and a ceiling above twice that is never the bottleneck.
    """
    if len(flows) < 3:
        return dict(flows)
    supply: Counter[int] = Counter()
    for (tail, head), amount in flows.items():
        supply[tail] += amount
        supply[head] -= amount
    ceiling = 2 * sum(amount for amount in supply.values() if amount > 0) + 1
    trees = new_forest(size)
    for node in supply:
        trees.make_tree(node)
    for (tail, head), amount in flows.items():
        trees.evert(head)
        if trees.find_root(tail) == head:
            stats["flows_around_cycles"] += 1
            narrowest = trees.find_min_value(tail)
            moved = min(amount, trees.find_value(narrowest))
            trees.change_value(tail, -moved)
            if moved == amount:
                continue
            amount -= moved
            trees.cut(narrowest)
        trees.link(head, tail, amount, ceiling - amount)
    forest = {}
    for node in supply:
        if (parent := trees.find_parent(node)) is not None:
            if (parent, node) in flows:
                forest[parent, node] = trees.find_value(node)
            else:
                forest[node, parent] = ceiling - trees.find_value(node)
    return {pair: amount for pair, amount in forest.items() if amount}


def keep_within(
    bound: int, network: Network, flow: Flow, new_forest: NewForest, stats: Counter[str]
) -> None:
    """See that no arc carries more than `bound`, which the value of `flow` does not exceed.

    The paper takes this for granted in Lemmas 2 and 4. But the paths of several pseudo-arcs,
    or an in-tree and an out-tree, can take the same flow over one abundant arc again and
    again, until it is no longer abundant or even overflows. Such a flow has directed cycles,
    and they are removed here as by Sleator and Tarjan (1983).
    """
    if max(flow.values(), default=0) <= bound:
        return
    head = network.head
    graph = Subgraph(head, (arc for arc, amount in flow.items() if amount))
    nodes = dict.fromkeys(chain(graph.leaving, graph.entering))
    trees = new_forest(network.size)
    for node in nodes:
        trees.make_tree(node)
    tree_arc: dict[int, int] = {}
    finished: set[int] = set()  # No cycle passes through these.

    def cut(node: int) -> None:
        flow[tree_arc.pop(node)] = trees.find_value(node)
        trees.cut(node)

    for start in nodes:
        while start not in finished:
            root = trees.find_root(start)
            if not (unused := graph.leaving.get(root)):
                finished.add(root)
                for arc in graph.entering.get(root, ()):
                    if tree_arc.get(head[arc ^ 1]) == arc:
                        cut(head[arc ^ 1])
            elif not flow[arc := unused[-1]] or head[arc] in finished:
                unused.pop()
            elif trees.find_root(head[arc]) != root:
                trees.link(root, head[arc], flow[arc], 0)
                tree_arc[root] = unused.pop()
            else:
                stats["cancelled_cycles"] += 1
                narrowest = trees.find_min_value(head[arc])
                amount = min(flow[arc], trees.find_value(narrowest))
                trees.change_value(head[arc], -amount)
                flow[arc] -= amount
                if flow[arc]:
                    cut(narrowest)
