"""Names the formats that are recognised but not read, each with a way to convert it."""

import re

_AS_TABLE = "as a table with the columns from, to and capacity"
# A format's name, what its text starts with or holds, and the remedy.
_TEXT = (
    (
        "LEMON's LGF",
        rb"(?m)^[ \t]*@(?:nodes|arcs|edges|red_nodes)\b[^,;\n]*$",
        "save the rows of its @arcs section with 'from to' put before their header",
    ),
    (
        "EPANET's INP",
        rb"(?mi)^[ \t]*\[(?:TITLE|JUNCTIONS|PIPES|RESERVOIRS)\][ \t]*$",
        f"it has diameters but no capacities, so save its [PIPES] section {_AS_TABLE}",
    ),
    (
        "Graphviz's DOT",
        rb"\A(?:\s*(?://|#).*\n)*+\s*(?:strict\s+)?(?:di)?graph\b(?:\s+\w+|\s+\"[^\"\n]*\")?\s*\{"
        rb"(?!['}])",
        f"save its edges {_AS_TABLE}",
    ),
    (
        "a MATPOWER case",
        rb"(?m)^[ \t]*(?:function\s+mpc\s*=|mpc\.(?:version|baseMVA)\s*=)",
        f"save fbus, tbus and rateA of mpc.branch {_AS_TABLE}, and read it as undirected",
    ),
    ("OpenStreetMap's XML", rb"\A\s*(?:<[?!][^<]*)*<osm\b", "convert it to GraphML with OSMnx"),
    ("a web page", rb"(?i)\A\s*<(?:!doctype html|html)\b", "download the raw file instead"),
    ("a Git LFS pointer", rb"\Aversion https://git-lfs", "fetch the file with: git lfs pull"),
)
_BINARY = (
    ("a Parquet file", rb"PAR1", "convert it with pandas: read_parquet, then to_csv"),
    ("an old or encrypted Excel workbook", rb"\xd0\xcf\x11\xe0", "save it as .xlsx first"),
    ("an SQLite database", rb"SQLite format 3", "export its table of edges as CSV"),
    ("a tar archive", rb"(?s).{257}ustar", "unpack it first"),
)


def foreign_format(head: bytes) -> str | None:
    """Return the message for a text that starts with `head`, if its format is not read."""
    head = head[: 1 << 12].replace(b"\r", b"\n")
    for name, pattern, remedy in _TEXT:
        if re.search(pattern, head):
            return f"this is {name}, which is not read; {remedy}"
    return None


def binary_format(head: bytes) -> str:
    for name, pattern, remedy in _BINARY:
        if re.match(pattern, head):
            return f"this is {name}, not a text file; {remedy}"
    return "this is not a text file; save a spreadsheet as CSV first"
