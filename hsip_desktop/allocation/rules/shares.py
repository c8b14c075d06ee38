"""Floors and caps on the spending of a county or a tag."""

from __future__ import annotations

import numpy as np

from hsip_desktop.allocation.problem import Problem
from hsip_desktop.allocation.rules.budget import budgeted
from hsip_desktop.allocation.rules.kinds import Amount, Limit, each_year
from hsip_desktop.errors import InputError
from hsip_desktop.formatting import dollars
from hsip_desktop.project.agency_rules import SpendingLimit


def respect_floors_and_caps(problem: Problem) -> list[Limit]:
    """Spend at least, or at most, so many dollars or percent on a county or a tag."""
    return [
        _limit(problem, rule, years)
        for rule in problem.settings.spending_limits
        for years in (each_year(problem.years) if rule.over == "year" else [range(problem.years)])
    ]


def _limit(problem: Problem, rule: SpendingLimit, years: range) -> Limit:
    subject, spent = _subject(problem, rule, years)
    amounts: tuple[Amount, ...] = (spent,)
    if rule.unit == "dollars":
        level, size = rule.amount, dollars(rule.amount)
    elif rule.unit == "percent_of_budget":
        level, size = budgeted(problem, years) * rule.amount / 100, f"{rule.amount:g}% of the budget"
    else:
        level, size = 0, f"{rule.amount:g}% of all spending"
        amounts += (Amount("spending", years, weight=-rule.amount / 100),)
    is_floor = rule.kind == "floor"
    sentence = f"Spending {subject} {problem.span(years)} must be at {'least' if is_floor else 'most'} {size}"
    return Limit("spending_limit", sentence, amounts, level, is_floor)


def _subject(problem: Problem, rule: SpendingLimit, years: range) -> tuple[str, Amount]:
    tag = rule.name.strip().casefold()
    if rule.on == "county" and rule.name in problem.counties:
        members = np.flatnonzero(problem.county == problem.counties.index(rule.name))
        return f"in {rule.name}", Amount("spending", years, members)
    if rule.on == "location_tag" and tag in problem.location_tags:
        return f'at locations tagged "{rule.name}"', Amount("spending", years, problem.location_tags[tag])
    if rule.on == "alternative_tag" and tag in problem.alternative_tags:
        return f'on alternatives tagged "{rule.name}"', Amount("spending", years, None, problem.alternative_tags[tag])
    raise InputError(
        f'A spending {rule.kind} names the {rule.on.replace("_", " ")} "{rule.name}", which the project does not have. '
        "Correct the name, or remove the rule."
    )
