"""Cards side by side, or one above the other in a narrow window."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

NARROWEST_CARD, GAP = 420, 10


def split(column: QVBoxLayout, *shares: tuple[QWidget, int]) -> QSplitter:
    """Add a row that takes the column's spare height. Each widget starts with its share of the width.

    The row's minimum height holds for each card when they are stacked.
    """
    row = _Split([share for _, share in shares])
    column.addWidget(row, 1)  # first, since Qt styles a widget anew each time that it gets another ancestor
    for widget, _ in shares:
        row.addWidget(widget)
    row.share_width()
    return row


class _Split(QSplitter):
    def __init__(self, shares: list[int]) -> None:
        super().__init__(handleWidth=GAP, childrenCollapsible=False)
        self._shares = shares

    def share_width(self) -> None:
        self.setSizes([100_000 * share // sum(self._shares) for share in self._shares])

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(max((card.minimumSizeHint().width() for card, _ in self._cards()), default=0), 0)

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        cards = self._cards()
        if self._is_narrow(width):
            return sum(self._height_of(card, width) + GAP for card, _ in cards) - GAP
        unit = (width - GAP * (len(cards) - 1)) / max(sum(share for _, share in cards), 1)
        return max((self._height_of(card, int(unit * share)) for card, share in cards), default=0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._is_narrow(self.width()):
            self.setOrientation(Qt.Orientation.Vertical)
            self.setSizes([self._height_of(self.widget(n), self.width()) for n in range(self.count())])
        elif self.orientation() == Qt.Orientation.Vertical:
            self.setOrientation(Qt.Orientation.Horizontal)
            self.share_width()
        super().resizeEvent(event)

    def _cards(self) -> list[tuple[QWidget, int]]:
        cards = zip(map(self.widget, range(self.count())), self._shares, strict=False)
        hidden_on_purpose = Qt.WidgetAttribute.WA_WState_ExplicitShowHide
        return [
            (card, share) for card, share in cards if not (card.isHidden() and card.testAttribute(hidden_on_purpose))
        ]

    def _is_narrow(self, width: int) -> bool:
        cards = self._cards()
        return width < max(NARROWEST_CARD * len(cards), sum(card.minimumSizeHint().width() + GAP for card, _ in cards))

    def _height_of(self, card: QWidget, width: int) -> int:
        layout = card.layout()
        wrapped = layout.minimumHeightForWidth(width - 2) + 2 if layout else 0
        return max(wrapped, card.minimumSizeHint().height(), card.minimumHeight(), self.minimumHeight())
