"""Warnings that point at the user's own line."""

import os
import sys
import warnings


def warn(message: str, details: str = "") -> None:
    """Issue a UserWarning at the line that called into this package or networkx.

    Python shows a warning once for each line and text. Here other `details` make no new text.
    """
    packages = (sys.modules.get(name) for name in ("nx_maxflow_extra", "networkx"))
    ours = ("<class ", *(package.__path__[0] + os.sep for package in packages if package))
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(ours):
        frame, level = frame.f_back, level + 1
    # Python empties this record of what it has shown whenever the filters change.
    shown = frame.f_globals.get("__warningregistry__", {})
    key = (message + details, UserWarning, frame.f_lineno)
    repeats = key not in shown and any(
        details and type(old) is tuple and old[1:] == key[1:] and old[0].startswith(message)
        for old in list(shown)
    )
    if repeats:
        shown[key] = True
    version = shown.get("version")
    warnings.warn(key[0], UserWarning, stacklevel=level)
    if repeats and shown.get("version") == version:
        shown.pop(key, None)
