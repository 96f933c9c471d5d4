"""Every law over its whole range of parameters, and on the least and the greatest word."""

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from laws import SPECS, UNIVARIATE, module_of
from stubs import LARGEST, SMALLEST, giving_words
from variates import binomial, discrete_uniform, geometric, poisson
from varigen.emit.numeric import numpy_function

MAGNITUDES = st.floats(-8, 12).map(lambda exponent: 10.0**exponent)
CHANCES = st.floats(-15, 0).flatmap(lambda power: st.sampled_from([10**power, 1 - 10**power]))
REALS = st.one_of(MAGNITUDES, CHANCES, st.just(0.0), MAGNITUDES.map(np.negative))
COUNTS = st.integers(0, 62).flatmap(lambda bits: st.integers(2**bits // 2, 2**bits))


def meets(formula, values):
    with np.errstate(all="ignore"):
        return bool(numpy_function(formula.expr, tuple(values))(*map(np.float64, values.values())))


@st.composite
def valid_parameters(draw, spec):
    values = {}
    for parameter in spec.parameters:
        known = {*values, parameter.symbol}
        tests = [test for test in spec.conditions if test.expr.free_symbols <= known]
        choices = draw(st.lists(COUNTS if parameter.integer else REALS, min_size=4, max_size=4))
        trials = ({**values, parameter.symbol: choice} for choice in choices)
        values = next((trial for trial in trials if all(meets(t, trial) for t in tests)), None)
        assume(values is not None)
    return {symbol.name: value for symbol, value in values.items()}


def assert_sound(law, draws):
    low, high = law.support()
    assert np.isfinite(draws).all() and (draws >= low).all() and (draws <= high).all()


@pytest.mark.parametrize("name", [name for name in UNIVARIATE if SPECS[name].parameters])
@settings(
    max_examples=6,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=HealthCheck,
)
@given(data=st.data())
def test_any_valid_parameters_give_sound_draws_or_a_named_refusal(name, data):
    parameters, module = data.draw(valid_parameters(SPECS[name])), module_of(name)
    for options in ({}, {"method": "table"}):
        try:
            draws = module.sample(**parameters, size=300, rng=1, **options)
        except (OverflowError, ValueError) as refusal:
            assert "float64" in str(refusal) or "int64" in str(refusal)
        else:
            assert_sound(module.freeze(**parameters), draws)


@pytest.mark.parametrize("name", UNIVARIATE)
def test_the_least_and_the_greatest_word(name):
    module, example = module_of(name), SPECS[name].examples[0]
    for method in ("auto", *module.METHODS):
        try:
            law = module.freeze(**example, method=method)
            law.sample(rng=1)
        except ValueError as refusal:
            assert type(refusal).__name__ == "NotApplicable"
            continue
        for words in ([SMALLEST], [LARGEST], [SMALLEST] * 4 + [LARGEST] * 4):
            try:
                assert_sound(law, law.sample(4, rng=giving_words(words * 64)))
            except OverflowError as refusal:
                assert "int64" in str(refusal) and law.sf(2.0**63) > 1e-30


@pytest.mark.parametrize(
    ("module", "parameters"),
    [
        (poisson, [4e18]),
        (binomial, [2**62, 0.3]),
        (binomial, [2**62 + 1, 0.9]),
        (geometric, [1e-17]),
        (discrete_uniform, [-(2**63), 2**63 - 1]),
    ],
)
def test_huge_counts_keep_their_low_bits(module, parameters):
    size = 64_000
    for draws in (
        module.freeze(*parameters).sample(size, rng=1),
        module.sample(*(np.full(size, value) for value in parameters), rng=1),
    ):
        assert np.bincount(draws % 16, minlength=16) == pytest.approx([size / 16] * 16, rel=0.08)


def test_a_count_past_int64_is_refused():
    with pytest.raises(OverflowError):
        poisson.sample(1e19, size=10, rng=1)
    with pytest.raises(OverflowError):
        geometric.sample(1e-25, size=10, rng=1)
