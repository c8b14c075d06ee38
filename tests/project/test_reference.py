import numpy as np
import pytest

from hsip_desktop.project.library_support import counted_crash_types, with_alternatives
from hsip_desktop.project.reference import countermeasure_library, current_practice_project, default_crash_costs
from hsip_desktop.project.severity import KABCO, THREE_CLASS
from hsip_desktop.synthetic import synthetic_project
from tests.builders import michigan


def roundabout(scale, **options):
    return next(each for each in countermeasure_library(scale, **options) if each.id == "TX-547")


def test_the_default_costs_are_fhwas_and_the_injury_cost_admits_its_assumption():
    assert default_crash_costs(KABCO).values == (15_988_000, 1_705_100, 384_000, 204_600, 18_100)
    three = default_crash_costs(THREE_CLASS)
    assert three.values == pytest.approx((15_988_000, 119_357 + 126_720 + 122_760, 18_100), abs=50)
    assert "assumes" in three.source


def test_texas_crfs_reach_only_k_a_and_b_and_earn_the_same_on_either_scale():
    assert roundabout(KABCO).crf == (0.65, 0.65, 0.65, 0, 0)
    assert roundabout(KABCO, every_severity=True).crf == (0.65,) * 5
    five, three = (
        np.multiply(roundabout(scale).crf, default_crash_costs(scale).values) @ crashes
        for scale, crashes in ((KABCO, [0, 7, 33, 60, 200]), (THREE_CLASS, [0, 100, 200]))
    )
    assert three == pytest.approx(five, rel=0.005)


@pytest.mark.parametrize("scale", [THREE_CLASS, KABCO])
def test_the_whole_library_fits_a_new_project_and_flags_its_costs(scale):
    project = with_alternatives(current_practice_project(scale), countermeasure_library(scale))
    assert len(project.alternatives) == 20
    assert all(each.cost_is_placeholder and each.source for each in project.alternatives)
    assert project.scenario().settings.count_benefits == "life"
    assert project.scenario().settings.discount_rate > 0


def test_an_added_measure_becomes_eligible_where_pairs_are_listed():
    project, added = synthetic_project(10, 2), [roundabout(THREE_CLASS)]
    assert (with_alternatives(project, added).eligibility["alternative"] == "TX-547").sum() == 10
    assert with_alternatives(project, added, eligible_everywhere=False).eligibility is project.eligibility


def test_a_crash_type_with_only_zeros_is_not_counted():
    table = michigan().locations.assign(**{"type:night": 0.0, "type:pedestrian:fatal": 1.0})
    found = counted_crash_types(michigan().replace(locations=table))
    assert {"angle", "pedestrian"} <= found and "night" not in found
