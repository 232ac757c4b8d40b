from collections import UserDict

import pytest

from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.passes import dicts


class Miscounted(UserDict):
    """A row that gains or loses neighbours between being measured and being read."""

    def __init__(self, items, length):
        super().__init__(items)
        self.length = length

    def __len__(self):
        return self.length


def test_edges_are_listed_by_tail_in_the_rows_order():
    rows = [{"c": 1, "b": 2}, {}, UserDict({"a": 3})]
    tails, heads, items = widths.for_indices(dicts.list_edges)(rows, {"a": 0, "b": 1, "c": 2})
    assert (tails.tolist(), heads.tolist(), items) == ([0, 0, 2], [2, 1, 0], [1, 2, 3])


def test_each_row_takes_its_first_free_neighbour():
    rows = [{"b": 0, "a": 0}, {}, UserDict(b=0), {"b": 0, "c": 0}]
    assert widths.for_indices(dicts.match_greedily)(rows) == ({"b": 0, "c": 3}, [2])


@pytest.mark.parametrize("listing", [dicts.list_edges, dicts.list_neighbours])
@pytest.mark.parametrize("length", [0, 1, 3])
def test_a_graph_that_changes_while_it_is_read_is_an_error(length, listing):
    with pytest.raises(RuntimeError, match="changed while it was being read"):
        widths.for_indices(listing)([Miscounted({0: {}, 1: {}}, length)], {0: 0, 1: 1})


def test_a_dict_subclass_is_asked_through_its_own_get():
    class Doubling(dict):
        def get(self, key, default):
            return 2 * super().get(key, default)

    mappings = [{"x": 1}, {}, Doubling(x=3), UserDict(x=4)]
    assert widths.for_indices(dicts.look_up)(mappings, "x", 9) == [1, 9, 6, 4]
