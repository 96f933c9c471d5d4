"""The walk that is derived from p(k + 1)/p(k), and the laws that reach the runtime by a spec."""

import itertools

import numpy as np
import pytest
from scipy import stats

from building import emitted
from discrete.kernels import assert_fits
from stubs import LARGEST, SMALLEST, giving_words

POISSON = """
parameters: {lam: lam >= 0}
support: [0, inf]
pmf: lam**k*exp(-lam)/factorial(k)
"""
HYPERGEOMETRIC = """
parameters:
  a: {constraint: a >= 0, integer: true}
  b: {constraint: b >= 0, integer: true}
  n: {constraint: n >= 0, integer: true}
constraints: [n <= a + b]
support: ["max(0, n - b)", "min(n, a)"]
pmf: binomial(a, k)*binomial(b, n - k)/binomial(a + b, n)
examples: [{a: 30, b: 5, n: 20}]
"""
NEGATIVE_BINOMIAL = """
parameters: {n: n > 0, p: 0 < p <= 1}
support: [0, inf]
pmf: gamma(k + n)/(gamma(n)*factorial(k))*p**n*(1 - p)**k
"""


def walks(text, *parameters):
    (route,) = (r for r in emitted(text)._FAMILY.routes if r.method == "linear_search")
    assert route.cost < np.inf
    with np.errstate(all="ignore"):
        return route.when(*map(np.float64, parameters))


def test_only_short_and_safe_walks_are_taken():
    assert walks(POISSON, [0, 1e-300, 9.99, 100, 1e4]).tolist() == [1, 1, 1, 0, 0]
    assert walks(HYPERGEOMETRIC, 4000, 3000, 200 / np.array([5, 1])).tolist() == [1, 0]
    assert walks(NEGATIVE_BINOMIAL, 0.5, [1, 0.5, 0.01]).tolist() == [1, 1, 0]
    assert walks(HYPERGEOMETRIC, [30, 500, 1e15], [5, 500, 1e15], [20, 400, 9]).tolist() == [
        1,
        0,
        0,
    ]


@pytest.mark.parametrize(
    ("text", "rows", "law"),
    [
        (POISSON, [[0], [0.3], [9.5], [900]], stats.poisson),
        (NEGATIVE_BINOMIAL, [[0.5, 0.4], [6, 0.7], [2, 1], [3, 0.01]], stats.nbinom),
        (
            HYPERGEOMETRIC,
            [[30, 5, 20], [50, 50, 49], [4, 0, 3], [400, 300, 9], [900, 900, 500]],
            lambda a, b, n: stats.hypergeom(a + b, a, n),
        ),
    ],
    ids=["poisson", "negative_binomial", "hypergeometric"],
)
def test_each_draw_keeps_its_own_parameters(text, rows, law):
    options = {"size": (30_000, len(rows)), "method": "linear_search", "backend": "numpy"}
    draws = emitted(text).sample(*np.transpose(rows), rng=1, **options)
    for column, row in zip(draws.T, rows, strict=True):
        edges = law(*row).ppf([1e-3, 0.1, 0.5, 0.9, 0.9999])
        assert_fits(column, edges, law(*row).cdf(edges))


@pytest.mark.parametrize("word", [SMALLEST, LARGEST])
def test_extreme_words_end_the_walk_inside_the_support(word):
    options = {"method": "linear_search", "rng": giving_words(itertools.repeat(word))}
    draws = emitted(POISSON).sample(np.linspace(0, 30, 100), **options)
    assert draws[0] == 0 and draws.min() >= 0 and draws.max() < 120
    draws = emitted(HYPERGEOMETRIC).sample(30, np.arange(40), 20, **options)
    assert (draws >= 20 - np.arange(40)).all() and draws.max() <= 20


def test_a_ratio_with_a_pole_is_left_to_the_table():
    law = emitted("support: [0, 8]\npmf: (k - 3)**2")
    draws = law.sample(20_000, rng=1, method="linear_search")
    assert_fits(draws, np.arange(9), np.cumsum((np.arange(9) - 3) ** 2) / 69)
