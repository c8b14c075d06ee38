"""Put the report together: the summary page, then the chosen sections."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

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
PART_CHART_HEIGHT = 105.0  # low, so that a county's projects fit on its page
_ONE_AT_A_TIME = threading.Lock()  # ReportLab's fonts hold state while a file is written


class Run(NamedTuple):
    """Strips that start a page, and flow on over pages of the same shape."""

    sheet: Sheet
    strips: list[Strip]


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
            runs = [Run(sheet, cover(contents, logo, first_pages, sheet)), *_Body(sheet, monitor).runs(chosen)]
        if missing:
            warnings.append(_missing_letters_sentence(sorted(missing)))
            runs[-1].strips.extend([Strip(8), *paragraph(warnings[-1], NOTE, runs[-1].sheet.line)])
        pages = [Page(each, page) for each, strips in runs for page in paginate(strips, each.room)]
        for number, page in enumerate(pages, 1):
            marks = [strip.bookmark[1] for strip in page.strips if strip.bookmark and strip.bookmark[0] == 0]
            first_pages.update({title: number for title in marks if title in first_pages})
        return print_pages(pages, running, monitor), tuple(warnings)


class _Body:
    """Sections follow each other on a page. A new run of pages starts where the paper turns, and at each part."""

    def __init__(self, upright: Sheet, monitor: Monitor) -> None:
        self._upright, self._monitor, self._exhibits = upright, monitor, count(1)

    def runs(self, sections: list[Section]) -> list[Run]:
        runs: list[Run] = []
        after_parts = False
        for section in sections:
            pieces = list(self._pieces(section))
            has_parts = any(isinstance(piece, NewPart) for piece in pieces)
            sheet = self._upright.turned if not has_parts and any(map(self._is_wide, pieces)) else self._upright
            if not runs or sheet != runs[-1].sheet or after_parts or has_parts:
                runs.append(Run(sheet, []))
            if has_parts:
                runs[-1].strips.append(Strip(0, lambda _: None, keep_with_next=True, bookmark=(0, section.title)))
            else:
                runs[-1].strips.extend([Strip(14, keep_with_next=True), *prose.heading(section.title, sheet.line)])
            for number, piece in enumerate(pieces):
                self._monitor.step(f"Laying out: {section.title}", 0.3)
                if number and isinstance(piece, NewPart):
                    runs.append(Run(sheet, []))
                strips = self._strips(piece, sheet, PART_CHART_HEIGHT if has_parts else None)
                introduces = isinstance(piece, str) and any(
                    isinstance(each, Chart) for each in pieces[number + 1 :][:1]
                )
                runs[-1].strips.extend(kept(strips) if introduces else strips)
            after_parts = has_parts
        return runs

    def _pieces(self, section: Section) -> Iterator[Block | TableLayout]:
        for block in section.blocks:
            self._monitor.step(f"Laying out: {section.title}", 0.3)
            if not isinstance(block, Listing):
                yield block
            elif block.on_paper:
                yield TableLayout(block.table, block.grouped_by)

    def _is_wide(self, piece: Block | TableLayout) -> bool:
        if isinstance(piece, Grid):
            return piece.cells.shape[1] > MOST_YEARS_UPRIGHT
        return isinstance(piece, TableLayout) and not piece.reads_well_in(self._upright.line)

    def _strips(self, piece: Block | TableLayout, sheet: Sheet, chart_height: float | None) -> list[Strip]:
        width, room = sheet.line, sheet.room - HEADING_ROOM
        match piece:
            case str():
                return [*paragraph(piece, BODY, width), Strip(10)]
            case NewPart(title):
                return prose.heading(title, width, level=1)
            case TableLayout():
                strips = piece.strips(self._exhibit(piece.table.title), width)
            case Chart():
                strips = chart_strips(piece, self._exhibit(piece.title), width, room, chart_height)
            case Grid():
                strips = GridLayout(piece, width).strips(self._exhibit("What is built, where and when"))
            case Figures(figures):
                strips = [prose.tiles(figures, width)]
            case Points(sentences):
                strips = prose.bullets(sentences, width)
            case Caution(sentences):
                strips = prose.caution(sentences, width)
        return [*strips, Strip(16)]

    def _exhibit(self, title: str) -> str:
        return f"Exhibit {next(self._exhibits)}. {title}"


def _missing_letters_sentence(letters: list[str]) -> str:
    codes = listed([f"U+{ord(letter):04X}" for letter in letters])
    return (
        f"The report’s font lacks {counted(len(letters), 'character')} ({codes}), shown as {STAND_IN}. "
        "The Excel workbook has every name in full."
    )
