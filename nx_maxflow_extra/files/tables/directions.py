"""Obeys a column that says which edges are undirected."""

import numpy as np

from ...model.exact import Array, show
from ...model.options import option
from ..model import NetworkFile
from ..text.texts import Texts
from . import roles
from .choice import Chooser
from .rows import Body

_YES = dict.fromkeys(["true", "yes", "y", "t", "1", "10"], True)  # The key of 1.0 is 10.
_YES |= dict.fromkeys(["false", "no", "n", "f", "0", "00"], False)
_IS_TWO_WAY = dict.fromkeys(["undirected", "mutual", "bidirectional", "twoway"], True)
_IS_TWO_WAY |= dict.fromkeys(["directed", "oneway"], False)
_WAYS = {"both": True, "forward": False}


def direction_columns(chooser: Chooser) -> dict[str, int]:
    """Return the columns that may hold directions, each under a role of its own."""
    if not (chooser.names and chooser.is_open("direction")):
        return {}
    named = (i for i in chooser.free() if roles.is_sure(chooser.names[i], "direction"))
    return {f"direction {column}": column for column in named}


def obey_directions(
    network: NetworkFile, body: Body, columns: dict[str, int], chooser: Chooser
) -> None:
    found = {}
    for role, column in columns.items():
        if not role.startswith("direction"):
            continue
        name, is_flagged = str(chooser.label(column)), role == "direction"
        marked = _two_way_rows(name, body.values[role], body.lines, chooser, is_flagged)
        if marked is None:
            continue
        # OSMnx lists a street that is not one-way once in each direction, and so do people.
        is_osm = roles.key(name) == "oneway"
        if is_flagged or not network.lists_both_ways(marked, alike=not is_osm):
            found[column] = marked
        elif not is_osm:
            chooser.source.warn(
                f"each row that {show(name)} calls two-way is listed both ways, so the two rows "
                f"are read as one edge; {option('direction_column', name)} counts both"
            )
    if not found:
        return
    column, marked = next(iter(found.items()))
    if any((other != marked).any() for other in found.values()):
        chooser.take("direction", list(found))
    network.set_undirected(marked)
    network.columns["direction"] = chooser.label(column)


def _two_way_rows(
    name: str, texts: Texts, lines: Array, chooser: Chooser, is_flagged: bool
) -> Array | None:
    """Mark the undirected rows. Return None for a column such as a `Type` of pipes and pumps."""
    distinct, which = texts.distinct()
    title = roles.key(name)
    meanings = _IS_TWO_WAY | ({} if "type" in roles.words_of(name) else _WAYS)
    if title.endswith(("undirected", "bidirectional", "twoway")):
        meanings |= _YES
    elif title.endswith(("directed", "oneway")):
        meanings |= {word: not yes for word, yes in _YES.items()}
    found = [None if text.startswith("-") else meanings.get(roles.key(text)) for text in distinct]
    turned = {"reverse", "reversed", "backward"}.intersection(map(roles.key, distinct))
    if not (is_flagged or "yes" in meanings or turned) and set(found) == {None}:
        return None
    # An empty cell among "directed" and "undirected" could be either.
    doubts_empty = True in found or (False in found and title == "oneway")
    odd = [at for at, text in enumerate(distinct) if found[at] is None and (text or doubts_empty)]
    if odd:
        line = int(lines[(which == odd[0]).argmax()])
        fault = f"{show(distinct[odd[0]])} in the column {show(name)} is neither directed nor "
        remedy = f"correct it, or give {option('directed', True)} or {option('undirected', True)}"
        if is_flagged or (distinct[odd[0]] and roles.rank_of(name, "direction") == roles.USUAL):
            raise chooser.source.error(f"{fault}undirected; {remedy} for all edges", line)
        message = f"{fault}undirected, so such rows are one-way as listed; {remedy} for all edges"
        chooser.source.warn(message, line)
    marked: Array = np.array(found, bool)[which]
    return marked
