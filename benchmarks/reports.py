"""How long the PDF and the workbook take to write, beside the solve that they report on.

python benchmarks/reports.py
"""

from __future__ import annotations

import tempfile
import time
from functools import partial
from pathlib import Path

from hsip_desktop.allocation.solve import solve
from hsip_desktop.analysis.outcome import evaluate
from hsip_desktop.reports.options import SECTION_TITLES
from hsip_desktop.reports.pdf.report import write_pdf
from hsip_desktop.reports.workbook import write_workbook
from hsip_desktop.samples import open_sample

EXPORTS = {
    "PDF, summary page": partial(write_pdf, sections=()),
    "PDF, usual sections": write_pdf,
    "PDF, with county pages": partial(write_pdf, sections=SECTION_TITLES),
    "Workbook": write_workbook,
}


def main() -> None:
    print("| Sample | Projects | Export | Seconds | Times the solve | Megabytes |\n|---|--:|---|--:|--:|--:|")
    for key in ("michigan-80", "statewide"):
        project = open_sample(key)
        result = solve(project, project.scenario().settings)
        outcome = evaluate(project, project.scenario().replace(result=result))
        for name, write in EXPORTS.items():
            with tempfile.TemporaryDirectory() as folder:
                path, began = Path(folder) / "export", time.perf_counter()
                write(outcome, path)
                seconds, size = time.perf_counter() - began, path.stat().st_size / 1e6
            measured = f"{seconds:.2f} | {seconds / result.seconds:.1f} | {size:.2f}"
            print(f"| {key} | {len(result.plan):,} | {name} | {measured} |")


if __name__ == "__main__":
    main()
