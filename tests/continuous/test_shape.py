"""The analysis bounds what is a density, and refuses what is none, naming the place."""

import numpy as np
import pytest
from numpy import exp, inf, log, log1p, logaddexp, pi, sin

from continuous.hard import CASES, bell, density, weibull
from varigen.runtime import special
from varigen.runtime.continuous.refusals import Divergent, Unresolved
from varigen.runtime.continuous.shape import Shape
from varigen.runtime.errors import DensityError

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("name", CASES)
def test_the_bounds_hold_wherever_there_is_mass(name):
    law = density(name)
    shape, x = law.shape, law.ppf(np.random.default_rng(1).random(2_000))
    for cap in shape.caps:
        x = x[(x < cap.left) | (x > cap.right)]
    x = x[~np.isin(x, shape.edges)]
    piece, height = shape.piece_of(x), shape.log_height(x)
    assert (height <= shape.log_high[piece] + 1e-9).all()
    assert (height >= shape.log_low[piece] - 1e-9).all()
    assert -5 < shape.log_floor - law.log_height_area < 1e-9


@pytest.mark.parametrize(
    ("log_kernel", "low", "high", "place", "within"),
    [
        (lambda x: log(sin(x)), 0, 4, (pi + 4) / 2, 0.43),
        (lambda x: log(1 - 1.001 * exp(bell(x, 700.3, 1e-5))), 0, 1000, 700.3, 1e-6),
        (lambda x: log(x**2 - 2 * x + 1 - 1e-10), 0, 3, 1, 1e-5),
        (lambda x: log(exp(-x) - 1e-30 * exp(-x / 2)), 0, 200, 169.1, 31),
        (lambda x: bell(x) + log(1 + 0.01 * (x**3 - 3 * x)), -10, inf, -7.43, 2.57),
    ],
)
def test_a_negative_stretch_is_found(log_kernel, low, high, place, within):
    with pytest.raises(DensityError, match="negative") as refusal:
        Shape(log_kernel, low, high)
    assert refusal.value.at == pytest.approx(place, abs=within)


@pytest.mark.parametrize(
    ("log_kernel", "low", "high", "place"),
    [
        (lambda x: -log(x), 0, 1, 0),
        (lambda x: -log(x), 1, inf, inf),
        (lambda x: x, 0, inf, inf),
        (lambda x: -log(x) - log(log(x)), 2, inf, inf),
        (lambda x: -log(abs(x - 0.3)), 0, 1, 0.3),
        (lambda x: -log(abs(sin(x))), 1, 4, pi),
        (lambda x: log(np.tan(x)), 0, pi / 2, pi / 2),
        (lambda x: -log(exp(x) - 1), 0, inf, 0),
        (lambda x: logaddexp(bell(x), -40 - 2 * log(abs(x - 3.3))), -9, 9, 3.3),
        (lambda x: logaddexp(bell(x), -100 - log1p(x)), 0, inf, inf),
        (lambda x: 2 * log(abs(sin(x))) - log(x), 1, inf, inf),
    ],
)
def test_an_infinite_area_is_refused(log_kernel, low, high, place):
    with pytest.raises(Divergent, match="infinite area") as refusal:
        Shape(log_kernel, low, high)
    assert refusal.value.at == pytest.approx(place)


@pytest.mark.parametrize(
    ("log_kernel", "low", "high"),
    [(lambda x: log(0 * x), 0, 1), (lambda x: np.where(x == 0.5, 0, -inf), 0, 1), (bell, 2, 2)],
)
def test_a_zero_area_is_refused(log_kernel, low, high):
    with pytest.raises(DensityError, match="zero area"):
        Shape(log_kernel, low, high)


@pytest.mark.parametrize(
    ("log_kernel", "low", "words"),
    [(lambda x: weibull(x, 1e-3), 0, "cannot resolve"), (bell, 1e9, "narrower than the steps")],
)
def test_what_float64_cannot_follow_is_told_from_what_is_no_density(log_kernel, low, words):
    with pytest.raises(Unresolved, match=words):
        Shape(log_kernel, low, inf)


def test_a_proof_is_claimed_only_where_there_is_one():
    assert density("needle at a million").shape.proved
    assert density("cancelling to third order").shape.proved
    assert Shape(lambda x: 2 * log(abs(x**7 - 3 * x**5)) - x**2, -inf, inf).proved
    assert not density("cancelling in the tail").shape.proved
    assert not Shape(lambda x: log(special.dawsn(x)), 0, 3).proved
