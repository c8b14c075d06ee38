"""How long the window stalls with a statewide project.

    python benchmarks/window.py [--locations 25000]

For each action this prints the mean time until it is done, and the longest stall: the longest time for which the
window could not answer the user, by the clock and by the CPU time of the window's thread. Use a real display or Xvfb.
"""

from __future__ import annotations

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QAbstractScrollArea, QTabWidget

import hsip_desktop
from hsip_desktop.project.storage import save
from hsip_desktop.synthetic import synthetic_project
from hsip_desktop.ui.app import create_application, warm_up
from hsip_desktop.ui.folders import HOME_VARIABLE
from hsip_desktop.ui.main_window import MainWindow
from hsip_desktop.ui.pages.registry import PAGES

FILTERS = ("1", "12", "county 12", "")
START_UP = """
from hsip_desktop.ui.app import create_application
application = create_application()
from hsip_desktop.ui.main_window import MainWindow
window = MainWindow()
window.show()
application.processEvents()
print(flush=True)
window.close()
"""


def measure(window: MainWindow, name: str, *steps: Callable[[], object], at_once: bool = False) -> None:
    """Take one step at a time, letting the window paint and finish its background work after each."""
    beats, waiting, loop = [(time.perf_counter(), time.thread_time())], list(steps), QEventLoop()
    stepping, idle_beats = False, 0

    def step() -> None:
        nonlocal stepping
        try:
            waiting.pop(0)()
        finally:
            stepping = False

    def beat() -> None:
        nonlocal stepping, idle_beats
        beats.append((time.perf_counter(), time.thread_time()))
        idle_beats = idle_beats + 1 if window.document.jobs.idle and not stepping else 0
        if idle_beats > 3 and waiting:
            stepping = True
            QTimer.singleShot(0, step)
        elif idle_beats > 3:
            loop.quit()

    if at_once:  # without waiting for the work that is under way
        step()
    heart = QTimer(interval=2)
    heart.timeout.connect(beat)
    heart.start()
    loop.exec()
    heart.stop()
    clock, cpu = (max(later[n] - earlier[n] for earlier, later in pairwise(beats)) for n in (0, 1))
    print(f"{name:<34}{(beats[-1][0] - beats[0][0]) / len(steps):>8.2f}{clock:>9.3f}{cpu:>12.3f}", flush=True)


def scrolling(view: QAbstractScrollArea) -> list[Callable[[], object]]:
    bar = view.verticalScrollBar()
    return [partial(bar.setValue, bar.maximum() * part // 8) for part in range(1, 9)]


def use_sheet(window: MainWindow, name: str, panel: Any, edited: str, text: str) -> None:
    timed, model = partial(measure, window), panel.model
    column = [field.key for field in model.sheet.fields].index(edited)
    timed(f"{name}: scroll", *scrolling(panel.view))
    timed(f"{name}: sort", *(partial(panel.view.sortByColumn, n, Qt.SortOrder.DescendingOrder) for n in range(5)))
    timed(f"{name}: filter", *(partial(panel.filter.setText, words) for words in FILTERS))
    timed(f"{name}: select all", panel.view.selectAll, panel.view.clearSelection)
    timed(f"{name}: edit", *(partial(model.enter, {(row, column): text}) for row in range(3)))
    timed(f"{name}: delete a row", partial(panel.view.selectRow, 0), panel.delete_rows)
    timed(f"{name}: undo", *[window.document.undo_stack.undo] * 4)


def use_grid(window: MainWindow, page: Any) -> None:
    timed, grid = partial(measure, window), page.grid
    sort = grid.view.horizontalHeader().setSortIndicator
    timed("Grid: scroll", *scrolling(grid.view))
    timed("Grid: filter", *(partial(grid.search.setText, words) for words in FILTERS))
    timed("Grid: sort", *(partial(sort, n, Qt.SortOrder.DescendingOrder) for n in (0, 1, 2, 7, -1)))
    timed("Grid: select a location", *(partial(grid.view.selectRow, row) for row in range(3)))
    timed("Grid: edit by hand", lambda: page.commands().remove())
    timed("Grid: undo", window.document.undo_stack.undo)


def run(window: MainWindow, path: Path) -> None:
    document, timed = window.document, partial(measure, window)

    def page(key: str) -> Any:
        return window.show_page(key)

    timed("Load the charts, after launch", warm_up)
    timed("Open", partial(window.files.open, path))
    document.optimize()
    loop = QEventLoop()
    QTimer.singleShot(800, loop.quit)
    loop.exec()
    timed("Stop a search", document.jobs.stop, at_once=True)
    document.undo_stack.undo()
    timed("Optimize", document.optimize)
    timed("Save", window.files.save)
    timed("Open with its plan", partial(window.files.open, path))
    for entry in PAGES:
        timed(f"Show {entry.label}", partial(page, entry.key))
        tabs: list[QTabWidget] = list(window.workspace.page.findChildren(QTabWidget))
        for each in tabs[:1]:
            timed("  its tabs", *(partial(each.setCurrentIndex, n) for n in [*range(1, each.count()), 0]))
    use_grid(window, page("allocation"))
    page("summary").tabs.setCurrentIndex(4)
    timed("Summary: filter", *(lambda words=words: page("summary").tab.view.filter.setText(words) for words in FILTERS))
    use_sheet(window, "Locations", page("locations").panels[0], "fatal", "3")
    if document.project.eligibility is None:
        page("eligibility").list_every_pair()
    use_sheet(window, "Eligibility", page("eligibility").panel, "capital_cost", "1000")
    page("budget")
    timed("Change the budget", partial(document.edit, "Budget", document.project.replace(budgets=(5e7,) * 5)))
    timed("Autosave", window.files.autosave.save_soon)
    document.undo_stack.setClean()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--locations", type=int, default=25_000)
    locations = parser.parse_args().locations
    compileall.compile_dir(Path(hsip_desktop.__file__).parent, quiet=2)  # as it is in an installed copy
    with tempfile.TemporaryDirectory() as folder:
        os.environ[HOME_VARIABLE] = folder
        began = time.perf_counter()
        with subprocess.Popen([sys.executable, "-c", START_UP], stdout=subprocess.PIPE) as child:
            child.stdout.readline()  # type: ignore[union-attr]
            print(f"From launch to the start page: {time.perf_counter() - began:.2f} s\n")
        path = Path(folder) / "statewide.hsip"
        save(synthetic_project(locations, 83), path)
        create_application()
        window = MainWindow()
        window.resize(1366, 700)
        window.show()
        print(f"{'Seconds':<34}{'done in':>8}{'stall':>9}{'stall, CPU':>12}")
        run(window, path)
        window.close()


if __name__ == "__main__":
    main()
