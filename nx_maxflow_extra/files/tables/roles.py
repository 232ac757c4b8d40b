"""What the name of a column or an attribute says that it holds.

A name is split into words, and all of them count: `Head loss` is not `head`.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..text.names import clean


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Words that say only that a column holds nodes.
_FILLERS = _set(
    "node nodes vertex name id ids no nr num number index idx code key label bus junction "
    "station site place location city airport point zone"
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
_SURE_ENDS = (_set("from source src origin"), _set("to target dst dest destination"))
# A pair such as start_time and end_time says something of the ends, but is not them.
_NOT_NODES = _set(
    "time date day year hour period x y z lat lon lng long latitude longitude coord type kind "
    "kv voltage elevation level pressure head loss flow cost capacity weight degree"
)

_OF_AN_EDGE = _set("edge link arc pipe line route road branch")
_UNITS = _set(
    "in per p w kw mw gw wh kwh mwh gwh va kva mva a amp amps ka bps kbps mbps gbps tbps kb mb gb "
    "tb bit bits mbit gbit m 3 cm km l ml liters litres lps cms cfs gpm mgd cmh cmd gal gallons "
    "bbl mcf mmcf bcf bcm mcm t kg kt mt lb lbs ton tons tonne tonnes teu pallets units veh "
    "vehicles vph pcu pax people persons passengers seats cars trucks s sec min h hr hour d day "
    "week month year yr hourly daily weekly annual usd eur gbp dollars euros unit item value "
    "tpd tph tpy tpa mtpa gpd lpm mld mmscfd summer winter nominal rated design installed total"
)
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")
_SHARES = re.compile(r"%|percent|pct|factor|ratio|share|used|util", re.IGNORECASE)
# Each role's names, in ranks, with their words run together.
_KNOWN = {
    "capacity": (
        "capacity capacities cap",
        "maxcapacity maximumcapacity capacitymax maxcap totalcapacity maxflow maximumflow "
        "upper upperbound ub",
        "weight",
    ),
    "cost": (
        "cost costs unitcost",
        "price unitprice shippingcost transportcost freightcost",
        "weight",
    ),
    "lower": ("lower lowerbound lb min minimum minflow minimumflow mincapacity capacitymin",),
    "supply": ("supply supplies netsupply",),
    "demand": ("demand demands netdemand",),
    "x": ("x xcoord xcoordinate", "lon lng long longitude"),
    "y": ("y ycoord ycoordinate", "lat latitude"),
    "direction": (
        "directed isdirected undirected isundirected bidirectional twoway",
        "type direction directedness oneway",
    ),
}
_NOT_CAPACITY = re.compile(
    r"cost|price|length|dist|time|flow$|lower|^id$|year|date|factor|ratio|loss|percent|pct|used"
    r"|util|share|^min|diameter|^type$|directed"
)
_REMARKS = _set(
    "id uid name label note notes comment comments remark remarks description status owner "
    "operator material geometry color colour"
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_END_WORDS = "|".join(sorted(_SIDES_OF))
_RUN_TOGETHER = re.compile(
    rf"(node|vertex|bus)?({_END_WORDS})?(node|vertex|bus)?(id|name)?", re.ASCII
)


class Pair(NamedTuple):
    """Two columns that may be the ends. From rank 3 on, that is a guess."""

    rank: int
    tail: int
    head: int


GUESSED = 3


def key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@lru_cache(1 << 12)
def _words(name: str) -> tuple[str, ...]:
    """Split a name, leaving out a unit in brackets."""
    bare = re.sub(r"[(\[].*", "", unicodedata.normalize("NFKC", name[:200]))
    return tuple(word.casefold() for word in _WORD.findall(bare))


def _end_words(name: str) -> tuple[str, ...]:
    """Like `_words`, but `fromnodeid` is three."""
    if together := _RUN_TOGETHER.fullmatch("".join(_words(name))):
        return tuple(filter(None, together.groups()))
    return _words(name)


def flagged(names: list[str], flag: str) -> list[int]:
    """Return the columns that a flag names: exactly, or else but for case and punctuation."""
    wanted = clean(flag)
    for form in str, key:
        if found := [i for i, name in enumerate(names) if form(name) == form(wanted) != ""]:
            return found
    return []


@lru_cache(1 << 12)
def rank_of(name: str, role: str) -> int | None:
    words = list(_words(name))
    if _SHARES.search(name):
        return None
    if len(words) > 1 and words[0] in _OF_AN_EDGE:
        del words[0]
    while words:
        for rank, known in enumerate(_KNOWN[role]):
            if "".join(words) in known.split():
                return rank
        last = words.pop()
        if not (last in _UNITS or _YEAR.fullmatch(last)) or role in ("x", "y", "direction"):
            break
    return None


def best_named(names: list[str], role: str, taken: set[int]) -> list[int]:
    """Return the columns, other than those taken, that are best named for `role`."""
    ranks = {i: rank_of(name, role) for i, name in enumerate(names) if i not in taken}
    best = min((rank for rank in ranks.values() if rank is not None), default=-1)
    return [i for i, rank in ranks.items() if rank == best]


def is_weight(name: str) -> bool:
    return rank_of(name, "capacity") == 2


def resembles(name: str, role: str) -> bool:
    """Tell whether a name has the role's word among others, as `capacity in winter` has."""
    return bool(_set(_KNOWN[role][0]) & set(_words(name))) and not _SHARES.search(name)


def may_be_capacity(name: str) -> bool:
    return not _NOT_CAPACITY.search(key(name)) and "%" not in name


def is_remark(name: str) -> bool:
    """Tell whether a column's name says that it describes an edge, and holds no amount."""
    return bool(_REMARKS.intersection(_words(name)[-1:]))


def node_columns(names: list[str]) -> list[int]:
    """Return the columns of a table of nodes that may name them, the surest first."""
    places = _FILLERS | _set("plant warehouse depot facility town")
    found = [i for i, name in enumerate(names) if (w := _end_words(name)) and set(w) <= places]
    return sorted(found, key=lambda i: not {"node", "vertex"} & set(_end_words(names[i])))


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
                ways.append((pair, side, rest, GUESSED))
    return ways


def pairs(names: list[str]) -> list[Pair]:
    """Return the pairs of columns that are named as two ends, the likeliest first."""
    sides: dict[tuple[int, tuple[str, ...]], tuple[list[tuple[int, int]], ...]] = {}
    for column, name in enumerate(names):
        for pair, side, rest, rank in _as_end(name):
            sides.setdefault((pair, rest), ([], []))[side].append((column, rank))
    found = [
        Pair(min(rank, other_rank), tail, head)
        for tails, heads in sides.values()
        for tail, rank in tails[:5]
        for head, other_rank in heads[:5]
    ]
    if not found:  # The two may be places of different kinds, as from_mill and to_shop are.
        for pair in 0, 1:
            tails, heads = (
                [column for (p, _), ends in sides.items() if p == pair for column, _ in ends[side]]
                for side in (0, 1)
            )
            found += [Pair(GUESSED, tail, head) for tail in tails[:5] for head in heads[:5]]
    return sorted(found)


def lone_ends(names: list[str], side: int) -> list[int]:
    """Return the columns whose names, such as `to`, surely mean one end."""
    own = ([word for word in _end_words(name) if word not in _FILLERS] for name in names)
    return [i for i, words in enumerate(own) if len(words) == 1 and words[0] in _SURE_ENDS[side]]
