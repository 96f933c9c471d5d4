"""The catalogue's vectors against their exact laws, at ordinary and at awkward parameters."""

import itertools
import pickle

import numpy as np
import pytest
from scipy import stats

from stubs import LARGEST, SMALLEST, giving_words
from variates import (
    dirichlet,
    multinomial,
    multivariate_hypergeometric,
    multivariate_normal,
    permutation,
    sphere,
    subset,
)

COV = np.array([[4, 1.2, -0.6], [1.2, 1, 0.1], [-0.6, 0.1, 0.5]])
LAWS = [
    (multivariate_normal, {"mean": [1, 2, 3], "cov": COV}),
    (sphere, {"dim": 3}),
    (dirichlet, {"alpha": [0.01, 2, 3]}),
    (multinomial, {"n": 50, "pvals": np.float32([0.1, 0.2, 0.7])}),
    (multivariate_hypergeometric, {"colors": [5, 9, 2], "nsample": 7}),
    (permutation, {"population": ["a", "b", "c"]}),
    (subset, {"population": range(5, 10**12, 7), "k": 3}),
]
each_law = pytest.mark.parametrize(("module", "arguments"), LAWS)


def fits(draws, outcomes, chances):
    counts = [(draws == outcome).all(axis=1).sum() for outcome in outcomes]
    assert sum(counts) == len(draws)
    return stats.chisquare(counts, len(draws) * np.asarray(chances)).pvalue > 1e-4


@each_law
def test_size_gives_the_leading_axes(module, arguments):
    for size, shape in ((None, ()), (0, (0,)), (4, (4,)), ((2, 5), (2, 5))):
        assert module.sample(**arguments, size=size, rng=1).shape == (*shape, 3)


@each_law
def test_a_frozen_law_survives_pickling(module, arguments):
    law = module.freeze(**arguments)
    copy = pickle.loads(pickle.dumps(law))
    assert repr(copy) == repr(law)
    assert np.array_equal(copy.sample(50, rng=3), module.sample(**arguments, size=50, rng=3))
    with pytest.raises(ValueError, match=module.METHODS[0]):
        module.freeze(**arguments, method="none")


@each_law
@pytest.mark.parametrize("word", [SMALLEST, LARGEST])
def test_extreme_words_give_valid_draws(module, arguments, word):
    draws = module.sample(**arguments, size=4, rng=giving_words([word] * 40))
    assert draws.dtype.kind != "f" or np.isfinite(draws).all()


@pytest.mark.parametrize(
    ("module", "arguments", "message"),
    [
        (multivariate_normal, ([0, 0], [[1, 0.5], [0.2, 1]]), r"cov\[0, 1\] = 0.5.*symmetric"),
        (multivariate_normal, ([0, 0], [[1, 2], [2, 1]]), "cov.*semidefinite"),
        (multivariate_normal, ([0, 0], [[1e9, 0], [0, -1]]), "cov.*negative"),
        (multivariate_normal, ([0] * 3, 1.9 * np.eye(3) - 0.9), "eigenvalue"),
        (multivariate_normal, ([0, 0, 0], np.eye(2)), r"cov has shape \(2, 2\)"),
        (multivariate_normal, ([0, np.nan], np.eye(2)), "mean = nan"),
        (multivariate_normal, ([0, 0], [[1, 0], [0]]), "cov.*different lengths"),
        (sphere, (0,), "dim = 0"),
        (sphere, (2.5,), "dim = 2.5"),
        (dirichlet, ([1, -1],), "alpha = -1"),
        (dirichlet, ([0, 0],), r"sum\(alpha\) > 0"),
        (dirichlet, ([],), "alpha"),
        (multinomial, (5, [0.5, 0.4]), r"sum\(pvals\) == 1"),
        (multinomial, (5, [1.5, -0.5]), "pvals = -0.5"),
        (multinomial, (-1, [1]), "n = -1"),
        (multivariate_hypergeometric, ([2, 3], 6), "nsample = 6"),
        (multivariate_hypergeometric, ([-2, 9], 1), "colors = -2"),
        (permutation, (-1,), "population = -1"),
        (permutation, ("abc",), "population = 'abc'"),
        (subset, ([1, 2], 3), "k = 3"),
    ],
)
def test_bad_arguments_are_named(module, arguments, message):
    with pytest.raises(ValueError, match=message):
        module.sample(*arguments)


def test_a_normal_vector_has_its_mean_covariance_and_density():
    draws = multivariate_normal.sample([1, 2, 3], COV, size=100_000, rng=1)
    whitened = np.linalg.solve(np.linalg.cholesky(COV), (draws - [1, 2, 3]).T)
    assert whitened.mean(axis=1) == pytest.approx(np.zeros(3), abs=0.015)
    assert np.cov(whitened) == pytest.approx(np.eye(3), abs=0.02)
    assert stats.kstest(np.square(whitened).sum(axis=0), stats.chi2(3).cdf).pvalue > 1e-4
    due = stats.multivariate_normal([1, 2, 3], COV).logpdf(draws[:9])
    assert multivariate_normal.logpdf(draws[:9], [1, 2, 3], COV) == pytest.approx(due)


@pytest.mark.parametrize(("dtype", "rounding"), [(np.float64, 1e-12), (np.float32, 1e-5)])
def test_a_singular_covariance_keeps_draws_on_its_subspace(dtype, rounding):
    factor = np.random.default_rng(2).normal(size=(5, 2))
    cov = (factor @ factor.T).astype(dtype)
    draws = multivariate_normal.sample(np.zeros(5), cov, size=50_000, rng=1)
    normals = np.linalg.lstsq(factor, draws.T)[0]
    assert abs(factor @ normals - draws.T).max() < max(rounding, 3e-3 * (dtype == np.float32))
    assert np.cov(normals) == pytest.approx(np.eye(2), abs=0.03)


def test_the_density_of_a_singular_law_is_that_on_its_subspace():
    law = multivariate_normal.freeze([0, 0, 5], [[1, 2, 0], [2, 4, 0], [0, 0, 0]])
    on_it = stats.norm(scale=5**0.5).logpdf(5**0.5)
    assert law.logpdf([[1, 2, 5], [1, 2.1, 5], [1, 2, 5.1]]) == pytest.approx(
        [on_it, -np.inf, -np.inf]
    )
    assert (multivariate_normal.sample([3, 4], np.zeros((2, 2)), size=2) == [3, 4]).all()


def test_a_tiny_variance_survives_beside_a_huge_one():
    units = np.array([1e-100, 1, 1e100])
    draws = multivariate_normal.sample([0, 0, 0], COV * np.outer(units, units), 50_000, rng=1)
    assert np.cov((draws / units).T) == pytest.approx(COV, abs=0.1)


@pytest.mark.parametrize("dim", [2, 3, 40])
def test_directions_are_uniform(dim):
    draws = sphere.sample(dim, size=20_000, rng=1)
    assert np.linalg.norm(draws, axis=1) == pytest.approx(1, abs=1e-14)
    along = draws @ np.full(dim, dim**-0.5)
    assert stats.kstest((along + 1) / 2, stats.beta(*[(dim - 1) / 2] * 2).cdf).pvalue > 1e-4


def test_a_sphere_in_one_dimension_is_two_points():
    assert fits(sphere.sample(1, size=5_000, rng=1), [-1, 1], [0.5, 0.5])


@pytest.mark.parametrize("method", dirichlet.METHODS)
@pytest.mark.parametrize("size", [1_500, 20_000])
def test_proportions_have_beta_marginals(method, size):
    alpha = np.array([0.3, 2, 5])
    draws = dirichlet.sample(alpha, size=size, rng=1, method=method)
    for column, a in zip(draws.T, alpha, strict=True):
        assert stats.kstest(column, stats.beta(a, alpha.sum() - a).cdf).pvalue > 1e-4
    peer = stats.dirichlet(alpha)
    assert np.cov(draws.T) == pytest.approx(peer.cov(), abs=0.15 / size**0.5)
    assert dirichlet.logpdf(draws[:5], alpha) == pytest.approx(peer.logpdf(draws[:5].T))


@pytest.mark.parametrize("unit", [1e-8, 1e-300, 5e-324])
def test_tiny_alphas_give_corners_in_their_ratio(unit):
    draws = dirichlet.sample([unit, -0.0, 3 * unit], size=5_000, rng=1)
    assert fits(draws, [[1, 0, 0], [0, 0, 1]], [0.25, 0.75])


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        (multinomial.freeze(4, [0.2, 0.45, 0.35]), stats.multinomial(4, [0.2, 0.45, 0.35])),
        (
            multivariate_hypergeometric.freeze([6, 4, 9], 4),
            stats.multivariate_hypergeom([6, 4, 9], 4),
        ),
    ],
)
def test_counts_follow_their_pmf(law, peer):
    outcomes = [k for k in itertools.product(range(5), repeat=3) if sum(k) == 4]
    draws = law.sample(50_000, rng=1)
    assert draws.dtype == np.int64
    assert fits(draws, outcomes, peer.pmf(outcomes))
    assert law.pmf([*outcomes, [5, 0, -1], [1, 1, 1]]) == pytest.approx([*peer.pmf(outcomes), 0, 0])


def test_a_rare_outcome_keeps_its_chance_beside_a_certain_one():
    draws = multinomial.sample(10**18, [1, 0, 3e-18], size=10_000, rng=1)
    assert (draws.sum(axis=1) == 10**18).all() and not draws[:, 1].any()
    assert draws[:, 2].mean() == pytest.approx(3, abs=0.07)


def test_many_float32_probabilities():
    pvals = np.full(30_001, 1 / 30_001, np.float32)
    counts = multinomial.sample(10**6, pvals, rng=1)
    assert counts.sum() == 10**6
    assert 1e-4 < stats.chisquare(counts).pvalue < 1 - 1e-4
    assert not multinomial.sample(0, pvals).any()


@pytest.mark.parametrize(("population", "k"), [(4, 4), (5, 2), (17, 2)])
def test_all_orderings_are_equally_likely(population, k):
    outcomes = list(itertools.permutations(range(population), k))
    draws = subset.sample(population, k, size=20_000, rng=1)
    assert fits(draws, outcomes, [1 / len(outcomes)] * len(outcomes))


def test_a_permutation_holds_each_member_as_it_was():
    assert np.array_equal(np.sort(permutation.sample(50_000, rng=1)), np.arange(50_000))
    assert set(permutation.sample([1, "a", None], rng=1)) == {1, "a", None}
    assert set(permutation.sample([2**60 + 1, 0.5], rng=1).tolist()) == {2**60 + 1, 0.5}
    rows = permutation.sample(np.eye(3), size=7, rng=1)
    assert rows.shape == (7, 3, 3) and (rows.sum(axis=1) == 1).all()
    assert permutation.sample([]).shape == permutation.sample(0).shape == (0,)


@pytest.mark.parametrize("population", [10**12, 2**63 - 1])
def test_a_subset_of_a_huge_population(population):
    draws = subset.sample(population, 20_000, rng=1)
    assert np.unique(draws).size == draws.size
    assert stats.kstest(draws / population, "uniform").pvalue > 1e-4
    assert stats.chisquare(np.bincount(draws % 16)).pvalue > 1e-4


def test_swaps_are_the_same_in_numba():
    pytest.importorskip("numba")
    for size in (None, 100):
        draws = [permutation.sample(300, size, rng=1, backend=name) for name in ("numpy", "numba")]
        assert np.array_equal(*draws)
