"""The textbook integer program: the yardstick of the solver's benchmark, and an oracle for its tests.

One binary for each eligible location, alternative and build year. Where alternatives may overlap, one continuous
variable for each location, year and set of active alternatives makes the combined CRF exact. It values projects from
the project's tables, with no code from the allocation package, and knows the four policies, the budget rules, growth,
discounting and whole-life benefits. Money is in millions.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hsip_desktop.project.project import Project
from hsip_desktop.project.settings import Settings

MILLION = 1e6
Terms = dict[int, float]  # coefficients by variable


class Solved(NamedTuple):
    benefit: float | None
    bound: float


class PlainProgram:
    def __init__(self, project: Project, settings: Settings) -> None:
        self.gains: list[float] = []
        self.is_binary: list[bool] = []
        self.rows: list[tuple[Terms, float, float]] = []
        self._project, self._settings, self._years = project, settings, len(project.budgets)
        longest = max(each.service_life for each in project.alternatives)
        self._counted = self._years + (longest - 1 if settings.count_benefits == "life" else 0)
        self._amounts: dict[tuple[str, str, int], Terms] = defaultdict(dict)  # by measure, county and year

        crash_costs = project.locations[list(project.scale)].to_numpy() * project.crash_costs.values / MILLION
        is_urgent = crash_costs.sum(axis=1) > crash_costs.sum(axis=1).mean()
        capital = self._capital_costs()
        for number, site in enumerate(project.locations.itertuples()):
            if is_urgent[number] or not settings.urgency:
                self._add_location(site.county, crash_costs[number], capital[site.id])
        self._add_budget()
        if settings.equity_ratio is not None:
            self._add_equity(settings.equity_ratio)

    def _capital_costs(self) -> dict[str, dict[str, float]]:
        project = self._project
        standard = {each.id: each.capital_cost for each in project.alternatives}
        if project.eligibility is None:
            return defaultdict(lambda: standard)
        costs: dict[str, dict[str, float]] = defaultdict(dict)
        for at, alternative, cost in project.eligibility[["location", "alternative", "capital_cost"]].to_numpy():
            costs[at][alternative] = standard[alternative] if np.isnan(cost) else cost
        return costs

    def _variable(self, is_binary: bool) -> int:
        self.gains.append(0.0)
        self.is_binary.append(is_binary)
        return len(self.gains) - 1

    def _add_location(self, county: str, crash_cost: np.ndarray, capital: dict[str, float]) -> None:
        settings, by_id = self._settings, self._project.alternatives_by_id
        active: dict[tuple[str, int], list[int]] = defaultdict(list)
        for name, built in itertools.product(capital, range(self._years)):
            build = self._variable(is_binary=True)
            for year in range(built, min(built + by_id[name].service_life, self._counted)):
                active[name, year].append(build)
                cost = capital[name] if year == built else by_id[name].om_cost
                self._amounts["spending", county, year][build] = cost / MILLION
        sets = [each for size in range(settings.max_active) for each in itertools.combinations(capital, size + 1)]
        saved = {each: crash_cost @ (1 - np.prod([1 - np.array(by_id[a].crf) for a in each], axis=0)) for each in sets}
        for year in range(self._counted):
            if settings.max_active == 1:
                earners = {build: (name,) for name in capital for build in active[name, year]}
            else:
                earners = {self._variable(is_binary=False): each for each in sets}
                for name in capital:
                    holding = {variable: 1.0 for variable, each in earners.items() if name in each}
                    self.rows.append((holding | dict.fromkeys(active[name, year], -1.0), 0, 0))
            self.rows.append((dict.fromkeys(earners, 1.0), -np.inf, 1))
            factor = ((1 + settings.crash_growth) / (1 + settings.discount_rate)) ** year
            for variable, each in earners.items():
                self._amounts["benefit", county, year][variable] = earned = float(saved[each]) * factor
                self.gains[variable] += earned

    def _total(self, measure: str, counties: list[str], years: range) -> Terms:
        total: Terms = defaultdict(float)
        for county, year in itertools.product(counties, years):
            for variable, amount in self._amounts[measure, county, year].items():
                total[variable] += amount
        return total

    def _add_budget(self) -> None:
        spans = {
            "annual": [range(year, year + 1) for year in range(self._years)],
            "carry": [range(year + 1) for year in range(self._years)],
            "period": [range(self._years)],
        }
        for years in spans[self._settings.budget_rule]:
            budget = sum(self._project.budgets[year] for year in years) / MILLION
            self.rows.append((self._total("spending", self._project.counties, years), -np.inf, budget))

    def _add_equity(self, ratio: float) -> None:
        measure = self._settings.equity_of
        whole = range(self._counted if measure == "benefit" else self._years)
        singly = [range(year, year + 1) for year in range(self._years)]
        for years in singly if self._settings.equity_over == "year" else [whole]:
            floor = self._variable(is_binary=False)
            for county in self._project.counties:
                amount = self._total(measure, [county], years)
                self.rows += [(amount | {floor: -1}, 0, np.inf), (amount | {floor: -ratio}, -np.inf, 0)]


def with_cbc(program: PlainProgram, gap: float, seconds: float) -> Solved:
    import mip

    model = mip.Model(sense=mip.MAXIMIZE, solver_name=mip.CBC)
    model.verbose, model.max_mip_gap = 0, gap
    variables = [
        model.add_var(obj=gain, var_type=mip.BINARY if is_binary else mip.CONTINUOUS)
        for gain, is_binary in zip(program.gains, program.is_binary, strict=True)
    ]
    for terms, low, high in program.rows:
        sense, level = (mip.EQUAL, low) if low == high else ("<", high) if high < np.inf else (">", low)
        model.add_constr(mip.LinExpr([variables[v] for v in terms], list(terms.values()), -level, sense))
    model.optimize(max_seconds=seconds)
    benefit = model.objective_value * MILLION if model.num_solutions else None
    return Solved(benefit, (model.objective_bound or np.inf) * MILLION)


def with_highs(program: PlainProgram, gap: float, seconds: float) -> Solved:
    import highspy

    model, count = highspy.Highs(), len(program.gains)
    for option, value in {"output_flag": False, "mip_rel_gap": gap, "time_limit": float(seconds)}.items():
        model.setOptionValue(option, value)
    everyone = np.arange(count, dtype=np.int32)
    model.addVars(count, np.zeros(count), np.where(program.is_binary, 1, np.inf))
    model.changeColsCost(count, everyone, np.array(program.gains))
    model.changeColsIntegrality(count, everyone, np.array(program.is_binary, dtype=np.uint8))
    model.changeObjectiveSense(highspy.ObjSense.kMaximize)
    terms, low, high = zip(*program.rows, strict=True)
    starts = np.cumsum([0, *map(len, terms)], dtype=np.int32)
    columns = np.fromiter(itertools.chain.from_iterable(terms), np.int32)
    amounts = np.fromiter(itertools.chain.from_iterable(each.values() for each in terms), float)
    model.addRows(len(terms), np.array(low, float), np.array(high, float), len(columns), starts[:-1], columns, amounts)
    model.run()
    info = model.getInfo()
    has_plan = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return Solved(info.objective_function_value * MILLION if has_plan else None, info.mip_dual_bound * MILLION)
