"""Random small cores around a plan."""

from __future__ import annotations

import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, Mask
from hsip_desktop.allocation.search.network import Network
from hsip_desktop.allocation.search.pricing import Priced

BUILDS = (100, 180)  # the least and the most that a core offers
FREED_SHARE = 0.4  # of the locations
NOISE = (0.01, 0.03)  # on the builds' priced values, as a share of the open gap, so that each core offers others


def some_sites(network: Network, counties: int, random: np.random.Generator) -> Mask:
    """Under equity a location trades mostly with others of its county, so of many counties only a few take part."""
    county = network.rows.candidates.problem.county[network.locations]
    if network.rows.floors and county.max() >= 2 * counties:
        return np.isin(county, random.choice(county.max() + 1, counties, replace=False))
    return random.random(len(county)) < FREED_SHARE


def nearby_arcs(
    priced: Priced, paths: Ints, sites: Mask, gap: float, random: np.random.Generator, scale: int = 1
) -> Mask:
    """The plan's paths, and at these sites the arcs that lose the least."""
    network, size = priced.network, scale * int(random.integers(*BUILDS))
    is_freed = sites[network.site]

    def reach(losses: Floats) -> float:
        doubtful = np.sort(losses[is_freed & network.is_build & (losses > priced.tie)])
        return float(doubtful[:size].max(initial=priced.tie))

    noise = random.normal(0, min(gap * random.uniform(*NOISE), reach(priced.losses)), len(network))
    losses = network.losses(priced.values + noise * network.is_build)
    kept = is_freed & (losses <= reach(losses))
    kept[paths] = False
    builds = np.bincount(network.site[kept & network.is_build], minlength=len(sites))
    order = random.permutation(len(sites))
    kept &= np.isin(network.site, order[np.cumsum(builds[order]) <= 2 * size])  # ties can make it far more than `size`
    kept[paths] = True
    return kept
