"""What a page says when it has nothing to show."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from hsip_desktop.ui.theme import restyle
from hsip_desktop.ui.widgets.controls import button, clear, row
from hsip_desktop.ui.widgets.text import Label, without_mnemonics

Action = tuple[str, Callable[[], object]]


class EmptyState(QWidget):
    """A heading, a sentence, and buttons for what to do next. The first button is the obvious one."""

    def __init__(self, heading: str = "", text: str = "", *actions: Action) -> None:
        super().__init__()
        self.heading, self.text = Label(role="title", wrap=True), Label(role="muted", wrap=True)
        self._buttons = row()
        column = QWidget()
        column.setMaximumWidth(640)
        lines = QVBoxLayout(column)
        lines.setSpacing(12)
        lines.addStretch(2)
        for label in (self.heading, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            lines.addWidget(label)
        lines.addLayout(self._buttons)
        lines.addStretch(3)
        centered = row(None, column, None)
        centered.setStretch(1, 100)
        self.setLayout(centered)
        self.set_content(heading, text, *actions)

    def set_content(self, heading: str, text: str = "", *actions: Action) -> None:
        self.heading.setText(heading)
        self.text.setText(text)
        is_list = text.count("\n") > 1
        self.text.setAlignment(Qt.AlignmentFlag.AlignLeft if is_list else Qt.AlignmentFlag.AlignCenter)
        restyle(self.text, "role", "body" if is_list else "muted")
        if (focused := QApplication.focusWidget()) and self.isAncestorOf(focused):
            self.setFocus()  # or it would jump to the head of the window as its button goes
        clear(self._buttons)
        self._buttons.addStretch(1)
        for position, (label, action) in enumerate(actions):
            self._buttons.addWidget(button(without_mnemonics(label), action, "plain" if position else "primary"))
        self._buttons.addStretch(1)
