"""The parts of a project that are neither tables nor scenarios."""

from __future__ import annotations

from typing import Self

from pydantic import Field, model_validator

from hsip_desktop.project.record import Dollars, Record
from hsip_desktop.project.severity import KABCO, STUDY_CRASH_COSTS, THREE_CLASS, Scale


class CrashCosts(Record):
    """The cost of one crash of each class, worst first. Their number sets the project's severity scale."""

    values: tuple[Dollars, ...] = STUDY_CRASH_COSTS
    source: str = "Southeast Michigan study (Mishra, Sharma, Golias and Boyles)"

    @model_validator(mode="after")
    def _one_cost_for_each_class(self) -> Self:
        if len(self.values) not in (len(THREE_CLASS), len(KABCO)):
            raise ValueError("give three crash costs (fatal, injury, PDO) or five (K, A, B, C, O)")
        if self.values[-1] < 1:
            raise ValueError("a PDO crash must cost at least $1, since urgency scores are counted in PDO crashes")
        return self

    @property
    def scale(self) -> Scale:
        return KABCO if len(self.values) == len(KABCO) else THREE_CLASS


class About(Record):
    """What reports say about the project. None of it changes a plan."""

    name: str = "Untitled program"
    agency: str = ""
    notes: str = ""
    data_source: str = ""
    synthetic: str = ""  # says which data are synthetic; shown wherever the project is
    logo: str = ""  # a PNG or JPEG file, in base64
    federal_share: float = Field(default=0.9, ge=0, le=1)


class Boundary(Record):
    """An outline for the map: lines of (longitude, latitude) points."""

    name: str = ""
    lines: tuple[tuple[tuple[float, float], ...], ...]
