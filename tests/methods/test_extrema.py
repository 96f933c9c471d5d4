import pytest
import sympy as sp
from sympy import Abs, Piecewise, Rational, cos, exp, log, oo, pi, sin, sqrt

from varigen.symbolic.extrema import supremum
from varigen.symbolic.region import Region, Undecided
from varigen.symbolic.signs import Stretch

x = sp.Symbol("x", real=True)
a, b = sp.symbols("a b", positive=True)
c = sp.Symbol("c", real=True)


def peak(function, low, high, *facts, **point):
    region = Region([s for s in (a, b, c) if s.name in point], facts, point)
    variable = sp.Symbol("x", positive=True) if low == 0 else x
    span = Stretch(sp.S(low), sp.S(high))
    return supremum(function.subs(x, variable), variable, span, region).height, region.condition


@pytest.mark.parametrize(
    ("function", "low", "high", "height"),
    [
        (20 * x * (1 - x) ** 3, 0, 1, Rational(135, 64)),
        (exp(x - x**2 / 2), 0, oo, sqrt(sp.E)),
        (2 - x, 0, 1, 2),
        (x**2 / (1 + x**2), -oo, oo, 1),
        ((1 + x**2) * exp(-(x**2) / 2), -oo, oo, 2 / sqrt(sp.E)),
        (exp(Abs(x) - x**2 / 2), -oo, oo, sqrt(sp.E)),
        (Piecewise((3 * x, x < 1), (2 - x, True)), 0, 2, 3),
        (sin(x), 0, pi, 1),
        (-x * log(x), 0, 1, exp(-1)),
        (exp(x - exp(x)), -oo, oo, exp(-1)),
        (x**4 - x**2 + 1, -1, Rational(3, 2), Rational(61, 16)),
        (exp(x**2 / 2) / (1 + x**2), -oo, oo, oo),
        (1 / sqrt(Abs(x - 1)), 0, 2, oo),
    ],
    ids=str,
)
def test_stationary_points_ends_limits_and_kinks_are_all_weighed(function, low, high, height):
    found, condition = peak(function, low, high)
    assert sp.simplify(found) == height
    assert condition == sp.true


def test_constraints_settle_signs_without_a_condition():
    height, condition = peak(x ** (a - 1) * exp(-x), 0, oo, a > 1, a=3)
    assert height == (a - 1) ** (a - 1) * exp(1 - a)
    assert condition == sp.true


def test_a_sign_that_constraints_leave_open_becomes_a_condition():
    function = x ** (a - 1) * exp(-x)
    assert peak(function, 0, oo, a > 0, a=3)[1] == (a > 1)
    assert peak(function, 0, oo, a > 0, a=0.5) == (oo, a < 1)


def test_a_stationary_point_counts_only_while_it_is_inside():
    bell = exp(-((x - c) ** 2))
    assert peak(bell, 0, 1, c=0.5) == (1, (c > 0) & (c < 1))
    height, condition = peak(bell, 0, 1, c=7)
    assert height == exp(-((1 - c) ** 2))
    assert condition.subs(c, 1.5)
    assert not condition.subs(c, 0.9)


def test_rival_peaks_are_both_kept():
    height, condition = peak(a * (1 - x) ** 2 + b * x**2, 0, 1, a=1, b=2)
    assert [height.subs({a: 5, b: 2}), height.subs({a: 1, b: 2}), condition] == [5, 2, True]


def test_a_wave_is_solved_between_fixed_ends():
    assert peak(exp(a * cos(x)), -pi, pi, a=2) == (exp(a), True)


@pytest.mark.parametrize("function", [x**3 / (exp(x) - 1), exp(-x) * sp.floor(x)], ids=str)
def test_what_has_no_closed_form_is_left_undecided(function):
    with pytest.raises(Undecided):
        peak(function, 0, oo)


def test_a_closed_end_of_a_constraint_is_not_taken_for_an_open_one():
    region = Region([a], [a >= 1, a <= 3], {"a": 2})
    assert region.proves(a >= 1 / a)
    assert not region.proves(a > 1)
    assert not region.proves(a < 3)
