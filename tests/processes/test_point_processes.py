import pickle

import numpy as np
import pytest
from scipy import special, stats

from processes.package import emitted, process
from varigen.errors import SpecError
from varigen.runtime.processes.clocks import ClosedForm, Quadrature
from varigen.runtime.processes.rate import Rate
from varigen.verify import fit

METHODS = ("inversion", "thinning")


def with_rate(rate, parameters="{}"):
    return emitted(f"kind: point_process\nparameters: {parameters}\nrate: {rate}\n")


def assert_poisson(paths, cumulative, edges):
    """The counts between the edges are independent, and Poisson of the means that are due."""
    assert all((np.diff(path) >= 0).all() for path in paths[:200])
    counts = np.array([np.diff(path.searchsorted(edges)) for path in paths])
    assert counts.sum() == sum(map(len, paths))
    means = np.diff(cumulative(np.array(edges, float)))
    assert not counts[:, means == 0].any()
    assert fit.mismean(counts, means, means) is None
    busy = means > 0.5
    scores = (counts[:, busy] - means[busy]) / np.sqrt(means[busy])
    assert (
        np.abs(scores.T @ scores / len(paths) - np.eye(busy.sum())).max() < 10 / len(paths) ** 0.5
    )


def test_a_constant_rate_gives_poisson_counts():
    paths = process("poisson_process").sample(3, horizon=4, size=20_000, rng=1)
    assert_poisson(paths, lambda t: 3 * t, [0, 0.5, 1, 3, 4])
    counts = np.bincount([min(len(path), 25) for path in paths], minlength=26)
    assert (
        fit.misfit(counts, np.diff(stats.poisson(12).cdf(range(25)), prepend=0, append=1)) is None
    )


def test_a_long_path_has_exponential_gaps():
    times = process("poisson_process").sample(100, horizon=2000, rng=2)
    assert abs(times.size - 200_000) < 2500 and 1999.8 < times[-1] <= 2000
    assert stats.kstest(np.diff(times) * 100, "expon").pvalue > 1e-4


def test_the_kth_event_is_erlang():
    times = process("poisson_process").sample(2, count=4, size=(100, 200), rng=3)
    assert times.shape == (100, 200, 4)
    for k in range(4):
        assert stats.kstest(2 * times[..., k].ravel(), "gamma", (k + 1,)).pvalue > 1e-4


def test_shapes_and_empty_results():
    sample = process("poisson_process").sample
    assert (
        sample(0, horizon=5).shape == sample(1, horizon=0).shape == sample(1, count=0).shape == (0,)
    )
    assert sample(1, horizon=5, size=0) == [] and sample(1, count=3, size=0).shape == (0, 3)
    assert [len(row) for row in sample(1, horizon=5, size=(2, 3))] == [3, 3]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"rate": -1, "horizon": 1}, "rate = -1.0 breaks the constraint: rate >= 0"),
        ({"rate": np.nan, "horizon": 1}, "rate = nan"),
        ({"rate": 1, "horizon": -2}, "horizon = -2.0 breaks"),
        ({"rate": 1, "horizon": np.inf}, "horizon = inf"),
        ({"rate": 1, "count": 2.5}, "count = 2.5"),
        ({"rate": 1}, "exactly one"),
        ({"rate": 1, "horizon": 1, "count": 1}, "exactly one"),
        ({"rate": 0, "count": 1}, "never reaches its count, for rate = 0, count = 1"),
        ({"rate": 1e9, "horizon": 1e9}, "GB of memory"),
        ({"rate": 1, "count": 10**15}, "GB of memory"),
        ({"rate": 1, "horizon": 1, "size": 10**14}, "GB of memory"),
        ({"rate": 1, "horizon": 1, "method": "alias"}, "inversion, thinning"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        process("poisson_process").sample(**arguments)


RATES = {
    "3*(2 + sin(t))": (lambda t: 3 * (2 * t + 1 - np.cos(t)), [0, 1, 2.5, 4, 5.5, 9]),
    "where(t < 2, 5, where(t < 4, 0, 1))": (
        lambda t: 5 * np.minimum(t, 2) + np.maximum(t - 4, 0),
        [0, 1, 2, 4, 5, 7],
    ),
    "1 + 1e7*exp(-((t - 7.3)/1e-6)**2)": (
        lambda t: t + 5 * np.sqrt(np.pi) * special.erfc((7.3 - t) / 1e-6),
        [0, 7.29999, 7.3, 7.300001, 7.30001, 100],
    ),
    "1 + 1/sqrt(abs(t - 3))": (
        lambda t: t + 2 * np.sign(t - 3) * np.sqrt(abs(t - 3)),
        [0, 2.9, 2.9999, 3, 3.01, 5],
    ),
    "6 - t": (lambda t: 6 * t - t**2 / 2, [0, 1, 3, 5, 6]),
    "(t > 1)*sqrt(t - 1)": (lambda t: np.maximum(t - 1, 0) ** 1.5 / 1.5, [0, 1, 2, 5]),
    "t**-0.9": (lambda t: 10 * t**0.1, [0, 1e-30, 1e-10, 1e-3, 2]),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", RATES)
def test_a_varying_rate_gives_poisson_counts(rate, method):
    cumulative, edges = RATES[rate]
    paths = with_rate(rate).sample(horizon=edges[-1], size=4000, method=method, rng=4)
    assert_poisson(paths, cumulative, edges)


@pytest.mark.parametrize("method", METHODS)
def test_a_count_of_events_at_a_varying_rate(method):
    rate = "where(t < 2, 5, where(t < 4, 0, 1))"
    times = with_rate(rate).sample(count=12, size=5000, method=method, rng=5)
    gaps = np.diff(RATES[rate][0](times), prepend=0)
    assert stats.kstest(gaps.ravel(), "expon").pvalue > 1e-4


@pytest.mark.parametrize("b", [0.7, -0.4, 1e-13, 0])
def test_a_closed_form_gives_way_where_it_degenerates(b):
    module = with_rate("exp(a + b*t)", "{a: real, b: real}")
    paths = module.sample(1, b, horizon=3, size=4000, method="inversion", rng=6)
    assert_poisson(paths, lambda t: np.e * t * special.exprel(b * t), [0, 1, 2, 3])


@pytest.mark.parametrize("rate", ["a + b*t", "a*t**b", "a*exp(-b*t)", "a/(1 + t)**b"])
def test_closed_forms_agree_with_numerical_inversion(rate):
    module = with_rate(rate, "{a: a > 0, b: b > 0}")
    formulas = Rate(module._rate, (30.0, 1.7), module._cumulative, module._inverse)
    closed = ClosedForm(formulas, 0.0, 4.0)
    with np.errstate(all="ignore"):
        numerical = Quadrature(formulas, 0.0, 4.0)
    levels = np.linspace(0.001, 0.999, 50) * closed.total
    assert closed.holds() and closed.total == pytest.approx(numerical.total, rel=1e-10)
    assert closed.times(levels) == pytest.approx(numerical.times(levels, None), rel=1e-8)


def test_thinning_follows_a_hundred_thousand_periods():
    times = with_rate("0.1*(1 + sin(t))").sample(horizon=2e5 * np.pi, rng=7)
    assert abs(times.size - 2e4 * np.pi) < 1300
    assert (
        stats.kstest(times % (2 * np.pi), lambda x: (x + 1 - np.cos(x)) / 2 / np.pi).pvalue > 1e-4
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_negative_rate_is_refused_at_run_time(method):
    wave, ramp = with_rate("a + sin(t)", "{a: a > 0}"), with_rate("5 - t")
    assert wave.sample(1, horizon=50, method=method, rng=1).size
    assert ramp.sample(horizon=5, method=method, rng=1).size
    with pytest.raises(ValueError, match=r"negative .* a = 0\.999999"):
        wave.sample(0.999999, horizon=50, method=method)
    with pytest.raises(ValueError, match=r"negative .* horizon = 5\.001"):
        ramp.sample(horizon=5.001, method=method)


def test_a_narrow_dip_below_zero_is_found():
    module = with_rate("1 - a*exp(-((t - 700.3)/1e-5)**2)", "{a: a > 0}")
    with pytest.raises(ValueError, match="negative .* at time 700.3"):
        module.sample(2, horizon=1000)


def test_a_pole_of_infinite_area_is_refused():
    for method in METHODS:
        with pytest.raises(ValueError, match="infinite area"):
            with_rate("1/(t - 20)**2").sample(horizon=30, method=method)


def test_a_count_that_is_never_reached_is_refused():
    with pytest.raises(ValueError, match="never reaches its count"):
        with_rate("exp(-t)").sample(count=50, rng=1)


@pytest.mark.parametrize(
    ("rate", "words"),
    [("sin(t)", "negative"), ("t - 1", "negative"), ("-2", "negative"), ("1/t", "infinite area")],
)
def test_a_formula_that_is_no_rate_is_refused_at_its_line(rate, words):
    with pytest.raises(SpecError, match=f"law.yaml:3: .*{words}"):
        with_rate(rate)


def test_a_frozen_process_survives_pickling():
    law = with_rate("a + sin(t)", "{a: a > 0}").freeze(2, horizon=9, method="thinning")
    assert np.array_equal(pickle.loads(pickle.dumps(law)).sample(rng=8), law.sample(rng=8))
