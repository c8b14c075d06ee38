"""Put prices on the rows that tie locations together. Any prices bound the whole problem; good ones do so tightly."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, Mask, rank_within
from hsip_desktop.allocation.search.cbc import Units
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.master import Master, Mix
from hsip_desktop.allocation.search.network import Network, within_size
from hsip_desktop.allocation.search.rows import Rows

ALL_AT_ONCE = 4_000  # so few candidates are not worth sifting
BUDGETS_AT_FIRST = 10  # each year's first candidates cost this many times a year's budget
FEWEST_AT_FIRST = 200  # in each year
ROUGH, FINE = 1e-3, 1e-8  # how close prices come to the best: while the network still grows, and at the end
MOST_ROUNDS = 200
SMOOTHING = 0.5
HIGHEST_PENALTY = 1e7


@dataclass(frozen=True)
class Priced:
    """A network under one set of prices.

    A plan that takes an arc is worth at most `bound` less that arc's loss. One that builds a candidate which is not
    in the network is worth at most `bound` less that candidate's `outside_loss`.
    """

    network: Network
    units: Units
    prices: Floats
    floors: Floats  # where the spreads' floors lie in the best mix of schedules
    tie: float  # a loss this small may be none at all under the very best prices
    values: Floats
    bound: float
    losses: Floats
    outside_loss: Floats  # infinite for the candidates that are in the network

    @classmethod
    def of(cls, network: Network, units: Units, prices: Floats, floors: Floats, tie: float) -> Priced:
        rates = network.rows.rates(prices)
        values, outside = network.values(rates), _best_case_outside(network, rates)
        bound = network.rows.constant + _dual_value(network, prices, values, outside)
        return cls(network, units, prices, floors, tie, values, bound, network.losses(values), np.maximum(-outside, 0))

    @property
    def room(self) -> Floats:
        """The most that a plan may use of each row, with the spreads' floors fixed."""
        rows = self.network.rows
        room = rows.levels + rows.tolerances / 2
        for floor, level in zip(rows.floors, self.floors, strict=True):
            room[floor.rows] -= floor.coefficients * level
        return room

    def widened(self, wanted: Ints) -> Priced:
        """The same prices on a network that also has these candidates, or as many from the front as fit."""
        rows = self.network.rows
        network = Network(rows, within_size(rows, self.network.included, wanted))
        return Priced.of(network, self.units, self.prices, self.floors, self.tie)


def _best_case_outside(network: Network, rates: Floats) -> Floats:
    outside = network.rows.best_case(rates)
    outside[network.included] = -np.inf
    return outside


def _dual_value(network: Network, prices: Floats, values: Floats, outside: Floats) -> float:
    return float(network.best_values(values).sum() + outside[outside > 0].sum()) + network.rows.headroom(prices)


class Pricing:
    """Column generation on a network of promising candidates, which grows until none outside it would pay."""

    def __init__(self, rows: Rows, incumbent: Incumbent) -> None:
        self._rows, self._incumbent = rows, incumbent
        self._cost = np.maximum(rows.candidates.capital + rows.candidates.om, 1e-9)
        self._first = self._promising()
        self._units = Units.typical_of(rows, self._first)
        self._master = Master(rows, self._units)

    def run(self, prove: Callable[[float], None] = lambda _: None) -> Priced:
        """`prove` is told of each bound on the plans that meet these rows."""
        rows = self._rows
        network = Network(rows, within_size(rows, np.zeros(len(rows.candidates), dtype=bool), self._first))
        prices = self._first_prices(network)
        precision = FINE if len(rows.candidates) <= ALL_AT_ONCE else ROUGH
        while True:
            prices, value, mix = self._converge(network, prices, precision)
            gain = _best_case_outside(network, rows.rates(prices))
            missed = float(gain[gain > 0].sum())
            prove(rows.constant + value + missed)
            if self._incumbent.is_done():
                break
            if precision == FINE or self._incumbent.plan is None or not len(self._incumbent.plan):
                self._offer_thrifty_plan(network, prices)
            included = self._with_missing(network, gain) if missed > FINE * abs(value) else network.included
            if has_grown := included.sum() > network.included.sum():
                network = Network(rows, included)
            if has_grown or precision == ROUGH:
                precision = FINE if missed < 0.1 * abs(value) or not has_grown else precision
            elif mix is None or not mix.breaks_rows or self._master.penalty >= HIGHEST_PENALTY:
                break
            elif self._rules_conflict(network, prices):
                prove(-np.inf)
                break
            else:
                self._master.raise_penalty()
        if mix is None:
            mix = Mix(value, prices, np.zeros(len(rows.floors)), breaks_rows=False)
        tie = max(10 * (value - mix.value), 1e-7 * self._units.objective)
        return Priced.of(network, self._units, prices, mix.floors, tie)

    def _promising(self) -> np.ndarray:
        """In each year and group, the candidates that earn the most for their cost, the best first."""
        rows, candidates = self._rows, self._rows.candidates
        merit = rows.best_case(rows.rates()) / self._cost
        groups, budget = int(rows.group.max()) + 1, candidates.problem.budgets.mean()
        promising = candidates.is_planned & (len(candidates) <= ALL_AT_ONCE)
        for year in range(candidates.problem.years):
            of_year = np.flatnonzero(candidates.year == year)
            ranked = of_year[np.argsort(-merit[of_year])]
            affordable = int(np.searchsorted(np.cumsum(self._cost[ranked]), BUDGETS_AT_FIRST * budget))
            count = max(affordable, FEWEST_AT_FIRST)
            promising[ranked[:count]] = True
            if groups > 1:
                rank = rank_within(rows.group[candidates.location[ranked]])
                promising[ranked[rank < max(count // groups, 10)]] = True
        chosen = np.flatnonzero(promising)
        return chosen[np.argsort(-merit[chosen])]

    def _first_prices(self, network: Network) -> Floats:
        """Only the total spending has a price: the one at which the best schedules about use up the budget."""
        rows, prices = self._rows, np.zeros(len(self._rows))
        is_cap = (np.array(rows.measures) == "spending") & (rows.levels > 0)
        if not is_cap.any():
            return prices
        row = int(np.argmax(rows.levels * is_cap))
        low, high = -12.0, 12.0
        for _ in range(8):
            middle = (low + high) / 2
            prices[row] = 2**middle * self._units.objective / self._units.rows[row]
            paths = network.best_paths(network.values(rows.rates(prices)))[1]
            low, high = (middle, high) if network.total_usage(paths)[row] > rows.levels[row] else (low, middle)
        return prices

    def _converge(self, network: Network, prices: Floats, precision: float) -> tuple[Floats, float, Mix | None]:
        """The best prices for this network, and the bound on it that they give. Each try lies between the best prices
        so far and those that the master suggests, which swing widely."""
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
            if mix is None or lowest - mix.value <= precision * abs(lowest) or self._incumbent.is_done():
                break
            prices = smoothing * best + (1 - smoothing) * mix.prices
        return best, lowest, mix

    def _with_missing(self, network: Network, gain: Floats) -> Mask:
        """The network's candidates and the best of those outside it that would pay, with the nearest that would not."""
        merit = gain / self._cost
        count = min(int(1.3 * (gain > 0).sum()) + 1000, max(int(network.included.sum()), ALL_AT_ONCE), len(gain))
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
