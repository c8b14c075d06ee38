"""The wizard's last step: what the import will change."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from hsip_desktop.ui.widgets.controls import Card, scrolling
from hsip_desktop.ui.widgets.text import Label


class ReviewStep(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.changes, self.notes = Label(wrap=True), Label(wrap=True)
        changes, self._notes = Card("What will change"), Card("What was assumed or left out")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        column = scrolling(layout)
        for card, label in ((changes, self.changes), (self._notes, self.notes)):
            label.setTextInteractionFlags(
                Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.TextSelectableByKeyboard
            )
            card.body.addWidget(label)
            column.addWidget(card)
        column.addWidget(Label("Your scenarios stay. Undo takes the whole import back.", "muted", wrap=True))
        column.addStretch(1)

    def show_change(self, changes: Sequence[str], notes: Sequence[str]) -> None:
        for label, lines in ((self.changes, changes), (self.notes, notes)):
            label.setText("\n".join(f"•  {line}" for line in lines))
        self._notes.setVisible(bool(notes))
