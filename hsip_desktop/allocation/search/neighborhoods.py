"""Improve a plan by giving CBC some locations at a time, with the plan kept everywhere else."""

from __future__ import annotations

import numpy as np

from hsip_desktop.allocation.arrays import Ints, Mask
from hsip_desktop.allocation.search.cbc import Units
from hsip_desktop.allocation.search.core import Core, Effort
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.pricing import Priced

BUILDS = (100, 180)  # the least and the most that one try offers
FREED_SHARE = 0.4  # of the locations
NOISE = (0.01, 0.03)  # on the builds' priced values, as a share of the open gap, so that each try offers others
NODES = 500
PATIENCE = 8  # fruitless tries, after which a slightly worse plan is taken as the new start
SETBACK = 0.1  # about how much worse, as a share of the open gap


class Neighborhoods:
    def __init__(self, units: Units, incumbent: Incumbent) -> None:
        self._units, self._incumbent = units, incumbent
        self._random = np.random.default_rng(0)
        self._plan: Ints = np.zeros(0, dtype=np.int64)
        self._record, self._fruitless = -np.inf, 0

    def explore(self, priced: Priced, tries: int) -> None:
        """Each try that improves on the best plan earns one more."""
        network, incumbent = priced.network, self._incumbent
        while tries and incumbent.plan is not None and not incumbent.is_done():
            if incumbent.value > self._record:
                self._plan, self._record, self._fruitless = incumbent.plan, incumbent.value, 0
            else:
                tries -= 1
            if not network.included[self._plan].all():
                return
            self._try(priced, priced.bound - incumbent.value)

    def _try(self, priced: Priced, gap: float) -> None:
        network, paths = priced.network, priced.network.paths_of(self._plan)
        kept = self._offered(priced, gap)
        kept[paths] = True
        core, above = Core(network, self._units, kept), network.rows.constant + float(network.objective[paths].sum())
        self._fruitless += 1
        if is_stuck := self._fruitless > PATIENCE:
            core.refuse(self._plan)
            above = min(above, self._record - SETBACK * gap * self._random.exponential())
        plan = core.solve(Effort(NODES, self._incumbent.seconds_left, above, 0)).plan
        if plan is not None and not np.array_equal(plan, self._plan) and self._incumbent.offer(plan):
            self._plan, self._fruitless = plan, PATIENCE // 2 if is_stuck else 0

    def _offered(self, priced: Priced, gap: float) -> Mask:
        network, random = priced.network, self._random
        noise = random.normal(0, gap * random.uniform(*NOISE), len(network))
        losses = network.losses(priced.values + noise * network.is_build)
        is_freed = (random.random(len(network.start)) < FREED_SHARE)[network.site]
        doubtful = np.sort(losses[is_freed & network.is_build & (losses > priced.tie)])
        return is_freed & (losses <= doubtful[: random.integers(*BUILDS)].max(initial=priced.tie))
