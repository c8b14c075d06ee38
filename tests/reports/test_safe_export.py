"""Whatever goes wrong in an export, the earlier file stays whole and nothing else is left in its folder."""

import errno
import os
from pathlib import Path

import pytest

from hsip_desktop.analysis.outcome import evaluate
from hsip_desktop.errors import Cancelled, FileError, InputError
from hsip_desktop.progress import Monitor
from hsip_desktop.reports.geojson import write_geojson
from hsip_desktop.reports.pdf.report import render_pdf, write_pdf
from hsip_desktop.reports.workbook import write_workbook
from tests.reports.plans import mapped_project, out_of_date_project
from tests.small_plan import small_outcome, small_project, with_result

reports = pytest.mark.parametrize("write", [write_pdf, write_workbook])
all_exports = pytest.mark.parametrize("write", [write_pdf, write_workbook, write_geojson])


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "last year"
    path.write_bytes(b"the earlier file")
    yield path
    assert path.read_bytes() == b"the earlier file"
    assert list(tmp_path.iterdir()) == [path]


@reports
def test_an_out_of_date_plan_is_refused(write, target):
    with pytest.raises(InputError, match='The plan of "Base" is out of date'):
        write(evaluate(out_of_date_project()), target)


@reports
def test_a_search_that_found_no_plan_is_refused(write, target):
    project = with_result(small_project(()), status="infeasible", has_plan=False)
    with pytest.raises(InputError, match="No plan can meet all the rules"):
        write(evaluate(project), target)


@all_exports
def test_a_read_only_file(write, target):
    target.chmod(0o444)
    with pytest.raises(FileError, match=r"Cannot write .*last year: .*read-only"):
        write(evaluate(mapped_project()), target)


@all_exports
@pytest.mark.parametrize(
    ("owner", "step", "number", "message"),
    [(Path, "replace", errno.EACCES, "another program has it open"), (os, "fsync", errno.ENOSPC, "the disk is full")],
    ids=["locked", "full"],
)
def test_a_locked_file_or_a_full_disk(write, owner, step, number, message, target, monkeypatch):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(owner, step, fail)
    with pytest.raises(FileError, match=message):
        write(evaluate(mapped_project()), target)


def test_progress_never_goes_back():
    heard = []
    render_pdf(small_outcome(), monitor=Monitor(heard.append))
    fractions = [each.fraction for each in heard]
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)


@pytest.mark.parametrize(("write", "stage"), [(write_pdf, "Drawing page 2"), (write_workbook, "Writing Projects")])
def test_stopping_halfway(write, stage, target):
    monitor = Monitor(lambda progress: progress.stage.startswith(stage) and monitor.stop.set())
    with pytest.raises(Cancelled):
        write(small_outcome(), target, monitor=monitor)
