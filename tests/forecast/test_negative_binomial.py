import numpy as np
import pytest
from scipy import special, stats
from statsmodels.discrete.discrete_model import NegativeBinomial
from statsmodels.discrete.truncated_model import TruncatedLFNegativeBinomialP

from hsip_desktop.forecast.gamma import log_gamma, quantile_over_mean
from hsip_desktop.forecast.negative_binomial import fit_negative_binomial


def sample(seed, k, terms):
    random = np.random.RandomState(seed)
    columns, years = random.normal(0, 0.8, (600, terms)), random.randint(1, 6, 600).astype(float)
    mean = years * np.exp(0.2 + columns @ [0.7, 0.3][:terms])
    return random.poisson(mean * random.gamma(1 / k, k, 600)).astype(float), years, columns


@pytest.mark.parametrize(("seed", "k", "terms"), [(1, 0.1, 2), (2, 0.6, 2), (3, 2.5, 1), (4, 0.8, 0)])
def test_the_fit_agrees_with_statsmodels(seed, k, terms):
    counts, years, columns = sample(seed, k, terms)
    design = np.column_stack([np.ones(len(counts)), columns])
    theirs = NegativeBinomial(counts, design, exposure=years).fit(disp=0, maxiter=500, gtol=1e-8).params
    ours = fit_negative_binomial(counts, years, columns)
    assert [ours.intercept, *ours.slopes, ours.k] == pytest.approx(theirs, abs=5e-4)


@pytest.mark.filterwarnings("ignore")
def test_the_fit_without_zeros_agrees_with_statsmodels():
    counts, years, columns = sample(5, 0.7, 2)
    listed = (counts > 0) & (years == 2)  # its truncated model cannot take periods that differ
    counts, years, columns = counts[listed], years[listed], columns[listed]
    model = TruncatedLFNegativeBinomialP(counts, np.column_stack([np.ones(len(counts)), columns]))
    theirs = model.fit(start_params=[0.2, 0.7, 0.3, 0.7], disp=0, maxiter=500, gtol=1e-7).params
    ours = fit_negative_binomial(counts, years, columns, truncated=True)
    assert [ours.intercept + np.log(2), *ours.slopes, ours.k] == pytest.approx(theirs, abs=1e-3)


def test_log_gamma_agrees_with_scipy():
    x = np.geomspace(1e-6, 1e9, 200)
    assert log_gamma(x) == pytest.approx(special.gammaln(x), rel=1e-12, abs=1e-8)


@pytest.mark.parametrize("probability", [0.05, 0.95])
def test_gamma_quantiles_agree_with_scipy(probability):
    shapes = np.geomspace(0.06, 1e6, 50)
    wanted = stats.gamma.ppf(probability, shapes) / shapes
    assert quantile_over_mean(shapes, probability) == pytest.approx(wanted, rel=2e-3, abs=1e-5)
