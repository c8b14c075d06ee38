"""A plan small enough to value by hand.

A crash costs $1,000,000, $100,000 or $10,000, so a year's crashes cost $1,000,000 at Elm, $500,000 at Oak, $200,000
at Ash and $400,000 at Fir.

    Signal at Elm, built 2030, lasts 2 years: $500,000 a year; $100,000, then $10,000 of O&M
    Paint at Oak, built 2030, lasts 1 year:   $50,000;         $20,000
    Signal at Ash, built 2032, lasts 2 years: $100,000 a year; $100,000, then $10,000 of O&M after the program
"""

from hsip_desktop.allocation.solve import edited_result
from hsip_desktop.analysis.outcome import evaluate
from hsip_desktop.project.details import CrashCosts
from hsip_desktop.project.project import Project
from hsip_desktop.project.scenario import Scenario
from hsip_desktop.project.settings import Settings
from tests.builders import alternative, locations

PLAN = (("elm", "S", 1), ("oak", "P", 1), ("ash", "S", 3))


def small_project(plan=PLAN, fields=None, **settings):
    sites = locations(
        ("elm", "North", 0.5, 4, 10), ("oak", "North", 0, 4, 10), ("ash", "South", 0, 1, 10), ("fir", "South", 0, 3, 10)
    )
    usual = {
        "crash_costs": CrashCosts(values=(1_000_000, 100_000, 10_000), source="Round figures"),
        "first_year": 2030,
        "budgets": (150_000, 0, 100_000),
        "locations": sites.assign(name=["<b>Elm</b> & 5th", "Oak", "=1+2", "Fir"]),
        "alternatives": (
            alternative("S", 0.5, 100_000, 10_000, 2, name="Signal"),
            alternative("P", 0.1, 20_000, 0, 1, name="Paint"),
        ),
    }
    project, chosen = Project(**usual | (fields or {})), Settings(**settings)
    return project.with_scenario(Scenario(settings=chosen, result=edited_result(project, chosen, plan)))


def small_outcome(plan=PLAN, fields=None, **settings):
    return evaluate(small_project(plan, fields, **settings))


def with_result(project, **changes):
    scenario = project.scenario()
    return project.with_scenario(scenario.replace(result=scenario.result.replace(**changes)))
