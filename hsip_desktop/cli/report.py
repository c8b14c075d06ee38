"""`hsip report`: write the plan as a PDF report, an Excel workbook or a GeoJSON map."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from hsip_desktop.allocation.solve import solve
from hsip_desktop.analysis.outcome import Outcome, evaluate
from hsip_desktop.analysis.wording import status_sentence
from hsip_desktop.cli.main import DONE, NO_PLAN
from hsip_desktop.cli.progress import console_monitor
from hsip_desktop.cli.scenario_options import add_scenario_options, chosen_scenario
from hsip_desktop.errors import FileError, InputError
from hsip_desktop.progress import Monitor
from hsip_desktop.reports.options import PAPERS, SECTION_TITLES, USUAL_SECTIONS, checked_sections, why_unavailable

SUFFIXES = (".pdf", ".xlsx", ".geojson")


def configure(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    parser.add_argument("out", metavar="OUT", type=Path, help="the file to write: .pdf, .xlsx or .geojson")
    parser.add_argument("--paper", type=str.lower, choices=PAPERS, default="letter", help="default: letter")
    parser.add_argument(
        "--sections",
        metavar="LIST",
        help=f"what follows the summary, parted by commas: all, none, or any of {', '.join(SECTION_TITLES)} "
        "(default: all but county-pages)",
    )


def run(arguments: argparse.Namespace) -> int:
    _check_target(arguments.out)
    named = _sections(arguments.sections)
    project, scenario = chosen_scenario(arguments)
    if not (project.is_current(scenario) and scenario.result and scenario.result.has_plan):
        print(f'The scenario "{scenario.name}" has no current plan, so it is solved first.', file=sys.stderr)
        with console_monitor() as monitor:
            scenario = scenario.replace(result=solve(project, scenario.settings, monitor=monitor))
    outcome = evaluate(project, scenario)
    for line in (*outcome.result.notes, status_sentence(outcome)):
        print(line, file=sys.stderr)
    if not outcome.result.has_plan:
        print(f"{arguments.out} was not written.", file=sys.stderr)
        return NO_PLAN
    for key in named or ():
        if reason := why_unavailable(key, project, scenario):
            print(f'"{SECTION_TITLES[key]}" is left out. {reason}', file=sys.stderr)
    with console_monitor() as monitor:
        warnings = _write(outcome, arguments, USUAL_SECTIONS if named is None else named, monitor)
    for warning in warnings:
        print(warning, file=sys.stderr)
    print(arguments.out)
    return DONE


def _check_target(path: Path) -> None:
    """A slip in the name should not cost a whole solve."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: the name does not say what to write. End it in .pdf, .xlsx or .geojson.")
    if not path.parent.is_dir():
        raise FileError(f"Cannot write {path}: its folder does not exist. Choose another folder.")


def _sections(text: str | None) -> tuple[str, ...] | None:
    if text is None:
        return None
    keys = text.lower().replace(",", " ").split()
    return checked_sections(SECTION_TITLES if keys == ["all"] else [] if keys == ["none"] else keys)


def _write(outcome: Outcome, arguments: argparse.Namespace, sections: tuple[str, ...], monitor: Monitor) -> list[str]:
    suffix = arguments.out.suffix.lower()
    if suffix == ".pdf":
        from hsip_desktop.reports.pdf.report import write_pdf

        return list(write_pdf(outcome, arguments.out, sections=sections, paper=arguments.paper, monitor=monitor))
    if suffix == ".xlsx":
        from hsip_desktop.reports.workbook import write_workbook

        write_workbook(outcome, arguments.out, sections=sections, paper=arguments.paper, monitor=monitor)
    else:
        from hsip_desktop.reports.geojson import write_geojson

        write_geojson(outcome, arguments.out)
    return []
