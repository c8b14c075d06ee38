"""Write the Michigan sample projects from the tables in resources/michigan."""

from __future__ import annotations

import pandas as pd

from hsip_desktop.paths import RESOURCES, SAMPLE_PROJECTS
from hsip_desktop.project.alternatives import Alternative
from hsip_desktop.project.details import About
from hsip_desktop.project.project import Project
from hsip_desktop.project.scenario import Scenario
from hsip_desktop.project.settings import POLICIES, POLICY_NAMES, Settings
from hsip_desktop.project.storage import save
from hsip_desktop.project.tables import EXTRA_PREFIX, STANDARD_CRASH_TYPES, type_column

STUDY_BUDGETS = (1_600_000, 1_600_000, 1_680_000, 1_680_000, 1_764_000)
STUDY = "Mishra, Sharma, Golias and Boyles"
SOURCE = f"Ten-year average crashes from the Southeast Michigan Council of Governments, as printed by {STUDY}"


def study_project(locations_file: str) -> Project:
    locations = pd.read_csv(RESOURCES / "michigan" / locations_file, dtype={"id": str})
    headers = {name: type_column(name) for name in STANDARD_CRASH_TYPES} | {"source": f"{EXTRA_PREFIX}Source"}
    alternatives = [
        Alternative(
            id=row.id,
            crf=(row.crf_fatal, row.crf_injury, row.crf_pdo),
            capital_cost=row.capital_cost,
            om_cost=row.om_cost,
            service_life=row.service_life,
            source=f"Hypothetical, from {STUDY}",
        )
        for row in pd.read_csv(RESOURCES / "michigan" / "alternatives.csv").itertuples()
    ]
    return Project(
        locations=locations.rename(columns=headers), alternatives=alternatives, budgets=STUDY_BUDGETS, first_year=2027
    )


def michigan_samples() -> dict[str, Project]:
    return {
        "michigan-16": study_project("locations_published.csv").replace(
            about=About(name="Southeast Michigan, 16 intersections", data_source=SOURCE)
        ),
        "michigan-80": study_project("locations_80.csv").replace(
            about=About(
                name="Southeast Michigan, 80 intersections",
                data_source=SOURCE,
                synthetic="64 of the 80 intersections are synthetic, so totals do not compare with the study's.",
            ),
            scenarios=[Scenario(name=POLICY_NAMES[each], settings=Settings().with_policy(each)) for each in POLICIES],
        ),
    }


if __name__ == "__main__":
    for key, project in michigan_samples().items():
        save(project, SAMPLE_PROJECTS / f"{key}.hsip")
