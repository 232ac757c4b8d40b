"""A tree back end in plain Python, as a third party would ship one."""

import math

from nx_maxflow_extra import hookimpl


class DictTrees:
    def __init__(self, n):
        self.parent, self.label, self.value = {}, {}, {}

    def _ancestors(self, v):
        while v is not None:
            yield v
            v = self.parent[v]

    def make_tree(self, v):
        self.parent[v], self.label[v] = None, 0

    def find_root(self, v):
        return list(self._ancestors(v))[-1]

    def find_parent(self, v):
        return self.parent[v]

    def _value_up(self, v):
        return self.value.get((v, self.parent[v]), math.inf)

    def find_value(self, v):
        return self._value_up(v)

    def find_min_value(self, v):
        return min(reversed(list(self._ancestors(v))), key=self._value_up)

    def find_min_label(self, v):
        return min((w for w in self.parent if v in self._ancestors(w)), key=self.label.get)

    def change_label(self, v, label):
        self.label[v] = label

    def change_value(self, v, delta):
        for w in list(self._ancestors(v))[:-1]:
            self.value[w, self.parent[w]] += delta
            self.value[self.parent[w], w] -= delta

    def link(self, v, w, alpha, beta):
        self.parent[v], self.value[v, w], self.value[w, v] = w, alpha, beta

    def cut(self, v):
        self.parent[v] = None

    def evert(self, v):
        path = list(self._ancestors(v))
        self.parent.update(zip(path, [None, *path], strict=False))


@hookimpl
def maxflow_tree_backends():
    return {"dict": DictTrees}
