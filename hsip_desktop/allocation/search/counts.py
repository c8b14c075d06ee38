"""Branch on how many of each alternative are built in each year.

Where an alternative costs the same at many locations, the budget fits or not by these counts alone, and branching on
single projects barely moves the bound: another location takes the place of the one left out.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field

import mip
import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints
from hsip_desktop.allocation.search.core import Core
from hsip_desktop.allocation.search.incumbent import Incumbent

WHOLE = 1e-6
DIVE = 0.5  # a child is taken next, while its basis is warm, if its bound is in this top share of the open range


@dataclass(order=True)
class _Node:
    priority: float
    number: int
    low: Floats = field(compare=False)
    high: Floats = field(compare=False)

    @property
    def bound(self) -> float:
        return -self.priority


class CountTree:
    """A branch and bound whose nodes are linear programs. It can be left and taken up again."""

    def __init__(self, core: Core, incumbent: Incumbent) -> None:
        self._core, self._incumbent = core, incumbent
        self._model, self._builds, self._tallies = core.model()
        self._numbers = itertools.count()
        self._low, self._high = np.zeros(len(self._tallies)), np.array([tally.ub for tally in self._tallies])
        self._open = [self._node(np.inf, self._low, self._high)]
        self._closed = -np.inf  # the highest bound of a node that needs no more branching

    @property
    def bound(self) -> float:
        """On the plans within the core."""
        return max(self._closed, self._open[0].bound if self._open else -np.inf)

    def explore(self, nodes: int) -> Iterator[Ints]:
        """Offers each whole plan that it meets. Yields the (alternatives, years) counts of a solution that is whole in
        its counts only, for the caller to turn into a plan."""
        incumbent, child = self._incumbent, None
        for _ in range(nodes):
            if not self._open or self._open[0].bound <= incumbent.target or incumbent.is_done():
                return
            best = self._open[0].bound
            if child and incumbent.plan is not None and best - child.bound <= DIVE * (best - incumbent.target):
                node = child
                self._open.remove(node)
                heapq.heapify(self._open)
            else:
                node = heapq.heappop(self._open)
            bound, counts = self._relax(node)
            child = None
            if counts is None or bound <= incumbent.target:
                self._closed = max(self._closed, bound)
            elif len(split := np.flatnonzero(np.abs(counts - counts.round()) > WHOLE)):
                child = self._branch(node, bound, split[0], counts[split[0]])
            else:
                self._closed = max(self._closed, bound)
                plan = self._core.plan_in(self._builds)
                if plan is None or not incumbent.offer(plan):
                    yield self._core.count_table(counts.round())

    def _relax(self, node: _Node) -> tuple[float, Floats | None]:
        for batch in np.flatnonzero((node.low != self._low) | (node.high != self._high)):
            self._tallies[batch].lb, self._tallies[batch].ub = node.low[batch], node.high[batch]
        self._low, self._high = node.low, node.high
        status = self._model.optimize(relax=True)
        if status != mip.OptimizationStatus.OPTIMAL:
            return -np.inf if status == mip.OptimizationStatus.INFEASIBLE else node.bound, None
        return self._core.worth(self._model.objective_value), np.array([tally.x for tally in self._tallies])

    def _branch(self, node: _Node, bound: float, batch: int, count: float) -> _Node:
        """Returns the child that is nearer to the count."""
        fewer, more = node.high.copy(), node.low.copy()
        fewer[batch], more[batch] = np.floor(count), np.ceil(count)
        children = self._node(bound, node.low, fewer), self._node(bound, more, node.high)
        for child in children:
            heapq.heappush(self._open, child)
        return children[int(count % 1 > 0.5)]

    def _node(self, bound: float, low: Floats, high: Floats) -> _Node:
        return _Node(-bound, next(self._numbers), low, high)
