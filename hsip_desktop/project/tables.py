"""The columns of the project's four tables, and the checks on their cells.

A blank cell is "" in a text column and NaN in a number column. Beside its fixed columns the table of locations
may have `type:angle` (crashes of a type), `type:angle:fatal` (of a type and a severity) and `extra:Header` (text).
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from hsip_desktop.errors import InputError
from hsip_desktop.project import limits
from hsip_desktop.project.severity import LABELS, Scale

TableName = Literal["locations", "history", "own_forecast", "eligibility"]
TABLE_KEYS: dict[TableName, list[str]] = {
    "locations": ["id"],
    "history": ["location", "year"],
    "own_forecast": ["location", "year"],
    "eligibility": ["location", "alternative"],
}
TABLE_TITLES: dict[TableName, str] = {
    "locations": "Locations",
    "history": "Crash history",
    "own_forecast": "Own forecast",
    "eligibility": "Eligibility",
}
TYPE_PREFIX = "type:"
EXTRA_PREFIX = "extra:"
TAG_SEPARATOR = ";"
STANDARD_CRASH_TYPES = ("angle", "rear_end", "sideswipe_same", "sideswipe_opposite", "head_on", "other")
MOST_PROBLEMS_PER_CHECK = 100


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Literal["text", "number", "whole", "flag"] = "number"
    required: bool = False
    low: float = 0.0
    high: float = math.inf

    def refuses(self, values: Any) -> Any:
        """Which of these values, one or an array, cannot stand in this column."""
        if self.kind in ("text", "flag"):
            return (values == "") & self.required
        wrong = (values < self.low) | (values > self.high) | (np.isnan(values) & self.required)
        return wrong | (values != np.floor(values)) & ~np.isnan(values) if self.kind == "whole" else wrong

    def reason(self, value: Any) -> str:
        """Why a refused value is refused."""
        if self.kind == "text" or math.isnan(value):
            return "this cell cannot be empty."
        grouping = "" if self.low == limits.EARLIEST_YEAR else ","
        wanted = "a whole number" if self.kind == "whole" else "a number"
        return f"{value:.15g} is not {wanted} from {self.low:{grouping}.15g} to {self.high:{grouping}.15g}."


def _year(name: str, label: str, required: bool = False) -> Column:
    return Column(name, label, "whole", required, limits.EARLIEST_YEAR, limits.LATEST_YEAR)


def columns_of(table: TableName, scale: Scale, present: Iterable[str] = ()) -> list[Column]:
    """The table's columns in order, with the crash-type and extra columns found among `present`."""
    location = Column("location", "Location", "text", required=True)
    counts = [Column(name, LABELS[name], required=True, high=limits.MAX_CRASHES) for name in scale]
    traffic = [Column(f"aadt_{road}", f"AADT {road}", high=1e7) for road in ("major", "minor")]
    if table == "eligibility":
        return [
            location,
            Column("alternative", "Alternative", "text", required=True),
            Column("capital_cost", "Capital cost", high=limits.MAX_DOLLARS),
            Column("om_cost", "O&M a year", high=limits.MAX_DOLLARS),
            *(Column(f"crf_{name}", f"CRF {LABELS[name]}", low=limits.MIN_CRF, high=1) for name in scale),
            _year("first_year", "First year"),
            _year("last_year", "Last year"),
        ]
    if table != "locations":
        return [location, _year("year", "Year", required=True), *counts, *(traffic if table == "history" else [])]
    present = list(present)
    return [
        Column("id", "ID", "text", required=True),
        Column("name", "Name", "text"),
        Column("county", "County", "text"),
        *counts,
        # The period that the counts cover. Blank means that they are yearly expected values, not history.
        Column("years", "Years of data", low=0.01, high=100),
        Column("candidate", "Candidate", "flag"),
        *traffic,
        Column("site_type", "Site type", "text"),
        Column("latitude", "Latitude", low=-90, high=90),
        Column("longitude", "Longitude", low=-180, high=180),
        Column("tags", "Tags", "text"),
        Column("max_active", "Most active", "whole", low=1, high=limits.MAX_ACTIVE),
        # The columns that the planner has changed by hand, separated like tags. A later import leaves them alone.
        Column("edited", "Edited", "text"),
        *(Column(name, _type_label(name), high=limits.MAX_CRASHES) for name in present if name.startswith(TYPE_PREFIX)),
        *(Column(name, name.removeprefix(EXTRA_PREFIX), "text") for name in present if name.startswith(EXTRA_PREFIX)),
    ]


def _type_label(column: str) -> str:
    crash_type, _, severity = column.removeprefix(TYPE_PREFIX).partition(":")
    label = crash_type.replace("_", " ").capitalize()
    return f"{label}, {LABELS.get(severity, severity)}" if severity else label


def crash_type_key(text: str) -> str:
    """The one spelling of a crash type: "Rear-end" is rear_end."""
    return "_".join("".join(letter if letter.isalnum() else " " for letter in text.casefold()).split())


def type_column(crash_type: str, severity: str = "") -> str:
    return f"{TYPE_PREFIX}{crash_type_key(crash_type)}" + (f":{severity}" if severity else "")


def split_tags(text: str) -> list[str]:
    return [tag.strip() for tag in text.replace(",", TAG_SEPARATOR).split(TAG_SEPARATOR) if tag.strip()]


def checked_table(table: TableName, frame: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """The table with every column present, in order and of its type. Raises `InputError` for its bad cells."""
    title = TABLE_TITLES[table]
    most = limits.MAX_LOCATIONS if table == "locations" else limits.MAX_TABLE_ROWS
    if len(frame) > most:
        raise InputError(f"{title}: {len(frame):,} rows are more than the limit of {most:,}. Split the project.")
    columns = columns_of(table, scale, map(str, frame.columns))
    known = {column.name for column in columns}
    problems = [f'{title}: "{name}" is not one of its columns.' for name in frame.columns if name not in known]
    if len(frame):
        problems += [
            f'{title}: the column "{c.name}" is missing.' for c in columns if c.required and c.name not in frame
        ]
    if problems:
        raise InputError(*problems)

    cells = {}
    for column in columns:
        try:
            cells[column.name] = values = _typed(column, frame.get(column.name), len(frame))
        except (TypeError, ValueError, OverflowError):
            problems.append(f'{title}, "{column.label}": every cell must be a number or empty.')
            continue
        for row in rows_where(column.refuses(values)):
            problems.append(f'{title}, row {row + 1}, "{column.label}": {column.reason(values[row])}')
    if problems:
        raise InputError(*problems)

    checked = pd.DataFrame(
        {c.name: pd.Series(cells[c.name], dtype="str" if c.kind == "text" else None) for c in columns}
    )
    for row in rows_where(checked.duplicated(TABLE_KEYS[table])):
        key = " and ".join(f"{v:g}" if isinstance(v, float) else f'"{v}"' for v in checked.loc[row, TABLE_KEYS[table]])
        problems.append(f"{title}, row {row + 1}: an earlier row is also for {key}. Keep one of the two.")
    if table == "eligibility":
        for row in rows_where(cells["first_year"] > cells["last_year"]):
            problems.append(f"{title}, row {row + 1}: the first year is after the last year.")
    if problems:
        raise InputError(*problems)
    return checked


def rows_where(mask: Any) -> list[int]:
    """The first rows that fail a check: enough to show the pattern, and few enough to list quickly."""
    return np.flatnonzero(np.asarray(mask))[:MOST_PROBLEMS_PER_CHECK].tolist()


def _typed(column: Column, given: pd.Series | None, rows: int) -> Any:
    if column.kind == "text":
        if given is None:
            return np.full(rows, "", dtype=object)
        text = given.astype("str").to_numpy(dtype=object, na_value="")
        return np.array([cell.strip() for cell in text], dtype=object) if column.required else text
    if column.kind == "flag":
        return np.ones(rows, dtype=bool) if given is None else given.fillna(True).to_numpy(dtype=bool)
    # Adding zero turns -0.0 into 0.0, so that equal tables have equal fingerprints.
    return np.full(rows, np.nan) if given is None else given.to_numpy(dtype=float, na_value=np.nan) + 0.0
