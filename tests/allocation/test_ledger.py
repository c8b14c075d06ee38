from pathlib import Path

import pandas as pd
import pytest

from hsip_desktop.allocation.ledger import value_plan
from hsip_desktop.allocation.preparation import build_problem
from hsip_desktop.project.project import Project
from hsip_desktop.project.results import Build
from hsip_desktop.project.settings import Settings
from tests.builders import alternative, locations, michigan

PUBLISHED = pd.read_csv(Path(__file__).parents[1] / "data" / "published_benefits.csv", dtype={"location": str})
CRASH_COST = 1_200_000 + 10 * 55_000 + 100 * 8_200  # of the one location below: $2,570,000


def ledger_of(alternatives, *plan, years=3, columns=None, **settings):
    sites = locations(("1", "A", 1, 10, 100)).assign(**columns or {})
    project = Project(locations=sites, alternatives=alternatives, budgets=[1e6] * years)
    return value_plan(build_problem(project, Settings(**settings)), tuple(Build("1", *each) for each in plan))


def test_the_studys_19_benefits_are_matched_within_a_dollar():
    problem = build_problem(michigan(), Settings())
    assert len(PUBLISHED) == 19
    for location, built, published in PUBLISHED.itertuples(index=False):
        assert value_plan(problem, (Build(location, built, 1),)).benefit[0] == pytest.approx(published, abs=1)


def test_capital_is_paid_when_built_and_upkeep_in_the_later_years_of_the_life():
    ledger = ledger_of([alternative("a", 0.1, 500, om=20, life=3)], ("a", 2), years=5)
    assert (ledger.year.tolist(), ledger.spending.tolist()) == ([1, 2, 3], [500, 20, 20])


def test_whole_life_benefits_grow_and_are_discounted_from_the_first_year():
    settings = {"count_benefits": "life", "crash_growth": 0.1, "discount_rate": 0.25, "inflation_rate": 0.5}
    ledger = ledger_of([alternative("a", 0.1, 1000, om=100, life=2)], ("a", 2), years=2, **settings)
    assert ledger.total_benefit == pytest.approx(257_000 * (0.88 + 0.88**2))
    assert ledger.present_cost.sum() == pytest.approx(1000 * 1.2 + 100 * 1.2**2)


def test_overlapping_projects_share_the_overlap_equally():
    ledger = ledger_of([alternative("a", 0.5, 1), alternative("b", 0.2, 1)], ("a", 1), ("b", 1), max_active=2)
    assert ledger.benefit / CRASH_COST == pytest.approx([0.45, 0.15])


@pytest.mark.parametrize(("combine", "crf"), [("multiply", 1 - 0.3 * 0.4), ("add", 1)])
def test_a_bundle_adds_costs_and_combines_factors(combine, crf):
    bundle = alternative("both", (), 0, parts=("a", "b"), combine=combine)
    ledger = ledger_of([alternative("a", 0.7, 10), alternative("b", 0.6, 5), bundle], ("both", 1))
    assert (ledger.total_benefit, ledger.capital.sum()) == (pytest.approx(crf * CRASH_COST), 15)


def test_night_is_independent_of_the_crash_type():
    both = [alternative("a", 0.5, 1, crash_types=("angle",)), alternative("n", 0.4, 1, crash_types=("night",))]
    ledger = ledger_of(both, ("a", 1), ("n", 1), columns={"type:angle": 55.5, "type:night": 22.2}, max_active=2)
    assert ledger.total_benefit / CRASH_COST == pytest.approx(1 - (1 - 0.5 * 0.5) * (1 - 0.2 * 0.4))


def test_counts_by_type_and_severity_replace_the_shares():
    counts = {"type:pedestrian:fatal": 1, "type:pedestrian:injury": 2, "type:pedestrian:pdo": 0}
    ledger = ledger_of([alternative("a", 0.5, 1, crash_types=("Pedestrian",))], ("a", 1), columns=counts)
    assert ledger.total_benefit == pytest.approx(0.5 * (1_200_000 + 2 * 55_000))
