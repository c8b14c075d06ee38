"""The few best schedules of the locations whose choice is a close call."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, expand_ranges, rank_within, sum_by
from hsip_desktop.allocation.search.network import SINK, Network
from hsip_desktop.allocation.search.pricing import Priced
from hsip_desktop.allocation.search.rows import Entries


@dataclass(frozen=True)
class Schedules:
    """Sorted by site, and within a site from the best down. Every other site keeps its best path, in `settled`."""

    site: Ints
    loss: Floats
    arcs: Ints  # (schedules, steps), padded with -1
    usage: Entries  # sorted by schedule
    settled: Ints

    @classmethod
    def best_of(cls, network: Network, values: Floats, sites: Ints, most: int, reach: float) -> Schedules:
        """Up to `most` schedules for each of `sites`, none more than `reach` behind its site's best."""
        regret = network.regrets(values)
        first_arc = np.searchsorted(network.tail, np.arange(network.nodes + 1))
        site, node, loss = sites, network.start[sites], np.zeros(len(sites))
        arcs = np.zeros((len(sites), 0), dtype=np.int64)
        # A path can always be finished at no further loss, so the best beginnings are those of the best paths.
        while (node != SINK).any():
            parent, arc = expand_ranges(first_arc[node], np.maximum(np.diff(first_arc)[node], 1))
            is_over = node[parent] == SINK
            longer = loss[parent] + np.where(is_over, 0, regret[arc])
            order = np.lexsort((longer, site[parent]))
            order = order[(rank_within(site[parent[order]]) < most) & (longer[order] <= reach)]
            parent, arc, is_over = parent[order], arc[order], is_over[order]
            site, node, loss = site[parent], np.where(is_over, SINK, network.head[arc]), longer[order]
            arcs = np.column_stack([arcs[parent], np.where(is_over, -1, arc)])

        schedule, step = np.nonzero((arcs >= 0) & network.is_build[arcs])
        used, rows = network.usage(arcs[schedule, step]), len(network.rows)
        place, entry = np.unique(schedule[used.owner] * rows + used.row, return_inverse=True)
        best = network.best_paths(values)[1]
        usage = Entries(place // rows, place % rows, sum_by(entry, used.amount, len(place)))
        return cls(site, loss, arcs, usage, best[~np.isin(network.site[best], sites)])


def second_best_losses(priced: Priced) -> Floats:
    """For each site, how far its second-best schedule is behind its best."""
    network, losses = priced.network, priced.losses.copy()
    losses[network.best_paths(priced.values)[1]] = np.inf
    least = np.full(len(network.start), np.inf)
    np.minimum.at(least, network.site, losses)
    return least
