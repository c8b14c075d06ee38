"""The pages of a PDF, one below the other. Only those in view are drawn, and not on the window's thread."""

from __future__ import annotations

import threading
from bisect import bisect_right
from contextlib import closing
from itertools import accumulate

import pypdfium2
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from hsip_desktop.ui.jobs import Jobs

GAP = 14
_PDFIUM = threading.Lock()  # the library serves one thread at a time


def page_sizes(pdf: bytes) -> list[tuple[float, float]]:
    with _PDFIUM, closing(pypdfium2.PdfDocument(pdf)) as document:
        return [document.get_page_size(number) for number in range(len(document))]


def page_images(pdf: bytes, numbers: range, scale: float) -> dict[int, QImage]:
    images = {}
    with _PDFIUM, closing(pypdfium2.PdfDocument(pdf)) as document:
        for number in numbers:
            with closing(document[number]) as page, closing(page.render(scale=scale, prefer_bgrx=True)) as bitmap:
                pixels = bytes(bitmap.buffer)
                images[number] = QImage(
                    pixels, bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGB32
                ).copy()
    return images


class Preview(QAbstractScrollArea):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.setAccessibleName("Preview of the report")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.images: dict[int, QImage] = {}
        self._jobs = jobs
        self.show_pdf(b"", [])

    def show_pdf(self, pdf: bytes, sizes: list[tuple[float, float]]) -> None:
        self._pdf, self._sizes, self.images = pdf, sizes, {}
        self._lay_out()

    def stop(self) -> None:
        self._jobs.start_quietly(self, lambda _: None, lambda _: None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._request()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        bar = self.verticalScrollBar()
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            bar.setValue(0 if event.key() == Qt.Key.Key_Home else bar.maximum())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), "#7b8491")
            for number in self._in_view():
                width, height = (round(side * self._scale) for side in self._sizes[number])
                top = self._tops[number] - self.verticalScrollBar().value()
                place = QRect((self.viewport().width() - width) // 2, top, width, height)
                painter.fillRect(place, "white")
                if number in self.images:
                    painter.drawImage(place, self.images[number])

    def _lay_out(self) -> None:
        widest = max((width for width, _ in self._sizes), default=1.0)
        self._scale = max(self.viewport().width() - 2 * GAP, 100) / widest
        self._tops = list(accumulate((round(height * self._scale) + GAP for _, height in self._sizes), initial=GAP))
        self._requested = range(0)
        self.verticalScrollBar().setRange(0, max(self._tops[-1] - self.viewport().height(), 0))
        self.verticalScrollBar().setPageStep(self.viewport().height())
        self._request()

    def _in_view(self) -> range:
        top = self.verticalScrollBar().value()
        first, last = (bisect_right(self._tops, edge) for edge in (top, top + self.viewport().height()))
        return range(max(first - 1, 0), min(last, len(self._sizes)))

    def _request(self) -> None:
        self.viewport().update()
        pdf, numbers, scale = self._pdf, self._in_view(), self._scale * self.devicePixelRatioF()
        if numbers and numbers != self._requested:
            self._requested = numbers
            self._jobs.start_quietly(self, lambda _: page_images(pdf, numbers, scale), self._show_images)

    def _show_images(self, images: dict[int, QImage]) -> None:
        self.images = images if self._pdf else {}
        self.viewport().update()
