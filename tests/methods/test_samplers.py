"""The runtime's samplers, which rest on numerical bounds alone."""

import numpy as np
import pytest
from scipy import stats

from planning import assert_follows
from varigen.runtime import constants
from varigen.runtime.continuous.density import Density
from varigen.runtime.continuous.ratio_of_uniforms import RatioOfUniforms
from varigen.runtime.continuous.rejection import StepRejection
from varigen.runtime.errors import NotApplicable
from varigen.runtime.source import Source


def gamma(shape):
    return Density(lambda x: (shape - 1) * np.log(x) - x, 0, np.inf)


def twin_peaks(distance):
    return Density(lambda x: np.logaddexp(-(x**2) / 2, -((x - distance) ** 2) / 2), -np.inf, np.inf)


def drawn(sampler):
    out = np.empty(50_000)
    with np.errstate(all="ignore"):
        sampler.fill(Source(1), out)
    return out


@pytest.mark.parametrize(
    ("density", "cdf"),
    [
        (gamma(0.05), stats.gamma(0.05).cdf),
        (gamma(1e12), stats.norm(1e12, 1e6).cdf),
        (Density(lambda x: -1.1 * np.log(x), 1, np.inf), stats.pareto(0.1).cdf),
        (twin_peaks(1e4), lambda x: (stats.norm.cdf(x) + stats.norm.cdf(x - 1e4)) / 2),
    ],
)
def test_the_staircase_serves_poles_heavy_tails_and_far_peaks(density, cdf):
    sampler = StepRejection(density)
    assert 0.9 < sampler.acceptance <= 1
    assert_follows(drawn(sampler), cdf)


@pytest.mark.parametrize(
    ("log_kernel", "acceptance", "law"),
    [
        (lambda x: -((x - 50) ** 2) / 2, np.sqrt(np.pi * np.e) / 4, stats.norm(50)),
        (lambda x: -np.log1p(x**2), np.pi / 4, stats.cauchy()),
    ],
)
def test_the_numerical_box_is_the_least_one_about_the_mode(log_kernel, acceptance, law):
    sampler = RatioOfUniforms(Density(log_kernel, -np.inf, np.inf))
    assert sampler.acceptance == pytest.approx(acceptance, abs=1e-7)
    assert_follows(drawn(sampler), law.cdf)


@pytest.mark.parametrize(
    ("density", "cause"),
    [
        (gamma(0.99), "pole"),
        (Density(lambda x: -1.99 * np.log(-x), -np.inf, -1), "left tail"),
        (twin_peaks(1e4), "would accept under"),
    ],
)
def test_a_box_that_is_unbounded_or_nearly_empty_is_refused(density, cause):
    with pytest.raises(NotApplicable, match=cause):
        RatioOfUniforms(density)


def log_power_under_exponential(x, a):
    return a * np.log(x) - x


def test_bounds_follow_each_elements_own_parameters():
    a = np.array([2.0, 5.0, 2.0, 0.5])
    excess = constants.upper_bound(log_power_under_exponential, 0, np.inf, a) - a * (np.log(a) - 1)
    assert np.all((excess >= 0) & (excess < 1e-8))


@pytest.mark.parametrize(("a", "cause"), [(-0.5, "unbounded"), (1e13, "rounding")])
def test_a_bound_that_is_infinite_or_drowned_in_rounding_is_refused(a, cause):
    with pytest.raises(NotApplicable, match=cause):
        constants.upper_bound(log_power_under_exponential, 0, np.inf, a)
