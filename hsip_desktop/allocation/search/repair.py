"""Mend a rounded plan that breaks a few rows, one row at a time."""

from __future__ import annotations

import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints
from hsip_desktop.allocation.search.core import Core, Effort
from hsip_desktop.allocation.search.incumbent import Incumbent
from hsip_desktop.allocation.search.nearby import nearby_arcs, some_sites
from hsip_desktop.allocation.search.pricing import Priced

NODES = 50
TRIES = 3  # for each row, without any progress on it
MORE_CANDIDATES = 500
CLOSE_ENOUGH = 0.1  # of a typical project's value


def repaired(priced: Priced, plan: Ints, incumbent: Incumbent, random: np.random.Generator) -> tuple[Priced, Ints]:
    """A plan that passes the rows, at the prices' floors, by less than `plan` does, and if possible not at all.
    It comes with a network that holds it."""
    excess, failures = _excess(priced, plan), np.zeros(len(priced.prices), dtype=np.int64)
    effort = Effort(NODES, incumbent.seconds_left, -np.inf, CLOSE_ENOUGH * priced.units.objective)
    while len(broken := np.flatnonzero((excess > 0) & (failures < TRIES))) and not incumbent.is_done():
        row = broken[np.argmax(excess[broken])]
        if failures[row] == 1:
            priced = _with_more_for(priced, row)
        network = priced.network
        sites = network.sites_using(row)
        if sites.mean() > 0.5:
            sites = some_sites(network, 3, random)
        elif failures[row] % 2:
            sites |= some_sites(network, 1, random)
        kept = nearby_arcs(priced, network.paths_of(plan), sites, np.inf, random, 2 ** int(failures[row]))
        trial = Core(priced, kept, is_elastic=True).solve(effort._replace(seconds=incumbent.seconds_left)).plan
        after = excess if trial is None else _excess(priced, trial)
        failures[row] += after[row] > excess[row] / 2 or after.sum() >= excess.sum()
        if trial is not None and after.sum() < excess.sum():
            plan, excess = trial, after
    return priced, plan


def _with_more_for(priced: Priced, row: int) -> Priced:
    rows = priced.network.rows
    outside = np.flatnonzero(np.isin(rows.cell, rows.cells_using(row)) & np.isfinite(priced.outside_loss))
    nearest = outside[np.argsort(priced.outside_loss[outside], kind="stable")[:MORE_CANDIDATES]]
    return priced.widened(nearest) if len(nearest) else priced


def _excess(priced: Priced, plan: Ints) -> Floats:
    """For each row, in typical projects."""
    usage = priced.network.total_usage(priced.network.paths_of(plan))
    return np.maximum(usage - priced.room, 0) / priced.units.rows
