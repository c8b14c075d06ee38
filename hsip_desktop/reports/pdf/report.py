"""Put the report together: the summary page, then the chosen sections."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path

from hsip_desktop.analysis.chart import Chart
from hsip_desktop.analysis.grid import Grid
from hsip_desktop.analysis.outcome import Outcome
from hsip_desktop.atomic import atomic_write
from hsip_desktop.formatting import counted, listed
from hsip_desktop.progress import Monitor
from hsip_desktop.reports.blocks import Block, Caution, Figures, Listing, NewPart, Points, Section
from hsip_desktop.reports.contents import Contents
from hsip_desktop.reports.options import USUAL_SECTIONS, checked_paper, provenance
from hsip_desktop.reports.pdf import prose
from hsip_desktop.reports.pdf.charts import chart_strips
from hsip_desktop.reports.pdf.cover import cover, read_logo
from hsip_desktop.reports.pdf.grid import MOST_YEARS_UPRIGHT, GridLayout
from hsip_desktop.reports.pdf.pages import Page, Running, Sheet, print_pages
from hsip_desktop.reports.pdf.strips import Strip, kept, paginate, paragraph
from hsip_desktop.reports.pdf.tables import TableLayout
from hsip_desktop.reports.pdf.typography import BODY, NOTE, STAND_IN, watching_for_missing_letters
from hsip_desktop.version import __version__

HEADING_ROOM = 60.0  # kept free above a chart that fills a page
_ONE_AT_A_TIME = threading.Lock()  # ReportLab's fonts hold state while a file is written


def write_pdf(
    outcome: Outcome,
    path: str | Path,
    *,
    sections: Iterable[str] = USUAL_SECTIONS,
    paper: str = "letter",
    monitor: Monitor | None = None,
) -> tuple[str, ...]:
    """Write the report, and return warnings about what it could not show.

    Raises `InputError` if the plan is out of date, and `FileError` if the file cannot be written.
    """
    pdf, warnings = render_pdf(outcome, sections=sections, paper=paper, monitor=monitor)
    with atomic_write(path) as file:
        file.write(pdf)
    return warnings


def render_pdf(
    outcome: Outcome, *, sections: Iterable[str] = USUAL_SECTIONS, paper: str = "letter", monitor: Monitor | None = None
) -> tuple[bytes, tuple[str, ...]]:
    """The file's bytes and the warnings."""
    monitor, about, size = monitor or Monitor(), outcome.project.about, checked_paper(paper)
    contents, sheet, logo = Contents(outcome, monitor), Sheet(size.width, size.height), read_logo(about.logo)
    chosen = contents.sections(sections)
    warnings = ["The logo is left out: it is not a PNG or JPEG picture that can be read."] * bool(
        about.logo and not logo
    )
    running = Running(
        about.name, outcome.scenario.name, about.agency, f"HSIP Desktop {__version__}", provenance(outcome)
    )
    with _ONE_AT_A_TIME:
        with watching_for_missing_letters() as missing:
            first_pages = {section.title: 0 for section in chosen}
            runs = [(sheet, cover(contents, logo, first_pages, sheet)), *_Body(sheet, monitor).runs(chosen)]
        if missing:
            warnings.append(_missing_letters_sentence(sorted(missing)))
            runs[-1][1].extend([Strip(8), *paragraph(warnings[-1], NOTE, runs[-1][0].line)])
        pages = [Page(each, page) for each, strips in runs for page in paginate(strips, each.room)]
        for number, page in enumerate(pages, 1):
            marks = [strip.bookmark[1] for strip in page.strips if strip.bookmark and strip.bookmark[0] == 0]
            first_pages.update({title: number for title in marks if title in first_pages})
        return print_pages(pages, running, monitor), tuple(warnings)


class _Body:
    """Sections follow each other on a page. A new run of pages starts where the paper turns, and at each part."""

    def __init__(self, upright: Sheet, monitor: Monitor) -> None:
        self._upright, self._monitor, self._exhibits = upright, monitor, count(1)

    def runs(self, sections: list[Section]) -> Iterator[tuple[Sheet, list[Strip]]]:
        sheet, strips, was_part = self._upright, list[Strip](), False
        for section in sections:
            self._monitor.step(f"Laying out: {section.title}")
            blocks = [block for block in section.blocks if not isinstance(block, Listing) or block.on_paper]
            if not blocks:
                continue
            wanted, has_parts = self._sheet_for(section.key, blocks), isinstance(blocks[0], NewPart)
            if wanted != sheet or was_part or has_parts:
                yield sheet, strips
                sheet, strips = wanted, []
            if has_parts:
                strips.append(Strip(0, lambda _: None, keep_with_next=True, bookmark=(0, section.title)))
            else:
                strips += [Strip(14, keep_with_next=True), *prose.heading(section.title, sheet.line)]
            for block in blocks:
                if isinstance(block, NewPart) and block is not blocks[0]:
                    self._monitor.step(f"Laying out: {section.title}")
                    yield sheet, strips
                    strips = []
                strips += self._strips(block, sheet, leads_on=block is not blocks[-1])
            was_part = has_parts
        if strips:
            yield sheet, strips

    def _sheet_for(self, key: str, blocks: list[Block]) -> Sheet:
        for block in blocks:
            if isinstance(block, Grid) and block.cells.shape[1] > MOST_YEARS_UPRIGHT:
                return self._upright.turned
            if key == "projects" and isinstance(block, Listing):
                return self._upright.turned
        return self._upright

    def _strips(self, block: Block, sheet: Sheet, leads_on: bool) -> list[Strip]:
        width, space = sheet.line, Strip(16)
        match block:
            case NewPart(title):
                return prose.heading(title, width, level=1)
            case Listing(table, grouped_by=grouped_by):
                return [*TableLayout(table, grouped_by).strips(self._exhibit(table.title), width), space]
            case Chart():
                return [*chart_strips(block, self._exhibit(block.title), width, sheet.room - HEADING_ROOM), space]
            case Grid():
                return [*GridLayout(block, width).strips(self._exhibit("What is built, where and when")), space]
            case Figures(figures):
                return [prose.tiles(figures, width), space]
            case Points(sentences):
                return [*prose.bullets(sentences, width), space]
            case Caution(sentences):
                return [*prose.caution(sentences, width), space]
        strips = [*paragraph(block, BODY, width), Strip(10)]
        return kept(strips) if leads_on else strips

    def _exhibit(self, title: str) -> str:
        return f"Exhibit {next(self._exhibits)}. {title}"


def _missing_letters_sentence(letters: list[str]) -> str:
    codes = listed([f"U+{ord(letter):04X}" for letter in letters])
    return (
        f"The report’s font lacks {counted(len(letters), 'character')} ({codes}), shown as {STAND_IN}. "
        "The Excel workbook has every name in full."
    )
