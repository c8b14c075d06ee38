"""Round a priced solution to a plan, by a beam search over the locations whose choice is a close call.

Locations are decided one by one. A partial plan is scored by the loss so far, and by how hard the rest will find it
to fill each row to its level. For that, each undecided location is imagined to pick a schedule at random, with odds
that fall off as exp(-loss / temperature), which makes their total usage about normal.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, rank_within
from hsip_desktop.allocation.search.pricing import Priced
from hsip_desktop.allocation.search.schedules import Schedules, second_best_losses

REACH = 12  # temperatures; a schedule further behind has no real odds
NEWTON_STEPS = 25
LAST_SITES = 100


class Breadth(NamedTuple):
    sites: int
    schedules: int
    width: int
    warmth: float = 1.0
    floor_share: float = 1.0


class _Choice(NamedTuple):
    """One site's schedules, and their usage of the rows that they touch."""

    schedules: Ints
    rows: Ints
    usage: Floats  # (schedules, rows)


def rounded_plan(priced: Priced, units: Floats, breadth: Breadth, is_over: Callable[[], bool]) -> Ints | None:
    """Candidates that fit every row with the spreads' floors fixed, or None if none were found."""
    network, prices, floors = priced.network, priced.prices, priced.floors * breadth.floor_share
    rows, values, doubts = network.rows, priced.values, second_best_losses(priced)
    county = rows.candidates.problem.county[network.locations] * bool(rows.floors)
    order = np.argsort(doubts, kind="stable")
    tied, close = order[doubts[order] <= priced.tie], order[(doubts[order] > priced.tie) & np.isfinite(doubts[order])]
    close = close[rank_within(county[close]) < breadth.sites]
    sites = np.sort(np.concatenate([tied, close]))
    if not len(sites):
        return None
    temperature = breadth.warmth * (float(np.median(doubts[close])) if len(close) else 1000 * priced.tie)
    reach = max(REACH * temperature, float(doubts[sites].max()))
    schedules = Schedules.best_of(network, values, sites, breadth.schedules, reach)

    room = rows.levels + rows.tolerances / 2 - network.total_usage(schedules.settled)
    for floor, level in zip(rows.floors, floors, strict=True):
        room[floor.rows] -= floor.coefficients * level
    choices = _choices(schedules, units)
    # A county's rows close with its last site. Counties with dear rows go first, and the surest sites within each.
    own_price = np.zeros(county.max() + 1)
    for floor in rows.floors:
        for choice, each in zip(choices, county[sites], strict=True):
            own_price[each] = max(own_price[each], prices[np.intersect1d(choice.rows, floor.rows)].sum())
    order = np.lexsort((-doubts[sites], county[sites], -own_price[county[sites]]))
    choices = [choices[number] for number in order]

    odds = _Odds(choices, schedules.loss / temperature, prices * units / temperature, room / units)
    picked = _search(choices, odds, room / units, breadth.width, is_over)
    if picked is None:
        return None
    arcs = schedules.arcs[picked].ravel()
    return network.plan_of(np.concatenate([schedules.settled, arcs[arcs >= 0]]))


def _choices(schedules: Schedules, units: Floats) -> list[_Choice]:
    edges = np.flatnonzero(np.diff(schedules.site, prepend=-1, append=-1))
    owner, row, amount = schedules.usage
    entries = np.searchsorted(owner, edges)
    choices = []
    for first, last, part in zip(edges, edges[1:], map(slice, entries, entries[1:]), strict=False):
        rows, column = np.unique(row[part], return_inverse=True)
        usage = np.zeros((last - first, len(rows)))
        usage[owner[part] - first, column] = amount[part] / units[row[part]]
        choices.append(_Choice(np.arange(first, last), rows, usage))
    return choices


class _Odds:
    """Prices, in temperatures, at which the expected usage and the expected slack (1 / price) fill each row."""

    def __init__(self, choices: list[_Choice], loss: Floats, prices: Floats, room: Floats) -> None:
        self._first_prices, self._room, self._loss = prices, room, loss
        sizes = [len(choice.schedules) for choice in choices]
        self._schedule = np.concatenate([choice.schedules for choice in choices])
        self._owner, self._starts = np.repeat(np.arange(len(choices)), sizes), np.cumsum([0, *sizes[:-1]])
        # Sites that touch the same rows share one dense block.
        alike: dict[bytes, list[int]] = {}
        for number, choice in enumerate(choices):
            alike.setdefault(choice.rows.tobytes(), []).append(number)
        self._blocks = [
            (
                choices[numbers[0]].rows,
                np.concatenate([self._starts[n] + np.arange(sizes[n]) for n in numbers]),
                np.concatenate([choices[n].usage for n in numbers]),
                np.cumsum([0, *(sizes[n] for n in numbers[:-1])]),
            )
            for numbers in alike.values()
        ]
        self.prices = self._fitted()
        _, chance, cost = self._at(self.prices)
        self.chance, self.cost = np.empty(len(loss)), np.empty(len(loss))
        self.chance[self._schedule], self.cost[self._schedule] = chance, cost

    def _at(self, prices: Floats) -> tuple[float, Floats, Floats]:
        """The smoothed bound that the best prices minimize, and each schedule's chance and loss."""
        cost = self._loss[self._schedule]
        for rows, members, usage, _ in self._blocks:
            cost[members] += usage @ (prices - self._first_prices)[rows]
        least = np.minimum.reduceat(cost, self._starts)
        cost -= least[self._owner]
        weight = np.exp(-cost)
        total = np.add.reduceat(weight, self._starts)
        bound = (np.log(total) - least).sum() + (prices - self._first_prices) @ self._room - np.log(prices).sum()
        return float(bound), weight / total[self._owner], cost

    def _fitted(self) -> Floats:
        prices = self._first_prices + 0.1
        bound, chance, _ = self._at(prices)
        for _ in range(NEWTON_STEPS):
            slope, curvature = self._room - 1 / prices, np.diag(prices**-2.0)
            for rows, members, usage, starts in self._blocks:
                weighted = usage * chance[members, None]
                means = np.add.reduceat(weighted, starts)
                slope[rows] -= means.sum(axis=0)
                curvature[np.ix_(rows, rows)] += weighted.T @ usage - means.T @ means
            step = -np.linalg.solve(curvature + 1e-9 * np.eye(len(prices)), slope)
            if -slope @ step < 1e-2:
                break
            for length in 0.5 ** np.arange(20):
                trial = np.maximum(prices + length * step, prices / 10)
                if (outcome := self._at(trial))[0] < bound:
                    prices, (bound, chance, _) = trial, outcome
                    break
            else:
                break
        return prices


def _search(
    choices: list[_Choice], odds: _Odds, room: Floats, full_width: int, is_over: Callable[[], bool]
) -> Ints | None:
    """The schedule picked at each site."""
    moments = [_moments(choice, odds.chance[choice.schedules]) for choice in choices]
    mean, least, covariance = 1 / odds.prices, np.zeros(len(room)), np.diag(odds.prices**-2.0 + 1e-9)
    last_step = np.full(len(room), -1)
    for step, (choice, (average, spread)) in enumerate(zip(choices, moments, strict=True)):
        mean[choice.rows] += average
        least[choice.rows] += choice.usage.min(axis=0)
        covariance[np.ix_(choice.rows, choice.rows)] += spread
        last_step[choice.rows] = step

    closing = [int(last_step[choice.rows].min(initial=len(choices))) for choice in choices]
    salt = np.random.default_rng(0).random(len(room))
    rows, left, cost = np.zeros(0, dtype=np.int64), np.zeros((1, 0)), np.zeros(1)
    trail = []
    for step, (choice, (average, spread)) in enumerate(zip(choices, moments, strict=True)):
        # While many sites are left, they can make up for any early choice, so a narrow beam does as well.
        width = max(full_width * LAST_SITES // max(closing[step] - step, LAST_SITES), 10)
        if is_over():
            return None
        if len(opened := np.setdiff1d(choice.rows, rows, assume_unique=True)):
            rows, left = np.append(rows, opened), np.column_stack([left, np.tile(room[opened], (len(left), 1))])
        mean[choice.rows] -= average
        least[choice.rows] -= choice.usage.min(axis=0)
        covariance[np.ix_(choice.rows, choice.rows)] -= spread
        usage = choice.usage @ (choice.rows[:, None] == rows)

        is_open = last_step[rows] > step
        slack_price = np.where(is_open, 0, odds.prices[rows])
        before, added = cost + left @ slack_price, odds.cost[choice.schedules] - usage @ slack_price
        whiten = _whitener(covariance[np.ix_(rows[is_open], rows[is_open])])
        gap, move = (left[:, is_open] - mean[rows[is_open]]) @ whiten, usage[:, is_open] @ whiten
        score = (before + (gap**2).sum(axis=1) / 2)[:, None] + (added + (move**2).sum(axis=1) / 2) - gap @ move.T
        for row in np.flatnonzero(left.min(axis=0) - usage.max(axis=0) < least[rows]):
            score[left[:, row, None] - usage[:, row] < least[rows[row]] - 1e-11] = np.inf

        best = np.argpartition(score.ravel(), min(2 * width, score.size - 1))[: 2 * width]
        best = best[np.argsort(score.ravel()[best])]
        parent, pick = np.divmod(best[np.isfinite(score.ravel()[best])], score.shape[1])
        if not len(parent):
            return None
        rows, left = rows[is_open], left[parent][:, is_open] - usage[pick][:, is_open]
        # Of partial plans that leave the same room, only the best matters.
        distinct = np.sort(np.unique((left @ salt[rows]).round(9), return_index=True)[1])[:width]
        parent, pick, left = parent[distinct], pick[distinct], left[distinct]
        cost = before[parent] + added[pick]
        trail.append((parent, choice.schedules[pick]))

    state, picked = 0, []
    for parent, schedule in reversed(trail):
        picked.append(schedule[state])
        state = parent[state]
    return np.array(picked)


def _moments(choice: _Choice, chance: Floats) -> tuple[Floats, Floats]:
    average = chance @ choice.usage
    deviation = choice.usage - average
    return average, deviation.T * chance @ deviation


def _whitener(covariance: Floats) -> Floats:
    variances, directions = np.linalg.eigh(covariance)
    return directions / np.sqrt(np.maximum(variances, 1e-9))
