"""Turn prices into plans, also where equity leaves the prices no guide, or asks for a floor that no plan reaches."""

from __future__ import annotations

import dataclasses

import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints
from hsip_desktop.allocation.rulebook import Rulebook
from hsip_desktop.allocation.rules.kinds import Amount, Limit
from hsip_desktop.allocation.search.beam import Breadth, rounded_plan
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.pricing import Priced, Pricing
from hsip_desktop.allocation.search.repair import repaired
from hsip_desktop.allocation.search.rows import Rows
from hsip_desktop.allocation.search.schedules import second_best_losses

WARMTHS = (2.0, 0.7)
THRIFT = 0.01  # as a share of what a dollar typically earns
MOSTLY_TIED = 0.25
MUCH_BETTER = (0.05, 0.005)  # at first, and later
FLOOR_CUTS = (0.002, 0.02, 0.1, 0.3)  # after each failure, below what was reached


class Rounding:
    def __init__(self, rulebook: Rulebook, incumbent: Incumbent) -> None:
        self._rulebook, self._incumbent = rulebook, incumbent
        self._random = np.random.default_rng(0)

    def tie_broken(self, priced: Priced) -> Priced | None:
        """Where equity and not money limits a county, all its projects tie. A small charge on cost then ranks them,
        and leaves the money that is not needed unspent. None if few locations tie."""
        rows = priced.network.rows
        if not rows.floors or np.mean(second_best_losses(priced) <= priced.tie) < MOSTLY_TIED:
            return None
        thrift = THRIFT * priced.units.objective / priced.units.dollars
        return Pricing(Rows(rows.candidates, self._rulebook, thrift), self._incumbent).run()

    def round(self, priced: Priced, effort: int, warmths: tuple[float, ...] = WARMTHS) -> None:
        rows = priced.network.rows
        counties = len(rows.candidates.problem.counties) if rows.floors else 1
        sites, width = max(80 // counties, 12) * 2**effort, (100 if counties > 10 else 300) * 3**effort
        breadths = [Breadth(sites, 8 * 2 ** min(effort, 2), width, warmth) for warmth in warmths]
        plans = [self._rounded(priced, breadth) for breadth in breadths]
        if plans[0] is not None:
            self._mend(priced, plans[0], breadths[0], MUCH_BETTER[min(effort, 1)])

    def round_within(self, priced: Priced, counts: Ints) -> None:
        """Price and round the problem again, with no more of each alternative in each year than `counts`."""
        caps = [
            Limit("", "", (Amount("projects", range(year, year + 1), None, np.array([alternative])),), int(count))
            for (alternative, year), count in np.ndenumerate(counts)
        ]
        rulebook = dataclasses.replace(self._rulebook, limits=(*self._rulebook.limits, *caps))
        capped = Pricing(Rows(priced.network.rows.candidates, rulebook), self._incumbent).run()
        self.round(capped, 1, WARMTHS[:1])

    def _rounded(self, priced: Priced, breadth: Breadth) -> Ints | None:
        """Offers a plan, and returns it if it breaks a rule."""
        incumbent = self._incumbent
        plan = None if incumbent.is_done() else rounded_plan(priced, breadth, incumbent.is_done)
        return None if plan is None or incumbent.offer(plan) else plan

    def _mend(self, priced: Priced, plan: Ints, breadth: Breadth, margin: float) -> None:
        """Mending is slow, so it is only for a plan that is better than the best by `margin`. The prices' floors rest
        on fractions of projects, so where no mending lifts a county to a floor, the floor comes down."""
        incumbent = self._incumbent
        for cut in FLOOR_CUTS:
            worth = incumbent.value_of(plan)
            if incumbent.value > worth - margin * abs(worth):
                return
            priced, plan = repaired(priced, plan, incumbent, self._random)
            if incumbent.offer(plan) or not len(priced.floors) or incumbent.is_done():
                return
            floors = np.minimum(priced.floors, _floors_of(priced, plan)) * (1 - cut)
            priced = Pricing(priced.network.rows.with_floors_at_most(floors), incumbent).run()
            if (lower := self._rounded(priced, breadth)) is None:
                return
            plan = lower


def _floors_of(priced: Priced, plan: Ints) -> Floats:
    """The least that any county gets, in each spread."""
    rows = priced.network.rows
    slack = rows.levels - priced.network.total_usage(priced.network.paths_of(plan))
    return np.array([slack[floor.rows[floor.coefficients > 0]].min() for floor in rows.floors])
