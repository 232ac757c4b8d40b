"""The values that the options of reading may take, from the command line or from Python."""

import codecs
import re
from typing import Any, get_args

from ..model.hints import Format
from ..model.options import option

FORMATS = get_args(Format)
CHOICES = {
    "format": FORMATS,
    "decimal": ("point", "comma"),
    "empty_capacity": ("infinite", "zero"),
}
_SPELLINGS: dict[str, dict[str, Any]] = {
    "delimiter": {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "},
    "decimal": {".": "point", ",": "comma"},
    "header": {"yes": True, "no": False},
}


def checked(name: str, value: Any) -> Any:
    """Return an option's value in the form that readers take, or raise a ValueError."""
    if value is None:
        return None
    if isinstance(value, str):
        value = _SPELLINGS.get(name, {}).get(value, value)
    if name in CHOICES and value not in CHOICES[name]:
        raise ValueError(f"{option(name, value)} is not one of {', '.join(CHOICES[name])}")
    if name in ("header", "directed", "unit_capacities", "through_zones") and value not in (0, 1):
        raise ValueError(f"give {option(name, True)} or {option(name, False)}, not {value!r}")
    if name == "delimiter" and not re.fullmatch(r'[^"\r\n\x00]', str(value)):
        raise ValueError("give one character, or tab or space, as the delimiter")
    if name == "encoding":
        try:
            "".encode(value)
            return codecs.lookup(value).name
        except LookupError, ValueError, TypeError:
            raise ValueError(f"{value!r} is not a known text encoding") from None
    if name == "max_size" and isinstance(value, str):
        if not (found := re.fullmatch(r"([0-9]{1,15}) ?(?:([KMGT])I?)?B?", value.upper())):
            raise ValueError(f"{value!r} is not a size such as 500M or 4G")
        return int(found[1]) << 10 * " KMGT".index(found[2] or " ")
    if name in ("header", "directed"):
        return bool(value)
    is_text = name.endswith(("_column", "_names", "delimiter", "sheet", "no_limit"))
    return str(value) if is_text else value
