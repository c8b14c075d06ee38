"""Tables with a row per location, or per location and year."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from hsip_desktop.formatting import counted, listed
from hsip_desktop.importing.cells import quoted
from hsip_desktop.importing.counts import Counts, added_up, read_counts, years_in_headers
from hsip_desktop.importing.crash_data import CrashData, history_table, totals_of
from hsip_desktop.importing.grid import Array, Cells
from hsip_desktop.importing.headers import words_of
from hsip_desktop.importing.layout import is_total, row_list
from hsip_desktop.importing.period import (
    Period,
    check_years,
    given_period,
    span_label,
    years_label,
    years_named_in,
    years_of,
)
from hsip_desktop.importing.roles import COUNT_ROLES, EXTRA
from hsip_desktop.importing.rows import Question, Rows
from hsip_desktop.importing.sites import LOCATION_COLUMNS, coordinates, county_cells, street_pairs
from hsip_desktop.project.tables import EXTRA_PREFIX, TYPE_PREFIX

TRAFFIC = ("aadt_major", "aadt_minor")
_AVERAGE = re.compile(r"\b(per year|a year|annual|yearly|average|avg|mean|expected)\b")


def read_location_rows(rows: Rows, by_year: bool) -> CrashData:
    ids = _ids(rows)
    when = years_of(rows) if by_year else None
    if by_year and when is None:
        rows.ask_for_column("the year", "year")
    year = np.full(len(rows.table), np.nan) if when is None else when[0]
    counts = read_counts(rows)
    details = _details(rows)
    _check_keys(rows, ids, year, counts, details)
    ids = _without_duplicates(rows, ids, year)

    good = rows.good
    site, names = pd.factorize(ids.text[good])
    frame = pd.DataFrame(
        {name: values[good] for name, values in (counts.by_class | details).items()}, index=range(len(site))
    )
    locations = _one_row_each(frame, site, year[good], list(counts.by_class)).assign(id=names)
    history, period = pd.DataFrame(), Period()
    if (dated := ~np.isnan(year[good])).any():
        kept = [*counts.by_class, *(name for name in TRAFFIC if name in frame)]
        columns = {name: frame[name].to_numpy()[dated] for name in kept}
        every_year = _years_to_fill(rows, site[dated], year[good][dated], counts, good & ~np.isnan(year))
        history = history_table(names, site[dated], year[good][dated], columns, every_year)
        period = Period(label=span_label(history["year"].min(), history["year"].max()))
        if rows.options.years and rows.options.years != history["year"].nunique():
            rows.warn(f"The years of the file, {period.label}, are used in place of the number that you gave.")
    elif "years" in frame and not rows.options.years and not rows.options.per_year:
        period = Period(label="each location's own years" if frame["years"].notna().any() else "")
    elif counts.by_class or counts.total is not None:
        period = _period(rows, counts)
        locations["years"] = period.length or np.nan
    return CrashData(locations, history, counts.scale, totals_of(counts, good), period.label)


def _ids(rows: Rows) -> Cells:
    if ids := rows.cells("id") or rows.cells("name") or street_pairs(rows):
        for role in ("name", "county", "year"):
            if cells := rows.cells(role):
                totals = cells.each(is_total, bool) & (~ids.filled | (role == "year"))
                rows.pass_over(totals, "totals")
        return ids
    rows.warn("No column names the locations, so they are numbered from 1. Name a column if one does (--column id=).")
    return Cells.of(np.arange(1, len(rows.table) + 1).astype(str).astype(object))


def _details(rows: Rows) -> dict[str, Array]:
    """Every column but the id and the counts by severity."""
    details = {role: cells.text for role in ("name", "site_type", "tags", "edited") if (cells := rows.cells(role))}
    if "name" not in details and (pairs := street_pairs(rows)):
        details["name"] = pairs.text
    if counties := county_cells(rows):
        details["county"] = counties.text
    for role in (*TRAFFIC, "years", "max_active"):
        if rows.header(role):
            details[role] = rows.numbers(rows.header(role), LOCATION_COLUMNS[role])
    if rows.header("candidate"):
        details["candidate"] = rows.flags(rows.header("candidate")) != 0
    details |= coordinates(rows, forgiving=False)
    for header, cells in rows.table.columns.items():
        role = rows.roles.get(header, "")
        if role.startswith(TYPE_PREFIX) and role not in details:
            details[role] = added_up(rows, role)
        elif role in (EXTRA, "killed", "injured"):
            details[EXTRA_PREFIX + re.sub(f"(?i)^{EXTRA_PREFIX}", "", header)] = cells.text
    return details


def _check_keys(rows: Rows, ids: Cells, year: Array, counts: Counts, details: dict[str, Array]) -> None:
    wanted = np.flatnonzero(rows.wanted)
    if counts.total is not None and len(wanted) > 2 and counts.total[last := wanted[-1]] > 0:
        unnamed = not ids[last] or not any(map(rows.header, ("id", "name", "street_1")))
        if unnamed and all(
            np.isclose(v[last], v[wanted[:-1]].sum()) for v in (counts.total, *counts.by_class.values())
        ):
            rows.pass_over(np.arange(len(year)) == last, "the sum of the other rows")
    header = rows.header("id") or rows.header("name") or rows.header("street_1")
    rows.refuse(~ids.filled, header, lambda _: "the location has no id. Give it one, or leave the row out.")
    if not np.isnan(year).all():
        # An export of the history has one row with no year for each location that has no history.
        alone = np.bincount(ids.codes)[ids.codes] == 1 if "years" in details else False
        header = rows.header("year") or rows.header("date")
        rows.refuse(np.isnan(year) & ~rows.bad & ~np.asarray(alone), header, lambda _: "the year is missing.")


def _without_duplicates(rows: Rows, ids: Cells, year: Array) -> Cells:
    good, choice = rows.good, rows.options.duplicates
    turn = np.zeros(len(good), dtype=int)
    keys = pd.DataFrame({"id": ids.codes[good], "year": year[good]})
    turn[good] = keys.groupby(["id", "year"], dropna=False).cumcount()
    if not len(again := np.flatnonzero(turn)):
        return ids
    names = listed([quoted(name) for name in dict.fromkeys(ids.text[again[:1000]])])
    where = row_list(rows.table.row_numbers[again])
    if choice == "first":
        rows.leave_out(turn > 0, "with an id that an earlier row has")
    elif choice == "add":
        rows.warn(f"The crashes of repeated ids ({names}) were added up: {where}.")
    elif choice == "separate":
        rows.warn(f"Repeated ids ({names}) became locations of their own, with (2) and so on after the id: {where}.")
        text, taken = ids.text, set(ids.values)
        for row in again:
            text[row] = f"{text[row]} ({turn[row] + 1})"
            while text[row] in taken:
                text[row] += "*"
        return Cells.of(text)
    else:
        same = "id" if np.isnan(year).all() else "id and year"
        choices = (
            ("separate", "They are different places"),
            ("add", "Add their crashes up"),
            ("first", "Keep the first"),
        )
        question = f"An earlier row has the same {same} as {where} ({names})."
        rows.ask(Question("duplicates", question, "--duplicates separate, add or first", choices))
    return ids


def _one_row_each(frame: pd.DataFrame, site: Array, year: Array, classes: list[str]) -> pd.DataFrame:
    """Counts add up. Of anything else, the latest year's filled cell stands."""
    if len(site) == site.max(initial=-1) + 1:
        return frame
    added = [name for name in frame if name in classes or name.startswith(TYPE_PREFIX)]
    order = np.argsort(-np.nan_to_num(year), kind="stable")
    others = frame.drop(columns=added).iloc[order]
    latest = others.mask(others == "").groupby(site[order]).first()
    return pd.concat([latest, frame[added].groupby(site).sum(min_count=1)], axis=1)[frame.columns].reset_index(
        drop=True
    )


def _years_to_fill(rows: Rows, site: Array, year: Array, counts: Counts, dated: Array) -> tuple[int, ...]:
    """A table that never lists a year without crashes has left those years out. One that does has gaps in its data."""
    years = tuple(np.unique(year).astype(int).tolist())
    if counts.total is None or rows.header("years"):
        return ()
    total, sites = counts.total[dated], len(np.unique(site))
    pairs = pd.DataFrame({"site": site, "year": year}).drop_duplicates()
    fill = (rows.options.missing_years or ("unknown" if (total == 0).any() else "zero")) == "zero"
    reporting = pairs["year"].value_counts()
    check_years(rows, year, total, {each: 1.0 if fill else reporting[each] / sites for each in years})
    if absent := sites * len(years) - len(pairs):
        taken, other = ("having no crashes", "unknown") if fill else ("not observed", "zero")
        rows.warn(
            f"{counted(absent, 'pair')} of location and year had no row, and count as {taken}. "
            f"You can say otherwise (--missing-years {other})."
        )
    return years if fill else ()


def _period(rows: Rows, counts: Counts) -> Period:
    if period := given_period(rows):
        return period
    headers = [header for role in COUNT_ROLES for header in rows.headers(role)]
    spans = {
        len(years_in_headers([h for h in rows.headers(role) if years_named_in(h) is None and re.search(r"\d{4}", h)]))
        for role in COUNT_ROLES
        if rows.header(role)
    }
    if len(spans) == 1 and (length := spans.pop()):
        rows.warn(f"The columns of {length} years were added up.")
        return Period(length, (), years_label(length))
    values = [each[rows.good] for each in ([] if counts.total is None else [counts.total]) or counts.by_class.values()]
    if any((np.abs(each - np.round(each)) > 1e-6).any() for each in values) or any(
        _AVERAGE.search(words_of(h)) for h in headers
    ):
        return Period()
    for text in (*headers, *rows.table.titles):
        if named := years_named_in(text):
            question = f"{quoted(text)} speaks of {named} years. Do the counts cover that many, or are they per year?"
            rows.ask(Question("years", question, f"--years {named} or --per-year", totals_stand=True))
            return Period()
    warning = "The counts have no period, so they are taken as crashes per year. If they cover more, say so (--years)."
    rows.warn(warning)
    rows.findings.doubts[warning] = Question("years", "How many years of crashes do the counts cover?", "--years N")
    return Period()
