"""The three budget rules."""

from __future__ import annotations

from hsip_desktop.allocation.problem import Problem
from hsip_desktop.allocation.rules.kinds import Amount, Limit, each_year
from hsip_desktop.formatting import dollars


def budget_spans(problem: Problem) -> list[range]:
    """The spans of years in which spending may not exceed what is budgeted."""
    return {
        "annual": each_year(problem.years),
        "carry": [range(year + 1) for year in range(problem.years)],
        "period": [range(problem.years)],
    }[problem.settings.budget_rule]


def budgeted(problem: Problem, years: range) -> float:
    return float(problem.budgets[years.start : years.stop].sum())


def stay_within_budget(problem: Problem) -> list[Limit]:
    """In each year, up to each year, or over the whole period, spend no more than is budgeted for it."""
    return [
        Limit(
            "budget",
            f"Spending {problem.span(years)} must stay within the budget of {dollars(budgeted(problem, years))}",
            (Amount("spending", years),),
            budgeted(problem, years),
        )
        for years in budget_spans(problem)
    ]
