"""The small Export button at the corner of a table or a chart."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from hsip_desktop.ui.widgets.empty_state import Action


def export_button(owner: QWidget, *actions: Action) -> QPushButton:
    """A button with a menu of the actions, which also become the owner's right-click menu."""
    made = QPushButton("Export")
    made.setProperty("role", "link")
    made.setProperty("has_menu", True)
    menu = QMenu(made)
    for text, function in actions:
        menu.addAction(text, function)
    made.setMenu(menu)
    owner.addActions(menu.actions())
    owner.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    return made
