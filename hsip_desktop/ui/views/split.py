"""Cards side by side, or one above the other."""

from __future__ import annotations

from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from hsip_desktop.ui.widgets.controls import scrolling


def split(*shares: tuple[QWidget, int]) -> QSplitter:
    """Each widget gets its share of the room, until the planner drags the gap between them."""
    splitter = QSplitter()
    splitter.setHandleWidth(10)
    splitter.setChildrenCollapsible(False)
    for widget, _ in shares:
        splitter.addWidget(widget)
    splitter.setSizes([1000 * share for _, share in shares])
    return splitter


def scrolling_column(*stretched: tuple[QWidget, int]) -> QWidget:
    """Widgets one above the other, each with its stretch, that scroll together where they do not fit."""
    holder = QWidget()
    outer = QVBoxLayout(holder)
    outer.setContentsMargins(0, 0, 0, 0)
    column = scrolling(outer)
    column.setSpacing(10)
    for widget, stretch in stretched:
        column.addWidget(widget, stretch)
    return holder
