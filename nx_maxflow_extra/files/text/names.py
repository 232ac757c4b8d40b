"""The names of nodes: matched as people mean them, and written so that they stay text."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ...model.printable import printable
from .texts import first_comers

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_STAND_IN = re.compile(r"\x00(NaN|nan|n/a|N/A|NULL|null|#N/A|#[A-Z/0]+[!?]|Total|TOTAL)\x00")


def clean(text: str) -> str:
    """Trim a cell, and give each accented letter one spelling."""
    if text.isascii():
        return text.strip()
    text = text.replace("\xa0", " ").strip().strip(_INVISIBLE).strip()
    return unicodedata.normalize("NFC", text)


def lookalikes(names: Sequence[str]) -> tuple[str, str] | None:
    """Find two names that differ only in case, spaces, a full stop or a #, or as 7 and 07 do."""
    text = "\0".join(["", *names, ""])
    folded = unicodedata.normalize("NFKC", text).casefold()
    for blank in " \t\n":
        folded = folded.replace(blank, "")
    if "\0#" in folded:
        folded = re.sub(r"\x00#+", "\0", folded)
    if "e+0" in folded:
        folded = re.sub(r"(?<=\x00)[0-9](?:\.[0-9]{1,20})?e\+0[0-9](?=\x00)", _in_full, folded)
    if "\x000" in folded or ".0" in folded:
        folded = re.sub(r"\x00(?:0(?=[0-9]))*+([0-9]++)(?:\.0++)?(?=\x00)", "\0\\1", folded)
    if ".\0" in folded:
        folded = re.sub(r"(?<!\.)\.++\x00", "\0", folded)
    if folded == text:
        return None
    keys = first_comers(folded[1:].encode(errors="replace"))
    if not (repeated := keys != np.arange(len(keys))).any():
        return None
    later = int(repeated.argmax())
    return names[keys[later]], names[later]


def _in_full(number: re.Match[str]) -> str:
    return f"{Decimal(number[0]):f}"


def is_total(cell: str, loosely: bool = False) -> bool:
    """Tell the label of sums. `Mill total` is one only `loosely`, where it can be no node."""
    pattern = r"^(?:grand |sub-?)?totals?:?$|^sum:?$" + r"|^totals?\b|\btotals?:?$" * loosely
    return re.search(pattern, cell, re.IGNORECASE) is not None


def stand_in(names: Sequence[str]) -> str | None:
    """Find a name that a spreadsheet or a program puts where there is no node."""
    found = _STAND_IN.search("\0".join(["", *names, ""]))
    return found[1] if found else None


def nearest_name(names: Sequence[object], name: str) -> object:
    """Return the name that `name` may be a slip for, or None."""
    from difflib import get_close_matches

    folded = {str(node).casefold()[:100]: node for node in names[:50_000]}
    close = get_close_matches(name.casefold()[:100], folded, 1)
    return folded[close[0]] if close else None


def spreadsheet_cell(name: object) -> str:
    """Return a CSV field that no spreadsheet takes for a formula, whatever its delimiter."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: printable(found[0]), str(name))
    if text.lstrip().startswith(tuple("=+-@＝＋－＠")):
        text = "'" + text
    # A spreadsheet that splits at semicolons may not see the quotes as this field's.
    text = re.sub(r";(?=[\s\"]*[=+\-@])", ";'", text)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;]', text) else text
