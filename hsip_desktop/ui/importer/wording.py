"""The importer's messages name the command's flags. In the window they name the place where that is set."""

from __future__ import annotations

import re

_FLAG = re.compile(r" \(--([a-z-]+)[^()]*\)")
_PLACES = {
    "column": " on the Columns tab",
    "where": " on the Filter tab",
    "crash-type": " on the Crash types tab",
    "sheet": " above",
}


def for_window(text: str) -> str:
    return _FLAG.sub(lambda found: _PLACES.get(found[1], " on the Options tab"), text)
