"""Put what was read into a project, keeping the planner's edits and scenarios, and say what changes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsip_desktop.errors import InputError
from hsip_desktop.formatting import counted, dollars, listed, percent
from hsip_desktop.importing.location_merge import merge_locations
from hsip_desktop.importing.reading import Reading
from hsip_desktop.importing.rows import Question
from hsip_desktop.project.alternatives import Alternative
from hsip_desktop.project.project import Project
from hsip_desktop.project.reference import crash_cost_sets, default_crash_costs
from hsip_desktop.project.rescale import to_kabco, to_three_classes
from hsip_desktop.project.severity import KABCO, THREE_CLASS
from hsip_desktop.project.tables import crash_type_key, type_column

INJURY_SPLIT = Question(
    "injury_split",
    "The project has the five KABCO classes, and the file has one injury class. How do its injury crashes split?",
    "--injury-split A,B,C (shares, such as 8,32,60), or three crash costs",
)


@dataclass(frozen=True)
class Change:
    project: Project
    lines: tuple[str, ...]  # what differs, in sentences


def needs_injury_split(project: Project, reading: Reading, may_change_scale: bool = True) -> bool:
    return (
        (project.scale, reading.scale) == (KABCO, THREE_CLASS)
        and reading.options.injury_split is None
        and not (may_change_scale and _is_blank(project))
    )


def apply(project: Project, reading: Reading, may_change_scale: bool = True) -> Change:
    """A project with no data yet, and with FHWA's crash costs, takes on the file's severity classes."""
    reading.require_settled()
    if needs_injury_split(project, reading, may_change_scale):
        raise InputError(f"{reading.table.place}: {INJURY_SPLIT}")
    if reading.kind == "alternatives":
        return _with_alternatives(project, reading)
    if reading.kind == "eligibility":
        before = "every pair" if project.eligibility is None else counted(len(project.eligibility), "pair")
        line = f"{counted(len(reading.linked), 'pair')} will be eligible, in place of {before}."
        return Change(project.replace(eligibility=reading.linked), (line,))

    lines = []
    if project.scale != reading.scale and may_change_scale and _is_blank(project):
        convert = to_kabco if reading.scale == KABCO else to_three_classes
        project = convert(project, default_crash_costs(reading.scale))
        classes = "the five KABCO classes" if reading.scale == KABCO else "fatal, injury and PDO classes"
        lines.append(f"The project will use {classes}, as the file does, with FHWA's crash costs for them.")
    tables = {"locations": reading.crashes.locations, "history": reading.crashes.history}
    if reading.kind == "own_forecast":
        sites = pd.DataFrame({"id": reading.linked["location"].unique()} | dict.fromkeys(reading.scale, 0.0))
        tables = {"locations": sites, "own_forecast": reading.linked}
    incoming = Project(crash_costs=default_crash_costs(reading.scale), **tables)
    if incoming.scale == KABCO != project.scale:
        incoming = to_three_classes(incoming, project.crash_costs)
        lines.append("A, B and C crashes are added up, since the project has one injury class.")
    elif incoming.scale != project.scale:
        shares = np.array(reading.options.injury_split)
        incoming = to_kabco(incoming, project.crash_costs, tuple(shares / shares.sum()))
        lines += filter(None, [incoming.about.data_source])

    if reading.kind == "own_forecast":
        years = incoming.own_forecast["year"]
        lines.append(
            f"Plans will use your forecast for {counted(len(incoming.locations), 'location')}, "
            f"{years.min():.0f} to {years.max():.0f}. It replaces any earlier one."
        )
        forecast = project.forecast.replace(method="own")
        return Change(project.replace(own_forecast=incoming.own_forecast, forecast=forecast), tuple(lines))
    merged, changes = merge_locations(project, incoming, set(reading.crashes.locations.columns))
    return Change(_with_source(merged, project, reading, incoming), (*changes, *lines, *missing_crash_types(merged)))


def missing_crash_types(project: Project) -> list[str]:
    """An alternative that acts only on crash types of which the locations have no counts is worth nothing."""
    counted_types = {":".join(column.split(":")[:2]) for column in project.locations}
    idle = [
        each.label
        for each in project.alternatives
        if each.crash_types and not each.parts
        if not counted_types & {type_column(crash_type_key(name)) for name in (*each.crash_types, *each.type_crfs)}
    ]
    if not idle or project.locations.empty:
        return []
    return [f"The locations have no counts of the crash types targeted by {listed(idle)}, which will show no benefit."]


def _is_blank(project: Project) -> bool:
    """Whether nothing of the planner's would be lost by changing the severity classes."""
    is_fhwa = project.crash_costs in crash_cost_sets()[:-1]
    factors = [crf for each in project.alternatives for crf in (each.crf, *each.type_crfs.values())]
    return project.locations.empty and is_fhwa and all(len(set(crf[1:-1])) < 2 for crf in factors)


def _with_source(merged: Project, before: Project, reading: Reading, incoming: Project) -> Project:
    """Reports name the file and any assumed severities, unless the planner has described the data."""
    if merged == before:
        return merged
    synthetic = next((title for title in reading.table.titles if "synthetic" in title.casefold()), "")
    about = merged.about.replace(synthetic=merged.about.synthetic or synthetic)
    if before.about.data_source and not before.locations.empty:
        return merged.replace(about=about)
    assumed = [text for text in reading.findings.warnings if text.startswith("Severity is assumed")]
    period = f" ({reading.crashes.period})" if reading.crashes.period else ""
    source = " ".join(
        [before.about.data_source, f"{reading.table.place}{period}.", *assumed, incoming.about.data_source]
    )
    return merged.replace(about=about.replace(data_source=source.strip()))


def _difference(old: Alternative, new: Alternative) -> str:
    def figures(each: Alternative) -> dict[str, str]:
        return {
            "Capital cost": dollars(each.capital_cost),
            "O&M": dollars(each.om_cost),
            "Service life": str(each.service_life),
            "CRF": " / ".join(map(percent, each.crf)),
        }

    before, after = figures(old), figures(new)
    changes = [f"{name} {before[name]} → {after[name]}" for name in before if before[name] != after[name]]
    return f"{old.label}: {listed(changes) or 'other details change'}."


def _with_alternatives(project: Project, reading: Reading) -> Change:
    by_id = dict(project.alternatives_by_id)
    added, changed = [], []
    for new in reading.alternatives:
        if (old := by_id.get(new.id)) is None:
            by_id[new.id] = new
            added.append(new.id)
            continue
        fields = {name: getattr(new, name) for name in new.model_fields_set}
        if new.capital_cost != old.capital_cost:
            fields.setdefault("cost_is_placeholder", False)
        by_id[new.id] = old.replace(**fields)
        changed += [new.id] if by_id[new.id] != old else []
    merged = project.replace(alternatives=tuple(by_id.values()))
    lines = [
        f"{counted(len(ids), 'alternative')} will be {verb}: {listed(ids, 8)}."
        for ids, verb in ((added, "added"), (changed, "updated"))
        if ids
    ]
    lines += [_difference(project.alternatives_by_id[id], by_id[id]) for id in changed]
    if others := len(by_id) - len(added) - len(changed):
        lines.append(f"{counted(others, 'alternative')} will stay the same.")
    if added and project.eligibility is not None:
        lines.append("The new alternatives are eligible nowhere until the eligibility table lists them.")
    return Change(merged, (*lines, *missing_crash_types(merged)))
