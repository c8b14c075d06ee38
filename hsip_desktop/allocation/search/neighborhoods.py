"""Improve a plan by giving CBC some locations at a time, with the plan kept everywhere else."""

from __future__ import annotations

import numpy as np

from hsip_desktop.allocation.arrays import Ints
from hsip_desktop.allocation.search.core import Core, Effort
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.nearby import nearby_arcs, some_sites
from hsip_desktop.allocation.search.pricing import Priced

COUNTIES = 4  # that take part in one try, under equity
NODES = 200
SLIGHT = 0.05  # of the open gap
PATIENCE = 8  # fruitless tries, after which a slightly worse plan is taken as the new start
SETBACK = 0.1  # about how much worse, as a share of the open gap


class Neighborhoods:
    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._random = incumbent, np.random.default_rng(0)
        self._plan: Ints = np.zeros(0, dtype=np.int64)
        self._record, self._fruitless = -np.inf, 0

    def explore(self, priced: Priced, tries: int) -> None:
        """A try that improves on the best plan is not counted, unless the gain is slight."""
        network, incumbent = priced.network, self._incumbent
        while tries and incumbent.plan is not None and not incumbent.is_done():
            if incumbent.value > self._record:
                self._plan, self._record, self._fruitless = incumbent.plan, incumbent.value, 0
            if not network.included[self._plan].all() or not network.included[incumbent.plan].all():
                return
            gap = incumbent.bound - incumbent.value
            self._try(priced, network.worth(network.paths_of(incumbent.plan)))
            tries -= incumbent.value - self._record < SLIGHT * gap

    def _try(self, priced: Priced, best: float) -> None:
        paths, gap = priced.network.paths_of(self._plan), max(priced.bound - best, 0)
        sites = some_sites(priced.network, COUNTIES, self._random)
        core, above = Core(priced, nearby_arcs(priced, paths, sites, gap, self._random)), priced.network.worth(paths)
        self._fruitless += 1
        if is_stuck := self._fruitless > PATIENCE:
            core.refuse(self._plan)
            above = min(above, best - SETBACK * gap * self._random.exponential())
        plan = core.solve(Effort(NODES, self._incumbent.seconds_left, above, 0)).plan
        if plan is not None and not np.array_equal(plan, self._plan) and self._incumbent.offer(plan):
            self._plan, self._fruitless = plan, PATIENCE // 2 if is_stuck else 0
