"""The self-test makes its own Qt application and changes the environment, so it runs in a process of its own."""

import os
import subprocess
import sys

import openpyxl
import pypdf

from hsip_desktop.cli import self_test
from hsip_desktop.cli.main import main
from hsip_desktop.project.storage import load
from hsip_desktop.ui.pages.registry import PAGES


def run_self_test(home, *arguments, first=""):
    code = f"import sys\n{first}\nfrom hsip_desktop.cli.main import main\nsys.exit(main())"
    environment = os.environ | {"HSIP_DESKTOP_HOME": str(home)}
    command = [sys.executable, "-c", code, "self-test", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, timeout=300)


def test_it_passes_and_keeps_what_it_wrote(tmp_path):
    kept, home = tmp_path / "Año próximo", tmp_path / "home"
    done = run_self_test(home, "--keep", kept)

    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.endswith("This installation works.\n")
    plan = load(kept / "project.hsip").scenario().result.plan
    assert sorted((build.location, build.alternative) for build in plan) == [("1", "Signs"), ("2", "Signs")]
    assert "$700,000" in "".join(page.extract_text() for page in pypdf.PdfReader(kept / "report.pdf").pages)
    assert openpyxl.load_workbook(kept / "report.xlsx").sheetnames
    assert {path.stem for path in kept.glob("*.png")} == {"start", *(page.key for page in PAGES)}
    assert not home.exists()


def test_a_fault_that_qt_swallows_fails_it(tmp_path):
    fault = "from hsip_desktop.ui.pages.map import MapPage\nMapPage.refresh = lambda self: 1 / 0"
    done = run_self_test(tmp_path, first=fault)

    assert done.returncode == 1
    assert done.stdout.endswith("FAILED  Show every page of the window\n")
    assert "ZeroDivisionError" in done.stderr


def test_a_missing_solver_library_fails_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PMIP_CBC_LIBRARY", str(tmp_path / "missing"))

    assert main(["self-test"]) == 1
    said = capsys.readouterr()
    assert said.out.endswith("FAILED  Find the best plan\n")
    assert "CBC library could not be loaded" in said.err


def test_a_wrong_benefit_fails_it(monkeypatch, capsys):
    monkeypatch.setattr(self_test, "BUDGET", 70_000)  # buys the signal alone

    assert main(["self-test"]) == 1
    assert "The solver gave $640,000" in capsys.readouterr().err


def test_it_writes_into_no_folder_that_exists(tmp_path, capsys):
    (tmp_path / "project.hsip").write_text("mine")

    assert main(["self-test", "--keep", str(tmp_path)]) == 2
    assert "Name a new folder" in capsys.readouterr().err
    assert (tmp_path / "project.hsip").read_text() == "mine"
