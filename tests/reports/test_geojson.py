import json

import pytest

from hsip_desktop.analysis.outcome import evaluate
from hsip_desktop.errors import InputError
from hsip_desktop.reports.geojson import write_geojson
from tests.reports.plans import mapped_project
from tests.small_plan import small_outcome


def test_each_project_is_a_point_with_its_figures(tmp_path):
    write_geojson(evaluate(mapped_project(longitudes=(-83.0, None, -83.02, -84.0))), tmp_path / "plan.geojson")
    elm, oak, ash = json.loads((tmp_path / "plan.geojson").read_text(encoding="utf-8"))["features"]
    assert elm["geometry"] == {"type": "Point", "coordinates": [-83.0, 42.0]}
    assert elm["properties"] == {
        "location": "elm",
        "name": "<b>Elm</b> & 5th",
        "county": "North",
        "alternative": "S",
        "alternative_name": "Signal",
        "build_year": 2030,
        "last_active_year": 2031,
        "capital_cost": 100_000,
        "present_cost": 110_000,
        "benefit": 1_000_000,
        "benefit_cost_ratio": 9.0909,
        "fatal_prevented": 0.5,
        "injury_prevented": 4,
        "pdo_prevented": 10,
        "out_of_date": False,
    }
    assert (oak["geometry"], oak["properties"]["benefit"]) == (None, 50_000)
    assert ash["properties"]["last_active_year"] == 2033


def test_an_out_of_date_plan_says_so_at_every_point(tmp_path):
    write_geojson(evaluate(mapped_project().replace(budgets=(1, 2, 3))), tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text(encoding="utf-8"))["features"]
    assert [feature["properties"]["out_of_date"] for feature in features] == [True] * 3


def test_without_coordinates_there_is_no_file(tmp_path):
    with pytest.raises(InputError, match="No location has a latitude"):
        write_geojson(small_outcome(), tmp_path / "plan.geojson")
    assert not list(tmp_path.iterdir())
