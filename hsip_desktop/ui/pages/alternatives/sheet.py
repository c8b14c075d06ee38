"""The alternatives as an editable table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from hsip_desktop.formatting import listed
from hsip_desktop.project import edits
from hsip_desktop.project.alternatives import Alternative
from hsip_desktop.project.limits import MAX_SERVICE_LIFE, MIN_CRF
from hsip_desktop.project.project import Project
from hsip_desktop.project.scenario import Scenario
from hsip_desktop.project.severity import LABELS, Scale
from hsip_desktop.project.tables import columns_of, crash_type_key
from hsip_desktop.ui.editing.fields import Field, money_field
from hsip_desktop.ui.editing.sheet import Remark, Sheet

COSTS = ("capital_cost", "om_cost")
ID, NAME = Field("id", "ID", "text", required=True), Field("name", "Name", "text")
CAPITAL = money_field("capital_cost", "Capital cost", required=True, help="Paid in the year it is built.")
UPKEEP = money_field("om_cost", "O&M a year", help="Operation and maintenance, paid in each later year of its life.")
LIFE = Field("service_life", "Life, years", "whole", required=True, low=1, high=MAX_SERVICE_LIFE)
CRASH_TYPES = Field(
    "crash_types", "Crash types", "list", blank="all", help="The types that the CRFs apply to, such as angle; rear end."
)
TAGS = Field("tags", "Tags", "list", help="Words that spending floors and caps can name, such as pedestrian.")


def crf_fields(scale: Scale, required: bool = True) -> list[Field]:
    explained = "Crash reduction factor: 0.25 or 25% prevents a quarter of these crashes. It may be negative."
    return [
        Field(f"crf_{n}", f"CRF {LABELS[n]}", required=required, low=MIN_CRF, high=1, help=explained) for n in scale
    ]


def crf_cells(alternative: Alternative, scale: Scale) -> dict[str, Any]:
    return {f"crf_{name}": None if alternative.parts else alternative.crf[n] for n, name in enumerate(scale)}


def with_cells(old: Alternative | None, cells: Mapping[str, Any], scale: Scale) -> Alternative:
    """An alternative with some of its table cells changed. Entering a capital cost confirms its costs."""
    values = {**(dict(old) | crf_cells(old, scale) if old else {}), **cells}
    crf = [values.pop(f"crf_{name}", None) for name in scale]
    values["crf"] = () if values.get("parts") else crf
    values["om_cost"] = values.get("om_cost") or 0.0
    if "crash_types" in cells:
        values["crash_types"] = list(dict.fromkeys(map(crash_type_key, cells["crash_types"])))
    if old and values["capital_cost"] != old.capital_cost:
        values["cost_is_placeholder"] = False
    return Alternative(**values)


class AlternativeSheet(Sheet):
    noun = "alternative"

    def __init__(self, project: Project, scenario: Scenario) -> None:
        super().__init__(project, scenario)
        details = Field("details", "Details", "text", locked="Choose Details… to change this.")
        self.fields = [ID, NAME, *crf_fields(project.scale), CAPITAL, UPKEEP, LIFE, CRASH_TYPES, TAGS, details]
        rows = [
            dict(each)
            | crf_cells(each, project.scale)
            | dict(zip(COSTS, each.costs(project.alternatives_by_id), strict=True))
            | {
                "crash_types": tuple(name.replace("_", " ") for name in each.crash_types),
                "details": self._details(each),
            }
            for each in project.alternatives
        ]
        self.columns = {field.key: [row[field.key] for row in rows] for field in self.fields}

    def changed(self, cells: edits.Cells) -> Project:
        old = dict(enumerate(self.project.alternatives))
        new = {row: with_cells(old.get(row), values, self.project.scale) for row, values in cells.items()}
        return edits.set_alternatives(self.project, new)

    def without(self, rows: Sequence[int]) -> Project:
        return edits.delete_alternatives(self.project, [self.project.alternatives[row].id for row in rows])

    def locked(self, row: int, field: Field) -> str:
        from_parts = field.key in (*COSTS, "crash_types") or field.key.startswith("crf_")
        if from_parts and self.project.alternatives[row].parts:
            return "A bundle takes this from its parts. Change it there."
        return field.locked

    def remark(self, row: int, field: Field) -> Remark | None:
        alternative = self.project.alternatives[row]
        parts = alternative.countermeasures(self.project.alternatives_by_id)
        if field.key in COSTS and any(part.cost_is_placeholder for part in parts):
            return Remark(
                "A placeholder, not an estimate. Enter your own cost, or confirm this one.", "(placeholder)", True
            )
        if field.key == "details":
            return Remark("\n".join(filter(None, [self.columns["details"][row], alternative.source])))
        return None

    def _details(self, alternative: Alternative) -> str:
        said = []
        if alternative.parts:
            said.append(f"Bundle of {listed(alternative.parts)}")
        if alternative.type_crfs:
            said.append(f"Own CRFs for {listed([name.replace('_', ' ') for name in alternative.type_crfs])}")
        if rule := alternative.only_where:
            label = location_columns(self.project).get(rule.column, rule.column)
            said.append(f"Only where {label} is {' or '.join(rule.values)}")
        if alternative.crf_standard_error:
            said.append(f"Standard error {alternative.crf_standard_error:g}")
        return ". ".join(said)


def location_columns(project: Project) -> dict[str, str]:
    """The columns that an "only where" rule can name."""
    columns = columns_of("locations", project.scale, project.locations.columns)
    return {column.name: column.label for column in columns if column.kind == "text" and column.name != "edited"}
