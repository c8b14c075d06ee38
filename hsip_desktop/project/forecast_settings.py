"""How crash history becomes expected crashes."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from hsip_desktop.project.record import CalendarYear, Rate, Record


class OwnSpf(Record):
    """Crashes a year = exp(a + b ln AADT major + c ln AADT minor), with overdispersion k."""

    a: float = Field(ge=-50, le=50)
    b: float = Field(default=0.0, ge=-5, le=5)
    c: float = Field(default=0.0, ge=-5, le=5)
    k: float = Field(ge=0, le=100)


class ForecastSettings(Record):
    method: Literal["empirical_bayes", "average", "own"] = "empirical_bayes"
    spf: Literal["fitted", "hsm", "own"] = "fitted"
    own_spf: OwnSpf | None = None
    history_years: tuple[CalendarYear, CalendarYear] | None = None
    traffic_growth: Rate = 0.0
