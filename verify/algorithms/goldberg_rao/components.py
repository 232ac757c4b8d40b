"""An iteration of Goldberg and Rao's algorithm: its admissible network and its blocking flow."""

from dataclasses import dataclass

import numpy as np

from ...checker import State, invariant
from ...shared.arcs import Array, OnArcs, reach, where

NONE = -1


@dataclass
class Iteration:
    """What follows, by definition, from the state at the start of an iteration."""

    residual: Array
    distance: Array
    length_zero: Array  # By arc, special arcs included.
    admissible: Array  # By arc, those that the source reaches.
    reached: Array
    live: Array  # By vertex, whether it lies on an admissible path from the source to the sink.
    limit: int = 0


class OnComponents(OnArcs):
    def iteration_from(self, residual: Array, distance: Array, step: int) -> Iteration:
        tail, head = self.tail, self.head
        wide = residual >= 3 * step
        special = (residual >= 2 * step) & wide[self.mate] & (distance[tail] == distance[head])
        zero = wide | special
        arcs = (residual > 0) & (distance[tail] == distance[head] + ~zero)
        arcs &= (head != self.source) & (tail != self.sink)
        reached = reach(self.count, tail[arcs], head[arcs], [self.source])
        arcs &= reached[tail]
        live = reach(self.count, head[arcs], tail[arcs], [self.sink])
        return Iteration(residual, distance, zero, arcs, reached, live)

    @invariant
    def admissible_arcs(self, now: Iteration, state: State) -> None:
        slots = (np.arange(len(self.tail)) < state["last"][self.tail]) & now.reached[self.tail]
        found = state["component"] != NONE
        listed, right = (
            state["admissible"][slots & found[self.tail]].tolist(),
            where(now.admissible),
        )
        if listed != right:
            reason = "the arcs listed are not those on shortest paths, special arcs included"
            self.fail(reason, edges=self.pairs(sorted(set(listed) ^ set(right))))
        if wrong := where(found != now.reached):
            self.fail("the components do not cover just what the source reaches", vertices=wrong)

    @invariant
    def strong_components(self, now: Iteration, state: State) -> None:
        component, count = state["component"], state["component_count"]
        starts = state["first_member"][: count + 1]
        members = state["members"][: starts[-1]]
        listed = sorted(members.tolist()) == where(now.reached)
        if not (listed and _grouped(component[members], starts) and np.diff(starts).all()):
            self.fail("the lists of members disagree with the vertices' components")
        tails, heads = component[self.tail], component[self.head]
        if wrong := where(now.admissible & (tails < heads)):
            self.fail("an admissible arc leads to a later component", edges=self.pairs(wrong))
        inside, roots = now.admissible & (tails == heads), members[starts[:-1]].tolist()
        for ends in (self.tail, self.head), (self.head, self.tail):
            joined = reach(self.count, ends[0][inside], ends[1][inside], roots)
            if wrong := where(joined != now.reached):
                self.fail("a component is not strongly connected", vertices=wrong)
        number, low = state["number"][members], state["low"][members]
        earliest = np.minimum.reduceat(number, starts[:-1])[component[members]]
        wrong_low = (low < earliest) | (low > number) | ((low == number) != (number == earliest))
        if wrong_low.any() or not np.array_equal(np.sort(number), np.arange(len(members))):
            reason = "the search's numbers and low points do not mark each component's root"
            self.fail(reason, vertices=members[wrong_low].tolist())

    @invariant
    def component_exits(self, now: Iteration, state: State) -> None:
        component, count = state["component"], state["component_count"]
        if wrong := where(now.reached & (state["live"][component] != now.live)):
            self.fail("a component is wrong about whether it reaches the sink", vertices=wrong)
        starts = state["first_exit"][: count + 1]
        exits = state["exits"][: starts[-1]]
        between = component[self.tail] != component[self.head]
        right = where(now.admissible & between & now.live[self.head])
        if sorted(exits.tolist()) != right or not _grouped(component[self.tail[exits]], starts):
            reason = "the exits are not each component's admissible arcs towards the sink"
            self.fail(reason, edges=self.pairs(sorted(set(exits.tolist()) ^ set(right))))
        if state["contracted"] != (large := int((np.bincount(component[now.live]) > 1).sum())):
            self.fail(f"the solver counts {state['contracted']} contractions, not {large}")

    @invariant
    def blocking_flow(self, now: Iteration, state: State, sent: int) -> None:
        """A flow between components, which either blocks them or has reached its limit."""
        residual, component = state["residual"], state["component"]
        exits = state["exits"][: state["first_exit"][state["component_count"]]]
        flows = now.residual[exits] - residual[exits]
        right = now.residual.copy()
        right[exits] -= flows
        right[self.mate[exits]] += flows
        wrong = where((residual != right) | (residual < 0)) + exits[flows < 0].tolist()
        if wrong:
            self.fail("the flow does not keep to the exits' capacities", edges=self.pairs(wrong))
        net = self.outflow(exits, flows)
        if wrong := where(state["excess"] != -net):
            self.fail("an excess is not what the exits have brought", vertices=wrong)
        net[self.source] -= sent
        net[self.sink] += sent
        balance = np.zeros_like(net)
        np.add.at(balance, component, net)
        if wrong := where(now.reached & (balance[component] != 0)):
            self.fail(f"a flow of {self.amount(sent)} is not conserved here", vertices=wrong)
        if sent > now.limit:
            self.fail(f"{self.amount(sent)} was sent, and the limit is {self.amount(now.limit)}")
        still = now.admissible & (residual > 0)
        leads_on = reach(self.count, self.head[still], self.tail[still], [self.sink])
        if sent < now.limit and leads_on[self.source]:
            self.fail(
                f"the flow stopped at {self.amount(sent)}, short of {self.amount(now.limit)}, "
                "and does not block the admissible paths"
            )
        if wrong := where(now.reached & leads_on & ~state["live"][component]):
            self.fail("a component that reaches the sink is taken for a dead end", vertices=wrong)

    @invariant
    def current_exits(self, now: Iteration, state: State) -> None:
        if state["linked"].any():
            self.fail("a component is still linked after the flow")
        count, component = state["component_count"], state["component"]
        starts, current = state["first_exit"][: count + 1], state["current"][:count]
        if ((current < starts[:-1]) | (current > starts[1:])).any():
            self.fail("a component's current exit is not one of its own")
        exits = state["exits"][: starts[-1]]
        into = component[self.head[exits]]
        behind = current[component[self.tail[exits]]] - np.arange(len(exits))
        used = state["residual"][exits] != now.residual[exits]
        # The last exit that a component passed may have been cut because the flow was over.
        useful = (state["residual"][exits] > 0) & state["live"][into]
        if wrong := exits[(useful & (behind > 1)) | (used & (behind < 1))].tolist():
            self.fail("the exits passed are not those used up", edges=self.pairs(wrong))
        unlisted, following = dict(enumerate(into.tolist())), state["next_entry"].tolist()
        for owner, position in enumerate(state["first_entry"][:count].tolist()):
            while position != NONE:
                if unlisted.pop(position, None) != owner:
                    self.fail("a component's list of entries has a stray exit, or one twice")
                position = following[position]
        if wrong := [int(exits[position]) for position in where(used) if position in unlisted]:
            self.fail("an exit with flow is in no list of entries", edges=self.pairs(wrong))


def _grouped(owners: Array, starts: Array) -> bool:
    """Tell whether the items from ``starts[c]`` to just before ``starts[c + 1]`` are c's."""
    return np.array_equal(np.searchsorted(owners, np.arange(len(starts))), starts) and bool(
        (np.diff(owners) >= 0).all()
    )
