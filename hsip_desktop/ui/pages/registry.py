"""The pages, in the order of the sidebar. A page's module is imported when it is first shown."""

from __future__ import annotations

import importlib
from dataclasses import dataclass

from hsip_desktop.ui.document import Document
from hsip_desktop.ui.pages.base import Page


@dataclass(frozen=True)
class PageEntry:
    """`key` names the module in this package, and `crash_costs` there holds the class `CrashCostsPage`."""

    section: str
    key: str
    label: str

    @property
    def module(self) -> str:
        return f"{__package__}.{self.key}"

    def create(self, document: Document) -> Page:
        page_class = getattr(importlib.import_module(self.module), f"{self.key.title().replace('_', '')}Page")
        return page_class(document)


INPUT_SECTIONS = ("Data", "Plan")
PAGES = (
    PageEntry("Data", "locations", "Locations"),
    PageEntry("Data", "alternatives", "Alternatives"),
    PageEntry("Data", "eligibility", "Eligibility"),
    PageEntry("Data", "forecast", "Forecast"),
    PageEntry("Plan", "budget", "Budget"),
    PageEntry("Plan", "crash_costs", "Crash costs"),
    PageEntry("Plan", "policy", "Policy and rules"),
    PageEntry("Results", "allocation", "Allocation"),
    PageEntry("Results", "summary", "Summary"),
    PageEntry("Results", "counties", "Counties"),
    PageEntry("Results", "map", "Map"),
    PageEntry("Decide", "compare", "Compare"),
    PageEntry("Decide", "tradeoffs", "Trade-offs"),
    PageEntry("Decide", "risk", "Risk"),
)
