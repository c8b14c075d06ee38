"""A named set of settings, with what was found under them."""

from __future__ import annotations

from pydantic import Field

from hsip_desktop.project.curves import Curve
from hsip_desktop.project.record import Name, Record
from hsip_desktop.project.results import Result
from hsip_desktop.project.settings import Settings


class Scenario(Record):
    name: Name = "Base"
    settings: Settings = Field(default_factory=Settings)
    result: Result | None = None
    curves: tuple[Curve, ...] = ()
