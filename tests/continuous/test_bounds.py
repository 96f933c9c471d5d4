"""A supremum is bounded from above, and tightly."""

import numpy as np
import pytest
from numpy import inf, log, log1p

from continuous.hard import bell, gamma
from varigen.runtime.continuous.bounds import supremum

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("log_function", "low", "high", "value", "at"),
    [
        (lambda x: bell(x) + x, 0, inf, 0.5, 1),
        (lambda x: gamma(x, 2.5), 0, inf, 1.5 * log(1.5) - 1.5, 1.5),
        (lambda x: bell(x) + log1p(x**2), 0, inf, log(2) - 0.5, 1),
        (lambda x: np.logaddexp(bell(x), 1 + bell(x, 1e4, 1e-4)), -inf, inf, 1, 1e4),
        (lambda x: -abs(x - 0.3), -inf, inf, 0, 0.3),
        (lambda x: np.where(x < 2, x, 0), 0, 5, 2, 2),
        (lambda x: log(np.sin(x) / x), 0, 3, 0, 0),
        (lambda x: x, -1, 7, 7, 7),
    ],
)
def test_a_finite_supremum(log_function, low, high, value, at):
    bound = supremum(log_function, low, high)
    assert value - 1e-15 <= bound.log_value <= value + 1e-7
    assert bound.at == pytest.approx(at, abs=1e-3)


def test_rounding_noise_in_a_far_tail_is_no_growth():
    bound = supremum(lambda x: log(x - 1e12) + gamma(x, 1e12 + 1) / 2, 1e12, inf)
    assert bound.log_value < inf and bound.at == pytest.approx(1e12 + 2**0.5 * 1e6, abs=1e3)


def test_a_supremum_that_is_only_approached():
    assert -1e-15 <= supremum(lambda x: -log1p(1 / x), 1, inf).log_value < 1e-8


@pytest.mark.parametrize(
    ("log_function", "low", "high", "at"),
    [
        (lambda x: -0.01 * log(x), 0, 1, 0),
        (lambda x: -log(abs(x - 0.3)) / 2, 0, 1, 0.3),
        (lambda x: log(log(x)), 2, inf, inf),
    ],
)
def test_no_bound(log_function, low, high, at):
    bound = supremum(log_function, low, high)
    assert (bound.log_value, bound.at) == (inf, pytest.approx(at))
