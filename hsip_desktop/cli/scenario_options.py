"""The options that choose a project and a scenario, and override the scenario's settings."""

from __future__ import annotations

import argparse
from typing import Any, get_args

from hsip_desktop.project.project import Project
from hsip_desktop.project.scenario import Scenario
from hsip_desktop.project.settings import POLICIES, Settings
from hsip_desktop.project.storage import load


def _choices(setting: str) -> dict[str, Any]:
    return {"choices": get_args(Settings.model_fields[setting].annotation)}


_FRACTION = {"type": float, "metavar": "FRACTION"}
_RULES: dict[str, tuple[str, dict[str, Any]]] = {
    "objective": ("what to maximize", _choices("objective")),
    "count_benefits": ("count benefits over the program years or each project's life", _choices("count_benefits")),
    "crash_growth": ("yearly growth in crashes, such as 0.01", _FRACTION),
    "discount_rate": ("yearly discount rate, such as 0.04", _FRACTION),
    "inflation_rate": ("yearly growth in costs, such as 0.03", _FRACTION),
    "budget_rule": ("what becomes of a year's surplus", _choices("budget_rule")),
    "budget_factor": ("multiply every budget by this", {"type": float, "metavar": "FACTOR"}),
    "max_active": ("the most alternatives active at one location", {"type": int, "metavar": "N"}),
    "urgency": (
        "build only where the urgency score is above the threshold",
        {"action": argparse.BooleanOptionalAction},
    ),
    "urgency_percentile": ("switch urgency on, with this percentile as threshold", {"type": float, "metavar": "P"}),
    "urgency_score": ("switch urgency on, with this score as threshold", {"type": float, "metavar": "SCORE"}),
    "equity_ratio": ("no county gets more than this times any other", {"type": float, "metavar": "RATIO"}),
    "equity_of": ("what equity compares", _choices("equity_of")),
    "equity_over": ("compare totals, or each year", _choices("equity_over")),
    "equity_weight": ("compare counties per person or per dollar of crash cost", _choices("equity_weight")),
    "equity_exempt": ("leave a county out of the equity rule (repeatable)", {"action": "append", "metavar": "COUNTY"}),
    "min_benefit_cost": ("the least B/C of a project, judged alone", {"type": float, "metavar": "RATIO"}),
    "max_new_projects": ("the most new projects in a year", {"type": int, "metavar": "N"}),
    "gap": ("stop once the plan is proven this close to the best (default 0.001)", _FRACTION),
    "time_limit": ("stop after this long (default 30)", {"type": float, "metavar": "SECONDS"}),
}


def add_scenario_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="a .hsip file")
    parser.add_argument("--scenario", metavar="NAME", help="the scenario to start from (default: the first)")
    parser.add_argument("--policy", choices=POLICIES, help="switch on this policy and switch off the others")
    rules = parser.add_argument_group("rules", "These override the scenario's settings.")
    for setting, (summary, options) in _RULES.items():
        rules.add_argument(f"--{setting.replace('_', '-')}", help=summary, **options)


def chosen_scenario(arguments: argparse.Namespace) -> tuple[Project, Scenario]:
    """The project, and its chosen scenario with the overrides applied."""
    project = load(arguments.project)
    scenario = project.scenario(arguments.scenario)
    settings = scenario.settings.with_policy(arguments.policy) if arguments.policy else scenario.settings
    changes = {name: value for name in _RULES if (value := getattr(arguments, name)) is not None}
    for threshold in ("percentile", "score"):
        if f"urgency_{threshold}" in changes:
            changes = {"urgency": True, "urgency_threshold": threshold} | changes
    return project, scenario.replace(settings=settings.replace(**changes))
