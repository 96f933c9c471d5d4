"""A lookup table reads four slots from a word, and leaves the rest to its remainder."""

import numpy as np
import pytest

from varigen.runtime.source import Source
from varigen.runtime.tables.layout import LOOKUP_SLOTS
from varigen.runtime.tables.lookup import LookupTable


class Remainder:
    def fill(self, source, out):
        out[:] = source.integers(-9, -1, out.size)


def drawn(slots, size, backend="numpy", threads=1):
    out = np.empty(size, np.int64)
    LookupTable(slots, Remainder()).fill(Source(1, backend, threads), out)
    return out


def test_sixteen_bits_choose_each_draw():
    chosen = np.random.PCG64(1).random_raw(10_000).view(np.uint16)[:39_999]
    draws, hit = drawn(np.arange(60_000) * 3, chosen.size), chosen < 60_000
    np.testing.assert_array_equal(draws[hit], chosen[hit].astype(np.int64) * 3)
    assert set(draws[~hit]) == set(range(-9, 0))


@pytest.mark.parametrize("spread", [200, 60_000, 2**62])
def test_back_ends_and_threads_agree(spread):
    pytest.importorskip("numba")
    slots = np.random.default_rng(2).integers(0, spread, 65_000)
    expected = drawn(slots, 1_100_003)
    for threads in (1, 2):
        np.testing.assert_array_equal(drawn(slots, expected.size, "numba", threads), expected)


def test_too_many_slots_are_refused():
    with pytest.raises(ValueError, match="at most"):
        LookupTable(np.zeros(LOOKUP_SLOTS + 1), Remainder())
