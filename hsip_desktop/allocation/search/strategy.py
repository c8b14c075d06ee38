"""Price the whole problem, then solve ever larger cores until the plan is proven or time is up."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable

import numpy as np

from hsip_desktop.allocation.arrays import Mask
from hsip_desktop.allocation.proof import allowance
from hsip_desktop.allocation.search.candidates import Candidates
from hsip_desktop.allocation.search.cbc import Units
from hsip_desktop.allocation.search.core import Answer, Core, Effort
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.messages import Message, Stage, Task
from hsip_desktop.allocation.search.network import Network
from hsip_desktop.allocation.search.pricing import Priced, Pricing, within_size
from hsip_desktop.allocation.search.rows import Rows, benefit_cuts

FIRST_CORE = 300
FIRST_NODES = 200
LARGEST_CORE = 30_000


def search(task: Task, send: Callable[[Message], None]) -> None:
    deadline = time.monotonic() + task.seconds
    send(Stage("Valuing the possible projects"))
    candidates = Candidates(task.problem, task.rulebook.allowed, benefit_cuts(task.problem, task.rulebook))
    incumbent = Incumbent(task, candidates, send, deadline)
    incumbent.offer(np.zeros(0, dtype=np.int64) if task.start is None else np.sort(candidates.find(task.start)))
    if not candidates.is_planned.any():
        incumbent.prove(incumbent.value)
        return
    send(Stage("Weighing projects against the budget"))
    pricing = Pricing(Rows(candidates, task.rulebook), incumbent)
    cores = CoreSearch(pricing.run(), pricing.units, incumbent)
    send(Stage("Deciding the close calls"))
    cores.run()


class CoreSearch:
    def __init__(self, priced: Priced, units: Units, incumbent: Incumbent) -> None:
        self._priced, self._units, self._incumbent = priced, units, incumbent
        self._gap = priced.network.rows.candidates.problem.settings.gap

    def run(self) -> None:
        for turn in itertools.count():
            size, nodes = min(FIRST_CORE * 2**turn, LARGEST_CORE), min(FIRST_NODES * 3**turn, 10**9)
            for step in (self._solve_closest,):
                if self._incumbent.is_done():
                    return
                step(size, nodes)

    def _solve_closest(self, size: int, nodes: int) -> None:
        kept, ceiling = self._closest(size)
        core = Core(self._priced.network, self._units, kept)
        enough = allowance(self._incumbent.bound, self._gap) / 4
        answer = self._solve(core, Effort(nodes, self._incumbent.seconds_left, self._incumbent.value, enough))
        self._incumbent.prove(max(answer.bound, ceiling))

    def _solve(self, core: Core, effort: Effort, **how: object) -> Answer:
        while True:
            answer = core.solve(effort._replace(seconds=self._incumbent.seconds_left), **how)
            if answer.plan is None or self._incumbent.offer(answer.plan) or self._incumbent.is_done():
                return answer
            core.refuse(answer.plan)

    def _closest(self, size: int) -> tuple[Mask, float]:
        """The best paths and about `size` arcs with the least loss, and the most that any other plan can be worth."""
        priced = self._priced
        reach = self._reach(size)
        wanted = np.flatnonzero(priced.outside_loss <= reach)
        if len(wanted):
            wanted = wanted[np.argsort(priced.outside_loss[wanted], kind="stable")]
            included = within_size(priced.network.rows, priced.network.included, wanted)
            self._priced = priced = Priced.of(Network(priced.network.rows, included), priced.prices)
            reach = self._reach(size)
        kept = priced.losses <= reach
        least = min(priced.losses[~kept].min(initial=np.inf), priced.outside_loss.min(initial=np.inf))
        return kept, priced.bound - least

    def _reach(self, size: int) -> float:
        priced = self._priced
        tie = 1e-9 * self._units.objective
        useful = min(priced.bound - self._incumbent.target, np.finfo(float).max)
        doubtful = np.concatenate([priced.losses[priced.network.is_build], priced.outside_loss])
        doubtful = doubtful[(doubtful > tie) & (doubtful <= useful)]
        return tie + (float(np.partition(doubtful, size)[size]) if len(doubtful) > size else useful)
