"""The plan in words and tables: by year, by project and by location, with what it assumes."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from hsip_desktop.analysis.assumptions import alternatives_table, assumptions
from hsip_desktop.analysis.outcome import Outcome
from hsip_desktop.analysis.summary_crashes import crash_chart, crash_table
from hsip_desktop.analysis.summary_projects import best_unfunded, project_list
from hsip_desktop.analysis.summary_years import spending_chart, yearly_summary
from hsip_desktop.analysis.table import Table
from hsip_desktop.analysis.wording import data_cautions, plain_sentences, status_sentence
from hsip_desktop.ui.pages.outcome_page import OutcomePage, OutcomeTabs
from hsip_desktop.ui.views.chart_view import ChartView
from hsip_desktop.ui.views.choices import choice_box, set_choices
from hsip_desktop.ui.views.split import scrolling_column, split
from hsip_desktop.ui.views.table_view import TableView
from hsip_desktop.ui.widgets.controls import Card
from hsip_desktop.ui.widgets.text import Label

MOST_LOCATIONS_CHARTED = 80
MOST_UNFUNDED = 100


class SummaryPage(OutcomePage):
    title = "Summary"

    def build_body(self) -> None:
        self.tabs = OutcomeTabs(self.title)
        self._location_tables: list[TableView] = []
        self.tabs.add_filled("By year", self._years_tab(), self._fill_years)
        self.projects = self._add_location_table("Projects", project_list)
        self.unfunded = self._add_location_table("Best unfunded", lambda each: best_unfunded(each, MOST_UNFUNDED))
        self.tabs.add_filled("Crashes by severity", self._crash_chart_tab(), self._fill_crash_chart)
        self.crashes = self._add_location_table("Crashes prevented", crash_table)
        self.tabs.add_filled("Assumptions", self._assumptions_tab(), self._fill_assumptions)
        self.tabs.currentChanged.connect(self.refresh_selection)
        self.body.addWidget(self.tabs, 1)

    def show_outcome(self, outcome: Outcome) -> None:
        self.tabs.show_outcome(outcome)

    def refresh_selection(self) -> None:
        for view in self._location_tables:
            view.select_location(self.document.selected_location)

    def _add_location_table(self, label: str, make: Callable[[Outcome], Table]) -> TableView:
        view = TableView()
        view.location_selected.connect(self.document.select_location)
        view.row_activated.connect(lambda row: self._explain(view.table.locations[row]))
        self.tabs.add_filled(label, view, lambda outcome: view.set_table(make(outcome)))
        self._location_tables.append(view)
        return view

    def _explain(self, location: str) -> None:
        self.document.select_location(location)
        self.document.show_page("allocation")

    def _years_tab(self) -> QWidget:
        self.sentences, self.cautions = Label(wrap=True), Label(role="muted", wrap=True)
        self.spending, self.years = ChartView(), TableView(fit_rows=True)
        words = Card("In short")
        words.body.addWidget(self.sentences)
        words.body.addWidget(self.cautions)
        words.body.addStretch(1)
        top = split((words, 2), (self.spending, 3))
        top.setMinimumHeight(230)
        return scrolling_column((top, 1), (self.years, 0))

    def _fill_years(self, outcome: Outcome) -> None:
        self.sentences.setText(" ".join(plain_sentences(outcome)))
        self.cautions.setText("\n\n".join([status_sentence(outcome), *data_cautions(outcome)]))
        self.spending.set_chart(spending_chart(outcome))
        self.years.set_table(yearly_summary(outcome))

    def _crash_chart_tab(self) -> QWidget:
        self.crash_chart = ChartView()
        self.county = choice_box("County", self._draw_crashes)
        self.crash_chart.header.insertWidget(1, self.county)
        self.crash_chart.key_clicked.connect(self._explain)
        return self.crash_chart

    def _fill_crash_chart(self, outcome: Outcome) -> None:
        set_choices(self.county, "All counties", {county: county for county in outcome.problem.counties})
        self._draw_crashes()

    def _draw_crashes(self) -> None:
        if outcome := self.document.outcome:
            self.crash_chart.set_chart(crash_chart(outcome, MOST_LOCATIONS_CHARTED, self.county.currentData()))

    def _assumptions_tab(self) -> QWidget:
        self.assumptions, self.alternatives = TableView(fit_rows=True), TableView(fit_rows=True)
        return scrolling_column((self.assumptions, 0), (self.alternatives, 1))

    def _fill_assumptions(self, outcome: Outcome) -> None:
        self.assumptions.set_table(assumptions(outcome))
        self.alternatives.set_table(alternatives_table(outcome))
