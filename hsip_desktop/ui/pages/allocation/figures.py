"""The headline figures above the grid."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QGridLayout

from hsip_desktop.analysis.headline import Figure
from hsip_desktop.ui.widgets.text import ElidedLabel, Label, tooltip


class FigureStrip(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.labels: list[tuple[Label, Label, Label]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(16, 8, 8, 8)
        self._grid.setVerticalSpacing(0)
        self._grid.setHorizontalSpacing(8)

    def set_figures(self, figures: Sequence[Figure]) -> None:
        for number in range(len(self.labels), len(figures)):
            value, label, detail = Label(role="figure"), ElidedLabel(role="strong"), ElidedLabel(role="caption")
            self.labels.append((value, label, detail))
            self._grid.addWidget(value, 0, 3 * number, 2, 1)
            self._grid.addWidget(label, 0, 3 * number + 1)
            self._grid.addWidget(detail, 1, 3 * number + 1)
            self._grid.setColumnStretch(3 * number + 2, 1 if number < len(figures) - 1 else 0)
        for labels, figure in zip(self.labels, figures, strict=True):
            for each, text in zip(labels, figure, strict=True):
                each.setText(text)
                each.setToolTip(tooltip(f"{figure.value} {figure.label}\n{figure.detail}"))
        self.setAccessibleName(". ".join(f"{each.value} {each.label}, {each.detail}" for each in figures))
