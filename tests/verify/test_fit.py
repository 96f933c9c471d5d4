"""The statistical tests let chance pass, and nothing else."""

import numpy as np

from varigen.verify import fit

SHARES = np.array([1e-9, 1e-5, *[0.02] * 49, 0.02 - 1e-5 - 1e-9, 0])


def test_right_counts_pass():
    assert not any(
        fit.misfit(row, SHARES) for row in fit.generator().multinomial(10**5, SHARES, 300)
    )


def test_one_impossible_draw_fails():
    counts = np.round(10**5 * SHARES)
    counts[-1] = 1
    assert "in bin 52" in fit.misfit(counts, SHARES)


def test_small_gaps_in_many_bins_add_up():
    counts = 10_000 + 300 * (-1) ** np.arange(50)
    assert "chi-square" in fit.misfit(counts, np.full(50, 0.02))
    assert fit.misfit(counts, np.full(50, 0.02), slack=6e-4) is None


def test_means():
    values = fit.generator().standard_normal((40_000, 3))
    assert fit.mismean(values, 0) is None
    assert "statistic 2" in fit.mismean(values, [0, 0, 0.06], variances=1)
