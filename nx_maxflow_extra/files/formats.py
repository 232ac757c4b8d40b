"""Tells an input's format, and calls its reader."""

import re

from .model import NetworkFile, Options
from .source import Source

_PROBLEM_LINE = re.compile(rb"(?:^|[\r\n])[ \t]*p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]", re.I)
_DIMACS_START = re.compile(rb"\s*(?:c[ \r\n]|p\s+m(?:ax|in)|n\s+[0-9]+\s)", re.I)
_SUFFIX = re.compile(r"\.(\w+)(?:\.(?:gz|bz2|xz|zip|zst))?$", re.I)
_FORMAT_OF_SUFFIX = {
    **dict.fromkeys(["max", "min", "dimacs", "dmx"], "dimacs"),
    **dict.fromkeys(["csv", "tsv", "tab"], "csv"),
    **dict.fromkeys(["graphml", "xml"], "graphml"),
}


def detect_format(source: Source) -> str:
    """Go by content that leaves no doubt, then by the file's name, then by its first line."""
    if re.match(rb"\s*<(?:\?xml|!--|!DOCTYPE|graphml)", source.head):
        return "graphml"
    suffix = _SUFFIX.search(source.name)
    by_name = _FORMAT_OF_SUFFIX.get(suffix[1].lower()) if suffix else None
    problem = _PROBLEM_LINE.search(source.head)
    if problem and (by_name != "csv" or re.search(rb"m(ax|in)", problem[0], re.I)):
        return "dimacs"
    return by_name or ("dimacs" if _DIMACS_START.match(source.head) else "csv")


def read_network(source: Source, options: Options) -> NetworkFile:
    chosen = options.format or detect_format(source)
    if chosen == "dimacs":
        from .dimacs import read_dimacs_arrays

        return read_dimacs_arrays(source)
    if chosen == "graphml":
        from .graphml import read_graphml

        return read_graphml(source, options)
    from .table import read_table

    return read_table(source, options)
