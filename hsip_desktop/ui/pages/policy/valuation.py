"""How a plan is valued, and how long the search for the best one goes on."""

from __future__ import annotations

from PySide6.QtWidgets import QVBoxLayout, QWidget

from hsip_desktop.project.severity import SEVERE_LABEL
from hsip_desktop.ui.document import Document
from hsip_desktop.ui.editing.fields import Field, choice_field
from hsip_desktop.ui.editing.settings_form import SettingsForm
from hsip_desktop.ui.widgets.controls import Card, scrolling


def _rate(key: str, label: str, explained: str) -> Field:
    return Field(key, label, "percent", required=True, low=-0.5, high=0.5, help=explained)


class ValuationTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()

        def objectives() -> dict[str, str]:
            return {
                "benefit": "Total benefit",
                "net_benefit": "Net benefit: benefit less cost",
                "severe_crashes": f"{SEVERE_LABEL[document.project.scale].capitalize()} crashes prevented",
            }

        self.value = SettingsForm(
            document,
            Field("objective", "Maximize", "choice", True, choices=objectives, help="What makes one plan the best."),
            choice_field(
                "count_benefits",
                "Count benefits",
                {"life": "Over each project's whole life", "period": "Over the program years only"},
                help="Whole life is federal practice. Program years favor short-lived projects.",
            ),
            _rate("discount_rate", "Discount rate", "A year. It applies to benefits and B/C, never to budgets."),
            _rate("crash_growth", "Crash growth", "A year, on top of the forecast."),
            _rate("inflation_rate", "Cost inflation", "A year, for capital and O&M."),
        )
        self.search = SettingsForm(
            document,
            Field("gap", "Stop within", "percent", True, high=1, help="Of the best possible plan, as proven."),
            Field(
                "time_limit",
                "Or after, in seconds",
                required=True,
                low=0.1,
                high=1e6,
                help="The best plan so far is kept.",
            ),
        )
        outer = QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        column = scrolling(outer)
        for heading, form in (("Valuation", self.value), ("Search", self.search)):
            card = Card(heading)
            card.body.addWidget(form)
            column.addWidget(card)
        column.addStretch(1)

    def refresh(self) -> None:
        self.value.refresh()
        self.search.refresh()
