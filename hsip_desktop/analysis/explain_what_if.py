"""Solve again with one more project funded, and see what it displaces."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hsip_desktop.allocation.arrays import Mask
from hsip_desktop.allocation.preparation import build_problem
from hsip_desktop.allocation.problem import Problem, Projects
from hsip_desktop.allocation.proof import is_proven
from hsip_desktop.allocation.rulebook import Rulebook, rulebook_of
from hsip_desktop.allocation.rules.kinds import Bar
from hsip_desktop.allocation.search.process import SolverProcess
from hsip_desktop.allocation.standalone import standalone_values
from hsip_desktop.analysis.conflicts import explain_infeasible
from hsip_desktop.analysis.differences import Change, changes_sentence, plan_changes
from hsip_desktop.analysis.explain import site_number
from hsip_desktop.analysis.explain_options import WAIVABLE, Option, options_at
from hsip_desktop.analysis.objective import margin, objective_of
from hsip_desktop.analysis.outcome import Outcome, evaluate
from hsip_desktop.analysis.related_solves import part_of, solve_under
from hsip_desktop.analysis.wording import status_sentence
from hsip_desktop.errors import Cancelled, InputError
from hsip_desktop.formatting import percent
from hsip_desktop.progress import Monitor
from hsip_desktop.project.agency_rules import MustBuild
from hsip_desktop.project.edits import unused_name
from hsip_desktop.project.results import Result
from hsip_desktop.project.scenario import Scenario

LARGE_PLAN = 300  # projects; so many have countless plans within the solver's tolerance
CLOSE_CALLS = 30  # locations on each side of the funding line
NEARBY_SECONDS = 3.0
NEARBY_GAP = 1e-6


@dataclass(frozen=True)
class WhatIf:
    """`after` belongs to a new scenario, which has the project pinned. The first of `sentences` is the answer.

    `loss` is in the objective, and None if there is no plan. It is negative only where the sentences say why.
    """

    pin: MustBuild
    before: Outcome
    after: Outcome
    loss: float | None
    changes: tuple[Change, ...]
    sentences: tuple[str, ...]


def what_if_funded(
    outcome: Outcome,
    location: str,
    alternative: str | None = None,
    year: int | None = None,
    monitor: Monitor | None = None,
) -> WhatIf:
    """By default, the unfunded alternative with the highest B/C, in its best year. `year` is a calendar year.

    If urgency, the minimum B/C or a never-build rule bars the project, an exception is made for it alone.
    """
    monitor, project = monitor or Monitor(), outcome.project
    if not (outcome.is_current and outcome.result.has_plan and outcome.rulebook):
        raise InputError("There is no current plan to compare with. Optimize first.")
    site = site_number(outcome, location)
    pin = _pin(outcome, location, options_at(outcome, site), alternative, year)
    settings = outcome.settings.replace(must_build=tuple(dict.fromkeys((*outcome.settings.must_build, pin))))
    problem = build_problem(project, settings)
    pair = int(problem.pair_of(np.array([site]), np.array([problem.alternative_numbers[pin.alternative]]))[0])
    rulebook, waived = _with_exception(rulebook_of(problem), pair, (pin.year or 0) - problem.first_year)
    result = _solve(outcome, problem, rulebook, not waived, monitor)
    if monitor.stop.is_set() and not result.has_plan:
        raise Cancelled("Stopped before a plan was found.")
    # The scenario's own rules know of no exception, so under them this is a plan made by hand.
    kept = result.replace(status="edited", bound=None) if waived and result.has_plan else result
    name = unused_name(f"Fund {project.location_label(location)}", [each.name for each in project.scenarios])
    after = evaluate(project, Scenario(name=name, settings=settings, result=kept))
    if not result.has_plan:
        cause = status_sentence(after)
        if result.status == "infeasible" and not waived:
            cause = str(explain_infeasible(project, settings, monitor))
        return WhatIf(pin, outcome, after, None, (), ("No plan that funds it was found.", cause))
    changes = plan_changes(outcome, after)
    exceptions = [f"This makes an exception to a rule, since {reason}." for reason in waived]
    sentences = (*_loss_sentences(outcome, result, bool(waived)), *exceptions, changes_sentence(changes))
    loss = margin(outcome.result, result).found
    return WhatIf(pin, outcome, after, loss, tuple(changes), tuple(filter(None, sentences)))


def fundable(options: Sequence[Option]) -> list[Option]:
    """The options that a what-if can try, the default first."""
    return [each for each in options if each.possible_years and not each.funded_years]


def _pin(
    outcome: Outcome, location: str, options: list[Option], alternative: str | None, year: int | None
) -> MustBuild:
    place = outcome.project.location_label(location)
    chosen = fundable(options) if alternative is None else [each for each in options if each.alternative == alternative]
    if not chosen:
        what = (
            "There is no other alternative that can" if alternative is None else f'Alternative "{alternative}" cannot'
        )
        raise InputError(f"{what} be built at {place}. Check its eligibility.")
    option = chosen[0]
    year = option.year if year is None else year
    if year not in option.possible_years:
        years = ", ".join(map(str, option.possible_years))
        cause = f"Choose one of {years}." if years else f"The cause: {', and '.join(option.barred_by)}."
        raise InputError(f"The plan cannot build {option.label} at {place} in {year}. {cause}")
    return MustBuild(location=location, alternative=option.alternative, year=year)


def _with_exception(rulebook: Rulebook, pair: int, year: int) -> tuple[Rulebook, list[str]]:
    bars, waived = [], []
    for bar in rulebook.bars:
        if bar.family in WAIVABLE and not bar.allowed[pair, year]:
            bar = dataclasses.replace(bar, allowed=bar.allowed.copy())
            bar.allowed[pair, year] = True
            waived.append(bar.reason)
        bars.append(bar)
    return Rulebook(tuple(bars), rulebook.limits, rulebook.spreads), waived


def _solve(outcome: Outcome, problem: Problem, rulebook: Rulebook, is_stricter: bool, monitor: Monitor) -> Result:
    """A large plan is first mended among its close calls, so that the changes shown are the project's doing."""
    settings, starts = problem.settings, [outcome.result.plan]
    bound = outcome.result.bound
    with SolverProcess() as process:
        if len(outcome.result.plan) > LARGE_PLAN:
            nearby = Bar("nearby", "it is far from the funding line", _nearby(outcome, problem, rulebook))
            quick = settings.replace(
                gap=min(settings.gap, NEARBY_GAP), time_limit=min(settings.time_limit, NEARBY_SECONDS)
            )
            mended = solve_under(
                dataclasses.replace(problem, settings=quick),
                rulebook=Rulebook((*rulebook.bars, nearby), rulebook.limits, rulebook.spreads),
                monitor=part_of(monitor, "Making room among the close calls"),
                starts=starts,
                process=process,
            )
            if (
                mended.has_plan
                and is_stricter
                and bound is not None
                and is_proven(mended.objective, bound, settings.gap)
            ):
                return mended.replace(status="optimal", bound=max(bound, mended.objective), settings=settings)
            starts += [mended.plan] if mended.has_plan else []
        result = solve_under(problem, rulebook=rulebook, monitor=monitor, starts=starts, process=process)
    if is_stricter and result.has_plan and bound is not None and result.objective <= bound < (result.bound or np.inf):
        proven = is_proven(result.objective, bound, settings.gap)
        return result.replace(bound=bound, status="optimal" if proven else result.status)
    return result


def _nearby(outcome: Outcome, problem: Problem, rulebook: Rulebook) -> Mask:
    """(P, N): the plan's own projects, and everything at pinned locations and at those nearest the funding line."""
    built = Projects(*(column[outcome.is_planned] for column in outcome.ledger.projects))
    best = np.zeros(len(problem.location_ids))
    np.maximum.at(
        best, problem.pair_location, np.where(rulebook.allowed, standalone_values(problem).benefit_cost, 0).max(axis=1)
    )
    order = np.argsort(-best, kind="stable")
    is_funded = np.isin(order, built.location)
    pinned = [problem.location_numbers[pin.location] for pin in problem.settings.must_build]
    free = [*order[is_funded][-CLOSE_CALLS:], *order[~is_funded][:CLOSE_CALLS], *pinned]
    allowed = np.repeat(np.isin(problem.pair_location, free)[:, None], problem.years, axis=1)
    pairs = problem.pair_of(built.location, built.alternative)
    allowed[pairs[pairs >= 0], built.year[pairs >= 0]] = True
    return allowed


def _loss_sentences(outcome: Outcome, result: Result, is_exception: bool) -> list[str]:
    before, objective = outcome.result, objective_of(outcome.settings, outcome.project.scale)
    loss = margin(before, result, nested=not is_exception and not outcome.breaches)
    size = objective.phrase(abs(loss.found))
    if before.status == "edited":
        return [
            f"The program would {'lose' if loss.found >= 0 else 'gain'} {size}.",
            "The present plan was edited by hand, so this also counts what optimizing it again changes.",
        ]
    if loss.found < 0 and is_exception and loss.most is not None and loss.most < 0:
        return [f"The program would gain {size}, thanks to the exception."]
    if loss.found < 0:
        return [
            "Funding it costs nothing that can be measured.",
            f"The new plan even shows {size} more, but the first search had stopped short of the very best by as much.",
        ]
    if loss.found == 0:
        return ["Funding it costs nothing that can be measured.", loss.range_sentence(objective)]
    share = loss.found / before.objective if before.objective > 0 else None
    of_total = "" if share is None else f" ({percent(share) if share >= 0.0001 else 'under 0.01%'})"
    return [f"The program would lose {size}{of_total}.", loss.range_sentence(objective)]
