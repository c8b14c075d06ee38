"""What each county gets."""

from __future__ import annotations

from hsip_desktop.analysis import summary_counties as counties
from hsip_desktop.analysis.outcome import Outcome
from hsip_desktop.ui.pages.outcome_page import OutcomePage, OutcomeTabs
from hsip_desktop.ui.views.chart_view import ChartView
from hsip_desktop.ui.views.choices import choice_box, set_choices
from hsip_desktop.ui.views.split import scrolling_column, split
from hsip_desktop.ui.views.table_view import TableView


class CountiesPage(OutcomePage):
    title = "Counties"

    def build_body(self) -> None:
        self.total_chart, self.year_chart = ChartView(), ChartView()
        self.totals, self.projects, self.benefits = TableView(fit_rows=True), TableView(), TableView()
        self.county = choice_box("County to draw against the others", self._draw_years)
        self.year_chart.header.insertWidget(1, self.county)
        self.total_chart.key_clicked.connect(lambda county: self.county.setCurrentIndex(self.county.findData(county)))

        self._charts = split((self.total_chart, 1), (self.year_chart, 1))
        self.tabs = OutcomeTabs(self.title)
        self.tabs.add_filled("Overview", scrolling_column((self._charts, 1), (self.totals, 0)), self._fill_overview)
        self.tabs.add_filled(
            "New and carry-over by year", split((self.projects, 4), (self.benefits, 5)), self._fill_years
        )
        self.body.addWidget(self.tabs, 1)

    def show_outcome(self, outcome: Outcome) -> None:
        self.tabs.show_outcome(outcome)

    def _fill_overview(self, outcome: Outcome) -> None:
        self.total_chart.set_chart(counties.county_chart(outcome))
        names = outcome.problem.counties
        are_many = len(names) > counties.MOST_COUNTIES_SIDE_BY_SIDE
        self._charts.setMinimumHeight(440 if are_many else 170 + 20 * max(len(names), 4))
        self.county.setVisible(are_many)
        set_choices(self.county, "Largest county", {name: name for name in names})
        self._draw_years()
        self.totals.set_table(counties.county_totals(outcome))

    def _fill_years(self, outcome: Outcome) -> None:
        self.projects.set_table(counties.county_projects(outcome))
        self.benefits.set_table(counties.county_benefits(outcome))

    def _draw_years(self) -> None:
        if outcome := self.document.outcome:
            self.year_chart.set_chart(counties.county_year_chart(outcome, self.county.currentData()))
