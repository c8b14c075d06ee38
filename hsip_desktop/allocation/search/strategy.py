"""Price the whole problem, then take turns at finding plans and at proving them, with more effort each turn."""

from __future__ import annotations

import itertools
import sys
import time
from collections.abc import Callable

import numpy as np

from hsip_desktop.allocation.arrays import Mask
from hsip_desktop.allocation.proof import allowance
from hsip_desktop.allocation.search.candidates import Candidates
from hsip_desktop.allocation.search.core import Answer, Core, Effort
from hsip_desktop.allocation.search.counts import CountTree
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.messages import Message, Stage, Task
from hsip_desktop.allocation.search.neighborhoods import Neighborhoods
from hsip_desktop.allocation.search.pricing import Pricing
from hsip_desktop.allocation.search.rounding import Rounding
from hsip_desktop.allocation.search.rows import Rows, benefit_cuts

LARGEST_CORE = 30_000
FIRST_TREE_CORE = 1_000
TREE_ARCS, MOST_TREE_ARCS = 30_000, 500_000
SMALL_NETWORK = 300  # projects, which CBC can take all at once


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
            ("Proving the plan", turns.branch_on_counts),
            ("Improving the plan", turns.solve_neighborhoods),
            ("Proving the plan", turns.solve_core),
        ):
            if incumbent.is_done():
                return
            send(Stage(stage))
            step(min(turn, 12))


class _Turns:
    """Effort is counted in nodes and sizes, never in seconds, so that a search which reaches its gap is repeatable."""

    def __init__(self, task: Task, candidates: Candidates, incumbent: Incumbent) -> None:
        self._gap, self._incumbent = task.problem.settings.gap, incumbent
        self._priced = Pricing(Rows(candidates, task.rulebook), incumbent).run(incumbent.prove)
        self._rounding, self._neighborhoods = Rounding(task.rulebook, incumbent), Neighborhoods(incumbent)
        self._tie_broken = None if incumbent.is_done() else self._rounding.tie_broken(self._priced)
        self._tree: tuple[CountTree, float] | None = None

    def round_prices(self, turn: int) -> None:
        if turn <= 3:
            self._rounding.round(self._tie_broken or self._priced, turn)

    def solve_neighborhoods(self, turn: int) -> None:
        if self._incumbent.value >= 0.8 * self._incumbent.bound:  # further off, the prices are no guide
            if not self._tie_broken:
                self._closest(3000)
            priced = self._tie_broken or self._priced
            if priced.network.included.sum() > SMALL_NETWORK:
                self._neighborhoods.explore(priced, 8 * 3**turn)

    def branch_on_counts(self, turn: int) -> None:
        if self._tree is None or self._tree[1] > self._incumbent.target:
            self._tree = self._new_tree(min(TREE_ARCS * 3**turn, MOST_TREE_ARCS))
        if self._tree is None:
            return
        tree, ceiling = self._tree
        for counts in itertools.islice(tree.explore(600 * 2**turn), 2 + turn):
            self._incumbent.prove(max(tree.bound, ceiling))
            self._rounding.round_within(self._priced, counts)
        self._incumbent.prove(max(tree.bound, ceiling))

    def solve_core(self, turn: int) -> None:
        is_small = self._priced.network.included.sum() <= SMALL_NETWORK
        core, ceiling = self._core(min((600 if is_small else 150) * 2**turn, LARGEST_CORE))
        if core is not None and not (turn == 0 and core.is_batched and ceiling > self._incumbent.target):
            nodes = 1000 * 5**turn if is_small else 100 * 3**turn
            self._incumbent.prove(max(self._solve(core, min(nodes, 10**9)).bound, ceiling))

    def _new_tree(self, size: int) -> tuple[CountTree, float] | None:
        """A tree over about `size` builds, and the most that any other plan can be worth. None where costs vary."""
        core, _ = self._core(FIRST_TREE_CORE)
        if core is None or not core.is_batched or self._incumbent.plan is None:
            return None
        allowed, ceiling = self._closest(size)
        kept, network = self._closest(FIRST_TREE_CORE)[0], self._priced.network
        if network.included[self._incumbent.plan].all():
            kept[network.paths_of(self._incumbent.plan)] = True
        return CountTree(self._priced, kept, allowed, self._incumbent), ceiling

    def _core(self, size: int) -> tuple[Core | None, float]:
        """None if ties make the core far larger than `size`."""
        kept, ceiling = self._closest(size)
        builds = np.count_nonzero(kept & self._priced.network.is_build)
        is_too_large = self._tie_broken is not None and builds > 2 * size + SMALL_NETWORK
        return None if is_too_large else Core(self._priced, kept), ceiling

    def _solve(self, core: Core, nodes: int) -> Answer:
        incumbent = self._incumbent
        enough = allowance(incumbent.bound if incumbent.plan is None else incumbent.value, self._gap) / 4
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
            self._priced = priced = priced.widened(wanted[np.argsort(priced.outside_loss[wanted], kind="stable")])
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
