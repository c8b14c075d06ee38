"""`hsip new`: make a project from tables."""

from __future__ import annotations

import argparse

import pandas as pd

from hsip_desktop.project.alternatives import Alternative
from hsip_desktop.project.details import CrashCosts
from hsip_desktop.project.project import Project
from hsip_desktop.project.storage import save
from hsip_desktop.project.tables import STANDARD_CRASH_TYPES, type_column


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project")
    for name in ("locations", "alternatives", "budgets"):
        parser.add_argument(f"--{name}", required=True)
    parser.add_argument("--eligibility")
    parser.add_argument("--crash-costs", default="1200000,55000,8200")


def _read(path: str) -> pd.DataFrame:
    text = dict.fromkeys(("id", "county", "location", "alternative"), str)
    return pd.read_csv(path, dtype=text, float_precision="round_trip")


def run(arguments: argparse.Namespace) -> int:
    names = {name: type_column(name) for name in STANDARD_CRASH_TYPES} | {"source": "extra:source"}
    project = Project(
        locations=_read(arguments.locations).rename(columns=names),
        alternatives=[
            Alternative(crf=[row.pop(f"crf_{name}") for name in ("fatal", "injury", "pdo")], **row)
            for row in _read(arguments.alternatives).to_dict("records")
        ],
        eligibility=_read(arguments.eligibility) if arguments.eligibility else None,
        budgets=arguments.budgets.split(","),
        crash_costs=CrashCosts(values=arguments.crash_costs.split(",")),
    )
    save(project, arguments.project)
    return 0
