"""A scenario's plan for the commands that analyze one: the saved plan if it is current, and else a new one."""

from __future__ import annotations

import sys

from hsip_desktop.allocation.solve import solve
from hsip_desktop.analysis.outcome import Outcome, evaluate
from hsip_desktop.analysis.wording import status_sentence
from hsip_desktop.progress import Monitor
from hsip_desktop.project.project import Project
from hsip_desktop.project.scenario import Scenario


def current_outcome(project: Project, scenario: Scenario, monitor: Monitor) -> Outcome:
    """Says on standard error when it solves, and when there is no plan."""
    if not (project.is_current(scenario) and scenario.result and scenario.result.has_plan):
        print(f'The scenario "{scenario.name}" has no current plan, so it is solved first.', file=sys.stderr)
        scenario = scenario.replace(result=solve(project, scenario.settings, monitor=monitor))
    outcome = evaluate(project, scenario)
    if not outcome.result.has_plan:
        print(status_sentence(outcome), *outcome.result.notes, sep="\n", file=sys.stderr)
    return outcome
