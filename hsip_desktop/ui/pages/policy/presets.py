"""The four policies, and the settings of those that are switched on."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from hsip_desktop.project.edits import Cells
from hsip_desktop.project.limits import MAX_ACTIVE
from hsip_desktop.project.project import Project
from hsip_desktop.project.scenario import Scenario
from hsip_desktop.project.settings import POLICIES, POLICY_NAMES, Policy
from hsip_desktop.ui.document import Document
from hsip_desktop.ui.editing.fields import Field, choice_field
from hsip_desktop.ui.editing.form import Form
from hsip_desktop.ui.editing.panel import SheetPanel
from hsip_desktop.ui.editing.settings_form import SettingsForm
from hsip_desktop.ui.editing.sheet import Sheet
from hsip_desktop.ui.widgets.controls import Card, CardButton, Disclosure, button, row, scrolling

_SUMMARIES: dict[Policy, str] = {
    "economic": "The most benefit for the money, wherever that is.",
    "urgency": "Build only at locations whose crash cost is above a threshold.",
    "equity": "No county gets more than a set multiple of any other county.",
    "dominance": "Let a location have more than one alternative at a time.",
}
_SWITCHES: dict[Policy, str] = {"urgency": "urgency", "equity": "equity_ratio", "dominance": "max_active"}
_THRESHOLDS = {"mean": "The mean of all locations", "percentile": "A percentile", "score": "A fixed score"}
_WEIGHTS = {"none": "No: compare totals", "population": "Per person", "crash_cost": "Per dollar of crash cost"}
_SPANS = {"period": "Over the whole program", "year": "In every year"}


class CountySheet(Sheet):
    can_add = False

    def __init__(self, project: Project, scenario: Scenario) -> None:
        super().__init__(project, scenario)
        self.fields = [
            Field("county", "County", "text", locked="Counties are named in the table of locations."),
            Field("ruled", "Under the rule", "flag"),
            Field("population", "Population", low=1, help="Needed only to compare counties per person."),
        ]
        self.columns = {
            "county": project.counties,
            "ruled": [county not in scenario.settings.equity_exempt for county in project.counties],
            "population": [project.populations.get(county) for county in project.counties],
        }

    def changed(self, cells: Cells) -> Project:
        populations: dict[str, Any] = dict(self.project.populations)
        ruled = dict.fromkeys(self.scenario.settings.equity_exempt, False)
        for number, values in cells.items():
            for key, target in (("population", populations), ("ruled", ruled)):
                if key in values:
                    target[self.project.counties[number]] = values[key]
        settings = self.scenario.settings.replace(equity_exempt=[county for county in ruled if not ruled[county]])
        project = self.project.replace(populations={name: people for name, people in populations.items() if people})
        return project.with_scenario(self.scenario.replace(settings=settings))


class PresetsTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        outer = QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        column, choices = scrolling(outer), QHBoxLayout()
        column.addLayout(choices)
        self.cards: dict[Policy, CardButton] = {}
        for policy in POLICIES:
            self.cards[policy] = CardButton(POLICY_NAMES[policy], _SUMMARIES[policy], partial(self.choose, policy))
            self.cards[policy].setCheckable(True)
            choices.addWidget(self.cards[policy], 1)

        self.forms = {policy: SettingsForm(document, *fields) for policy, fields in _fields().items()}
        self._panels = {policy: Card(POLICY_NAMES[policy]) for policy in self.forms}
        for policy, panel in self._panels.items():
            panel.body.addWidget(self.forms[policy])
            column.addWidget(panel)
        self.counties = SheetPanel(document, CountySheet, "Counties under the equity rule", filterable=False)
        self.counties.setFixedHeight(220)
        self._county_list = Disclosure("Counties: leave some out, or enter populations")
        self._county_list.body.addWidget(self.counties)
        self._panels["equity"].body.addWidget(self._county_list)

        self.switches = Form([Field(policy, POLICY_NAMES[policy], "flag") for policy in _SWITCHES], self._switch)
        combine = Disclosure("Combine policies")
        combine.body.addWidget(self.switches)
        column.addWidget(combine)
        compare = button(
            "Not sure which? Compare all four side by side", partial(document.show_page, "compare"), "link"
        )
        column.addLayout(row(compare, None))
        column.addStretch(1)

    def refresh(self) -> None:
        settings = self._document.settings
        for policy, card in self.cards.items():
            card.setChecked(policy in settings.policies)
        for policy, form in self.forms.items():
            self._panels[policy].setVisible(policy in settings.policies)
            form.refresh()
        self.forms["urgency"].show_line("urgency_percentile", settings.urgency_threshold == "percentile")
        self.forms["urgency"].show_line("urgency_score", settings.urgency_threshold == "score")
        self.switches.show_values({policy: policy in settings.policies for policy in _SWITCHES})
        if settings.equity_ratio is not None:
            self.counties.refresh()
            if settings.equity_weight == "population" or settings.equity_exempt:
                self._county_list.toggle.setChecked(True)

    def choose(self, policy: Policy) -> None:
        self._document.edit_scenario("Change policy", settings=self._document.settings.with_policy(policy))
        self.refresh()  # a click on the chosen card changes nothing, but has unchecked it

    def _switch(self, field: Field, on: bool) -> None:
        policy = next(each for each in _SWITCHES if each == field.key)
        preset = self._document.settings.with_policy(policy if on else "economic")
        self._document.edit_settings("Change policy", **{_SWITCHES[policy]: getattr(preset, _SWITCHES[policy])})


def _fields() -> dict[Policy, list[Field]]:
    score = "A location's score is its crash cost in a year, counted in PDO crashes."
    return {
        "urgency": [
            choice_field("urgency_threshold", "Build only above", _THRESHOLDS, help=score),
            Field("urgency_percentile", "Percentile", required=True, high=100, help="75 keeps the worst quarter."),
            Field("urgency_score", "Score", required=True),
        ],
        "equity": [
            Field(
                "equity_ratio", "Largest to smallest", required=True, low=1, high=10_000, help="3 means at most 3 to 1."
            ),
            choice_field(
                "equity_of",
                "Compare counties by",
                {"benefit": "Benefit", "spending": "Spending"},
                help="What each county gains, or what is spent there.",
            ),
            choice_field("equity_over", "Hold the ratio", _SPANS, help="Every year is stricter."),
            choice_field("equity_weight", "Allow for size", _WEIGHTS, help="So that a large county may get more."),
        ],
        "dominance": [
            Field(
                "max_active",
                "Most at one location",
                "whole",
                required=True,
                low=1,
                high=MAX_ACTIVE,
                help="Their effects overlap: two CRFs of 0.5 prevent 75% of crashes.",
            )
        ],
    }
