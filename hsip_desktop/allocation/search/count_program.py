"""The linear program of a core, under limits on how many of an alternative are built by some year."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import mip
import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, Mask
from hsip_desktop.allocation.search.cbc import add_row
from hsip_desktop.allocation.search.core import Core
from hsip_desktop.allocation.search.pricing import Priced

MISS_PENALTY = 1e3  # a limit may be missed at this price, so that every node has prices
NO_LIMIT = 1e7


class Count(NamedTuple):
    """Of the builds of one alternative, from the first year through `year`."""

    alternative: int
    year: int

    @property
    def cells(self) -> tuple[int, slice]:
        """Its part of a table by alternative and year."""
        return self.alternative, slice(self.year + 1)


CountLimits = Mapping[Count, tuple[float, float]]


class Relaxed(NamedTuple):
    value: float  # of the core's best fractional plan
    counts: Floats  # (A, N)
    bound: float  # on every plan of allowed arcs, in the core or not
    values: Floats  # of all arcs, at the prices that give this bound


class CountProgram:
    def __init__(self, priced: Priced, kept: Mask, allowed: Mask) -> None:
        self._priced, self._allowed, self._core = priced, allowed, Core(priced, kept, with_tallies=True)
        self._program = self._core.program()
        for tally in self._program.tallies:
            tally.ub = NO_LIMIT
        self._rows: dict[Count, tuple[mip.Var, mip.Constr]] = {}
        self._limits: CountLimits = {}

    def solve(self, limits: CountLimits) -> Relaxed | None:
        """None if the linear solver fails."""
        for count in sorted({*limits, *self._limits}):
            if limits.get(count) != self._limits.get(count):
                total = self._row(count)[0]
                total.lb, total.ub = limits.get(count, (0, NO_LIMIT))
        self._limits, model = limits, self._program.model
        if model.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
            return None
        counts = self._core.count_table(np.array([tally.x for tally in self._program.tallies]))
        return Relaxed(self._core.worth(model.objective_value), counts, *self._priced_everywhere(counts.shape))

    def plan(self) -> Ints | None:
        """The last solution, unless it builds part of a project."""
        return self._core.plan_in(self._program.builds)

    def _row(self, count: Count) -> tuple[mip.Var, mip.Constr]:
        if count not in self._rows:
            model, (batches, fixed) = self._program.model, self._core.batches_in(count.cells)
            total, over, under = (model.add_var(obj=cost) for cost in (0, MISS_PENALTY, MISS_PENALTY))
            variables = [total, over, under, *(self._program.tallies[batch] for batch in batches)]
            self._rows[count] = total, add_row(model, variables, [-1, -1, 1, *[1] * len(batches)], mip.EQUAL, -fixed)
        return self._rows[count]

    def _priced_everywhere(self, shape: tuple[int, ...]) -> tuple[float, Floats]:
        """The program's prices, put on the whole network. The bound holds whatever they are."""
        network, units = self._priced.network, self._priced.units
        prices = np.maximum([-limit.pi for limit in self._program.limits], 0) * units.objective / units.rows
        fees, bound = np.zeros(shape), network.rows.constant + network.rows.headroom(prices)
        for count, (low, high) in self._limits.items():
            fee = -self._rows[count][1].pi * units.objective
            if fee < 0 or high < NO_LIMIT:
                fees[count.cells] += fee
                bound += fee * (low if fee < 0 else high)
        rates = network.rows.with_fees(network.rows.rates(prices), fees)
        values = np.where(self._allowed, network.values(rates), -np.inf)
        return bound + float(network.best_values(values).sum()), values
