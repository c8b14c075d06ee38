"""Projects for tests."""

import pandas as pd

from hsip_desktop.paths import RESOURCES
from hsip_desktop.project.alternatives import Alternative
from hsip_desktop.project.project import Project
from hsip_desktop.project.tables import STANDARD_CRASH_TYPES, type_column

MICHIGAN_BUDGETS = (1_600_000, 1_600_000, 1_680_000, 1_680_000, 1_764_000)


def alternative(id, crf, capital, om=0, life=1, **more):
    crf = crf if isinstance(crf, tuple) else (crf,) * 3
    return Alternative(id=id, crf=crf, capital_cost=capital, om_cost=om, service_life=life, **more)


def locations(*rows):
    """Each row is (id, county, fatal, injury, pdo)."""
    return pd.DataFrame(rows, columns=["id", "county", "fatal", "injury", "pdo"])


def michigan(file="locations_published.csv"):
    sites = pd.read_csv(RESOURCES / "michigan" / file, dtype={"id": str})
    names = {name: type_column(name) for name in STANDARD_CRASH_TYPES} | {"source": "extra:source"}
    alternatives = [
        alternative(r.id, (r.crf_fatal, r.crf_injury, r.crf_pdo), r.capital_cost, r.om_cost, r.service_life)
        for r in pd.read_csv(RESOURCES / "michigan" / "alternatives.csv").itertuples()
    ]
    return Project(
        locations=sites.rename(columns=names), alternatives=alternatives, budgets=MICHIGAN_BUDGETS, first_year=2027
    )
