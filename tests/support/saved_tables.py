"""Small files with their right optima. Each case is (file, flags, optimum, words of a warning).

`flags` may hold a table of nodes after a line feed, which is saved as ``nodes.csv``. An optimum
of None is a refusal, whose message has the words. With no words, nothing may be said.
"""

ST = "--source s --sink t"
SEND = "--demands nodes.csv\nnode,supply\ns,5\nt,-5\n"
RING = "source,target,capacity,cost\n0,1,9,1\n1,2,9,10\n2,0,9,100\n"
HUB = "from,to,capacity,cost\ns,hub,9,1\nhub,t,9,1\ns,t,9,10\n"
MARKETS = ",North,South,East\nMill,3,5,8\nFarm,6,2,4\n"
PLACES = "--demands nodes.csv\nnode,supply,demand\nMill,4,\nFarm,6,\nNorth,,4\nSouth,,3\nEast,,3\n"
SYMMETRIC = "%%MatrixMarket matrix coordinate integer symmetric\n3 3 3\n2 1 3\n3 1 1\n3 2 2\n"
ZERO = "--source 0 --sink 2"


def nodes(text, flag="--demands"):
    return f"{flag} nodes.csv\n{text}"


def graphml(edge_keys, edges, node_key="note", values=("", "")):
    """Return a graph on s, a and t. Each edge is its two ends, and a value for each key."""
    keys = [f'<key id="{key}" for="edge"/>' for key in edge_keys.split()]
    text = f'<graphml>{"".join(keys)}<key id="{node_key}" for="node"/>'
    text += '<graph edgedefault="directed"><node id="a"/>'
    for node, value in zip("st", values, strict=True):
        text += f'<node id="{node}"><data key="{node_key}">{value}</data></node>'
    for u, v, *numbers in map(str.split, edges):
        pairs = zip(edge_keys.split(), numbers, strict=True)
        data = "".join(f'<data key="{key}">{number}</data>' for key, number in pairs)
        text += f'<edge source="{u}" target="{v}">{data}</edge>'
    return text + "</graph></graphml>"


DETOUR = ["s t 9 1 1", "s a 9 5 2", "a t 9 5 2"]
NAMES = [
    *(
        (f"from,to,cost,{name}\ns,t,1,2\ns,t,10,9\n", SEND, 32, name)
        for name in (
            *("operational_capacity", "generation_capacity", "factory_capacity", "max_qty"),
            *("yearly_capacity", "distribution_capacity", "shared capacity", "real_time_capacity"),
        )
    ),
    ("from,to,cost,Capacity (operational)\ns,t,1,2\ns,t,10,9\n", SEND, 32, ""),
    ("from,to,cost,operational_limit\ns,t,1,2\n", SEND, None, "--capacity-column"),
    ("from,to,cost,duration,carrier\ns,t,2,1,DHL\n", SEND, 10, ""),
    ("from,to,Capacity (operational),weight\ns,t,3,50\n", ST, 3, ""),
    ("from,sink,cap,km\ns,t,3,50\n", ST, 3, "'sink' as to"),
    ("start,to,cap,km\ns,t,3,50\n", ST, 3, "'start' as from"),
    ("Start,Head,note,capacity\ns,t,x,3\n", ST, 3, "'Head' as to"),
    ("from_plant,destination,cap,km\ns,t,3,50\n", ST, 3, "'from_plant' as from"),
    ("from,to,capacity_gj,km\ns,t,3,50\n", ST, 3, "'capacity_gj' as capacity"),
    ("from,to,weight,capacity_gj\ns,t,50,3\n", ST, 3, "'capacity_gj' as capacity"),
    ("from,to,capacity (min),weight\ns,t,3,50\n", ST, 3, "'capacity (min)' as capacity"),
    ("from,to,speed\ns,t,3\n", ST, 3, "'speed' as capacity"),
    ("from,to,capacity_min,km\ns,t,3,50\n", ST, 3, "'capacity_min' as capacity"),
    ("from,to,capacity,capacity_unit\ns,t,3,MW\n", ST, 3, ""),
    ("from,to,capacity,max_speed,min_pressure,load factor\ns,t,3,1,1,1\n", ST, 3, ""),
]
BOUNDS = [
    (
        graphml("capacity weight", ["s t 9 2"], "demand", (-4, 4))
        .replace('<node id="a"/>', '<node id="a"><data key="supply">230</data></node>')
        .replace("<graph ", '<key id="supply" for="node"/><graph '),
        *("", 8, "not reading 'supply'"),
    ),
    ("from,to,capacity,lower\ns,t,10,2\n", f"{ST} --unit-capacities", 1, "not reading 'lower'"),
    *(
        (f"from,to,{names}\ns,a,10,0\na,t,10,\na,s,4,3\n", ST, 7, "")
        for names in (
            *("capacity,lower bound", "cap,min_cap", "max flow,min flow", "capacity,lower_limit"),
            *("Capacity (max),Capacity (min)", "capacity_max,capacity_min", "cap,Minimum (MW)"),
        )
    ),
    ("from,to,max,min\ns,a,10,0\na,t,10,\na,s,4,3\n", ST, 7, "'min' as lower"),
    ("from,to,capacity,min\ns,t,10,25\n", ST, 10, "not reading 'min'"),
    ("from,to,capacity,min\ns,t,10,25\n", f"{ST} --lower-column none", 10, ""),
    ("from,to,cap,low\ns,a,10,0\na,t,10,\na,s,4,3\n", ST, 10, "--lower-column"),
    ("from,to,cap,low\ns,a,10,0\na,t,10,\na,s,4,3\n", f"{ST} --lower-column low", 7, ""),
    ("from,to,capacity,lower\ns,t,10,Lower ring\n", ST, 10, ""),
    ("from,to,capacity,lower\ns,t,10,2\n", f"{ST} --undirected", None, "--lower-column none"),
    ("from,to,capacity,lower\ns,t,10,2\nt,s,4,0\n", "--global-cut", 4, "leaves out"),
    ("from,to,capacity,capacity_2\ns,t,10,2\n", ST, 10, "not reading 'capacity_2'"),
    ("from,to,capacity,cost\ns,t,10,2\n", ST, 10, "--cost-column"),
    ("from,to,capacity,cost,toll\ns,t,10,2,1\n", SEND, 10, "not reading 'toll'"),
    ("from,to,capacity,cost,lower_limit\ns,t,9,1,0\ns,a,9,2,3\na,t,9,2,0\n", SEND, 14, ""),
    ("from,to,min_cap,cost\ns,t,0,1\ns,t,3,4\n", SEND, 14, ""),
    ("p min 3 3\na 1 2 0 10 1\na 2 3 0 10 1\na 2 1 3 4 1\n", "--source 1 --sink 3", 7, "ignored"),
    (graphml("capacity weight min", DETOUR, "demand", (-4, 4)), "", 4, "not reading 'min'"),
    (graphml("capacity weight lower", DETOUR, "demand", (-4, 4)), "", 22, ""),
    (graphml("capacity", ["s t 2"], "supply", ("mains", "")), ST, 2, ""),
    (graphml("capacity", ["s t 2"], "capacity", (1, 1)), ST, 2, "--node-capacity-column"),
    (graphml("capacity", ["s t 2"], "size", (1, "")), f"{ST} --node-capacity-column size", 1, ""),
]
NODES = [
    (HUB, nodes("node,supply,capacity\ns,5,\nhub,0,2\nt,-5,\n"), 34, ""),
    (HUB, nodes("node,supply,max throughput\ns,5,\nhub,0,2\nt,-5,\n"), 34, ""),
    (HUB, nodes("node,supply,handling cost\ns,5,\nhub,0,3\nt,-5,\n"), 25, ""),
    (HUB, nodes("node,supply,cost,lower\ns,5,,\nhub,0,30,1\nt,-5,,\n"), 72, ""),
    (HUB, nodes("node,demand,penalty\ns,-5,0\nt,5,1.5\n"), 7.5, ""),
    (HUB, nodes("node,supply,fixed_cost\ns,5,9\nt,-5,\n"), 10, "not reading 'fixed_cost'"),
    (HUB, nodes("node,supply,storage capacity\ns,5,1\nt,-5,\n"), 10, "--node-capacity-column"),
    (HUB, nodes("node,supply,capacity\ns,5,\nhob,0,2\nt,-5,\n"), 10, "did you mean 'hub'"),
    (HUB, f"{ST} --cost-column none " + nodes("node,capacity\nhub,2\n", "--nodes"), 11, ""),
    (HUB, f"{ST} --node-capacity-column size", None, "needs a table of nodes"),
    (
        HUB,
        nodes(
            "node,supply,capacity\n,t/h,t/h\ns,5,-1\nhub,0,2\nt,-5,-1\nTotal,0,2\n",
            "--no-limit -1 --demands",
        ),
        34,
        "",
    ),
    (HUB, nodes("node,supply,demand\ns,5,\nt,,5\nTotal,5,4\n"), 10, ""),
]
PANDAS = [
    (RING, nodes(",posx,posy,demand\n0,1,0.5,-4\n1,2,1.5,0\n2,0,2.5,4\n"), 44, ""),
    (RING, nodes(",floor,demand\n0,1,-4\n1,2,0\n2,0,4\n"), None, "--node-column"),
    (RING, nodes(",Ort,demand\n0,2,4\n1,1,0\n2,0,-4\n"), 44, "--node-column"),
    (RING, nodes(",node,demand\n0,2,4\n1,1,0\n2,0,-4\n"), 44, ""),
    (RING, nodes(",name,demand\n0,Mill,-4\n1,Hub,0\n2,Shop,4\n"), 44, ""),
    (RING, nodes("Unnamed: 0,demand\n0,-4\n1,0\n2,4\n"), 44, ""),
    (RING, nodes(",demand\n0,-4\n1,0\n2,4\n"), 44, ""),
    (HUB, nodes(",0\ns,-5\nt,5\n", "--demand-column 0 --demands"), 10, ""),
    (",,capacity,cost\ns,t,9,2\n", SEND, 10, "column 1 as from"),
    ("0,1,2\n0,1,5\n1,2,9\n", ZERO, None, "--header yes"),
    ("0,1,2\n1,2,9\n0,2,1\n", ZERO, 3, "--header yes"),
    ("0,1,2\ns,a,5\na,t,9\n", ST, 5, "taking"),
    ("0,1,2\n0,1,5\n1,2,9\n", f"{ZERO} --from-column 0 --to-column 1 --capacity-column 2", 5, ""),
    (",0,1,2\n0,0,1,5\n1,1,2,9\n2,0,2,1\n", ZERO, 6, "--format matrix"),
    (",0,1,2\n0,0,5,1\n1,0,0,3\n2,0,0,0\n", ZERO, 4, "--format csv"),
    ("0,1,5\n1,0,3\n1,2,0\n", "--source 0 --sink 1", 5, "--format matrix"),
]
DIRECTIONS = [
    (SYMMETRIC.replace("3 1 1", "3 1 0"), "--source 1 --sink 3 --unit-capacities", 1, ""),
    (SYMMETRIC.replace("integer", "unsigned-integer"), "--source 1 --sink 3", 3, ""),
    (",s,a,t\ns,0,3,1\na,3,0,2\nt,1,2,0\n", f"{ST} --undirected", 3, ""),
    (",s,t\ns,0,3\nt,1,0\n", f"{ST} --undirected", 4, "counts twice"),
    ("from,to,cap\ns,t,3\nt,s,3\ns,a,1\n", f"{ST} --undirected", 6, "counts twice"),
    (SYMMETRIC, "--source 1 --sink 3 --directed", 3, ""),
    (SYMMETRIC, "--source 1 --sink 3 --undirected", 3, ""),
    ("from,to,cap,bidirectional\ns,a,3,1\na,s,3,1\na,t,9,0\n", ST, 3, "--direction-column"),
    ("from,to,cap,twoway\ns,t,3,1\nt,s,3,1\n", f"{ST} --direction-column twoway", 6, "twice"),
    ("from,to,cap,oneway\ns,a,3,yes\na,t,2,\nt,a,2,no\nt,s,4,-1\n", ST, 3, "line 3"),
    ("from,to,cap,oneway\ns,a,3,yes\na,t,2,-1\n", ST, 2, "'-1'"),
    ("from,to,cap,type\ns,a,3,pipe\nt,a,2,bidirectional\n", ST, 2, "'pipe'"),
    ("from,to,cap,direction\ns,t,3,reverse\n", ST, 3, "'reverse'"),
]
SPREADSHEETS = [
    (",from,to,cap\n0,0,1,5\n1,1,2,4\n2,0,0,1\nTotal,1,3,10\n", ZERO, 4, ""),
    (",from,to,cap\n0,0,1,5\n1,0,1,4\nTotal,0,2,9\n", ZERO, None, "not a node"),
    (",s,t,Total\ns,0,3,3\nt,1,0,1\nTotal,1,3,4\n", ST, 3, ""),
    (",North,Supply,Note\n,€/t,t,\nTotal Oil,3,4,x\nFarm,6,1,new\nDemand,5,,\n", "", 18, ""),
    (MARKETS, PLACES, 30, ""),
    (MARKETS.replace(",North", "Plant,North").replace("8", "-"), PLACES, 30, ""),
    (
        "Costs 2025\n\nPlant;North;South;Supply\nMill;3;5;4\nFarm;6;2,5;3\nDemand;5;2;7\n",
        "",
        23,
        "",
    ),
    (",Mill,Farm,Demand\nNorth,3,6,5\nSouth,,2,2\nSupply,4,3,\n", "", 22, ""),
    (",1,2,supply\n1,3,5,4\n2,6,2,3\ndemand,5,2,\n", "", 22, ""),
    (",North,South,Supply\nMill,3,5,4\nFarm,6,2,6\n", PLACES, None, "margins"),
    (",s,a,t\ns,0,1,0\na,0,0,1\nt,0,0,0\n", SEND, 0, "leave a cell empty"),
    ("from,to,cap\ns,a,-1\na,t,2.5\n", ST, None, "--no-limit -1"),
    ("from,to,cap\ns,a,-1.0\na,t,2.5\n", f"{ST} --no-limit -1", 2.5, ""),
    ("from,to,cap\ns,a,n.a.\na,t,2.5\n", f"{ST} --no-limit n.a.", 2.5, ""),
    ("from,to,cap\ns,a,99\na,t,200\n", f"{ST} --no-limit 99", 200, ""),
    ("p max 3 2\nn 1 s\nn 3 t\na 1 2 -1\na 2 3 7\n", "--no-limit -1", 7, ""),
    ("from,to,cap\ns,t,1\nSubtotal,,1\ns,t,2\n,Grand Total,3\n", ST, 3, ""),
    ("from,to,cap\ns,t,1\ns,t,2\n,,3\n", ST, 3, "line 4"),
    ("from,to,cap\ns,Total,4\nTotal,t,3\n", ST, 3, "'Total' is read as a node"),
    *((f"from,to,cap\n{row}\ns,t,3\n", ST, 3, "") for row in (",,m³/h", "-,-,MW", "[id],[id],[t]")),
    ("from,to,cap\ns,t,MW\ns,t,3\n", ST, None, "line 2"),
    ('from,to,cost\ns,a,"$1,200.50"\na,b,($0.50)\nb,t, $ -   \n', SEND, 6000, ""),
    ("from;to;cost\ns;a;2,50 €\na;t;-€ 1\n", SEND, 7.5, ""),
    ("from,to,cost\ns,a,$2\na,t,€1\n", SEND, None, "one currency"),
]
CASES = NAMES + BOUNDS + NODES + PANDAS + DIRECTIONS + SPREADSHEETS
