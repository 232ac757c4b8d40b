import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from verify.shared.changes import Mirror

TYPES = {"a": np.int32, "empty": np.int32, "b": np.int32, "c": bool, "d": np.int64, "e": object}
STATES = st.fixed_dictionaries(
    {
        name: st.lists(st.integers(0, 1), min_size=length, max_size=length)
        for name, length in zip(TYPES, [3, 0, 2, 3, 1, 4], strict=True)
    }
)


def arrays(state):
    return {name: np.array(items, TYPES[name]) for name, items in state.items()}


@given(STATES, st.lists(STATES, max_size=5))
def test_mirror_reports_just_the_items_that_differ(last, states):
    mirror = Mirror(arrays(last))
    for state in states:
        old = {
            name: {i: item for i, item in enumerate(items) if item != state[name][i]}
            for name, items in last.items()
        }
        assert mirror.update(arrays(state)) == {name: old[name] for name in old if old[name]}
        assert mirror.lists == state
        last = state
