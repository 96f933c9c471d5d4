import numpy as np
import pytest
from scipy import linalg, signal

from processes.package import emitted, process
from varigen.errors import SpecError
from varigen.runtime.processes.autoregression import Autoregression
from varigen.verify.processes.checking import normal_faults


def assert_stationary(paths, values=(), noise=(), sigma=1, mean=0):
    """Against the autocovariances of the impulse response."""
    impulse = signal.lfilter([1, *noise], [1, *np.negative(values)], np.eye(1, 5000)[0])
    lags = [sigma**2 * impulse[lag:] @ impulse[: 5000 - lag] for lag in range(paths.shape[1])]
    assert not any(normal_faults(paths, np.full(len(lags), mean), linalg.toeplitz(lags)))


@pytest.mark.parametrize("weights", [[0.6, -0.3], [-1], [2, 0, 0, 3], []])
def test_a_moving_average_is_stationary_from_its_first_value(weights):
    paths = process("moving_average").sample(weights, 2, 7, size=40_000, rng=1)
    assert_stationary(paths, noise=weights, sigma=2)


def test_a_very_long_moving_average():
    weights = np.cos(np.arange(600) / 3)
    assert_stationary(process("moving_average").sample(weights, 1, 4, 4000, rng=2), noise=weights)


@pytest.mark.parametrize("steps", [1, 2, 7])
@pytest.mark.parametrize("weights", [[0.99], [1.6, -0.9], [0.5, -0.3, 0.4], [0, 0, 0.8, 0], []])
def test_an_autoregression_is_stationary_from_its_first_value(weights, steps):
    paths = process("autoregressive").sample(weights, 0.5, steps, size=40_000, rng=3)
    assert_stationary(paths, values=weights, sigma=0.5)


@pytest.mark.parametrize(
    "roots", [[0.9], [0.5, -0.8, 0.3], [0.99] * 5, np.roots([1, *[0] * 199, -0.5])]
)
def test_blocks_continue_the_recursion(roots):
    polynomial = np.poly(roots).real if len(roots) < 9 else np.array([1, *[0] * 199, -0.5])
    noise = np.random.default_rng(4).standard_normal((2, 3001))
    series = noise.copy()
    Autoregression(-polynomial[1:]).apply(series)
    residuals = signal.lfilter(polynomial, 1, series)
    assert np.abs(residuals - noise)[:, len(roots) :].max() < 1e-11 * np.abs(series).max()
    assert np.abs(residuals - noise)[:, len(roots) :].max() < 0.01


def test_the_start_is_stationary_beside_a_repeated_root():
    weights = -np.poly([127 / 128] * 4)[1:]
    factor = np.eye(4)
    Autoregression(weights).apply(factor)
    impulse = signal.lfilter([1], [1, *-weights], np.eye(1, 20_000)[0])
    assert (factor**2).sum(axis=0) == pytest.approx(impulse @ impulse, rel=1e-6)


@pytest.mark.parametrize(
    "weights", [[1], [-1], [1.01], [0.3, 0.7], [0.1, 0.2, 0.7], [2, -1], [0.5, 0.6], [1e300, 0.5]]
)
def test_explosive_coefficients_are_refused(weights):
    with pytest.raises(ValueError, match=r"coefficients = \[.*explosive"):
        process("autoregressive").sample(weights, 1, 5)


@pytest.mark.parametrize("name", ["autoregressive", "moving_average"])
def test_shapes_and_bad_arguments(name):
    sample = process(name).sample
    assert sample([0.5], 1, 0).shape == (0,) and sample([0.5], 1, 3, (2, 0)).shape == (2, 0, 3)
    assert not sample([0.5], 0, 3).any()
    for arguments, words in (
        (([0.5], -1, 3), "sigma = -1"),
        (([np.nan], 1, 3), "coefficients = nan"),
        (([[0.5]], 1, 3), "must be a vector"),
        (([0.5], 1, 10**15), "GB of memory"),
    ):
        with pytest.raises(ValueError, match=words):
            sample(*arguments)


def test_a_spec_may_have_both_filters_and_a_mean():
    arma = emitted("""
        kind: linear_process
        parameters: {phi: real, level: {default: 10}}
        autoregressive: [phi, -0.2]
        moving_average: [0.4, phi/2]
        sigma: 3
        mean: level
    """)
    assert_stationary(arma.sample(0.9, 6, size=40_000, rng=5), [0.9, -0.2], [0.4, 0.45], 3, 10)


def test_an_explosive_spec_is_refused():
    with pytest.raises(SpecError, match=":2: .*explosive"):
        emitted("kind: linear_process\nautoregressive: [0.7, 0.7]")
