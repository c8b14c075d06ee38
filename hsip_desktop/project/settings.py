"""How one scenario values plans and which rules it sets, and the four policies as presets."""

from __future__ import annotations

from typing import Literal, get_args

from pydantic import Field

from hsip_desktop.errors import InputError
from hsip_desktop.project.agency_rules import MustBuild, NeverBuild, SpendingLimit
from hsip_desktop.project.limits import MAX_ACTIVE
from hsip_desktop.project.record import Rate, Record

Policy = Literal["economic", "urgency", "equity", "dominance"]
POLICIES: tuple[Policy, ...] = get_args(Policy)
POLICY_NAMES: dict[Policy, str] = {
    "economic": "Economic competitiveness",
    "urgency": "Relative urgency",
    "equity": "Equity in outcome",
    "dominance": "Pure dominance",
}
STUDY_EQUITY_RATIO = 3.0


class Settings(Record):
    """The defaults are the study's."""

    objective: Literal["benefit", "net_benefit", "severe_crashes"] = "benefit"
    count_benefits: Literal["period", "life"] = "period"
    crash_growth: Rate = 0.0
    discount_rate: Rate = 0.0
    inflation_rate: Rate = 0.0

    budget_rule: Literal["annual", "carry", "period"] = "carry"
    budget_factor: float = Field(default=1.0, ge=0, le=100)
    max_active: int = Field(default=1, ge=1, le=MAX_ACTIVE)

    urgency: bool = False
    urgency_threshold: Literal["mean", "percentile", "score"] = "mean"
    urgency_percentile: float = Field(default=50.0, ge=0, le=100)
    urgency_score: float = Field(default=0.0, ge=0)

    equity_ratio: float | None = Field(default=None, ge=1, le=10_000)
    equity_of: Literal["benefit", "spending"] = "benefit"
    equity_over: Literal["period", "year"] = "period"
    equity_weight: Literal["none", "population", "crash_cost"] = "none"
    equity_exempt: tuple[str, ...] = ()

    must_build: tuple[MustBuild, ...] = ()
    never_build: tuple[NeverBuild, ...] = ()
    min_benefit_cost: float | None = Field(default=None, ge=0)
    max_new_projects: int | None = Field(default=None, ge=0, le=10**9)
    spending_limits: tuple[SpendingLimit, ...] = ()

    gap: float = Field(default=0.001, ge=0, le=1)
    time_limit: float = Field(default=30.0, gt=0, le=1e6)

    def with_policy(self, policy: Policy) -> Settings:
        """Switch on one policy and switch off the others. A ratio or a number already chosen for it is kept."""
        if policy not in POLICIES:
            raise InputError(f'"{policy}" is not a policy. Choose one of {", ".join(POLICIES)}.')
        return self.replace(
            urgency=policy == "urgency",
            equity_ratio=(self.equity_ratio or STUDY_EQUITY_RATIO) if policy == "equity" else None,
            max_active=max(self.max_active, 2) if policy == "dominance" else 1,
        )

    @property
    def policies(self) -> tuple[Policy, ...]:
        """The policies that these settings combine."""
        switched_on = (False, self.urgency, self.equity_ratio is not None, self.max_active > 1)
        return tuple(policy for policy, on in zip(POLICIES, switched_on, strict=True) if on) or ("economic",)
