"""The foot of the window: the progress of the running job, the latest message, and where the project is saved."""

from __future__ import annotations

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QProgressBar

from hsip_desktop.formatting import gap_percent, short_dollars
from hsip_desktop.ui.document import Document
from hsip_desktop.ui.jobs import Job
from hsip_desktop.ui.widgets.controls import button, row
from hsip_desktop.ui.widgets.text import ElidedLabel, Label, tooltip

MESSAGE_MS = 10_000


class JobBar(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setObjectName("job_bar")
        self._document, self._jobs = document, document.jobs
        self.saved = ElidedLabel(role="caption")
        self.status, self.message, self.clock = ElidedLabel(), ElidedLabel(), Label(role="muted")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedSize(180, 6)
        self.stop = button("Stop", document.jobs.stop)
        self.stop.setToolTip("Ctrl+.")
        layout = row(self.status, self.message, self.saved, self.bar, self.clock, self.stop)
        layout.setStretch(0, 2)
        layout.setStretch(1, 1)
        layout.setSpacing(14)
        layout.setContentsMargins(16, 2, 14, 2)
        self.setLayout(layout)
        self.setFixedHeight(self.fontMetrics().height() + 13)
        self._ticker, self._fader = QTimer(self, interval=100), QTimer(self, singleShot=True, interval=MESSAGE_MS)
        self._ticker.timeout.connect(self._update)
        self._fader.timeout.connect(self.message.clear)
        document.jobs.busy_changed.connect(self._busy_changed)
        document.notified.connect(self._say)
        document.replaced.connect(self.message.clear)
        document.undo_stack.cleanChanged.connect(self.show_file)
        self._busy_changed(False)

    def show_file(self) -> None:
        path, is_clean = self._document.path, self._document.undo_stack.isClean()
        state = "Saved in" if is_clean else "Changed since it was saved in"
        self.saved.setText(f"{state} {path.name}" if path else "Not saved to a file yet")
        self.saved.setToolTip(tooltip(str(path or "")))

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self.message.setToolTip(tooltip(text))
        self._fader.start()

    def _busy_changed(self, busy: bool) -> None:
        for widget in (self.status, self.bar, self.clock, self.stop):
            widget.setVisible(busy)
        self.saved.setVisible(not busy)
        self.message.clear()
        self._ticker.start() if busy else self._ticker.stop()
        self._update()

    def _update(self) -> None:
        if job := self._jobs.current:
            fraction = job.progress.fraction
            self.status.setText(_status(job))
            self.bar.setMaximum(0 if fraction is None else 1000)
            self.bar.setValue(round(1000 * (fraction or 0)))
            self.clock.setText(f"{time.monotonic() - job.began:.0f} s")
            self.stop.setText(job.stop_label)
            self.stop.setEnabled(not job.monitor.stop.is_set())


def _status(job: Job) -> str:
    progress = job.progress
    parts = [f"{job.title}…", "Stopping" if job.monitor.stop.is_set() else progress.stage]
    if progress.benefit is not None:
        within = "" if progress.gap is None else f", within {gap_percent(progress.gap)} of the best possible"
        parts.append(f"Best so far {short_dollars(progress.benefit)}{within}")
    return "   ·   ".join(filter(None, parts))
