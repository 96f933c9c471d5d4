"""Running integrals against their closed forms."""

import numpy as np
import pytest

from varigen.runtime import special
from varigen.runtime.arithmetic.enclosure import enclose
from varigen.runtime.arithmetic.precise import Precise
from varigen.runtime.errors import DensityError
from varigen.runtime.special import running_integral

pytestmark = pytest.mark.filterwarnings("error")

INF = np.inf
WIDE = np.geomspace(1e-90, 1e90, 400)
NEAR = np.linspace(0.01, 60, 400)


def spike(t):
    return 1 + 1e6 * np.exp(-(((t - 3.3) * 1e6) ** 2))


CASES = {
    "constant": (lambda t: 2.0, 0, WIDE, lambda z: 2 * z),
    "power": (lambda t: 3 * t**2, 0, WIDE, lambda z: z**3),
    "steep power": (lambda t: 50 * t**49, 0, NEAR, lambda z: z**50),
    "pole": (lambda t: 0.01 * t**-0.99, 0, np.append(WIDE, 1e-320), lambda z: z**0.01),
    "pole off zero": (
        lambda t: (t - 3) ** -0.875 / 8,
        3,
        3 + WIDE[170:],
        lambda z: (z - 3) ** 0.125,
    ),
    "pole at the end": (lambda t: 2 / (1 - t), 0, 1 - WIDE[168:200], lambda z: -2 * np.log1p(-z)),
    "overflow": (np.exp, 0, NEAR * 11, np.expm1),
    "whole line": (np.exp, -INF, NEAR * 10 - 300, np.exp),
    "heavy start": (
        lambda t: (1 - t) ** -1.25 / 4,
        -INF,
        -WIDE,
        lambda z: (1 - z) ** -0.25,
    ),
    "oscillation": (lambda t: 1.5 + np.sin(t), 0, NEAR * 8, lambda z: 1.5 * z + 1 - np.cos(z)),
    "jump": (
        lambda t: np.where(t < 2.001, 1.0, 3.0),
        0,
        NEAR,
        lambda z: z + 2 * np.maximum(z - 2.001, 0),
    ),
    "late onset": (
        lambda t: 3 * np.maximum(t - 1.7, 0) ** 2,
        0,
        NEAR,
        lambda z: np.maximum(z - 1.7, 0) ** 3,
    ),
    "spike": (spike, 0, NEAR, lambda z: z + np.sqrt(np.pi) * (z > 3.3)),
    "tiny scale": (lambda t: 1 / (1e-30 + t), 0, WIDE, lambda z: np.log1p(z * 1e30)),
    "negative start": (lambda t: t * t, -2, NEAR - 2, lambda z: (z + 2) * (z * z - 2 * z + 4) / 3),
}


@pytest.mark.parametrize("name", CASES)
def test_twelve_digits(name):
    rate, start, z, integral = CASES[name]
    np.testing.assert_allclose(running_integral(rate, start, z), integral(z), rtol=1e-12)


def weibull(t, shape):
    return shape * t ** (shape - 1)


def test_shapes_broadcast():
    z, shape = np.array([[0.5], [3.0]]), np.array([0.5, 2.0, 0.5])
    np.testing.assert_allclose(running_integral(weibull, 0, z, shape), z**shape, rtol=1e-12)


def test_the_ends():
    found = running_integral(weibull, 0, [-1, 0, INF, np.nan], 0.5)
    np.testing.assert_array_equal(found, [0, 0, INF, np.nan])
    assert running_integral(np.exp, -INF, [-INF, 800, INF]).tolist() == [0, INF, INF]
    assert running_integral(lambda t: np.exp(-t), 0, INF) == pytest.approx(1, rel=1e-13)


def test_results_do_not_depend_on_earlier_calls():
    first, second = (lambda t: np.log1p(t)), (lambda t: np.log1p(t))
    singly = [running_integral(first, 0, z) for z in WIDE[::-1]]
    assert running_integral(second, 0, WIDE).tolist() == singly[::-1]


def test_a_divergent_integral_is_refused():
    with pytest.raises(DensityError, match="diverges"):
        running_integral(lambda t: 1 / t, 0, 1.0)


def test_a_rate_that_cannot_be_resolved_is_refused(monkeypatch):
    monkeypatch.setattr("varigen.runtime.arithmetic.quadrature._CORE_SPLITS", 2_000)
    with pytest.raises(DensityError, match="too fast"):
        running_integral(lambda t: 1 + np.sin(1e9 * t), 0, 1.0)


def test_nothing_is_claimed_past_a_negative_rate():
    found = running_integral(lambda t: 1 - t, 0, [0.5, 1, 2])
    np.testing.assert_allclose(found, [0.375, 0.5, np.nan], rtol=1e-12)


def test_an_enclosure_has_the_rate_for_its_slope():
    found = enclose(lambda z: running_integral(weibull, 0, z, 3.0), [0, 1, 2], [1, 2, INF])
    assert found.proved and not found.maybe_undefined.any()
    assert (found.low <= [0, 1, 8]).all() and (found.high >= [1, 8, INF]).all()
    np.testing.assert_allclose(found.value, [[0, 1, 8], [1, 8, INF]], rtol=1e-10)
    np.testing.assert_allclose(found.slope, [[0, 3, 12], [3, 12, INF]], rtol=1e-14)


def test_a_precise_point_just_after_the_start():
    found = running_integral(lambda t, a: weibull(t - 1, a), 1, Precise(1, 1e-20), Precise(0.5))
    assert float(found) == pytest.approx(1e-10, rel=1e-12)


def test_a_special_function_as_the_rate():
    found = running_integral(lambda t: 1 / special.erfcx(t), 0, NEAR[:100])
    expected = (NEAR[:100] ** 2 - np.log(special.erfcx(NEAR[:100]))) * np.sqrt(np.pi) / 2
    np.testing.assert_allclose(found, expected, rtol=1e-12)
