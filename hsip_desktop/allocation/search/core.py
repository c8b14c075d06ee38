"""CBC on a core: the arcs that are still in doubt, with every clear choice fixed."""

from __future__ import annotations

from typing import NamedTuple

import mip
import numpy as np

from hsip_desktop.allocation.arrays import Floats, Ints, Mask, sum_by
from hsip_desktop.allocation.search.cbc import Units, add_row, new_model
from hsip_desktop.allocation.search.network import SINK, Network
from hsip_desktop.allocation.search.rows import Entries

Status = mip.OptimizationStatus
SMALLEST_BATCH = 3


class Effort(NamedTuple):
    """When CBC may stop. Only `seconds` depends on the machine, and it ends the whole search."""

    nodes: int
    seconds: float
    above: float = -np.inf  # look only for plans worth more than this
    allowance: float = 0.0  # stop once the best plan is this close to the core's bound


class Answer(NamedTuple):
    bound: float  # on the plans within the core
    plan: Ints | None = None
    counts: Floats | None = None


class Core:
    """Builds of one alternative in one year at one price are a batch. Spending rows are written over a whole number of
    builds in each batch, since branching on that moves the bound, where swapping two locations barely does."""

    def __init__(self, network: Network, units: Units, kept: Mask) -> None:
        self._network, self._units = network, units
        self._fixed, self._arcs, self._tails, self._heads, self._sources = _open_choices(network, kept)
        self._is_build = network.is_build[self._arcs]
        self._builds = self._arcs[self._is_build]
        self._constant = network.rows.constant + float(network.objective[self._fixed].sum())
        used = network.usage(self._fixed[network.is_build[self._fixed]])
        self._levels = network.rows.levels - sum_by(used.row, used.amount, len(network.rows))
        self._batch, self._batches = self._find_batches()
        self._refused: list[Ints] = []

    def __len__(self) -> int:
        return len(self._builds)

    @property
    def is_batched(self) -> bool:
        return (self._batch >= 0).sum() > len(self) / 2

    def refuse(self, plan: Ints) -> None:
        """Cut off a plan that CBC accepted within its tolerances, but the audit did not."""
        self._refused.append(plan)

    def solve(self, effort: Effort, *, relaxed: bool = False, counts: Floats | None = None, **tuning: int) -> Answer:
        """If `relaxed`, only the counts of batches must be whole, which is far easier and still gives a bound.
        `counts` fixes them."""
        if not len(self):
            return Answer(-np.inf) if self._refused else Answer(self._constant, self._network.plan_of(self._fixed))
        model, builds, tallies = self._model(relaxed, counts)
        unit = self._units.objective
        model.preprocess, model.cuts = tuning.get("preprocess", 0), tuning.get("cuts", 0)
        model.max_mip_gap, model.max_mip_gap_abs = 0, effort.allowance / unit
        model.integer_tol, model.infeas_tol, model.opt_tol = 1e-7, 1e-8, 1e-8
        for name, value in EXTRA.items():
            mip.cbc.cbc_set_parameter(model.solver, name, value)
        if effort.above > -np.inf:
            model.cutoff = (self._constant - effort.above) / unit
        status = model.optimize(max_seconds=max(effort.seconds, 0.01), max_nodes=effort.nodes)
        if status in (Status.INFEASIBLE, Status.INT_INFEASIBLE):
            return Answer(effort.above)
        if status not in (Status.OPTIMAL, Status.FEASIBLE, Status.NO_SOLUTION_FOUND):
            return Answer(np.inf)
        claimed = model.objective_bound
        bound = self._constant - claimed * unit if claimed is not None and abs(claimed) < 1e20 else np.inf
        if status == Status.NO_SOLUTION_FOUND:
            return Answer(max(bound, effort.above))
        # CBC drops every branch within the allowance of its best plan, and may then give that plan as its bound.
        bound = max(bound, self._constant - model.objective_value * unit + effort.allowance, effort.above)
        taken = np.array([variable.x for variable in builds])
        is_whole = np.abs(taken - taken.round()).max() < 1e-4
        plan = self._network.plan_of(np.concatenate([self._fixed, self._builds[taken > 0.5]])) if is_whole else None
        return Answer(bound, plan, np.array([tally.x for tally in tallies]).round())

    def _model(self, relaxed: bool, counts: Floats | None) -> tuple[mip.Model, list[mip.Var], list[mip.Var]]:
        model, rows = new_model(), self._network.rows
        is_whole = self._is_build.copy()
        is_whole[self._is_build] = (self._batch < 0) | (not relaxed)
        costs = (-self._network.objective[self._arcs] / self._units.objective).tolist()
        arcs = [
            model.add_var(ub=1, obj=cost, var_type=mip.BINARY if whole else mip.CONTINUOUS)
            for cost, whole in zip(costs, is_whole.tolist(), strict=True)
        ]
        builds = [arcs[number] for number in np.flatnonzero(self._is_build)]
        sizes = np.bincount(self._batch + 1, minlength=self._batches + 1)[1:]
        ranges = (
            zip(np.zeros(self._batches), sizes, strict=True) if counts is None else zip(counts, counts, strict=True)
        )
        tallies = [model.add_var(lb=float(low), ub=float(high), var_type=mip.INTEGER) for low, high in ranges]

        number, inner = np.arange(len(arcs)), self._heads != SINK
        nodes, place = np.unique(np.concatenate([self._tails, self._heads[inner]]), return_inverse=True)
        signs = np.concatenate([np.ones(len(arcs)), -np.ones(inner.sum())])
        flow = Entries(np.concatenate([number, number[inner]]), place, signs)
        _add_rows(model, arcs, flow, mip.EQUAL, np.isin(nodes, self._sources).astype(float))

        members, batches = np.flatnonzero(self._batch >= 0), np.arange(self._batches)
        signs = np.concatenate([np.ones(len(members)), -np.ones(self._batches)])
        tally = Entries(
            np.concatenate([members, len(builds) + batches]), np.concatenate([self._batch[members], batches]), signs
        )
        _add_rows(model, builds + tallies, tally, mip.EQUAL, np.zeros(self._batches))

        parts, floors = [self._usage(sizes)], []
        for floor in rows.floors:
            unit, owner = self._units.rows[floor.rows[0]], len(builds) + len(tallies) + len(floors)
            floors.append(model.add_var(lb=floor.lowest / unit, ub=floor.highest / unit + 1))
            parts.append(Entries(np.full(len(floor.rows), owner), floor.rows, floor.coefficients))
        usage = Entries(*(np.concatenate(each) for each in zip(*parts, strict=True)))
        _add_rows(model, builds + tallies + floors, usage, mip.LESS_OR_EQUAL, self._levels / self._units.rows)

        for plan in self._refused:
            taken = np.isin(self._builds, self._network.paths_of(plan))
            add_row(model, builds, np.where(taken, 1.0, -1.0).tolist(), mip.LESS_OR_EQUAL, float(taken.sum() - 1))
        return model, builds, tallies

    def _usage(self, sizes: Ints) -> Entries:
        """Where every build of a batch uses the same amount of a row, the batch's count stands in for them."""
        owner, row, amount = self._network.usage(self._builds)
        amount, batch = amount / self._units.rows[row], self._batch[owner]
        alike = np.column_stack([batch, row, np.where(batch >= 0, amount, 0)])
        _, first, kind, members = np.unique(alike, axis=0, return_index=True, return_inverse=True, return_counts=True)
        is_shared = members == np.append(sizes, 0)[batch[first]]
        own, shared = ~is_shared[kind.ravel()], first[is_shared]
        keep = np.concatenate([np.flatnonzero(own), shared])
        return Entries(np.concatenate([owner[own], len(self) + batch[shared]]), row[keep], amount[keep])

    def _find_batches(self) -> tuple[Ints, int]:
        """The batch of each build, or -1, and the number of batches."""
        candidates, built = self._network.rows.candidates, self._network.candidate[self._builds]
        traits = np.column_stack(
            [c[built] for c in (candidates.alternative, candidates.year, candidates.capital, candidates.om)]
        )
        _, kind = np.unique(traits, axis=0, return_inverse=True)
        kind = kind.ravel()
        places = np.unique(kind * len(self._network.locations) + self._network.site[self._builds])
        is_batch = np.bincount(places // max(len(self._network.locations), 1)) >= SMALLEST_BATCH
        return np.where(is_batch[kind], np.cumsum(is_batch)[kind] - 1, -1), int(is_batch.sum())


EXTRA: dict[str, str] = {}


def _open_choices(network: Network, kept: Mask) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """The kept arcs that every path takes; the others, with their tails and heads; and the nodes where those begin."""
    arcs = np.flatnonzero(kept)
    arcs = arcs[np.isfinite(network.losses(np.where(kept, 0, -np.inf))[arcs])]
    ways_out = np.bincount(network.tail[arcs], minlength=network.nodes)
    only_way = np.zeros(network.nodes, dtype=np.int64)
    only_way[network.tail[arcs]] = arcs

    fixed, sources = [arcs[:0]], network.start.copy()
    while len(forced := np.flatnonzero(ways_out[sources] == 1)):
        fixed.append(only_way[sources[forced]])
        sources[forced] = network.head[fixed[-1]]
    arcs = np.setdiff1d(arcs, np.concatenate(fixed), assume_unique=True)

    # A node where the only way on is to wait needs no row: arcs into it lead to where the wait ends.
    is_passed = (ways_out == 1) & ~network.is_build[only_way] if len(network) else ways_out > 0
    arcs = arcs[~is_passed[network.tail[arcs]]]
    heads = network.head[arcs]
    while len(passing := np.flatnonzero(is_passed[heads])):
        heads[passing] = network.head[only_way[heads[passing]]]
    return np.concatenate(fixed), arcs, network.tail[arcs], heads, sources


def _add_rows(model: mip.Model, variables: list[mip.Var], entries: Entries, sense: str, levels: Floats) -> None:
    order = np.argsort(entries.row, kind="stable")
    owners, amounts = [variables[owner] for owner in entries.owner[order].tolist()], entries.amount[order].tolist()
    edges = np.searchsorted(entries.row[order], np.arange(len(levels) + 1)).tolist()
    for first, last, level in zip(edges, edges[1:], levels.tolist(), strict=False):
        add_row(model, owners[first:last], amounts[first:last], sense, level)
