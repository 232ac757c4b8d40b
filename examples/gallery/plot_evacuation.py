"""
Evacuate a building
===================

Time is a copy of the building for each step. A passage leads from a room now to another room a few
steps later, and waiting leads to the same room one step later. Each person's cost is the step at
which they get out, so the cheapest flow has the least mean time.
"""

import matplotlib.pyplot as plt
import pandas as pd

from nx_maxflow_extra import FlowNetwork

STEPS = 40
people = {"hall": 120, "gallery": 70, "office": 30}
passages = pd.DataFrame(
    [
        ("gallery", "stairs", 6, 2),
        ("office", "stairs", 4, 1),
        ("stairs", "hall", 5, 3),
        ("stairs", "back door", 3, 4),
        ("hall", "front door", 8, 1),
    ],
    columns=["room", "to", "width", "steps"],
)
doors, rooms = ["front door", "back door"], passages.room.unique()

waits = pd.DataFrame({"room": rooms, "to": rooms, "width": sum(people.values()), "steps": 1})
moves = pd.concat([passages, waits]).merge(pd.Series(range(STEPS), name="step"), how="cross")
moves["arrival"] = moves.step + moves.steps
moves["source"] = list(zip(moves.room, moves.step, strict=True))
ends = zip(moves.to, moves.arrival, strict=True)
moves["target"] = ["outside" if room in doors else (room, step) for room, step in ends]
moves["cost"] = moves.arrival.where(moves.to.isin(doors), 0)

network = FlowNetwork.from_pandas(moves, capacity="width", cost="cost")
demands = {(room, 0): -count for room, count in people.items()} | {"outside": sum(people.values())}
plan = network.min_cost_flow(demands)
leaving = moves.join(plan.edge_table()).query("to in @doors and flow > 0")
print(f"All are out after {leaving.arrival.max()} steps.")
print(f"The mean is {plan.cost / demands['outside']:.1f}.")

# %%
# One more person is delayed, and delays others, by this many steps in all:

down, _ = plan.marginal_costs("outside")
print({room: -int(down[network.nodes.index((room, 0))]) for room in people})

out = leaving.pivot_table("flow", "arrival", "to", "sum", fill_value=0).cumsum()
out.plot.area(xlabel="step", ylabel="people outside", title="Who is out, and by which door")
plt.show()
