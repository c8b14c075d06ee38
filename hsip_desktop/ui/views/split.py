"""Cards side by side."""

from __future__ import annotations

from PySide6.QtWidgets import QSizePolicy, QSplitter, QVBoxLayout, QWidget


def split(column: QVBoxLayout, *shares: tuple[QWidget, int]) -> QSplitter:
    """Add a row that takes the column's spare height. Each widget starts with its share of the width."""
    splitter = QSplitter()
    splitter.setHandleWidth(10)
    splitter.setChildrenCollapsible(False)
    splitter.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
    column.addWidget(splitter, 1)  # first, since Qt styles a widget anew each time that it gets another ancestor
    for widget, _ in shares:
        splitter.addWidget(widget)
    splitter.setSizes([1000 * share for _, share in shares])
    return splitter
