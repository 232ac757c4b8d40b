"""Tells an input's format."""

import re

from .foreign import foreign_format
from .source import Source

_SURE_STARTS = {
    "gexf": rb"\s*(?:<[?!][^<]*)*<gexf\b",
    "gml": rb"(?:\s*(?:#|Creator|Version)[^\r\n]*)*+\s*graph\s*\[",
    "pajek": rb"(?i)(?:\s*(?:%|\*network)[^\r\n]*)*+\s*\*vertices\s",
    "graphml": rb"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml)",
    "mtx": rb"(?i)\s*%+ ?MatrixMarket",
    "tntp": rb"(?i)(?:\s*~[^\r\n]*)*+\s*<(?:NUMBER OF|FIRST THRU|END OF META|TOTAL OD)",
    "json": rb'\s*(?:\{\s*["}]|\[\s*[\[{])',
}
_PROBLEM_LINE = re.compile(rb"(?:^|[\r\n])[ \t]*p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]", re.I)
_DIMACS_START = re.compile(rb"\s*(?:c[ \r\n]|p\s+m(?:ax|in)|n\s+[0-9]+\s)", re.I)
_NOT_DIMACS = re.compile(rb"[\r\n][ \t]*[^acnp\s][^\r\n]*[\r\n]", re.I)
_WITH_DICT = re.compile(rb"(?:\s*#[^\r\n]*)*+\s*[^\r\n{\"]+[ \t,;|]\{(?:\}|['\"][^\r\n]*:)")
_SUFFIX = re.compile(r"\.(\w+)(?:\.(?:gz|bz2|xz|zip|zst))?$", re.I)
_FORMAT_OF_SUFFIX = {
    **dict.fromkeys(["max", "min", "dimacs", "dmx"], "dimacs"),
    **dict.fromkeys(["csv", "tsv", "tab", "edges", "edgelist"], "csv"),
    **dict.fromkeys(["graphml", "xml"], "graphml"),
    **{name: name for name in ("tntp", "json", "gml", "gexf")},
}


def has_dicts(source: Source) -> bool:
    return _WITH_DICT.match(source.head) is not None


def detect_format(source: Source) -> str:
    """Go by content that leaves no doubt, then by the file's name, then by its first line."""
    head = source.head
    suffix = _SUFFIX.search(source.name)
    by_name = _FORMAT_OF_SUFFIX.get(suffix[1].lower()) if suffix else None
    problem = _PROBLEM_LINE.search(head[: 1 << 12]) or _PROBLEM_LINE.search(head)
    if problem and (by_name != "csv" or re.search(rb"m(ax|in)", problem[0], re.I)):
        return "graphml" if re.match(_SURE_STARTS["graphml"], head) else "dimacs"
    if message := foreign_format(head):
        raise source.error(message)
    for name, start in _SURE_STARTS.items():
        if re.match(start, head):
            return name
    if has_dicts(source):
        return "edgelist"
    # An edge list may start with a node named c.
    return by_name or ("dimacs" if _DIMACS_START.match(head) and not _is_list(head) else "csv")


def _is_list(head: bytes) -> bool:
    lengths = {len(line.split()) for line in head[: 1 << 12].splitlines()[:20]} - {0}
    return _NOT_DIMACS.search(head) is not None or lengths in ({2}, {3})
