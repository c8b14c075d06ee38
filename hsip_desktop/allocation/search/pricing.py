"""Put prices on the rows that tie locations together. Any prices bound the whole problem; good ones do so tightly."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, Mask, rank_within
from hsip_desktop.allocation.search.cbc import Units
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.master import Master, Mix
from hsip_desktop.allocation.search.network import Network
from hsip_desktop.allocation.search.rows import Rows

ALL_AT_ONCE = 4_000  # so few candidates are not worth sifting
BUDGETS_AT_FIRST = 5  # the first candidates cost this many times the budget
MOST_ARCS = 12_000_000
MOST_ROUNDS = 300
SMOOTHING = 0.5
HIGHEST_PENALTY = 1e7


@dataclass(frozen=True)
class Priced:
    """A network under one set of prices.

    A plan that takes an arc is worth at most `bound` less that arc's loss. One that builds a candidate which is not
    in the network is worth at most `bound` less that candidate's `outside_loss`.
    """

    network: Network
    prices: Floats
    floors: Floats  # where the spreads' floors lie in the best mix of schedules
    bound: float
    losses: Floats
    outside_loss: Floats  # infinite for the candidates that are in the network

    @classmethod
    def of(cls, network: Network, prices: Floats, floors: Floats) -> Priced:
        rates = network.rows.rates(prices)
        values, outside = network.values(rates), _best_case_outside(network, rates)
        bound = network.rows.constant + _dual_value(network, prices, values, outside)
        return cls(network, prices, floors, bound, network.losses(values), np.maximum(-outside, 0))


def _best_case_outside(network: Network, rates: Floats) -> Floats:
    return np.where(network.included, -np.inf, network.rows.best_case(rates))


def _dual_value(network: Network, prices: Floats, values: Floats, outside: Floats) -> float:
    return network.best_paths(values)[0] + float(outside[outside > 0].sum()) + network.rows.headroom(prices)


class Pricing:
    """Column generation on a network of promising candidates, which grows until none outside it would pay."""

    def __init__(self, rows: Rows, incumbent: Incumbent) -> None:
        self._rows, self._incumbent = rows, incumbent
        self._precision = float(np.clip(rows.candidates.problem.settings.gap / 50, 1e-9, 2e-5))
        self._cost = rows.candidates.capital + rows.candidates.om
        self._first = self._promising()
        self.units = Units.typical_of(rows, np.flatnonzero(self._first))
        self._master = Master(rows, self.units)

    def run(self, prove: Callable[[float], None]) -> Priced:
        """`prove` is told of each bound on the plans that meet these rows."""
        network = Network(self._rows, within_size(self._rows, self._first & False, np.flatnonzero(self._first)))
        prices = self._first_prices(network)
        while True:
            prices, mix = self._converge(network, prices)
            priced = Priced.of(network, prices, np.zeros(len(self._rows.floors)) if mix is None else mix.floors)
            prove(priced.bound)
            self._offer_thrifty_plan(network, prices)
            if self._incumbent.is_done():
                return priced
            included = self._with_missing(priced)
            if included.sum() > network.included.sum():
                network = Network(self._rows, included)
            elif mix is None or not mix.breaks_rows or self._master.penalty >= HIGHEST_PENALTY:
                return priced
            elif self._rules_conflict(network, prices):
                prove(-np.inf)
                return priced
            else:
                self._master.raise_penalty()

    def _promising(self) -> Mask:
        """In each year and group, the candidates that earn the most for their cost."""
        rows, candidates = self._rows, self._rows.candidates
        if len(candidates) <= ALL_AT_ONCE:
            return candidates.is_planned.copy()
        merit = rows.best_case(rows.rates()) / np.maximum(self._cost, 1e-9)
        groups, budget = int(rows.group.max()) + 1, candidates.problem.budgets.mean()
        group = rows.group[candidates.location]
        promising = np.zeros(len(candidates), dtype=bool)
        for year in range(candidates.problem.years):
            of_year = np.flatnonzero(candidates.year == year)
            ranked = of_year[np.argsort(-merit[of_year])]
            count = max(int(np.searchsorted(np.cumsum(self._cost[ranked]), BUDGETS_AT_FIRST * budget)), 200)
            promising[ranked[:count]] = True
            if groups > 1:
                promising[ranked[rank_within(group[ranked]) < max(count // groups, 10)]] = True
        return promising

    def _first_prices(self, network: Network) -> Floats:
        """Only the total spending has a price: the one at which the best schedules about use up the budget."""
        rows, prices = self._rows, np.zeros(len(self._rows))
        is_cap = (np.array(rows.measures) == "spending") & (rows.levels > 0)
        if not is_cap.any() or not len(network):
            return prices
        row = int(np.argmax(rows.levels * is_cap))
        low, high = -12.0, 12.0
        for _ in range(8):
            prices[row] = 2 ** ((low + high) / 2) * self.units.objective / self.units.rows[row]
            paths = network.best_paths(network.values(rows.rates(prices)))[1]
            low, high = (
                ((low + high) / 2, high)
                if network.total_usage(paths)[row] > rows.levels[row]
                else (low, (low + high) / 2)
            )
        return prices

    def _converge(self, network: Network, prices: Floats) -> tuple[Floats, Mix | None]:
        """The best prices for this network. Each try lies between the best so far and what the master suggests."""
        best, lowest, mix, smoothing = prices, np.inf, None, SMOOTHING
        for _ in range(MOST_ROUNDS):
            value, paths = network.best_paths(network.values(self._rows.rates(prices)))
            value += self._rows.headroom(prices)
            if value < lowest:
                best, lowest = prices, value
            if self._master.add(network, paths) or mix is None:
                mix, smoothing = self._master.solve(), SMOOTHING
            elif smoothing:
                smoothing = 0
            else:
                break
            if mix is None or lowest - mix.value <= self._precision * abs(lowest) or self._incumbent.is_done():
                break
            prices = smoothing * best + (1 - smoothing) * mix.prices
        return best, mix

    def _with_missing(self, priced: Priced) -> Mask:
        """The network's candidates and the best of those outside it that would pay, with the nearest that would not."""
        network = priced.network
        gain = _best_case_outside(network, self._rows.rates(priced.prices))
        if gain[gain > 0].sum() <= self._precision * abs(priced.bound):
            return network.included
        merit = gain / np.maximum(self._cost, 1e-9)
        count = min(int(1.3 * (gain > 0).sum()) + 200, max(int(network.included.sum()), ALL_AT_ONCE), len(gain))
        best = np.argpartition(-merit, count - 1)[:count]
        best = best[np.argsort(-merit[best])]
        return within_size(self._rows, network.included, best[np.isfinite(merit[best])])

    def _rules_conflict(self, network: Network, prices: Floats) -> bool:
        """Whether even the schedules that use the least at these prices use more than the levels allow."""
        rates = self._rows.rates(prices, objective=0)
        shortfall = -_dual_value(network, prices, network.values(rates), _best_case_outside(network, rates))
        return bool(shortfall > prices @ self._rows.tolerances)

    def _offer_thrifty_plan(self, network: Network, prices: Floats) -> None:
        """With every price a little higher, the best schedules often fit the budget as they are."""
        for markup in (1.003, 1.03, 1.2, 2) if not self._rows.floors else ():
            paths = network.best_paths(network.values(self._rows.rates(prices * markup)))[1]
            if (network.total_usage(paths) <= self._rows.levels).all():
                self._incumbent.offer(network.plan_of(paths))
                return


def within_size(rows: Rows, included: Mask, wanted: Ints) -> Mask:
    """`included`, and as many of `wanted`, from the front, as keep the network within memory."""
    location = rows.candidates.location
    rank = np.bincount(location[included], minlength=len(rows.group))[location[wanted]] + rank_within(location[wanted])
    # A candidate has about one arc for each set of earlier ones that can be active beside it.
    arcs, sets = np.ones(len(wanted)), np.ones(len(wanted))
    company = rows.candidates.problem.max_active[location[wanted]] - 1
    for size in range(1, int(company.max(initial=0)) + 1):
        sets = np.maximum(sets * (rank - size + 1) / size, 0)
        arcs += sets * (size <= company)
    sizes = np.bincount(location[included], minlength=len(rows.group)).astype(float)
    taken, sets = 0.0, np.ones(len(sizes))
    for size in range(1, int(rows.candidates.problem.max_active.max()) + 1):
        sets = np.maximum(sets * (sizes - size + 1) / size, 0)
        taken += float(sets[size <= rows.candidates.problem.max_active].sum())
    grown = included.copy()
    grown[wanted[taken + np.cumsum(arcs) <= MOST_ARCS]] = True
    return grown
