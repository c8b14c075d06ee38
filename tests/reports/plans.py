"""Plans that strain a report. They are made by hand, so that no test waits for the solver."""

import numpy as np

from hsip_desktop.allocation.solve import edited_result
from hsip_desktop.analysis.outcome import evaluate
from hsip_desktop.project.scenario import Scenario
from hsip_desktop.project.settings import Settings
from hsip_desktop.synthetic import synthetic_project
from tests.small_plan import small_project

HOSTILE_NAMES = ["=1+2", "<b>Elm</b> & 5th", "@SUM(A1)", "<r><t>x</t></r>"]
LONG = "Dr. Martin Luther King Jr. Boulevard at the Northbound Ramps of Interstate 94 and Old Territorial Road"


def with_plan(project, count, name="Base", **settings):
    """The project with a plan that builds the first eligible alternative at its first locations, year after year."""
    pairs = project.eligibility.drop_duplicates("location").head(count)
    years = np.arange(count) % len(project.budgets) + 1
    plan, chosen = (
        tuple(zip(pairs["location"], pairs["alternative"], years.tolist(), strict=True)),
        Settings(**settings),
    )
    return project.with_scenario(Scenario(name=name, settings=chosen, result=edited_result(project, chosen, plan)))


def synthetic_outcome(locations, counties, count, years=5, **settings):
    return evaluate(with_plan(synthetic_project(locations, counties, years=years), count, **settings))


def long_named_outcome(years=5):
    project = synthetic_project(30, 4, years=years)
    sites = project.locations
    project = project.replace(
        about=project.about.replace(name=LONG, agency=LONG, notes=LONG * 5, data_source=LONG, synthetic=LONG * 3),
        locations=sites.assign(
            name=[f"{LONG} {number}" if number else "W" * 90 for number in range(len(sites))],
            county="Consolidated Metropolitan Government of the City and " + sites["county"],
        ),
        alternatives=[each.replace(name=f"{each.name} with {LONG}", source=LONG) for each in project.alternatives],
    )
    project = with_plan(with_plan(project, 10), 24, LONG[:70], count_benefits="life", discount_rate=0.04)
    return evaluate(project, LONG[:70])


def named_outcome(names):
    """The small plan, with the four names given to locations, and the first two also to everything else."""
    project = small_project()
    fields = {
        "about": project.about.replace(name=names[0], agency=names[1]),
        "locations": project.locations.assign(name=names, county=[names[0]] * 2 + [names[1]] * 2),
        "alternatives": [each.replace(name=name) for each, name in zip(project.alternatives, names, strict=False)],
    }
    return evaluate(small_project(fields=fields))


def mapped_project(longitudes=(-83.0, -83.01, -83.02, -84.0)):
    sites = small_project().locations.assign(longitude=longitudes, latitude=[42.0, 42.01, 42.02, 43.0])
    return small_project(fields={"locations": sites})


def out_of_date_project():
    return small_project().replace(budgets=(150_000, 1, 100_000))
