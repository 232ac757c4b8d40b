"""The Hungarian method: after each row, the potentials prove the matching of the rows so far."""

from ..checker import Checker, Details, Look, invariant


class Hungarian(Checker):
    def check_augmented(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        rows, columns, costs, held, potentials = (
            state[key].tolist() for key in ("rows", "columns", "costs", "held", "potentials")
        )
        self.mates_agree(rows, columns, held)
        self.potentials_fall_once_matched(potentials, held)
        reduced = [cost - potentials[column] for cost, column in zip(costs, columns, strict=True)]
        self.rows_hold_their_best(details["rows"], rows, reduced, held, state["penalty"])

    @invariant
    def mates_agree(self, rows: list[int], columns: list[int], held: list[int]) -> None:
        for vertex, arc in enumerate(held):
            ends = () if arc < 0 else (rows[arc], columns[arc])
            if ends and (vertex not in ends or any(held[end] != arc for end in ends)):
                self.fail("it holds an arc that is not held at both ends", vertices=[vertex])

    @invariant
    def potentials_fall_once_matched(self, potentials: list[int], held: list[int]) -> None:
        for vertex, potential in enumerate(potentials):
            if potential > 0 or (potential and held[vertex] < 0):
                self.fail(f"its potential is {potential}", vertices=[vertex])

    @invariant
    def rows_hold_their_best(
        self, done: range, rows: list[int], reduced: list[int], held: list[int], penalty: int | None
    ) -> None:
        paid = {row: penalty if held[row] < 0 else reduced[held[row]] for row in done}
        offers = [*zip(rows, reduced, strict=True), *((row, penalty) for row in done)]
        for row, offer in offers:
            if row in paid and (
                (cost := paid[row]) is None or (offer is not None and offer < cost)
            ):
                self.fail("it has a cheaper choice than the one it holds", vertices=[row])


CHECKER = Hungarian
