"""Neither numba nor threads change a draw."""

import subprocess
import sys

import numpy as np
import pytest

from variates import beta, binomial, gamma, normal, poisson, student_t

pytest.importorskip("numba")

SPREAD = np.random.default_rng(1).random(30_000)


@pytest.mark.parametrize("bits", [np.random.PCG64, np.random.MT19937])
@pytest.mark.parametrize(
    "law",
    [normal.freeze(3, 2), gamma.freeze(0.5), student_t.freeze(2), poisson.freeze(4)],
    ids=repr,
)
def test_tables_agree_bit_for_bit(law, bits):
    results = []
    for backend, threads in (("numpy", 1), ("numba", 1), ("numba", 2), ("numpy", 3)):
        rng = np.random.Generator(bits(1))
        draws = law.sample(1_100_003, rng=rng, backend=backend, threads=threads)
        results.append(np.append(draws, rng.random()))
    assert all(np.array_equal(results[0], other) for other in results[1:])


@pytest.mark.parametrize(
    ("module", "parameters"),
    [
        (gamma, [0.1 + 9 * SPREAD]),
        (beta, [0.2 + 5 * SPREAD, 0.2 + 3 * SPREAD[::-1]]),
        (poisson, [60 * SPREAD]),
        (binomial, [np.arange(SPREAD.size) % 200, SPREAD]),
    ],
)
def test_recipes_agree_to_rounding(module, parameters):
    plain, compiled = (module.sample(*parameters, rng=1, backend=b) for b in ("numpy", "numba"))
    np.testing.assert_allclose(compiled, plain, rtol=1e-9)


def test_auto_reaches_numba_in_a_long_job_only():
    script = """
import sys, numpy
from variates import poisson
law, out = poisson.freeze(4), numpy.empty(10**6, int)
for call in range(400):
    law.sample(out=out)
    assert call > 20 or "numba" not in sys.modules
assert "numba" in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_without_numba_auto_carries_on_and_asking_for_it_is_an_error():
    script = """
import sys
sys.modules["numba"] = None
from variates import poisson
for call in range(250):
    poisson.sample(4, size=10**6)
poisson.sample(4, backend="numba")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "ImportError: backend='numba' needs numba" in done.stderr
