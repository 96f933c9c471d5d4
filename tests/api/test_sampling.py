"""The calls that every univariate module shares."""

import inspect
import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from variates import beta, binomial, exponential, gamma, normal, poisson, uniform, weibull

BIT_GENERATORS = ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")
SAMPLERS = {name for name in dir(np.random.Generator) if not name.startswith("_")}


def test_no_size_gives_a_python_scalar():
    assert type(gamma.sample(2.5, rng=1)) is float
    assert type(poisson.freeze(4).sample(rng=1)) is int


@pytest.mark.parametrize("size", [0, 1, 7, (), (2, 3), (4, 0), np.int64(5)])
def test_size_is_the_shape(size):
    for law, dtype in ((gamma, np.float64), (poisson, np.int64)):
        for draws in (law.sample(3, size=size, rng=1), law.freeze(3).sample(size, rng=1)):
            assert (draws.shape, draws.dtype) == (np.empty(size).shape, dtype)


def test_parameters_broadcast_as_in_numpy():
    shapes, scales = np.array([[0.5], [4.0], [90.0]]), np.array([1.0, 1e3])
    assert gamma.sample(shapes, scales, rng=1).shape == (3, 2)
    draws = gamma.sample(shapes, scales, size=(20_000, 3, 2), rng=1)
    assert (
        stats.kstest(stats.gamma(shapes, scale=scales).cdf(draws).ravel(), "uniform").pvalue > 1e-4
    )
    assert gamma.sample([], rng=1).shape == (0,)
    with pytest.raises(ValueError, match="broadcast"):
        gamma.sample(shapes, size=(4, 2))


@pytest.mark.parametrize("method", ["auto", "marsaglia_tsang", "best", "cheng", "inversion"])
def test_each_draw_keeps_its_own_parameters(method):
    shapes = np.random.default_rng(1).choice([1.5, 1e4], 50_000)
    draws = gamma.sample(shapes, rng=2, method=method)
    assert stats.kstest(stats.gamma(shapes).cdf(draws), "uniform").pvalue > 1e-4


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf, [1, -2], "2", None, 1j])
def test_a_bad_parameter_is_named(bad):
    with pytest.raises(ValueError, match="shape"):
        gamma.sample(bad)


def test_the_message_gives_the_value_and_the_constraint():
    with pytest.raises(ValueError, match=r"scale = -2\.0 \(at index 1\).*scale > 0"):
        gamma.freeze(1, [1, -2])
    with pytest.raises(ValueError, match=r"n = 2\.5.*integer"):
        binomial.sample(2.5, 0.5)


def test_a_method_is_never_swapped_in_silence():
    with pytest.raises(ValueError, match="'cheng' needs shape > 1"):
        gamma.sample([2, 0.5], method="cheng")
    with pytest.raises(ValueError, match="none of auto, marsaglia_tsang"):
        gamma.sample(2, method="polar")


@pytest.mark.parametrize("name", BIT_GENERATORS)
def test_any_bit_generator_serves(name):
    bits = getattr(np.random, name)
    draws = gamma.freeze(2.5).sample(100_000, rng=bits(1))
    assert stats.kstest(draws, stats.gamma(2.5).cdf).pvalue > 1e-4
    assert np.unique(draws).size == draws.size
    assert poisson.freeze(4).sample(100_000, rng=bits(1)).mean() == pytest.approx(4, abs=0.03)


def test_only_uniform_numbers_and_bits_are_taken():
    class Bare(np.random.Generator):
        def __getattribute__(self, name):
            assert name in ("random", "integers", "bit_generator") or name not in SAMPLERS
            return super().__getattribute__(name)

    for law, arguments in ((normal, ()), (gamma, (2.5,)), (beta, (2, 3)), (poisson, (40,))):
        for method in set(law.METHODS) - {"ahrens_dieter", "johnk"}:
            rng = Bare(np.random.PCG64(1))
            assert law.sample(*arguments, size=50, rng=rng, method=method).shape == (50,)


def test_earlier_calls_change_nothing():
    first = [gamma.sample(3.25, size=size, rng=5) for size in (10, 10**6)]
    gamma.freeze(3.25).sample(1000)
    again = [gamma.sample(3.25, size=size, rng=5) for size in (10, 10**6)]
    assert all(map(np.array_equal, first, again))


def test_out_is_filled_in_place_whatever_its_layout():
    law = weibull.freeze(1.5)
    expected = law.sample((30, 20), rng=1)
    for out in (np.empty((30, 20)), np.empty((20, 30)).T, np.empty((30, 40))[:, ::2]):
        assert law.sample(out=out, rng=1) is out
        assert np.array_equal(out, expected)
    with pytest.raises(ValueError, match="shape of out"):
        law.sample(5, out=np.empty(6))
    with pytest.raises(TypeError, match="float64"):
        law.sample(out=np.empty(6, int))


def test_float32_stays_inside_the_support():
    draws = uniform.sample(0.1, 0.1 + 3e-8, size=1000, rng=1, dtype=np.float32)
    assert draws.dtype == np.float32
    assert draws.astype(float).min() >= 0.1 and draws.astype(float).max() <= 0.1 + 3e-8


def test_a_narrow_type_never_wraps_round():
    with pytest.raises(OverflowError):
        poisson.sample(300, size=10, rng=1, dtype=np.uint8)
    with pytest.raises(OverflowError):
        exponential.sample(1e300, size=10, rng=1, dtype=np.float32)


def test_a_frozen_law_survives_pickling():
    for law in (gamma.freeze(2.5, method="cheng"), poisson.freeze(4).truncate(2, 9)):
        copy = pickle.loads(pickle.dumps(law))
        assert np.array_equal(copy.sample(100, rng=1), law.sample(100, rng=1))


def test_a_frozen_law_keeps_its_own_copy_of_an_array():
    scales = np.ones(3)
    law = exponential.freeze(scales)
    scales[:] = -1
    assert law.mean() == pytest.approx([1, 1, 1])


def test_threads_may_share_a_frozen_law():
    law = gamma.freeze(7.125)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda seed: law.sample(50_000, rng=seed), range(8)))
    assert all(np.array_equal(together[seed], law.sample(50_000, rng=seed)) for seed in range(8))


def test_a_stream_gives_python_scalars():
    values = list(itertools.islice(gamma.freeze(2.5).stream(1), 30_000))
    assert {type(value) for value in values} == {float}
    assert stats.kstest(values, stats.gamma(2.5).cdf).pvalue > 1e-4
    assert type(next(poisson.freeze(4).stream(1))) is int


def test_signatures_are_real():
    names = ["shape", "scale", "size", "rng", "method", "out", "dtype", "backend", "threads"]
    assert list(inspect.signature(gamma.sample).parameters) == names
