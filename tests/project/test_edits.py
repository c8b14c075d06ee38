import math

import pandas as pd
import pytest

from hsip_desktop.errors import InputError
from hsip_desktop.project import edits
from hsip_desktop.project.agency_rules import InPlace, MustBuild, NeverBuild, SpendingLimit
from hsip_desktop.project.alternatives import Alternative
from hsip_desktop.project.project import Project
from hsip_desktop.project.results import Build, Result
from hsip_desktop.project.scenario import Scenario
from hsip_desktop.project.settings import Settings
from tests.builders import alternative, locations


@pytest.fixture
def project():
    """Location 1 and alternative X are named everywhere that they can be."""
    settings = Settings(
        must_build=[MustBuild(location="1", alternative="X")],
        never_build=[NeverBuild(location="1"), NeverBuild(location="2", alternative="X")],
        equity_exempt=["Wayne"],
        spending_limits=[SpendingLimit(kind="cap", on="county", name="Wayne", amount=5)],
    )
    yearly = pd.DataFrame({"location": ["1", "2"], "year": 2020, "fatal": 0, "injury": 2, "pdo": 3})
    made = Project(
        locations=locations(("1", "Wayne", 0, 2, 3), ("2", "Macomb", 0, 2, 3), ("3", "Macomb", 1, 1, 1)),
        history=yearly,
        own_forecast=yearly,
        eligibility=pd.DataFrame({"location": ["1", "2", "2"], "alternative": ["X", "X", "Y"]}),
        alternatives=[
            alternative("X", 0.1, 10),
            alternative("Y", 0.2, 20),
            Alternative(id="Both", parts=["X", "Y"], service_life=1),
        ],
        in_place=[InPlace(location="1", alternative="X", last_year=2030)],
        populations={"Wayne": 100},
    )
    plan = (Build("1", "X", 1), Build("2", "Y", 1))
    result = Result(status="optimal", plan=plan, settings=settings, fingerprint=made.fingerprint(settings))
    return made.with_scenario(Scenario(settings=settings, result=result))


def test_a_renamed_location_is_renamed_everywhere_and_the_plan_stays_current(project):
    after = edits.set_cells(project, "locations", {0: {"id": "007"}})
    scenario = after.scenario()
    assert after.history["location"].tolist() == after.own_forecast["location"].tolist() == ["007", "2"]
    assert after.eligibility["location"].tolist() == ["007", "2", "2"]
    named = [after.in_place[0], scenario.settings.must_build[0], scenario.settings.never_build[0]]
    assert {each.location for each in [*named, scenario.result.plan[0]]} == {"007"}
    assert after.is_current(scenario)


def test_two_locations_can_swap_ids(project):
    after = edits.set_cells(project, "locations", {0: {"id": "2"}, 1: {"id": "1"}})
    assert after.eligibility["location"].tolist() == ["2", "1", "1"]


def test_a_rename_with_another_change_puts_the_plan_out_of_date(project):
    after = edits.set_cells(project, "locations", {2: {"id": "9", "fatal": 4}})
    assert not after.is_current(after.scenario())


def test_a_deleted_location_takes_with_it_what_names_it(project):
    after = edits.delete_rows(project, "locations", [0])
    scenario = after.scenario()
    assert after.history["location"].tolist() == ["2"]
    assert after.eligibility["location"].tolist() == ["2", "2"]
    assert after.in_place == scenario.settings.must_build == ()
    assert scenario.settings.never_build == (NeverBuild(location="2", alternative="X"),)
    assert scenario.result.plan == (Build("2", "Y", 1),)


def test_a_plan_that_lost_a_project_is_never_current_again(project):
    after = edits.delete_rows(project, "locations", [0])
    assert not project.is_current(project.scenario().replace(result=after.scenario().result))


def test_a_renamed_alternative_is_renamed_everywhere(project):
    after = edits.set_alternatives(project, {0: project.alternatives[0].replace(id="Z")})
    assert after.alternatives[2].parts == ("Z", "Y")
    assert after.eligibility["alternative"].tolist() == ["Z", "Z", "Y"]
    assert [rule.alternative for rule in after.scenario().settings.never_build] == [None, "Z"]
    assert after.in_place[0].alternative == after.scenario().result.plan[0].alternative == "Z"
    assert after.is_current(after.scenario())


def test_a_deleted_alternative_takes_its_bundles_and_rules(project):
    after = edits.delete_alternatives(project, ["X"])
    assert [each.id for each in after.alternatives] == after.eligibility["alternative"].tolist() == ["Y"]
    assert after.scenario().settings.never_build == (NeverBuild(location="1"),)


def test_only_real_changes_are_marked_as_edited(project):
    after = edits.set_cells(project, "locations", {2: {"name": "Elm", "pdo": 1, "years": math.nan}})
    after = edits.set_cells(after, "locations", {2: {"fatal": 2, "name": "Oak"}})
    assert after.locations["edited"].tolist() == ["", "", "name;fatal"]
    assert project.locations["fatal"].tolist() == [0, 0, 1]


def test_a_new_row_is_blank_where_nothing_is_given(project):
    after = edits.set_cells(project, "locations", {3: {"id": "4", "fatal": 0, "injury": 1, "pdo": 2}})
    assert after.locations.loc[3, ["id", "name", "candidate", "pdo"]].tolist() == ["4", "", True, 2]


def test_a_wholly_renamed_county_keeps_its_population_and_rules(project):
    after = edits.set_cells(project, "locations", {0: {"county": "Detroit"}})
    settings = after.scenario().settings
    assert (after.populations, settings.equity_exempt) == ({"Detroit": 100}, ("Detroit",))
    assert settings.spending_limits[0].name == "Detroit"


def test_a_county_merged_into_another_does_not_hand_it_its_rules(project):
    after = edits.set_cells(project, "locations", {0: {"county": "Macomb"}})
    assert after.scenario().settings.equity_exempt == ("Wayne",)


@pytest.mark.parametrize("taken_or_empty", ["2", " "])
def test_an_id_must_be_its_own(project, taken_or_empty):
    with pytest.raises(InputError):
        edits.set_cells(project, "locations", {0: {"id": taken_or_empty}})


def test_the_last_scenario_stays(project):
    with pytest.raises(InputError, match="only scenario"):
        edits.delete_scenario(project, "Base")


def test_an_unused_name_ignores_letter_case():
    assert edits.unused_name("Plan", ["plan", "PLAN 2"]) == "Plan 3"
