"""Statistical tests that a right sampler fails about once in a billion runs.

Each returns None if the draws pass, and otherwise says what is wrong with them.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

FALSE_ALARM = 1e-9
SEED = 20_240_229

_LEAST_EXPECTED = 100
"""Smaller bins are pooled for chi-square, whose far tail is otherwise too light."""

Floats = NDArray[np.float64]


def generator(stream: int = 0) -> np.random.Generator:
    """The fixed seed, so that a verdict is the same on every run."""
    return np.random.default_rng([SEED, stream])


def misfit(
    counts: ArrayLike,
    probabilities: ArrayLike,
    slack: ArrayLike = 0.0,
    label: Callable[[int], str] = "in bin {}".format,
) -> str | None:
    """Test the counts of bins that share out all draws, one by one and together.

    `slack` bounds the error of each probability; `label` names a bin by its flat index.
    """
    seen, chance = np.ravel(counts), np.ravel(probabilities).astype(np.float64)
    error = np.broadcast_to(slack, np.shape(probabilities)).ravel()
    draws = int(seen.sum())
    one_by_one = miscount(seen, draws, chance - error, chance + error, label)
    return one_by_one or _chi_square(seen, draws * chance, draws * error)


def miscount(
    counts: ArrayLike,
    draws: int,
    least: ArrayLike,
    most: ArrayLike,
    label: Callable[[int], str] = "in bin {}".format,
) -> str | None:
    """Test by exact binomial tails how often some events came about; they may overlap.

    The chance of each event lies between `least` and `most`.
    """
    seen = np.ravel(counts).astype(np.float64)
    low, high = (np.clip(np.ravel(bound), 0, 1) for bound in (least, most))
    due = np.clip(seen, draws * low, draws * high)
    # Counts within two deviations pass for certain, and the exact tails are slow.
    (odd,) = np.nonzero(~(np.abs(seen - due) <= 2 * np.sqrt(due * (1 - due / max(draws, 1)))))
    so_many = special.betainc(seen[odd], draws - seen[odd] + 1, high[odd])
    so_few = special.betaincc(seen[odd] + 1, draws - seen[odd], low[odd])
    chance = np.where(seen[odd] > due[odd], so_many, so_few)
    if np.all(chance >= FALSE_ALARM / (4 * max(seen.size, 1))):
        return None
    worst = int(odd[np.argmin(chance)])
    return (
        f"{seen[worst]:,.0f} of {draws:,} draws fell {label(worst)}, "
        f"where {due[worst]:,.6g} were due"
    )


def mismean(
    values: ArrayLike,
    means: ArrayLike,
    variances: ArrayLike | None = None,
    label: Callable[[int], str] = "statistic {}".format,
) -> str | None:
    """A z-test of the means along the first axis, for many light-tailed independent values.

    Without `variances` those of the sample are used; `label` names a mean by its flat index.
    """
    sample = np.asarray(values, np.float64)
    seen = sample.mean(axis=0)
    spread = sample.var(axis=0) if variances is None else np.asarray(variances, np.float64)
    due = np.broadcast_to(means, seen.shape)
    # A tenth more, as skew makes the tails of a mean heavier than the normal law's.
    limit = -1.1 * special.ndtri(FALSE_ALARM / (2 * max(seen.size, 1)))
    allowed = limit * np.sqrt(spread / len(sample)) + 1e-9 * np.abs(due) + 1e-300
    excess = np.ravel(np.abs(seen - due) / allowed)
    if np.all(excess <= 1):
        return None
    worst = int(np.argmax(excess))
    return f"{label(worst)} averages {seen.flat[worst]:.6g}, where {due.flat[worst]:.6g} is due"


def _chi_square(seen: Floats, due: Floats, slack: Floats) -> str | None:
    pools: list[Floats] = []
    pool = np.zeros(3)
    for row in np.column_stack([seen, due, slack]):
        pool = pool + row
        if pool[1] >= _LEAST_EXPECTED:
            pools.append(pool)
            pool = np.zeros(3)
    if len(pools) < 2:
        return None
    pools[-1] = pools[-1] + pool
    seen, due, slack = np.transpose(pools)
    statistic = np.sum(np.maximum(np.abs(seen - due) - slack, 0) ** 2 / (due + slack))
    if special.chdtrc(len(pools) - 1, statistic) >= FALSE_ALARM / 4:
        return None
    return f"the draws do not fit: chi-square is {statistic:,.0f} over {len(pools)} bins"
