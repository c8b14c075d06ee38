import json
import os
import subprocess
import sys

import openpyxl
import pytest

from hsip_desktop.cli.main import main
from hsip_desktop.project.agency_rules import MustBuild
from hsip_desktop.project.storage import save
from tests.reports.plans import mapped_project
from tests.reports.reading import Pdf
from tests.small_plan import small_project


@pytest.fixture
def hsip_report(tmp_path, monkeypatch, capsys):
    """Saves a project and reports on it. Gives the exit status and what was said on standard error."""
    monkeypatch.chdir(tmp_path)

    def run(project, *words):
        save(project, "plan.hsip")
        before = (tmp_path / "plan.hsip").read_bytes()
        status, said = main(["report", "plan.hsip", *words]), capsys.readouterr()
        assert said.out == (f"{words[0]}\n" if status == 0 else "")
        assert (tmp_path / words[0]).exists() == (status == 0)
        assert (tmp_path / "plan.hsip").read_bytes() == before
        return status, said.err

    return run


def test_the_suffix_chooses_the_format_and_a_current_plan_is_not_solved_again(hsip_report, tmp_path):
    for name in ("out.PDF", "out.xlsx", "out.geojson"):
        status, said = hsip_report(mapped_project(), name)
        assert status == 0
        assert "solved first" not in said
    assert "Benefit of this plan $1,150,000" in Pdf((tmp_path / "out.PDF").read_bytes()).text
    assert "Arithmetic" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
    assert len(json.loads((tmp_path / "out.geojson").read_bytes())["features"]) == 3


def test_an_out_of_date_plan_is_solved_first(hsip_report, tmp_path):
    # $20,000 buys only paint, which earns most at Elm: a tenth of $1,000,000.
    status, said = hsip_report(small_project().replace(budgets=(20_000,)), "out.pdf")
    assert status == 0
    assert "solved first" in said
    assert "Benefit of this plan $100,000" in Pdf((tmp_path / "out.pdf").read_bytes()).text


def test_sections_and_paper(hsip_report, tmp_path):
    _, said = hsip_report(small_project(), "out.pdf", "--sections", "map,county-pages", "--paper", "A4")
    assert '"Map" is left out. The locations have no coordinates.' in said
    pages = Pdf((tmp_path / "out.pdf").read_bytes()).reader.pages
    assert [round(page.mediabox.height) for page in pages] == [842] * 3


def test_no_plan_gives_status_1_and_no_file(hsip_report):
    project = small_project(must_build=[MustBuild(location="elm", alternative="S")]).replace(budgets=(20_000,))
    status, said = hsip_report(project, "out.pdf")
    assert status == 1
    assert "out.pdf was not written" in said


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["out.docx"], "End it in .pdf, .xlsx or .geojson"),
        (["nowhere/out.pdf"], "its folder does not exist"),
        (["out.pdf", "--sections", "charts"], 'There is no section "charts"'),
        (["out.pdf", "--scenario", "Other"], 'no scenario "Other"'),
        (["out.geojson"], "nothing to map"),
    ],
)
def test_bad_usage_gives_status_2(hsip_report, words, message):
    status, said = hsip_report(small_project(), *words)
    assert status == 2
    assert message in said


def test_it_needs_no_display_and_no_qt(tmp_path):
    save(small_project(), tmp_path / "plan.hsip")
    script = (
        "import sys; sys.modules['PySide6'] = None; from hsip_desktop.cli.main import main; "
        "sys.exit(main(['report', *sys.argv[1:]]))"
    )
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    subprocess.run([sys.executable, "-c", script, tmp_path / "plan.hsip", tmp_path / "out.pdf"], env=bare, check=True)
    assert "$1.15M" in Pdf((tmp_path / "out.pdf").read_bytes()).pages[0]
