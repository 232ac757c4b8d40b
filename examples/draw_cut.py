"""Draws the bottleneck of the water network in pipes.csv: the picture in the README.

python examples/draw_cut.py docs/cut.png
"""

import csv
import sys
from decimal import Decimal
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx

from nx_maxflow_extra import draw_flow

G: nx.DiGraph[str] = nx.DiGraph()
with Path(__file__).with_name("pipes.csv").open(newline="", encoding="utf-8") as table:
    for row in csv.DictReader(table):
        G.add_edge(row["from"], row["to"], capacity=Decimal(row["capacity"]))

draw_flow(G, "Reservoir", "Town")
plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "cut.png", dpi=130, bbox_inches="tight")
