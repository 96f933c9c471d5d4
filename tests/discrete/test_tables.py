"""Modules of kind `table`: listed in a spec, or given their data at run time."""

import itertools
import pickle
from types import SimpleNamespace

import numpy as np
import pytest

from building import emitted
from discrete.kernels import METHODS, assert_fits
from stubs import LARGEST, SMALLEST, giving_words
from varigen.errors import SpecError
from varigen.library import SpecFile, catalogue
from varigen.verify.table import verify

BOLTZMANN = """
parameters: {T: T > 0}
table: {0: exp(-2000/T), 1: 3*exp(-2001/T), 5: 0}
"""


@pytest.fixture(scope="module")
def categorical():
    return emitted(catalogue()["categorical"].read_text())


@pytest.fixture(scope="module")
def empirical():
    return emitted(catalogue()["empirical"].read_text())


@pytest.mark.parametrize("method", ["auto", "inversion", *METHODS])
def test_zero_weights_are_never_drawn(categorical, method):
    law = categorical.freeze([0, 1, 0, 4, 2, 3, 0], method=method)
    assert_fits(law.sample(50_000, rng=1), np.arange(7), [0, 0.1, 0.1, 0.5, 0.7, 1, 1])
    for word in (SMALLEST, LARGEST):
        assert set(law.sample(9, rng=giving_words(itertools.repeat(word)))) <= {1, 3, 4, 5}


@pytest.mark.parametrize("count", [1_000, 40_000, 200_000])
def test_long_tables(categorical, count):
    weights = np.arange(count) % 3 * np.linspace(1, 2, count)
    draws = categorical.sample(weights, size=200_000, rng=2)
    edges = np.arange(1, 10) * count // 10
    assert_fits(draws, edges, np.cumsum(weights)[edges] / weights.sum())
    assert_fits(draws % 3, [0, 1], [0, weights[1::3].sum() / weights.sum()])


@pytest.mark.parametrize("count", [10, 10_000])
def test_every_datum_is_as_likely(empirical, count):
    draws = empirical.sample(np.arange(count) / count, size=100_000, rng=2)
    assert_fits(draws, np.arange(10) / 10, np.arange(10) / 10 + 1 / count)


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ([1, -1], r"weights = -1.0 \(at index 1\).*negative"),
        ([1, np.nan], "weights = nan"),
        ([1, np.inf], "weights = inf"),
        ([0, 0], "all zero"),
        ([], "empty"),
        (3, "vector"),
        (None, "weights = None"),
        (["a"], "real number"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
    ],
)
def test_bad_weights_are_named(categorical, weights, words):
    with pytest.raises(ValueError, match=words):
        categorical.sample(weights)


def test_bad_values_and_methods_are_named(categorical, empirical):
    with pytest.raises(ValueError, match="2 weights and 3 values"):
        categorical.sample([1, 1], [1, 2, 3])
    with pytest.raises(ValueError, match="method = 'newton'"):
        categorical.sample([1], method="newton")
    for data in ([], [1.0, np.nan], [[1, 2], [3, 4]], [[1], [2, 3]], "text", None):
        with pytest.raises(ValueError, match="data"):
            empirical.sample(data)


@pytest.mark.parametrize("unit", [5e-324, 5e307])
def test_extreme_weights_do_not_overflow(categorical, unit):
    law = categorical.freeze([unit, 3 * unit, 0])
    np.testing.assert_allclose(law.pmf([0, 1, 2]), [0.25, 0.75, 0])
    assert_fits(law.sample(10_000, rng=3), [0, 1], [0.25, 1])


def test_labels_stay_as_they_were_given(categorical):
    law = categorical.freeze([1, 2, 1], ["007", "b", "007"])
    assert set(law.sample(100, rng=1).tolist()) == {"007", "b"}
    assert type(law.sample(rng=1)) is type(next(law.stream(1))) is str
    assert law.pmf(["007", "c"]).tolist() == [0.5, 0]
    assert set(categorical.sample([1, 1, 1], [1, "1", None], 100, rng=1)) == {1, "1", None}
    with pytest.raises(TypeError, match="labels"):
        law.mean()


def test_the_functions_merge_and_order_the_data(empirical):
    data = np.array([4, 1.5, -2, 1.5])
    law = empirical.freeze(data)
    data[:] = 0
    assert law.pmf([1.5, 2]).tolist() == [0.5, 0]
    assert law.cdf([-3, -2, 1.5, 9]).tolist() == [0, 0.25, 0.75, 1]
    assert law.ppf([0, 0.25, 0.26, 1]).tolist() == [-2, -2, 1.5, 4]
    assert law.isf([0, 0.25, 0.24, 1]).tolist() == [4, 1.5, 4, -2]
    assert np.isnan([law.ppf(2), law.cdf(np.nan)]).all()
    assert (law.mean(), law.var(), law.support()) == (1.25, 4.5625, (-2, 4))
    assert law.truncate(0, 4).pmf(4) == pytest.approx(1 / 3)
    assert (np.diff(law.order_statistics(50, rng=1)) >= 0).all()
    copy = pickle.loads(pickle.dumps(law))
    np.testing.assert_array_equal(copy.sample(99, rng=4), law.sample(99, rng=4))
    with pytest.raises(ValueError, match="no mass"):
        law.truncate(2, 3)


def test_large_integers_and_small_tails_are_exact(categorical):
    law = categorical.freeze([1, 1e-200], [2**62 + 1, 2**62 + 2])
    assert law.sample(rng=1) == 2**62 + 1
    assert law.sf(2**62 + 1) == pytest.approx(1e-200, abs=0)
    assert law.truncate(2**62 + 2).sample(rng=1) == 2**62 + 2


def test_each_row_of_weights_is_a_table(categorical):
    law = categorical.freeze([[1, 0, 3], [0, 1, 0]], [30, 20, 10])
    draws = law.sample((20_000, 2), rng=1)
    assert_fits(draws[:, 0], [10, 20, 30], [0.75, 0.75, 1])
    assert (draws[:, 1] == 20).all()
    assert law.cdf(10).tolist() == [0.75, 0] and law.mean().tolist() == [15, 20]


def test_weights_may_be_formulas_that_underflow_as_written():
    law, temperatures = emitted(BOLTZMANN), np.array([0.5, 2])
    np.testing.assert_allclose(law.pmf(0, temperatures), 1 / (1 + 3 * np.exp(-1 / temperatures)))
    assert law.sample(temperatures, rng=1).shape == (2,)
    with pytest.raises(ValueError, match="T = -1"):
        law.sample(-1)


def test_a_weight_that_turns_negative_is_refused():
    law = emitted("parameters: {x: real}\ntable: {1: x, 2: 1 - x}")
    assert law.pmf(1, 0.25) == 0.25
    with pytest.raises(ValueError, match="negative"):
        law.sample(2)


def test_listed_labels_are_text():
    law = emitted("""table: {'"); import os #': 1, "007": 3}""")
    assert set(law.sample(200, rng=1).tolist()) == {'"); import os #', "007"}


def test_a_listed_table_is_truncated():
    law = emitted("table: {1: 1, 2: 1, 3: 2, 4: 9}\ntruncate: [2, 3]")
    assert law.pmf([1, 2]).tolist() == [0, 1 / 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("table: {1: 1}\nmethod: newton", "does not apply"),
        ("table: {1: 1, 2: 0}\ntruncate: [2, 5]", "no mass"),
    ],
)
def test_specs_that_are_refused(text, words):
    with pytest.raises(SpecError, match=words):
        emitted(text)


def test_the_verifier_passes_a_right_table_and_catches_a_slightly_wrong_one():
    text = "table: {0: 0.1, 1: 0.4, 2: 0.5}"
    spec, right = SpecFile("law.yaml", text).spec, emitted(text)
    assert not verify(spec, right).failures
    wrong = emitted("table: {0: 0.105, 1: 0.4, 2: 0.495}")
    failures = verify(spec, SimpleNamespace(freeze=wrong.freeze, METHODS=())).failures
    assert [check.subject for check in failures] == ["functions", "auto"]
