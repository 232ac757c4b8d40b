"""Reads the edge lists of networkx's `write_edgelist`. Their dicts are parsed, never evaluated."""

import re

from ..model import NetworkFile, Options
from ..tables.records import MAX_DEPTH, Records
from ..text.detection import has_dicts
from ..text.names import clean
from ..text.source import Source
from .table import read_blank_separated

_STRING = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_TOKEN = re.compile(rf"""{_STRING}|[^'"()\[\]{{}},:]++|.""")
_FLAT_PAIR = r"'([^'\\]*+)': ([-+.\w]++)"
_FLAT = re.compile(rf"\{{(?:{_FLAT_PAIR}(?:, |(?=\}})))*+\}}")
_PAIR = re.compile(_FLAT_PAIR)
# The repr of a number of NumPy's, or of a Decimal.
_WRAPPED = re.compile(r"(?:(?:np|numpy)\.\w+|Decimal)\((.*)\)")
_TUPLE = re.compile(r"(\([^()]*\))[ \t,;|]+(\([^()]*\))[ \t,;|]*")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


def read_edge_list(source: Source, options: Options) -> NetworkFile:
    if not has_dicts(source):
        return read_blank_separated(source, options)
    records = Records(source, options)
    for first, _, block in source.utf8_blocks():
        for line, text in enumerate(block.decode().split("\n"), first):
            start, brace, rest = text.strip().partition("{")
            if not (start or brace) or start.startswith("#"):
                continue
            try:
                ends = _ends(start, options.delimiter)
                records.edges.add(line, ends, _attributes(brace + rest) if brace else {})
            except ValueError as error:
                raise source.error(str(error), line) from None
    network = records.network()
    network.columns = {"from": 1, "to": 2} | network.columns
    return network


def _ends(text: str, delimiter: str | None) -> tuple[str, ...]:
    if text[:1] == "(" and (tuples := _TUPLE.fullmatch(text)):
        return tuples.groups()
    if delimiter is None and text[-1:] in ("\t", ",", ";", "|"):
        delimiter = text[-1]
    ends = (
        text.split() if delimiter in (None, " ") else text.removesuffix(delimiter).split(delimiter)
    )
    if len(ends) != 2 or not all(ends := list(map(clean, ends))):
        raise ValueError(
            f"expected two nodes before the dict, but found {len(ends)}; "
            "if names hold spaces, write the list with delimiter='\\t'"
        )
    return ends[0], ends[1]


def _attributes(text: str) -> dict[str, str]:
    """Return the text of each value in a dict's repr, by its key."""
    if _FLAT.fullmatch(text):
        return {name: "" if value == "None" else value for name, value in _PAIR.findall(text)}
    found: dict[str, str] = {}
    expected: list[str] = []
    parts: list[list[str]] = [[]]
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token in "'\"" or (token in ")]}" and token != expected.pop()):
            raise ValueError("a quote or a bracket of the dict is not matched")
        if (not expected and token == "}") or (len(expected) == 1 and token == ","):
            key, *values = (_bare("".join(part)) for part in parts)
            if values:
                found[key] = ":".join(values)
            elif key:
                raise ValueError("an entry of the dict has no colon")
            parts = [[]]
        elif len(expected) == 1 and token == ":":
            parts.append([])
        elif expected:
            parts[-1].append(token)
        if token in _CLOSING:
            expected.append(_CLOSING[token])
            if len(expected) > MAX_DEPTH:
                raise ValueError(f"values are nested deeper than the limit of {MAX_DEPTH}")
        if not expected:
            if text[match.end() :].lstrip()[:1] not in ("", "#"):
                raise ValueError("text follows the dict")
            return found
    raise ValueError("the dict is not closed")


def _bare(value: str) -> str:
    value = value.strip()
    if wrapped := _WRAPPED.fullmatch(value):
        value = wrapped[1]
    if re.fullmatch(_STRING, value):
        return value[1:-1]
    return "" if value == "None" else value
