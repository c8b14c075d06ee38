import pytest

from hsip_desktop.errors import InputError
from hsip_desktop.importing.merge import apply
from hsip_desktop.importing.new_project import new_project
from hsip_desktop.importing.options import ImportOptions, RowFilter, load_mapping, save_mapping
from hsip_desktop.importing.reading import read
from hsip_desktop.project.edits import set_cells
from hsip_desktop.project.reference import current_practice_project
from hsip_desktop.project.scenario import Scenario
from tests.importing.files import ALTERNATIVES, read_as, totals, write

HEADER = "id,name,county,fatal,injury,pdo\n"
FIRST = HEADER + "1,Elm,Kent,0,2,10\n2,Oak,Kent,1,3,20\n3,Ash,Wayne,0,1,5\n"
KABCO_SITE = "id,k,a,b,c,o\n1,1,2,3,4,5\n"


@pytest.fixture
def project(tmp_path):
    return new_project(write(tmp_path, FIRST), write(tmp_path, ALTERNATIVES, "alternatives"))


def test_importing_again_updates_by_id_and_keeps_edits_and_scenarios(tmp_path, project):
    edited = set_cells(project, "locations", {0: {"name": "Elm at 5th"}, 1: {"pdo": 25.0, "tags": "rural"}})
    edited = edited.with_scenario(Scenario(name="Mine"))
    change = apply(edited, read_as(tmp_path, HEADER + "4,Fir,Kent,0,0,7\n2,Oak,Kent,1,4,21\n1,ELM,Kent,0,2,11\n"))
    assert change.project.locations[["id", "name", "injury", "pdo", "tags"]].to_numpy().tolist() == [
        ["1", "Elm at 5th", 2, 11, ""],
        ["2", "Oak", 4, 25, "rural"],
        ["3", "Ash", 1, 5, ""],
        ["4", "Fir", 0, 7, ""],
    ]
    assert change.project.scenarios == edited.scenarios
    assert change.lines[:2] == ("1 location will be added: 4.", "2 locations will be updated: 2 and 1.")
    assert "Oak: Injury 3 → 4." in change.lines


def test_the_same_file_changes_nothing(tmp_path, project):
    change = apply(project, read_as(tmp_path, FIRST))
    assert change.project == project
    assert change.lines[-1].startswith("Nothing will change")


def test_a_later_history_replaces_the_earlier_one_and_says_so(tmp_path):
    header = "id,year,fatal,injury,pdo\n"
    project = new_project(write(tmp_path, header + "1,2020,0,1,5\n1,2021,0,1,6\n"))
    change = apply(project, read_as(tmp_path, header + "1,2021,0,1,6\n1,2022,0,1,7\n"))
    assert change.project.locations[["pdo", "years"]].to_numpy().tolist() == [[13, 2]]
    assert "Crash history: 2020–2021 becomes 2021–2022." in change.lines


def test_alternatives_keep_what_the_file_does_not_give(tmp_path, project):
    change = apply(project, read_as(tmp_path, "id,crf,capital_cost,service_life\nI,0.5,100,5\nII,0.1,5,1\n"))
    merged = change.project
    assert "I: Capital cost $20,000 → $100 and CRF 30% / 20% / 10% → 50% / 50% / 50%." in change.lines
    assert [(each.id, each.capital_cost, each.om_cost) for each in merged.alternatives] == [
        ("I", 100, 500),
        ("II", 5, 0),
    ]


def test_an_empty_project_takes_on_the_files_classes_and_a_filled_one_keeps_its_own(tmp_path, project):
    assert apply(current_practice_project(), read_as(tmp_path, KABCO_SITE)).project.scale == tuple("kabco")
    assert apply(project, read_as(tmp_path, KABCO_SITE)).project.locations["injury"].tolist() == [9, 3, 1]


def test_one_injury_class_is_split_for_a_kabco_project_only_as_the_user_says(tmp_path):
    project = new_project(write(tmp_path, KABCO_SITE))
    with pytest.raises(InputError, match="--injury-split"):
        apply(project, read_as(tmp_path, FIRST))
    merged = apply(project, read_as(tmp_path, FIRST, injury_split=(10, 40, 50))).project
    assert merged.locations.loc[0, list("abc")].tolist() == pytest.approx([0.2, 0.8, 1])


def test_a_saved_mapping_reads_next_years_file(tmp_path):
    options = ImportOptions(
        columns={"Where": "id", "How bad": "severity"},
        severity_codes={"1": "fatal", "2": "injury", "3": "pdo"},
        filters=(RowFilter(header="Kind", test="is", values=("junction",)),),
        period=(2020, 2020),
    )
    this_year = write(tmp_path, "Year,Where,How bad,Kind\n2020,a,1,junction\n2020,b,3,link\n")
    save_mapping(read(this_year, options=options).options_to_save(), tmp_path / "m.hsipmap")
    later = write(tmp_path, "Kind,How bad,Where,Year\njunction,2,a,2021\njunction,3,c,2021\nlink,1,a,2021\n")
    assert totals(read(later, options=load_mapping(tmp_path / "m.hsipmap"))) == (2, 0, 1, 1)
    with pytest.raises(InputError, match="not a saved mapping"):
        load_mapping(later)
