import pickle

import numpy as np
import pytest
from scipy import stats

from processes.package import emitted, process
from varigen.errors import SpecError
from varigen.verify.processes.checking import normal_faults

TIMES = np.array([0.7, 0, 0.1, 1, 0.35, 0.7, 0.9])
S, T = np.meshgrid(TIMES, TIMES)


def with_covariance(covariance, parameters="{}"):
    return emitted(f"kind: gaussian_process\nparameters: {parameters}\ncovariance: {covariance}")


@pytest.mark.parametrize("method", ["markov", "cholesky"])
@pytest.mark.parametrize(
    ("name", "parameters", "mean", "covariance"),
    [
        ("brownian_motion", {"sigma": 2, "drift": 3}, 3 * TIMES, 4 * np.minimum(S, T)),
        ("brownian_bridge", {"start": 1, "end": 3}, 1 + 2 * TIMES, np.minimum(S, T) - S * T),
        ("ornstein_uhlenbeck", {"theta": 2, "mu": 5}, 5 + 0 * TIMES, np.exp(-2 * abs(S - T)) / 4),
    ],
)
def test_the_catalogue_has_its_covariances(name, parameters, mean, covariance, method):
    paths = process(name).sample(**parameters, times=TIMES, size=40_000, method=method, rng=1)
    assert not any(normal_faults(paths, mean, covariance))
    assert np.array_equal(paths[:, 0], paths[:, 5])


@pytest.mark.parametrize(
    ("formula", "covariance", "markov"),
    [
        ("exp(-(s - t)**2/8)", np.exp(-((S - T) ** 2) / 8), False),
        ("cos(s - t)", np.cos(S - T), False),
        ("(s - 0.35)*(t - 0.35)", (S - 0.35) * (T - 0.35), True),
        ("where(s == t, 2, 0)", 2.0 * (S == T), True),
    ],
)
def test_singular_covariances(formula, covariance, markov):
    module = with_covariance(formula)
    assert ("markov" in module.METHODS) == markov
    assert not any(normal_faults(module.sample(TIMES, 40_000, rng=2), 0 * TIMES, covariance))


@pytest.mark.parametrize("method", ["markov", "cholesky"])
@pytest.mark.parametrize("end", [0.1, 0.7, 1.9, 49])
def test_a_bridge_is_pinned_despite_rounding(end, method):
    bridge = with_covariance("min(s, t) - s*t/T", "{T: T > 0}")
    paths = bridge.sample(end, np.linspace(0, end, 50), size=3, method=method, rng=3)
    assert not paths[:, [0, -1]].any() and paths[:, 1:-1].all()
    assert bridge.sample(end, [end], method=method) == 0


@pytest.mark.parametrize("theta", [0.01, 50, 1e6])
def test_a_markov_path_may_be_long(theta):
    path = process("ornstein_uhlenbeck").sample(theta, np.arange(30_000) / 10, rng=4)
    slope = np.exp(-theta / 10)
    noise = (path[1:] - slope * path[:-1]) / np.sqrt((1 - slope**2) / (2 * theta))
    assert stats.kstest(noise, "norm").pvalue > 1e-4
    assert abs(noise[1:] @ noise[:-1]) < 5 * np.sqrt(noise.size)


@pytest.mark.parametrize(
    ("formula", "times", "words"),
    [
        ("min(s, t) - s*t", [0.5, 2], "variance = -2.0 .*semidefinite"),
        ("where(abs(s - t) < 5, 1, 0)", [0, 3, 6], "semidefinite"),
        ("exp(-(s - t)**2)", [0, np.nan], "times = nan"),
        ("exp(-(s - t)**2)", [[0, 1]], "must be a vector"),
        ("exp(-(s - t)**2)", np.arange(1e6), "GB of memory"),
    ],
)
def test_bad_times_are_refused(formula, times, words):
    with pytest.raises(ValueError, match=words):
        with_covariance(formula).sample(times)


def test_times_must_lie_in_the_support():
    with pytest.raises(ValueError, match="times = 1.5 .*0 <= times <= 1"):
        process("brownian_bridge").sample([0, 1.5])


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("abs(s - t)", "semidefinite"),
        ("1 - (s - t)**2", "semidefinite"),
        ("exp(-(s - t)**2)*(1 + (s - t)/99)", "symmetric"),
    ],
)
def test_a_formula_that_is_no_covariance_is_refused_at_its_line(formula, words):
    with pytest.raises(SpecError, match=f":3: .*{words}"):
        with_covariance(formula)


def test_a_pickle_keeps_the_times_that_were_frozen():
    times = TIMES.copy()
    law = process("brownian_motion").freeze(times)
    times *= 2
    assert np.array_equal(pickle.loads(pickle.dumps(law)).sample(rng=5), law.sample(rng=5))
