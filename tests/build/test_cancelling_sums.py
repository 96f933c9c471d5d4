"""Textbook formulas whose terms cancel beside a zero, through the whole build."""

import numpy as np
import pytest
from scipy import stats

import varigen

CHAIN = """
parameters: {a: a > 0, b: b > a, c: c > b}
support: [0, inf]
pdf: exp(-a*x)/((b - a)*(c - a)) + exp(-b*x)/((a - b)*(c - b)) + exp(-c*x)/((a - c)*(b - c))
"""


@pytest.mark.parametrize(
    ("high", "formula", "peer"),
    [
        (1, "pdf: 30*x**2 - 60*x**3 + 30*x**4", stats.beta(3, 3)),
        (1, "cdf: 35*x**4 - 84*x**5 + 70*x**6 - 20*x**7", stats.beta(4, 4)),
        ("inf", "cdf: 1 - exp(-x)*(1 + x + x**2/2 + x**3/6)", stats.gamma(4)),
        ("inf", "pdf: exp(-x) - 2*exp(-2*x) + exp(-3*x)", stats.exponweib(3, 1)),
        (4, "pdf: x**3/6 if x < 1 else (4 - 12*x + 12*x**2 - 3*x**3)/6 if x < 2 else "
         "(3*x**3 - 24*x**2 + 60*x - 44)/6 if x < 3 else 32/3 - 8*x + 2*x**2 - x**3/6",
         stats.irwinhall(4)),
    ],
)  # fmt: skip
def test_the_density_is_accurate_in_both_tails(high, formula, peer):
    law = varigen.compile(f"support: [0, {high}]\n{formula}")
    x = np.array([law.ppf(1e-14), law.ppf(0.3), law.isf(1e-14)])
    assert law.pdf(x) == pytest.approx(peer.pdf(x), rel=1e-9, abs=0)


def test_weights_that_depend_on_parameters():
    law = varigen.compile(CHAIN)
    assert law.cdf(1e-5, 0.3, 0.6, 0.9) == pytest.approx((-np.expm1(-3e-6)) ** 3, rel=1e-7, abs=0)


def test_noise_at_one_end_does_not_starve_the_other():
    law, x = varigen.compile("support: [0, 1]\npdf: x - 1 - log(x)"), 1e-20
    assert law.cdf(x) == pytest.approx(x * (x - 2 * np.log(x)), rel=1e-9, abs=0)
