"""Numbers as text, read and written exactly."""

import math
import re
from decimal import Decimal
from typing import Any

from ...model.exact import Array, Number, show

MAX_LENGTH = 1000

_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?0*[0-9]{1,3})?")
_INFINITE = re.compile(r"\+?(?:inf|infinity|infinite|∞)", re.IGNORECASE | re.ASCII)
MARKS = {"point": ".", "comma": ","}
# Digits in threes, or in India's twos and a last three, with the same separator throughout.
_GROUPED = re.compile(
    r"[+-]?[1-9](?:[0-9]{0,2}(?P<a>[., '’\xa0\u202f\u2009])[0-9]{3}(?:(?P=a)[0-9]{3})*"
    r"|[0-9]?(?P<b>,)(?:[0-9]{2},)+[0-9]{3})(?![0-9])"
)
_CURRENCY = re.compile(r"\s*((?:\b[A-Z]{1,2})?[$¢-¥\u20a0-\u20bf])\s*")


def currency_of(text: str) -> str:
    is_possible = len(text) <= MAX_LENGTH and ("$" in text or not text.isascii())
    return found[1] if is_possible and (found := _CURRENCY.search(text)) else ""


def parse_plain(text: str) -> Number | None:
    """Return the int, Decimal or infinity that a program would write as `text`, if any."""
    if len(text) > MAX_LENGTH:
        return None
    if text.isascii() and text.isdigit():
        return int(text)
    if _PLAIN.fullmatch(text):
        return int(text) if text[1:].isdigit() and text[0] != "." else Decimal(text)
    return math.inf if _INFINITE.fullmatch(text) else None


def not_a_number(what: str, text: str) -> str:
    if len(text) > MAX_LENGTH or re.fullmatch(r"[-+.,0-9]+[eE][-+]?[0-9]{4,}", text):
        return (
            f"the {what} {show(text)} is past the limit of {MAX_LENGTH:,} characters "
            "and an exponent of 999"
        )
    return f"the {what} {show(text)} is not a number"


def parse_local(text: str, decimal: str) -> Number | None:
    """Like `parse_plain`, with grouped digits, a currency sign, and a "point" or a "comma"."""
    mark, text = MARKS[decimal], text.replace("−", "-")
    if currency_of(text):
        start, _, end = _CURRENCY.split(text, maxsplit=1)
        if start.strip("+-(") and end.strip(")"):
            return None
        # Accountants write a negative amount in brackets, and 0 as a dash.
        text = re.sub(r"^\((.*)\)$", r"-\1", start + end)
        text = "0" if text == "-" else text
    if (grouped := _GROUPED.match(text)) and (separator := grouped["a"] or grouped["b"]) != mark:
        text = grouped[0].replace(separator, "") + text[grouped.end() :]
    if mark == ",":
        return None if "." in text else parse_plain(text.replace(",", "."))
    return parse_plain(text)


def is_number(text: str) -> bool:
    return parse_plain(text) is not None or any(
        parse_local(text, decimal) is not None for decimal in MARKS
    )


def format_number(number: Any) -> str:
    """Write a number in full: every digit, with no exponent and no trailing zeros."""
    if number in (math.inf, -math.inf):
        return "inf" if number > 0 else "-inf"
    if isinstance(number, int) and number.bit_length() < 2000:
        return str(number)
    text = f"{Decimal(number):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_numbers(numbers: Array) -> list[str]:
    return list(map(str if numbers.dtype.kind == "i" else format_number, numbers.tolist()))


def negative_capacity(text: str) -> str:
    return f"the capacity {show(text)} is negative; write inf for no limit, or 0 for no flow"
