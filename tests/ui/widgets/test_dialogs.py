"""The real boxes, which every other test replaces with a script."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from hsip_desktop.ui.widgets.dialogs import Prompter

ENTER, ESCAPE = Qt.Key.Key_Return, Qt.Key.Key_Escape


def when_shown(key, typed=""):
    """Answer the next box, and note the labels that it shows as plain text."""
    labels = []

    def answer():
        box = QApplication.activeModalWidget()
        labels.extend(each.text() for each in box.findChildren(QLabel) if each.textFormat() == Qt.TextFormat.PlainText)
        if typed:
            QTest.keyClicks(box.findChild(QLineEdit), typed)
        QTest.keyClick(box, key)

    QTimer.singleShot(0, answer)
    return labels


@pytest.mark.parametrize(("key", "answer"), [(ENTER, "Elm & 5th"), (ESCAPE, None)])
def test_typing_replaces_the_suggested_name(key, answer):
    labels = when_shown(key, "Elm & 5th")
    assert Prompter().text(None, "Rename", "<b>Name</b>", "Base") == answer
    assert labels == ["<b>Name</b>"]


@pytest.mark.parametrize("lines", [1, 40])
@pytest.mark.parametrize(("key", "answer"), [(ENTER, "Save"), (ESCAPE, "Cancel")])
def test_enter_takes_the_first_choice_and_escape_the_last(key, answer, lines):
    labels = when_shown(key)
    assert Prompter().choose(None, "Close", "<b>Elm</b>\n" * lines, ["Save", "Don't save", "Cancel"], False) == answer
    assert any(label.startswith("<b>Elm</b>") for label in labels)
