"""
Price a supply chain
====================

Plants ship through depots to shops. Each lane into a depot has a contract rate for its first
units and a spot rate beyond, which are two parallel rows. The plan comes back on the same rows,
with what a unit more would cost at each shop, and how far each rate can move.
"""

import matplotlib.pyplot as plt
import pandas as pd

from nx_maxflow_extra import FlowNetwork

trunk = pd.DataFrame(
    [
        ("Leeds", "North", 300, 4),
        ("Leeds", "South", 100, 9),
        ("Cardiff", "North", 100, 8),
        ("Cardiff", "South", 200, 5),
    ],
    columns=["source", "target", "limit", "rate"],
)
local = pd.DataFrame(
    [
        ("North", "York", 2),
        ("North", "Derby", 4),
        ("North", "Oxford", 8),
        ("South", "Derby", 6),
        ("South", "Oxford", 3),
        ("South", "Exeter", 4),
    ],
    columns=["source", "target", "rate"],
)
tiers = [
    trunk.assign(tier="contract"),
    trunk.assign(tier="spot", limit=1000, rate=trunk.rate + 3),
    local.assign(tier="local", limit=1000),
]
lanes = pd.concat(tiers, ignore_index=True)
orders = pd.Series({"York": 180, "Derby": 120, "Oxford": 150, "Exeter": 110})
stock = pd.Series({"Leeds": 500, "Cardiff": 240})

network = FlowNetwork.from_pandas(lanes, capacity="limit", cost="rate")
plan = network.min_cost_flow(
    pd.concat([orders, -stock]),
    unmet_costs=0 * stock,  # Plants keep what they do not send.
    node_capacities={"South": 280},
    node_costs={"North": 1, "South": 1},  # Handling.
)
print(f"The plan costs {plan.cost:,}.")

# %%
# The flows stay optimal while a lane's rate is between ``low`` and ``high``.

low, high = plan.cost_ranges()
lanes.join(plan.edge_table()["flow"]).assign(low=low, high=high).query("flow > 0")

# %%
# York and Derby use up the contract into North exactly. So a unit less saves the contract rate,
# and a unit more costs extra. No single price, such as a potential, could say both.

down, up = plan.marginal_costs("Leeds")
prices = pd.DataFrame({"a unit less saves": down, "a unit more costs": up}, network.nodes)
prices.loc[orders.index].plot.bar(rot=0, title="Marginal costs, supplied from Leeds")
plt.show()
