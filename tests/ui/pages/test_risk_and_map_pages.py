import json

import pytest
from PySide6.QtCore import Qt

from hsip_desktop.ui.pages.map import MapPage
from hsip_desktop.ui.pages.risk import RiskPage
from tests.forecast.histories import network, with_plan


@pytest.fixture
def planned(document):
    document.reset(with_plan(network(12)[0], ("L0", "A", 1), ("L1", "B", 2)))
    return document


def test_both_pages_say_what_is_missing(document, show):
    assert show(RiskPage(document)).empty_state.heading.text() == "No plan yet"
    assert show(MapPage(document)).empty_state.heading.text() == "No location has coordinates"


def test_safe_bets_are_never_shown_for_other_inputs(planned, show, finish):
    page = show(RiskPage(planned))
    dialog = page.change_options()
    dialog.form.inputs["solves"].setText("2")
    dialog.accept()
    finish(planned)
    assert page.sentence.text().startswith("Nine times in ten")
    page.tabs.setCurrentIndex(1)
    page.reoptimize()
    finish(planned)
    assert page.bets.isVisible() and "From 2 draws" in page.bets.notes.text()
    planned.edit_settings("Change", discount_rate=0.07)
    finish(planned)
    assert not page.bets.isVisible()
    assert page.banner.isVisible()


def test_the_map_filters_by_year_and_shares_its_selection(planned, show, qtbot):
    page = show(MapPage(planned))
    qtbot.waitExposed(page)
    pixel = page.map.plot.pixel_of((page.map.chart.series[-1], 0))
    qtbot.mouseClick(page.map.plot.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
    assert planned.selected_location == "L1"
    planned.select_location("L0")
    assert "A: built in 2027" in page.selected.text()
    page.year.setCurrentIndex(1)
    assert [each.name for each in page.map.chart.series] == ["No project", "Alternative A"]


def test_boundaries_are_kept_in_the_project_and_the_plan_is_exported(planned, show, finish, user, tmp_path):
    (tmp_path / "road.json").write_text(json.dumps({"type": "LineString", "coordinates": [[-84, 42], [-83, 43]]}))
    page = show(MapPage(planned))
    user.will(tmp_path / "road.json", tmp_path / "plan.geojson")
    page.add_boundaries()
    finish(planned)
    assert page.map.chart.series[0].kind == "outline"
    assert planned.outcome.is_current
    page.export()
    finish(planned)
    assert len(json.loads((tmp_path / "plan.geojson").read_bytes())["features"]) == 2
    page.remove_button.click()
    assert planned.project.boundaries == ()
