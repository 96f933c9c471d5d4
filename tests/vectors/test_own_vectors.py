"""Users' own specs of the kinds that the catalogue's vectors have."""

import textwrap

import numpy as np
import pytest
from scipy import stats

from building import emitted
from varigen.errors import SpecError
from varigen.kinds import kind_of
from varigen.spec import read_text

PAIR = """
    kind: gaussian_vector
    parameters: {normal: normal > 0, rho: real, n: integer}
    mean: [2**-n, 0]
    covariance: [[normal**2, rho*normal], [rho*normal, 1]]
    examples: [{normal: 2, rho: 0.5, n: 1}]
    """
SIMPLEX = """
    kind: normalised
    length: 3
    divide_by: sum
    logpdf: log(2)
    methods:
      spacings: {draw: {U: uniform}, component: -log(U)}
    """
SHARES = """
    kind: allocation
    parameters: {w: vector}
    total: 6
    weights: w
    split: binomial(count, weight/(weight + rest))
    logpmf: loggamma(7) + sum(k*log(w/sum(w)) - loggamma(k + 1))
    """
HAND = """
    kind: selection
    population: [ace, ace, king, queen]
    take: 2
    """


def failures(text, module=None):
    spec = read_text(textwrap.dedent(text))
    return kind_of(spec).verify(spec, module or emitted(text)).failures


@pytest.mark.parametrize("text", [PAIR, SIMPLEX, SHARES, HAND])
def test_a_right_spec_passes(text):
    assert not failures(text)


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        (PAIR, "[rho*normal, 1]]", "[rho*normal, 1.05]]"),
        (SIMPLEX, "log(2)", "log(2.1)"),
        (SIMPLEX, "-log(U)", "log(U)**2"),
        (SHARES, "(weight + rest)", "(weight + 1.05*rest)"),
        (SHARES, "loggamma(7)", "loggamma(7) - 0.01"),
        (HAND, "ace, ace, king", "ace, king, king"),
    ],
)
def test_verification_catches_a_module_of_another_spec(text, right, wrong):
    assert failures(text.replace(right, wrong), emitted(text))


def test_a_gaussian_vector_from_formulas():
    draws = emitted(PAIR).sample(3, -1, 2, size=20_000, rng=1)
    assert draws[:, 0] == pytest.approx(0.25 - 3 * draws[:, 1])
    assert stats.kstest(draws[:, 1], "norm").pvalue > 1e-4
    with pytest.raises(ValueError, match="covariance.*semidefinite"):
        emitted(PAIR).freeze(1, 1.1, 0)


def test_listed_members_may_repeat():
    aces = (emitted(HAND).sample(size=20_000, rng=1) == "ace").sum(axis=1)
    assert stats.chisquare(np.bincount(aces), 20_000 * np.array([1, 4, 1]) / 6).pvalue > 1e-4


@pytest.mark.parametrize(
    ("text", "right", "wrong", "message"),
    [
        (PAIR, "rho: 0.5", "rho: 2", "semidefinite"),
        (PAIR, ", 1]]", "]]", "not square"),
        (PAIR, "[2**-n, 0]", "[0, 0, 0]", "must have shape"),
        (SIMPLEX, "by: sum", "by: summ", "did you mean `sum`"),
        (SIMPLEX, "-log(U)", "1", "uses no draw"),
        (SIMPLEX, "log(2)", "x", "must be one number"),
        (SIMPLEX, "log(2)", "sum(2)", "not a vector"),
        (SHARES, "binomial(count, weight/(weight + rest))", "normal(count)", "no discrete law"),
        (SHARES, "total: 6", "total: 6\n    require: sum(w) > 100", "breaks the constraint"),
        (HAND, "take: 2", "take: 5", "between 0 and the population"),
        (HAND, "take: 2", "take: 1.5", "whole number"),
    ],
)
def test_a_wrong_spec_is_refused(text, right, wrong, message):
    with pytest.raises(SpecError, match=message):
        emitted(text.replace(right, wrong))
