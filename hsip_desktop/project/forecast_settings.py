"""How crash history becomes expected crashes."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from hsip_desktop.project.record import CalendarYear, Rate, Record

HsmSiteType = Literal["3ST", "3SG", "4ST", "4SG"]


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
    assumed_site_type: HsmSiteType | None = None  # for the HSM's SPFs, where a location's own type is not one of these

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.spf == "own" and self.own_spf is None:
            raise ValueError("your own SPF needs its coefficients a, b and c, and its overdispersion k")
        if self.history_years and self.history_years[0] > self.history_years[1]:
            raise ValueError("the first year of the history is after the last")
        return self
