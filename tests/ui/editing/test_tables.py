import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from hsip_desktop.errors import InputError
from hsip_desktop.project import edits
from hsip_desktop.project.project import Project
from hsip_desktop.ui.document import Document
from hsip_desktop.ui.editing.fields import Field, money_field
from hsip_desktop.ui.editing.model import SheetModel
from hsip_desktop.ui.editing.table_sheets import EligibilitySheet, LocationSheet
from hsip_desktop.ui.pages.alternatives.sheet import AlternativeSheet
from hsip_desktop.ui.pages.budget import BudgetSheet
from hsip_desktop.ui.pages.locations import LocationsPage
from hsip_desktop.ui.pages.policy.presets import CountySheet
from hsip_desktop.ui.pages.policy.rules import NeverBuildSheet
from tests.builders import michigan
from tests.ui.keyboard import column_of, fill, go_to, open_editor, shown, type_in_cell


@pytest.fixture
def panel(document, show, qtbot):
    page = show(LocationsPage(document))
    qtbot.waitUntil(page.isActiveWindow)
    yield page.panels[0]


def paste(panel, text):
    QGuiApplication.clipboard().setText(text)
    QTest.keyClick(panel.view, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        (money_field("x", "X"), "$1.6M", 1_600_000),
        (Field("x", "X", "percent"), "4", 0.04),
        (Field("x", "X", "percent"), "0.1%", 0.001),
        (Field("x", "X", high=1), "25%", 0.25),
        (Field("x", "X"), " ", None),
        (Field("x", "X", "choice", choices=lambda: {"7": "7 · Elm St"}), "elm st", "7"),
    ],
)
def test_text_is_read_as_people_write_it(field, text, value):
    assert field.parse(text) == value
    assert field.parse(field.exact(value)) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "-1", "2.5", "many", "1e400"])
def test_a_whole_number_is_nothing_else(text):
    with pytest.raises(InputError):
        Field("x", "X", "whole", required=True).parse(text)


def test_a_typed_cell_is_one_undo_step_and_is_marked(panel, document):
    assert type_in_cell(panel, 1, "injury", "14") is None
    assert document.project.locations.loc[1, ["injury", "edited"]].tolist() == [14, "injury"]
    assert shown(panel, "injury")[:2] == ["17.4", "✎ 14"]
    document.undo_stack.undo()
    assert document.project == michigan()
    assert shown(panel, "injury")[1] == "12"


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("injury", "n/a", "not a number"),
        ("fatal", "-1", "0 or more"),
        ("id", "2", "Another location"),
        ("id", "", "empty"),
    ],
)
def test_a_bad_cell_stays_open_with_its_reason(panel, document, key, text, reason):
    editor = type_in_cell(panel, 0, key, text)
    assert editor.text() == text
    assert panel.view.reason.isVisible()
    assert reason in panel.view.reason.label.text()
    QTest.keyClick(editor, Qt.Key.Key_Escape)
    assert open_editor(panel) is None
    assert not panel.view.reason.isVisible()
    assert document.undo_stack.count() == 0


def test_an_edit_in_a_sorted_and_filtered_table_reaches_the_right_row(panel, document):
    panel.filter.setText("WASHT")
    panel.view.sortByColumn(column_of(panel, "pdo"), Qt.SortOrder.AscendingOrder)
    assert shown(panel, "id") == ["40", "39", "22", "21"]
    assert panel.count.text() == "4 of 16 locations"
    type_in_cell(panel, 0, "pdo", "99")
    assert document.project.locations.set_index("id").loc["40", "pdo"] == 99
    assert document.selected_location == "39"  # Enter goes on to the row below
    panel.delete_rows()
    assert shown(panel, "id") == ["22", "21", "40"]


def test_ids_sort_as_numbers_and_blanks_come_last(panel):
    panel.view.sortByColumn(column_of(panel, "id"), Qt.SortOrder.AscendingOrder)
    assert shown(panel, "id")[:3] == ["1", "2", "19"]
    type_in_cell(panel, 2, "years", "5")
    for order in Qt.SortOrder:
        panel.view.sortByColumn(column_of(panel, "years"), order)
        assert shown(panel, "id")[0] == "19"


def test_a_block_from_excel_is_pasted_whole_or_not_at_all(panel, document):
    go_to(panel, 0, "fatal")
    paste(panel, "1\t2\r\n3\tlots\r\n")
    assert 'Row 2, Injury: "lots" is not a number' in panel.view.reason.label.text()
    assert document.undo_stack.count() == 0
    paste(panel, "1\t2\r\n3\t1,200\r\n")
    assert document.project.locations.loc[:1, ["fatal", "injury"]].to_numpy().tolist() == [[1, 2], [3, 1200]]
    assert document.undo_stack.count() == 1


def test_one_pasted_cell_fills_the_selection(panel, document):
    panel.view.selectColumn(column_of(panel, "years"))
    paste(panel, "5\n")
    assert set(document.project.locations["years"]) == {5}


def test_rows_pasted_with_headers_start_a_table(panel, document):
    document.reset(Project())
    QGuiApplication.clipboard().setText("PDO\tid\tfatal\tInjury\n3\t007\t1\t2\n")
    panel.paste_rows()
    assert document.project.locations.loc[0, ["id", "fatal", "injury", "pdo"]].tolist() == ["007", 1, 2, 3]


def test_new_rows_need_their_required_cells(panel, document):
    go_to(panel, 15, "name")
    paste(panel, "Elm\nOak\n")
    assert "a new row needs ID, Fatal, Injury, PDO" in panel.view.reason.label.text()
    assert document.undo_stack.count() == 0


@pytest.mark.parametrize("name", ["=1+2", '<b>Elm</b> & "5th"', "Two\nlines"])
def test_text_survives_copy_and_paste_and_is_no_formula(panel, document, name):
    panel.model.enter({(0, column_of(panel, "name")): name})
    go_to(panel, 0, "name")
    QTest.keyClick(panel.view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert not QGuiApplication.clipboard().text().startswith("=")
    assert "<b>" not in panel.view.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
    go_to(panel, 1, "name")
    panel.view.paste()
    assert document.project.locations.loc[1, "name"] == name


def test_counts_that_come_from_history_are_changed_there(panel, document):
    history = pd.DataFrame({"location": "1", "year": [2020, 2021], "fatal": 0, "injury": 2, "pdo": 3})
    document.reset(michigan().replace(history=history))
    assert type_in_cell(panel, 0, "injury", "9") is None
    assert "Crash history tab" in panel.view.reason.label.text()
    assert shown(panel, "injury")[0] == "4"


def test_a_location_is_added_only_with_its_counts(panel, document):
    dialog = panel.ask_for_row()
    dialog.accept()
    assert "cannot be empty" in dialog.form.reasons["fatal"].text()
    fill(dialog.form, name="Elm", fatal="0", injury="2", pdo="5")
    dialog.accept()
    assert document.project.locations.loc[16, ["id", "name", "pdo"]].tolist() == ["17", "Elm", 5]
    assert document.selected_location == "17"


def test_the_space_bar_switches_a_candidate(panel, document):
    go_to(panel, 2, "candidate")
    QTest.keyClick(panel.view, Qt.Key.Key_Space)
    assert document.project.locations["candidate"].tolist()[:4] == [True, True, False, True]


SHEETS = [LocationSheet, AlternativeSheet, EligibilitySheet, BudgetSheet, CountySheet, NeverBuildSheet]
STEP = st.tuples(
    st.sampled_from(SHEETS),
    st.sampled_from(["type", "type", "type", "delete", "undo", "scenario"]),
    st.integers(0, 20),
    st.integers(0, 12),
    st.sampled_from(["", "0", "0.5", "2", "19", "2028", "no", "II", "<b>x</b>", "-3"]),
)


@settings(max_examples=30)
@given(st.lists(STEP, min_size=4, max_size=12))
def test_any_series_of_edits_undoes_to_the_start_and_redoes_to_the_end(steps):
    def start():
        return michigan().replace(eligibility=edits.every_pair(michigan()))

    document = Document(start())
    for sheet, action, row, column, text in steps:
        model = SheetModel(document, sheet)
        row %= model.rowCount() + 1
        if action == "type":
            model.enter({(row, column % model.columnCount()): text})
        elif action == "delete" and sheet.can_add and row < model.rowCount():
            document.edit("Delete", model.sheet.without([row]))
        elif action == "scenario" and text:
            document.edit("Scenario", document.project.with_scenario(document.scenario.replace(name=text)), text)
        elif action == "undo":
            document.undo_stack.undo()
    end, steps_taken = document.project, document.undo_stack.index()
    document.undo_stack.setIndex(0)
    assert (document.project, document.scenario.name) == (start(), "Base")
    document.undo_stack.setIndex(steps_taken)
    assert document.project == end
