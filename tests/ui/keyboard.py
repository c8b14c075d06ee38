"""Typing into tables and forms, key by key."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLineEdit


def column_of(panel, key):
    return [field.key for field in panel.model.sheet.fields].index(key)


def go_to(panel, row, key):
    QTest.qWait(1)  # a new page's widgets are shown on the next turn of the event loop
    panel.view.setFocus()
    panel.view.setCurrentIndex(panel.model.index(row, column_of(panel, key)))


def type_in_cell(panel, row, key, text, then=Qt.Key.Key_Return):
    """Return the editor, if it is still open."""
    go_to(panel, row, key)
    QTest.keyClick(panel.view, Qt.Key.Key_F2)
    if editor := open_editor(panel):
        editor.clear()
        QTest.keyClicks(editor, text)
        if then:
            QTest.keyClick(editor, then)
        QTest.qWait(1)
    return open_editor(panel)


def open_editor(panel):
    return next((each for each in panel.view.findChildren(QLineEdit) if each.isVisible()), None)


def fill(form, **texts):
    for key, text in texts.items():
        editor = form.inputs[key]
        if isinstance(editor, QComboBox):
            assert editor.findData(text) >= 0
            editor.setCurrentIndex(editor.findData(text))
            editor.activated.emit(editor.currentIndex())
        else:
            editor.setText(text)
            editor.editingFinished.emit()


def shown(panel, key):
    return [panel.model.index(row, column_of(panel, key)).data() for row in range(panel.model.rowCount())]
