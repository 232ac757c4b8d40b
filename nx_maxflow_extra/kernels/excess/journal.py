"""The steps that lead from a kept pseudoflow to another, for as long as they are few.

Steps commute, and each is undone by itself with the opposite amount.
"""

from typing import Final, final

from ..scalars import Amount, Amounts, Count, Flag, Index, Indices, unset_amounts, unset_indices

# Each kind of step adds its amount to something.
MOVE: Final = 0  # To the flow along an arc.
RESIDUAL: Final = 1  # To the residual capacity of an arc.
FEED: Final = 2  # To the excess of a vertex.
GAIN: Final = 3  # To the capacity of the cut.
# A vertex changes sides. The rest of the kind is the bits of its label that change.
TURN: Final = 4


@final
class Journal:
    kinds: Indices
    items: Indices
    sizes: Amounts
    room: Count
    length: Count
    replayed: Count  # So many steps led to an earlier optimum.
    is_whole: Flag  # False once any change is missing.

    def __init__(self, room: Count) -> None:
        self.kinds = unset_indices(room)
        self.items = unset_indices(room)
        self.sizes = unset_amounts(room)
        self.room = room
        self.length = self.replayed = 0
        self.is_whole = True

    def note(self, kind: Index, item: Index, amount: Amount) -> None:
        place: Count = self.length
        if place == self.room:
            self.is_whole = False
            return
        self.kinds[place] = kind
        self.items[place] = item
        self.sizes[place] = amount
        self.length = place + 1
