"""A small linear program that mixes the schedules seen so far, and so suggests prices for the rows."""

from __future__ import annotations

from typing import NamedTuple

import mip
import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, sum_by
from hsip_desktop.allocation.search.cbc import Units, add_row, new_model
from hsip_desktop.allocation.search.network import Network
from hsip_desktop.allocation.search.rows import Rows

BLOCKS = 24  # locations are mixed in about this many blocks, or one for each group if those are more
FIRST_PENALTY = 1e3


class Mix(NamedTuple):
    value: float  # of the best mix, less its penalties
    prices: Floats
    floors: Floats
    breaks_rows: bool


class Master:
    """A row may be broken at a penalty, so that there are prices before any mix meets the rules."""

    def __init__(self, rows: Rows, units: Units) -> None:
        self._rows, self._units, self._model = rows, units, new_model()
        parts = -(-BLOCKS // (int(rows.group.max()) + 1))
        self._block = rows.group * parts + np.arange(len(rows.group)) % parts
        self._blocks = int(self._block.max()) + 1
        self._seen: set[bytes] = set()

        model = self._model
        self.penalty = FIRST_PENALTY
        self._excesses = [model.add_var(obj=self.penalty) for _ in range(len(rows))]
        self._limits = [
            add_row(model, [excess], [-1.0], mip.LESS_OR_EQUAL, level)
            for excess, level in zip(self._excesses, (rows.levels / units.rows).tolist(), strict=True)
        ]
        self._choices = [add_row(model, [model.add_var()], [1.0], mip.EQUAL, 1) for _ in range(self._blocks)]
        self._floors = []
        for floor in rows.floors:
            unit = units.rows[floor.rows[0]]
            column = mip.Column([self._limits[row] for row in floor.rows], floor.coefficients.tolist())
            level = model.add_var(lb=-mip.INF if floor.lowest else 0, ub=floor.highest / unit, column=column)
            self._floors.append((level, unit))

    def add(self, network: Network, paths: Ints) -> bool:
        """Offer each block's part of these paths as one column. Returns whether any was new."""
        builds = paths[network.is_build[paths]]
        block, used = self._block[network.locations[network.site[builds]]], network.usage(builds)
        values = sum_by(block, network.objective[builds], self._blocks) / self._units.objective
        usage = sum_by(block[used.owner] * len(self._rows) + used.row, used.amount, self._blocks * len(self._rows))
        usage = usage.reshape(self._blocks, -1) / self._units.rows
        known = len(self._seen)
        for each in np.unique(block).tolist():
            rows = np.flatnonzero(usage[each])
            amounts = usage[each, rows]
            if (key := np.concatenate([[each, values[each]], rows, amounts]).tobytes()) not in self._seen:
                self._seen.add(key)
                constraints = [self._choices[each], *(self._limits[row] for row in rows.tolist())]
                self._model.add_var(obj=-values[each], column=mip.Column(constraints, [1.0, *amounts.tolist()]))
        return len(self._seen) > known

    def solve(self) -> Mix | None:
        """None if the linear solver fails. The prices that are already known still give a valid bound."""
        if self._model.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
            return None
        prices = np.maximum([-limit.pi for limit in self._limits], 0) * self._units.objective / self._units.rows
        floors = np.array([level.x * unit for level, unit in self._floors])
        breaks_rows = any(excess.x > 1e-7 for excess in self._excesses)
        return Mix(-self._model.objective_value * self._units.objective, prices, floors, breaks_rows)

    def raise_penalty(self) -> None:
        self.penalty *= 100
        for excess in self._excesses:
            excess.obj = self.penalty
