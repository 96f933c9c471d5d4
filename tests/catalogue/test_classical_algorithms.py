"""The worked values of the textbooks, and the bounds on which the named recipes rest."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from laws import SPECS
from stubs import giving_uniforms
from variates import binomial, exponential, normal, poisson
from varigen.emit.numeric import numpy_function


def test_inversion_keeps_one_minus_u():
    drawn = exponential.sample(method="inversion", rng=giving_uniforms(0.7505))
    assert drawn == pytest.approx(1.3883, abs=5e-5)


def test_inversion_of_a_count_gives_the_least_that_reaches_u():
    assert binomial.sample(4, 0.25, method="inversion", rng=giving_uniforms(0.6122)) == 1


def test_box_muller_uses_both_results_of_a_whole_turn():
    radius, angle = np.sqrt(-2 * np.log(0.25)), 2 * np.pi * 0.625
    pair = normal.sample(size=2, method="box_muller", rng=giving_uniforms(0.25, 0.25, 0.625))
    assert pair == pytest.approx([radius * np.cos(angle), radius * np.sin(angle)])


def test_the_normal_approximation_keeps_its_stated_distance():
    for lam in (20.001, 23.5, 50, 1e3, 1e6):
        k = np.arange(2 * lam + 50)
        distance = abs(stats.norm.cdf((k + 0.5 - lam) / lam**0.5) - poisson.cdf(k, lam)).max()
        assert 0.06 / lam**0.5 < distance <= 0.07 / lam**0.5


def _margins(law, method, **parameters):
    """Over a grid of U: whether V = 1 is always rejected, and whether the squeeze is ever wrong."""
    recipe = SPECS[law].methods[method].cases[0]
    known = {symbol: np.float64(parameters[symbol.name]) for symbol in SPECS[law].symbols}
    (first, _), (second, _) = recipe.draws
    known[first] = np.linspace(0, 1, 20_001)[1:-1]

    def value(expr, level=1.0):
        values = {**known, second: level}
        return numpy_function(expr, tuple(values))(*values.values())

    with np.errstate(all="ignore"):
        for symbol, expr in (*recipe.setup, *recipe.let):
            known[symbol] = value(expr)
        possible = value(recipe.require)
        cut = possible & value(recipe.accept)
        if recipe.squeeze == sp.false:
            return cut.any(), False
        (test,) = (part for part in recipe.squeeze.args if part.has(second))
        level = value(test.gts)
        return cut.any(), (
            possible & value(recipe.squeeze, level) & ~value(recipe.accept, level)
        ).any()


@pytest.mark.parametrize(
    ("law", "method", "settings"),
    [
        ("poisson", "ptrs", [{"lam": lam} for lam in (*np.arange(10, 60, 0.06), 1e3, 1e6, 1e12)]),
        ("poisson", "atkinson", [{"lam": lam} for lam in np.geomspace(30, 1e6, 200)]),
        (
            "binomial",
            "btrs",
            [
                {"n": np.ceil(mean / p), "p": p}
                for mean in np.geomspace(10, 1e4, 60)
                for p in (1e-6, 0.01, 0.13, 0.3, 0.5)
            ],
        ),
    ],
)
def test_the_hat_covers_the_pmf_and_the_squeeze_lies_under_it(law, method, settings):
    assert [setting for setting in settings if any(_margins(law, method, **setting))] == []
