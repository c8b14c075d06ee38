"""Price the whole problem, then take turns at finding plans and at proving them, with more effort each turn."""

from __future__ import annotations

import dataclasses
import itertools
import sys
import time
from collections.abc import Callable

import numpy as np

from hsip_desktop.allocation.arrays import Ints, Mask
from hsip_desktop.allocation.proof import allowance
from hsip_desktop.allocation.rules.kinds import Amount, Limit
from hsip_desktop.allocation.search.beam import Breadth, rounded_plan
from hsip_desktop.allocation.search.candidates import Candidates
from hsip_desktop.allocation.search.core import Answer, Core, Effort
from hsip_desktop.allocation.search.counts import CountTree
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.messages import Message, Stage, Task
from hsip_desktop.allocation.search.neighborhoods import Neighborhoods
from hsip_desktop.allocation.search.network import Network, within_size
from hsip_desktop.allocation.search.pricing import Priced, Pricing
from hsip_desktop.allocation.search.rows import Rows, benefit_cuts

LARGEST_CORE = 30_000
LARGEST_TREE_CORE = 12_000
SMALL_NETWORK = 300  # builds, which CBC can take all at once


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
    turns = _Turns(task, candidates, incumbent)
    for turn in itertools.count():
        for stage, step in (
            ("Deciding the close calls", turns.round_prices),
            ("Improving the plan", turns.solve_neighborhoods),
            ("Proving the plan", turns.branch_on_counts),
            ("Proving the plan", turns.solve_core),
        ):
            if incumbent.is_done():
                return
            send(Stage(stage))
            step(min(turn, 12))


class _Turns:
    """Effort is counted in nodes and sizes, never in seconds, so that a search which reaches its gap is repeatable."""

    def __init__(self, task: Task, candidates: Candidates, incumbent: Incumbent) -> None:
        self._rulebook, self._candidates, self._incumbent = task.rulebook, candidates, incumbent
        pricing = Pricing(Rows(candidates, task.rulebook), incumbent)
        self._priced, self._units = pricing.run(incumbent.prove), pricing.units
        self._tree: tuple[CountTree, float] | None = None
        self._neighborhoods = Neighborhoods(self._units, incumbent)

    def round_prices(self, turn: int) -> None:
        if turn <= 3:
            self._round(self._priced, self._units.rows, turn)

    def branch_on_counts(self, turn: int) -> None:
        if turn == 0 and not self._priced.network.rows.floors:
            return
        if self._tree is None or self._tree[1] > self._incumbent.target:
            kept, ceiling = self._closest(min(2000 * 3**turn, LARGEST_TREE_CORE))
            core = Core(self._priced.network, self._units, kept)
            if not core.is_batched:
                return
            self._tree = CountTree(core, self._incumbent), ceiling
        tree, ceiling = self._tree
        for counts in itertools.islice(tree.explore(1000 * 2**turn), 2 + turn):
            self._incumbent.prove(max(tree.bound, ceiling))
            self._round_counts(counts, turn)
        self._incumbent.prove(max(tree.bound, ceiling))

    def solve_neighborhoods(self, turn: int) -> None:
        if self._incumbent.value >= 0.9 * self._incumbent.bound:  # further off, the prices are no guide
            self._closest(3000)
            if self._priced.network.is_build.sum() > SMALL_NETWORK:
                self._neighborhoods.explore(self._priced, 3 * 3**turn)

    def solve_core(self, turn: int) -> None:
        kept, ceiling = self._closest(min(150 * 2**turn, LARGEST_CORE))
        core = Core(self._priced.network, self._units, kept)
        if not (turn == 0 and core.is_batched and ceiling > self._incumbent.target):
            self._incumbent.prove(max(self._solve(core, 100 * 3**turn).bound, ceiling))

    def _round(self, priced: Priced, units: np.ndarray, turn: int) -> None:
        counties = len(self._candidates.problem.counties) if priced.network.rows.floors else 1
        sites = max(80 // counties, 12) * 2**turn
        for warmth in (2, 0.7):
            if not self._incumbent.is_done():
                breadth = Breadth(sites, 8 * 2 ** min(turn, 2), (100 if counties > 10 else 300) * 3**turn, warmth)
                plan = rounded_plan(priced, units, breadth, self._incumbent.is_done)
                if plan is not None:
                    self._incumbent.offer(plan)

    def _round_counts(self, counts: Ints, turn: int) -> None:
        """Price and round the problem again, with no more of each alternative in each year than `counts`."""
        caps = [
            Limit("", "", (Amount("projects", range(year, year + 1), None, np.array([alternative])),), int(count))
            for (alternative, year), count in np.ndenumerate(counts)
        ]
        rulebook = dataclasses.replace(self._rulebook, limits=(*self._rulebook.limits, *caps))
        pricing = Pricing(Rows(self._candidates, rulebook), self._incumbent)
        self._round(pricing.run(lambda _: None), pricing.units.rows, 1)

    def _solve(self, core: Core, nodes: int) -> Answer:
        incumbent = self._incumbent
        enough = allowance(incumbent.bound, self._candidates.problem.settings.gap) / 4
        while True:
            answer = core.solve(Effort(nodes, incumbent.seconds_left, incumbent.value, enough))
            if answer.plan is None or incumbent.offer(answer.plan) or incumbent.is_done():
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
            self._priced = priced = Priced.of(
                Network(priced.network.rows, included), priced.prices, priced.floors, priced.tie
            )
            reach = self._reach(size)
        kept = priced.losses <= reach
        least = min(priced.losses[~kept].min(initial=np.inf), priced.outside_loss.min(initial=np.inf))
        return kept, priced.bound - least

    def _reach(self, size: int) -> float:
        priced = self._priced
        tie = priced.tie
        useful = min(priced.bound - self._incumbent.target, sys.float_info.max)
        doubtful = np.concatenate([priced.losses[priced.network.is_build], priced.outside_loss])
        doubtful = doubtful[(doubtful > tie) & (doubtful <= useful)]
        # A core that is only a little larger, and holds all that could matter, saves a later turn.
        return tie + (float(np.partition(doubtful, size)[size]) if len(doubtful) > 1.5 * size else useful)
