"""What the name of a column or an attribute says that it holds.

A name is split into words, which match only whole, and all of them count: `Head loss` is not
`head`, and `operational` has no `ratio` in it.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from ..text.names import clean


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Words that say only that a column holds nodes.
_FILLERS = _set(
    "node nodes vertex name id ids no nr num number index idx code key label bus junction "
    "station site place location city airport point zone"
)
_PLACES = _FILLERS | _set(
    "plant warehouse depot facility town customer market store factory hub terminal supplier port"
)
# The two ends. Of the pairs that a header has, that of the first rank is taken.
_PAIRS = (
    ("from", "to"),
    ("source src origin orig", "target tgt dst dest destination sink"),
    ("tail", "head"),
    ("init", "term"),
    ("upstream", "downstream"),
    ("u", "v"),
    ("start", "end"),
    ("1", "2"),
    ("0", "1"),
    ("a", "b"),
    ("i", "j"),
    ("f", "t"),
)
_SIDES_OF = {
    word: [(p, s) for p, pair in enumerate(_PAIRS) for s in (0, 1) if word in pair[s].split()]
    for word in " ".join(map(" ".join, _PAIRS)).split()
}
_BARE_RANK = {"start": 1, "a": 2, "i": 2}  # Alone, these often mean something else.
_NEED_FILLER = _set("0 1 2 f t")
# With one of these words, a column measures something else, as `start_time` and `max_speed` do.
_NO_AMOUNT = _set(
    "time duration minutes mins date year length dist distance diameter loss losses type directed "
    "undirected timestamp updated"
)
_OTHER = _NO_AMOUNT | _set(
    "period x y z lat lon lng long latitude longitude coord kind class category kv voltage "
    "elevation level pressure head degree speed temp temperature height"
)
# After a role's word, these make it a remark on the role, as in `capacity_class`.
_ABOUT = _set("class category type kind code id center centre date loss")
_SHARES = _set("percent percentage pct factor ratio share used util utilisation utilization")
_OF_AN_EDGE = _set("edge link arc pipe line route road branch")
_OF_A_NODE = _set("node vertex site hub handling throughput")
_UNITS = _set(
    "in per p w kw mw gw wh kwh mwh gwh va kva mva a amp amps ka bps kbps mbps gbps tbps kb mb gb "
    "tb bit bits mbit gbit m 3 cm km l ml liters litres lps cms cfs gpm mgd cmh cmd gal gallons "
    "bbl mcf mmcf bcf bcm mcm t kg kt mt lb lbs ton tons tonne tonnes teu pallets units veh "
    "vehicles vph pcu pax people persons passengers seats cars trucks s sec min h hr hour d day "
    "week month year yr hourly daily weekly annual usd eur gbp dollars euros unit item value "
    "tpd tph tpy tpa mtpa gpd lpm mld mmscfd summer winter nominal rated design installed total"
)
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")


def _bounds(sides: str) -> str:
    amounts = _set("bound limit cap capacity flow quantity qty volume amount throughput")
    return " ".join(f"{a}{b} {b}{a}" for a, b in product(sides.split(), amounts))


# The ranks of a name for a role. The first two are sure, and the others are guesses.
USUAL, RARER, FIRST_WORD, ANY_WORD, VAGUE, LAST_RESORT = range(6)
# Each role's names by rank, with their words run together.
_KNOWN = {
    "capacity": {
        USUAL: "capacity capacities cap",
        RARER: "maxcapacity maximumcapacity capacitymax capmax maxcap totalcapacity maxflow "
        "maximumflow maxthroughput upper upperbound upperlimit ub",
        ANY_WORD: "weight",
        VAGUE: "max maximum " + _bounds("max maximum upper"),
    },
    "cost": {
        USUAL: "cost costs unitcost",
        RARER: "price unitprice shippingcost transportcost freightcost",
        ANY_WORD: "weight",
    },
    "lower": {
        USUAL: "lower minimum " + _bounds("lower min minimum"),
        ANY_WORD: "lb",
        VAGUE: "min",
    },
    "penalty": {
        USUAL: "penalty penaltycost unmetcost unmetpenalty shortagecost shortagepenalty "
        "shortfallcost shortfallpenalty"
    },
    "supply": {USUAL: "supply supplies netsupply", RARER: "totalsupply"},
    "demand": {USUAL: "demand demands netdemand", RARER: "totaldemand"},
    "x": {USUAL: "x xcoord xcoordinate", RARER: "lon lng long longitude posx xpos"},
    "y": {USUAL: "y ycoord ycoordinate", RARER: "lat latitude posy ypos"},
    "direction": {
        USUAL: "directed isdirected undirected isundirected bidirectional twoway",
        RARER: "type direction directedness oneway",
    },
}
_RANKS = {
    role: {name: rank for rank, names in reversed(ranks.items()) for name in names.split()}
    for role, ranks in _KNOWN.items()
}
# The words that suggest a role wherever they stand, and those that do unless `_OTHER` is there.
_HINTS = {
    "capacity": (_set("capacity capacities cap"), _set("max maximum upper ub limit throughput")),
    "cost": (_set("cost costs"), _set("price toll tariff fee fare charge freight")),
    "lower": (_set(""), _set("lower min minimum least lb low floor bound required committed")),
    "penalty": (_set("penalty penalties"), _set("unmet shortage shortfall")),
    "supply": (_set("supply supplies"), _set("")),
    "demand": (_set("demand demands"), _set("")),
}
_NOT_NODES = _OTHER | _set("file day hour flow cost capacity weight")
_REMARKS = _set("id uid name label note notes comment comments remark remarks description")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_END_WORDS = "|".join(sorted(_SIDES_OF))
_RUN_TOGETHER = re.compile(
    rf"(node|vertex|bus)?({_END_WORDS})?(node|vertex|bus)?(id|name)?", re.ASCII
)


class Pair(NamedTuple):
    """Two columns that may be the ends. From the rank `ANY_WORD` on, that is a guess."""

    rank: int
    tail: int
    head: int


@lru_cache(1 << 12)
def key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@lru_cache(1 << 12)
def words_of(name: str, with_brackets: bool = False) -> tuple[str, ...]:
    """Split a name, leaving out a unit in brackets."""
    name = unicodedata.normalize("NFKC", name[:200]).replace("%", " percent ")
    if not with_brackets:
        name = re.sub(r"(?i)^(cap|capacity|flow) *\((min|max)\)", r"\1 \2", name)
        name = re.sub(r"[(\[].*", "", name)
    return tuple(word.casefold() for word in _WORD.findall(name))


@lru_cache(1 << 12)
def _end_words(name: str) -> tuple[str, ...]:
    """Like `words_of`, but `fromnodeid` is three."""
    if together := _RUN_TOGETHER.fullmatch("".join(words_of(name))):
        return tuple(filter(None, together.groups()))
    return words_of(name)


def flagged(names: list[str], flag: str) -> list[int]:
    """Return the columns that a flag names: exactly, or else but for case and punctuation."""
    wanted = clean(flag)
    for form in str, key:
        if found := [i for i, name in enumerate(names) if form(name) == form(wanted) != ""]:
            return found
    return []


@lru_cache(1 << 12)
def rank_of(name: str, role: str) -> int | None:
    """Rank a name for a role. That of a node, such as `node_cost`, has its edges' names."""
    words, owners = list(words_of(name)), _OF_A_NODE if role.startswith("node_") else _OF_AN_EDGE
    role = role.removeprefix("node_")
    if _SHARES.intersection(words_of(name, True)):
        return None
    if len(words) > 1 and words[0] in owners:
        del words[0]
    if role == "capacity" and rank_of(name, "lower") == USUAL:
        return LAST_RESORT if words[0] in _HINTS[role][0] else None  # As `capacity_min` is.
    for end in range(len(words), 0, -1):
        if (rank := _RANKS[role].get("".join(words[:end]))) is not None:
            return rank
        if role not in _HINTS or not (words[end - 1] in _UNITS or _YEAR.fullmatch(words[end - 1])):
            break
    if role not in ("capacity", "cost") or {"min", "minimum", "lower", "fixed"} & {*words[:1]}:
        return None
    found = [i for i, word in enumerate(words) if word in _HINTS[role][0]]
    others = _ABOUT | _HINTS["cost" if role == "capacity" else "capacity"][0]
    if not found or others.intersection(words[found[0] :]):
        return None
    return ANY_WORD if found[0] else FIRST_WORD


def best_named(names: list[str], role: str, among: list[int] | None = None) -> list[int]:
    """Return the columns that are best named for `role`."""
    ranks = {i: rank_of(names[i], role) for i in (range(len(names)) if among is None else among)}
    best = min((rank for rank in ranks.values() if rank is not None), default=-1)
    return [i for i, rank in ranks.items() if rank == best]


def is_sure(name: str, role: str) -> bool:
    return rank_of(name, role) in (USUAL, RARER)


def is_weight(name: str) -> bool:
    return "weight" in words_of(name) and rank_of(name, "cost") == ANY_WORD


def looks_like(name: str, role: str) -> bool:
    """Tell whether a column may have a role, even if its name is not enough to read it so."""
    words, (strong, weak) = set(words_of(name, True)), _HINTS[role.removeprefix("node_")]
    if rank_of(name, role) is not None:
        return not is_weight(name)
    measures_other = words & _OTHER or (role.endswith("lower") and words & _HINTS["cost"][0])
    is_flow = role == "capacity" and words_of(name)[1:][-1:] == ("flow",)  # As `design_flow` is.
    weakly = (is_flow or weak.intersection(words_of(name))) and not measures_other
    return bool(words & strong or weakly) and not words & _SHARES


def may_be_capacity(name: str) -> bool:
    """Tell whether a name leaves it open that its column is the capacity."""
    words = words_of(name, True)
    # The last part of a compound says what it is, as in `traveltime`.
    is_other = "".join(words_of(name)).endswith(("time", "date", "length", "cost", "flow"))
    if is_weight(name) or (looks_like(name, "capacity") and not is_other):
        return rank_of(name, "lower") is None
    known = _NO_AMOUNT | _SHARES | _HINTS["cost"][0] | {"price", "lower", "min", "minimum"}
    return not (is_other or known.intersection(words) or words == ("id",))


def is_remark(name: str) -> bool:
    """Tell whether a column's name says that it describes an edge, and holds no amount."""
    return bool(_REMARKS.intersection(words_of(name)[-1:]))


def is_measure(name: str) -> bool:
    """Tell whether a name says that its column's numbers describe nodes, and do not name them."""
    orders = _set("rank order layer floor stage tier priority pos position row col column group")
    return bool((_OTHER | orders | {"size", "weight", "color", "cluster"}) & {*words_of(name)})


def is_placeholder(cell: str) -> bool:
    """Tell what a row of units has under the names of nodes, such as `-`, `[text]` or nothing."""
    return set(words_of(cell)) <= {"node", "name", "id", "text", "unit", "units"}


def node_columns(names: list[str]) -> list[int]:
    """Return the columns of a table of nodes that are named as if they held them."""
    return [i for i, name in enumerate(names) if (w := _end_words(name)) and set(w) <= _PLACES]


@lru_cache(1 << 12)
def _as_end(name: str) -> list[tuple[int, int, tuple[str, ...], int]]:
    """List the ways in which a name is an end: its pair, its side, its other words, its rank."""
    words = _end_words(name)
    own = [word for word in words if word not in _FILLERS]
    ways = []
    for word in dict.fromkeys(own[:1] + own[-1:]):
        rest = tuple(other for other in own if other != word)
        if (word in _NEED_FILLER and len(words) == 1) or _NOT_NODES.intersection(rest):
            continue
        for pair, side in _SIDES_OF.get(word, ()):
            if not rest:
                bare = _BARE_RANK.get(_PAIRS[pair][0], 0)
                ways.append((pair, side, rest, bare if len(words) == 1 else int(len(word) == 1)))
            elif len(word) > 1:
                ways.append((pair, side, rest, ANY_WORD))
    return ways


def pairs(names: list[str]) -> list[Pair]:
    """Return the pairs of columns that are named as two ends, the likeliest first."""
    sides: dict[tuple[int, tuple[str, ...]], tuple[list[tuple[int, int]], ...]] = {}
    for column, name in enumerate(names):
        for pair, side, rest, rank in _as_end(name):
            sides.setdefault((pair, rest), ([], []))[side].append((column, rank))
    return sorted(
        Pair(min(rank, other_rank), tail, head)
        for tails, heads in sides.values()
        for tail, rank in tails[:5]
        for head, other_rank in heads[:5]
    )


def lone_ends(names: list[str], side: int, surely: bool = False) -> list[int]:
    """Return the columns best named as one end. Only the likes of `to` and `source` are sure."""
    ranks = {
        column: (pair > 1, rank, pair)
        for column, name in enumerate(names)
        for pair, own_side, _, rank in _as_end(name)
        if own_side == side and not (surely and pair > 1)
    }
    return [column for column, rank in ranks.items() if rank == min(ranks.values())]
