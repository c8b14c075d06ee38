"""Trade-off curves, kept with their scenario so that a report can show them."""

from __future__ import annotations

from typing import Literal

from hsip_desktop.project.record import Record
from hsip_desktop.project.results import Result


class CurvePoint(Record):
    """`setting` is the budget factor or the equity ratio that was solved."""

    setting: float
    result: Result


class Curve(Record):
    """`fingerprint` is that of the scenario that the curve was traced around."""

    kind: Literal["budget", "equity"]
    fingerprint: str
    points: tuple[CurvePoint, ...]
