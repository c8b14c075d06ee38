"""Branch on how many of each alternative are built.

Where an alternative costs the same at many locations, the budget fits or not by these counts alone, and branching on
single projects barely moves the bound: another location takes the place of the one left out.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, Mask
from hsip_desktop.allocation.search.count_program import NO_LIMIT, Count, CountLimits, CountProgram, Relaxed
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.pricing import Priced

WHOLE = 1e-6
DIVE = 0.5  # a child is taken next, while its basis is warm, if its bound is in this top share of the open range
NEW_BUILDS = 60  # that a node asks for when the core is too small for it
MOST_WAITING = 10
TRIALS = 3  # nodes at which both orders of branching are tried


@dataclass(order=True)
class _Node:
    priority: float  # minus the value of its parent's linear program
    number: int
    bound: float = field(compare=False)
    limits: CountLimits = field(compare=False)


class CountTree:
    """A branch and bound over the `allowed` arcs. It can be left and taken up again.

    Each node is a linear program on a small core, whose prices then bound the node over all allowed arcs. A node
    whose bound needs more arcs waits until the core has been made anew with them.
    """

    def __init__(self, priced: Priced, core: Mask, allowed: Mask, incumbent: Incumbent) -> None:
        self._priced, self._kept, self._allowed, self._incumbent = priced, core.copy(), allowed, incumbent
        self._program, self._wanted = CountProgram(priced, core, allowed), np.zeros_like(core)
        self._dearest_first = np.argsort(-priced.network.rows.candidates.problem.standard_costs[:, 0], kind="stable")
        self._numbers = itertools.count()
        self._open, self._waiting = [_Node(-np.inf, next(self._numbers), np.inf, {})], list[_Node]()
        self._diving: list[_Node] = []  # the last node's nearer child
        self._closed = -np.inf  # the highest bound of a node that needs no more branching
        self._wins = [0, 0]  # of branching on the earliest year, and on the latest

    @property
    def bound(self) -> float:
        return max([self._closed, *(node.bound for node in (*self._open, *self._diving, *self._waiting))])

    def explore(self, nodes: int) -> Iterator[Ints]:
        """Offers each whole plan that it meets. Yields the (alternatives, years) counts of a solution that is whole in
        its counts only, for the caller to turn into a plan."""
        incumbent = self._incumbent
        for _ in range(nodes):
            if self._waiting and (not (self._open or self._diving) or len(self._waiting) >= MOST_WAITING):
                self._grow_core()
            if not (self._open or self._diving) or incumbent.is_done():
                return
            node = self._next()
            if node.bound <= incumbent.target or (found := self._program.solve(node.limits)) is None:
                self._closed = max(self._closed, node.bound)
                continue
            node.bound = min(node.bound, found.bound)
            fractional = self._fractional(node, found.counts)
            if fractional and min(node.bound, found.value) > incumbent.target:
                self._branch(node, found, self._choose(node, found, fractional))
                continue
            needs_rounding = False
            if not fractional and found.value > incumbent.value:
                plan = self._program.plan()
                needs_rounding = (plan is None or not incumbent.offer(plan)) and found.value > incumbent.target
            if node.bound > incumbent.target and self._ask_for_more(found):
                self._waiting.append(node)
            else:
                self._closed = max(self._closed, node.bound)
            if needs_rounding:  # last, since the caller reads the bound, which must cover this node
                yield found.counts.round().astype(np.int64)

    def _next(self) -> _Node:
        if self._diving:
            child = self._diving.pop()
            best = -min(self._open[0], child).priority
            if best + child.priority <= DIVE * (best - self._incumbent.target):
                return child
            heapq.heappush(self._open, child)
        return heapq.heappop(self._open)

    def _fractional(self, node: _Node, counts: Floats) -> list[Count]:
        """The dearest alternative whose count is not whole: in the earliest year that has one, and in the latest."""
        totals = counts.cumsum(axis=1)
        for count, limits in node.limits.items():
            totals[count] = np.clip(totals[count], *limits)
        years, ranks = np.nonzero((np.abs(totals - totals.round()) > WHOLE)[self._dearest_first].T)
        firsts = (0, int(np.searchsorted(years, years[-1]))) if len(years) else ()
        return [Count(int(self._dearest_first[ranks[each]]), int(years[each])) for each in firsts]

    def _choose(self, node: _Node, found: Relaxed, fractional: list[Count]) -> Count:
        """Early years decide most where a project earns only within the program. Where it earns as much in any year,
        a fraction just slides to the next, and only the last year's count holds it."""
        if sum(self._wins) >= TRIALS or fractional[0] == fractional[1]:
            return fractional[int(np.argmax(self._wins))]
        room, drops = found.value - self._incumbent.target, []
        for count in fractional:
            children = [self._program.solve(limits) for limits in _split(node, found, count)]
            drops.append(np.prod([np.clip(found.value - each.value, room / 1000, room) for each in children if each]))
        winner = int(drops[1] > 4 * drops[0])
        self._wins[winner] += 1
        return fractional[winner]

    def _branch(self, node: _Node, found: Relaxed, count: Count) -> None:
        children = [_Node(-found.value, next(self._numbers), node.bound, each) for each in _split(node, found, count)]
        self._diving.append(children.pop(int(found.counts[count.cells].sum() % 1 > 0.5)))
        heapq.heappush(self._open, children.pop())

    def _ask_for_more(self, found: Relaxed) -> bool:
        """Whether arcs outside the core keep the node's bound up. If so, they and the next best are noted."""
        network = self._priced.network
        in_core = np.where(self._kept, found.values, -np.inf)
        gain = network.best_values(found.values) - network.best_values(in_core)
        gaining = np.flatnonzero(gain > 0)
        if found.bound - found.value <= self._priced.tie or not len(gaining):
            return False
        losses, best = network.losses(found.values), network.best_paths(found.values)[1]
        # Poor prices can tempt every site at once, and then those that gain the most are enough.
        losses[np.isin(network.site, gaining[np.argsort(-gain[gaining], kind="stable")[NEW_BUILDS:]])] = np.inf
        outside = np.sort(losses[network.is_build & ~self._kept & np.isfinite(losses)])
        self._wanted |= losses < outside[:NEW_BUILDS].max(initial=0)
        self._wanted[best[np.isfinite(losses[best])]] = True
        return True

    def _grow_core(self) -> None:
        self._kept |= self._wanted
        self._program = CountProgram(self._priced, self._kept, self._allowed)
        while self._waiting:
            heapq.heappush(self._open, self._waiting.pop())


def _split(node: _Node, found: Relaxed, count: Count) -> list[CountLimits]:
    (low, high), total = node.limits.get(count, (0, NO_LIMIT)), float(found.counts[count.cells].sum())
    return [{**node.limits, count: limits} for limits in ((low, np.floor(total)), (np.ceil(total), high))]
