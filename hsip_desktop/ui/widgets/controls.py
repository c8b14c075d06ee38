"""Buttons, cards and rows in the window's style."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLayout, QPushButton, QScrollArea, QToolButton, QVBoxLayout, QWidget

from hsip_desktop.ui.widgets.text import Label


def button(text: str, action: Callable[[], object], role: Literal["plain", "primary", "link"] = "plain") -> QPushButton:
    """A button that calls `action` with no arguments. Enter presses it when it has the focus."""
    made = QPushButton(text)
    made.setProperty("role", role)
    made.setAutoDefault(True)
    made.clicked.connect(lambda: action())
    return made


def row(*items: QWidget | None) -> QHBoxLayout:
    """Widgets side by side. None is a stretch."""
    layout = QHBoxLayout()
    layout.setSpacing(8)
    for item in items:
        if item is None:
            layout.addStretch(1)
        else:
            layout.addWidget(item)
    return layout


def clear(layout: QLayout) -> None:
    """Remove a layout's widgets. This is safe even while one of them is being clicked."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def scrolling(parent: QVBoxLayout) -> QVBoxLayout:
    """Add a column that scrolls when it does not fit, and return its layout."""
    area, content = QScrollArea(), QWidget()
    layout = QVBoxLayout(content)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(12)
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    parent.addWidget(area, 1)
    return layout


class Card(QFrame):
    """A rounded panel with an optional heading. Add to `body`."""

    def __init__(self, heading: str = "", text: str = "") -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(16, 12, 16, 14)
        self.body.setSpacing(8)
        if heading:
            self.body.addWidget(Label(heading, "heading"))
        if text:
            self.body.addWidget(Label(text, "muted", wrap=True))


class Disclosure(QWidget):
    """A heading that opens to show `body`: depth for those who ask for it."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.toggle, content = QToolButton(), QWidget()
        self.toggle.setProperty("role", "link")
        self.toggle.setCheckable(True)
        self.toggle.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.body = QVBoxLayout(content)
        self.body.setContentsMargins(0, 0, 0, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.toggle)
        layout.addWidget(content)
        content.hide()
        self.toggle.toggled.connect(content.setVisible)
        self.toggle.toggled.connect(self._relabel)
        self.set_text(text)

    def set_text(self, text: str) -> None:
        self.toggle.setAccessibleName(text)
        self._relabel()

    def _relabel(self) -> None:
        self.toggle.setText(f"{'▾' if self.toggle.isChecked() else '▸'}  {self.toggle.accessibleName()}")
