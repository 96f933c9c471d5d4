import numpy as np
import pytest
from scipy import stats
from sympy import Rational

from building import emitted, source_of
from planning import assert_follows, method_of, planned
from varigen.errors import SpecError


def spec(support, pdf, more=""):
    return f"support: {support}\npdf: {pdf}\nmethod: composition\n{more}"


SCATTERING = spec("[-1, 1]", "3/8*(1 + x**2)")


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        (SCATTERING, ("3/4", "1/4")),
        (spec("[-inf, inf]", "exp(-abs(x))"), ("1/2", "1/2")),
        (spec("[0, 3]", "x if x < 1 else (3 - x)/2"), ("1/3", "2/3")),
        (spec("[0, 1]", "2*(1 - x) + 6*x**2"), ("1/3", "2/3")),
        (spec("[0, 4]", "1 if x < 1 else 0 if x < 3 else 3"), ("1/4", "3/4")),
    ],
)
def test_known_weights(text, weights):
    method = method_of(text, "composition")
    assert method.derivation == "symbolic"
    assert method.results["weights"] == tuple(map(Rational, weights))


def test_a_part_on_both_sides_of_zero_takes_the_real_cube_root():
    law = emitted(SCATTERING)
    assert "np.cbrt(" in source_of(law)
    assert_follows(law.sample(size=20_000, rng=1), lambda x: (4 + 3 * x + x**3) / 8)


def test_weights_follow_each_draws_own_parameters_down_to_zero():
    more = "parameters: {p: 0 <= p <= 1, r: r > 0}"
    law = emitted(spec("[0, inf]", "p*exp(-x) + (1 - p)*r*exp(-r*x)", more))
    p, r = np.tile([0, 0.3, 1], 8_000), np.tile([0.1, 20], 12_000)
    assert_follows(law.sample(p, r, rng=1), lambda x: 1 - p * np.exp(-x) - (1 - p) * np.exp(-r * x))


def test_a_part_without_a_closed_form_is_inverted_numerically():
    text = spec("[0, inf]", "exp(-x) + x**a/(exp(x) - 1)", "parameters: {a: a > 0}")
    assert method_of(text, "composition").derivation == "numeric"
    law, a = emitted(text), np.tile([1.0, 3.0], 10_000)
    assert_follows(law.sample(a, rng=1), lambda x: law.cdf(x, a))


def test_parameters_that_make_a_part_negative_are_refused():
    law = emitted(spec("[0, 1]", "1 + a*x**2", "parameters: {a: a > -1}"))
    assert_follows(law.sample(0, size=5_000, rng=1), stats.uniform.cdf)
    with pytest.raises(ValueError, match="a >= 0"):
        law.sample(-0.5, rng=1)


@pytest.mark.parametrize(
    ("pdf", "cause"), [("1 - x**2", "nowhere negative"), ("exp(x)", "neither a sum")]
)
def test_what_does_not_split_is_refused(pdf, cause):
    with pytest.raises(SpecError, match=cause):
        planned(spec("[-1, 1]", pdf))


def test_a_closed_form_that_overflows_gives_way_to_numerics():
    law = emitted(spec("[-inf, inf]", "1/(1 + exp(1000*(abs(x) - 1)))"))
    assert_follows(law.sample(size=5_000, rng=1), stats.uniform(-1, 2).cdf)
