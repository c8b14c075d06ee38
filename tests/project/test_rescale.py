import math

import pandas as pd
import pytest

from hsip_desktop.errors import InputError
from hsip_desktop.project import rescale
from hsip_desktop.project.details import CrashCosts
from hsip_desktop.project.project import Project
from tests.builders import alternative, locations

KABCO_COSTS = CrashCosts(values=(1000, 100, 50, 10, 1))
SHARES = (0.1, 0.3, 0.6)


@pytest.fixture
def project():
    sites = locations(("1", "Wayne", 1, 10, 30), ("2", "Wayne", 0, 0, 0))
    return Project(
        locations=sites.assign(**{"type:angle": [9, 0], "type:angle:injury": [5, math.nan], "edited": ["injury", ""]}),
        eligibility=pd.DataFrame({"location": ["1", "2"], "alternative": "X", "crf_injury": [0.7, math.nan]}),
        alternatives=[alternative("X", (0.5, 0.4, 0.3), 10)],
    )


@pytest.mark.parametrize("shares", [None, (0.5, 0.5, 0.5), (1.5, -0.5, 0)])
def test_injuries_are_split_only_by_shares_that_are_given_and_add_up(project, shares):
    with pytest.raises(InputError, match="100%"):
        rescale.to_kabco(project, KABCO_COSTS, shares)


def test_splitting_follows_the_shares_and_records_them(project):
    after = rescale.to_kabco(project, KABCO_COSTS, SHARES)
    assert after.locations.loc[0, [*"kabco", "type:angle", "type:angle:b"]].tolist() == [1, 1, 3, 6, 30, 9, 1.5]
    assert math.isnan(after.locations.loc[1, "type:angle:b"])
    assert after.locations.loc[0, "edited"] == "a;b;c"
    assert after.alternatives[0].crf == (0.5, 0.4, 0.4, 0.4, 0.3)
    assert after.eligibility.loc[0, "crf_c"] == 0.7
    assert "10% A, 30% B, 60% C" in after.about.data_source


def test_an_empty_project_needs_no_shares():
    assert rescale.to_kabco(Project(), KABCO_COSTS).about.data_source == ""


def test_adding_up_undoes_splitting(project):
    back = rescale.to_three_classes(rescale.to_kabco(project, KABCO_COSTS, SHARES), project.crash_costs)
    assert back.locations[project.locations.columns].equals(project.locations)
    assert back.eligibility.equals(project.eligibility)
    assert back.alternatives == project.alternatives


def test_differing_crfs_are_averaged_by_crash_cost(project):
    split = rescale.to_kabco(project, KABCO_COSTS, SHARES)
    split = split.replace(alternatives=[alternative("X", (0.5, 0.5, 0.2, 0, 0), 10)])
    # A, B and C cost 1 x 100, 3 x 50 and 6 x 10.
    assert rescale.to_three_classes(split, CrashCosts()).alternatives[0].crf[1] == pytest.approx((50 + 30) / 310)
