"""The searches, tested exactly: by the probabilities that their tables imply."""

import numpy as np
import pytest

from varigen.runtime.discrete.alias import two_lists, walker
from varigen.runtime.discrete.searches import SEARCHES

RANDOM = np.random.default_rng(3)
WEIGHTS = {
    "one": np.ones(1),
    "equal": np.full(7, 0.1),
    "zeros": np.array([0.0, 1, 0, 4, 2, 3, 0]),
    "exactly full columns": np.array([2.0, 2, 1, 2, 3, 2]),
    "one giant": np.append(np.full(999, 1e-9), 1),
    "one dwarf": np.append(1e-9, np.ones(999)),
    "random": RANDOM.random(20_000),
    "many scales": np.exp(-60 * RANDOM.random(3_000)),
}


@pytest.mark.parametrize("set_up", [two_lists, walker])
@pytest.mark.parametrize("name", WEIGHTS)
def test_alias_tables_rebuild_the_probabilities(name, set_up):
    weights = WEIGHTS[name]
    cut_offs, aliases = set_up(weights)
    assert ((cut_offs >= 0) & (cut_offs <= 1)).all()
    rebuilt = (cut_offs + np.bincount(aliases, 1 - cut_offs, weights.size)) / weights.size
    np.testing.assert_allclose(rebuilt, weights / weights.sum(), rtol=1e-11, atol=1e-18)
    assert not rebuilt[weights == 0].any()


def test_walkers_own_example():
    cut_offs, aliases = walker(np.array([0.1, 0.4, 0.2, 0.3]))
    np.testing.assert_allclose(cut_offs, [0.4, 0, 0.8, 0])
    assert aliases.tolist() == [1, 1, 3, 3]


@pytest.mark.parametrize("method", SEARCHES)
def test_an_even_grid_of_uniforms_is_shared_out_by_weight(method):
    weights = np.append(np.arange(1.0, 64), 32)
    grid = (np.arange(2048 * 64) + 0.5) / (2048 * 64)
    np.testing.assert_array_equal(np.bincount(SEARCHES[method](weights)(grid)), 64 * weights)


def test_the_guide_changes_no_index():
    weights, levels = WEIGHTS["many scales"], RANDOM.random(50_000)
    guided, binary = (SEARCHES[name](weights)(levels) for name in ("guide_table", "binary_search"))
    np.testing.assert_array_equal(guided, binary)
