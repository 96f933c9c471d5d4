"""Hold draws to the reference. Each test gives None, or says what is wrong."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from varigen.verify import fit
from varigen.verify.accuracy import TOLERANCE
from varigen.verify.fit import Floats
from varigen.verify.yardstick import Yardstick

Draws = NDArray[Any]

_MOST_PAIRS = 1 << 14


def misfit(draws: Draws, yardstick: Yardstick, distance: float = 0.0) -> str | None:
    """`distance` is the Kolmogorov distance that an approximate method may keep from the law."""
    if stray := strays(draws, yardstick):
        return stray
    edges, (least, most) = yardstick.edges, yardstick.below
    below = np.sort(draws).searchsorted(edges, "right")
    if distance:
        fault = _miscounted(draws.size, below, yardstick, distance)
        return fault and f"{fault} at the stated distance of {distance:.3g}"
    ends = [-np.inf, *edges, np.inf]
    middle, error = (least + most) / 2, np.pad((most - least) / 2 + 1e-15, 1)
    return (
        fit.misfit(
            np.diff(below, prepend=0, append=draws.size),
            np.diff(middle, prepend=0, append=1),
            error[:-1] + error[1:],
            lambda index: f"in ({ends[index]:.8g}, {ends[index + 1]:.8g}]",
        )
        or _miscounted(draws.size, below, yardstick, 0.0)
        or _dependence(draws, yardstick)
    )


def strays(draws: Draws, yardstick: Yardstick) -> str | None:
    """Draws of the wrong type, or outside the support."""
    if draws.dtype != (np.int64 if yardstick.discrete else np.float64):
        return f"the draws are of type {draws.dtype}"
    least, most = draws.min().item(), draws.max().item()
    if not np.isfinite(least) or not np.isfinite(most):
        return f"a draw is {most if np.isfinite(least) else least}"
    low, high = yardstick.reference.low, yardstick.reference.high
    for x, excess in ((least, low - least), (most, most - high)):
        if excess > (0 if yardstick.discrete else float(yardstick.blur(x))):
            return f"a draw of {x!r} lies outside the support"
    return None


def misinversion(draws: Draws, levels: Floats, law: Any, yardstick: Yardstick) -> str | None:
    """Each draw must be the quantile at its own uniform number, so a few of them suffice."""
    if stray := strays(draws, yardstick):
        return stray
    bins = yardstick.edges.searchsorted(draws)
    # The reference bounds the level by the draw's bin; the cdf, verified apart, does so sharply.
    blur = yardstick.blur(draws)
    least = np.maximum(np.append(0, yardstick.below.least)[bins], law.cdf(draws - blur))
    most = np.minimum(np.append(yardstick.below.most, 1)[bins], law.cdf(draws + blur))
    gaps = np.maximum(least - levels, levels - most)
    if np.all(gaps <= 2 * TOLERANCE):
        return None
    at = int(np.argmax(gaps))
    return (
        f"the uniform number {levels[at]:.12g} gave {draws[at]:.17g}, "
        f"where the cdf is off by {gaps[at]:.2g}"
    )


def _miscounted(count: int, below: Draws, yardstick: Yardstick, distance: float) -> str | None:
    """Test every interval between two edges, which finds a small excess spread over many bins."""
    ends = np.concatenate([[-np.inf], yardstick.edges, [np.inf]])
    margin = distance + 1e-15
    least = np.concatenate([[0], yardstick.below.least - margin, [1]])
    most = np.concatenate([[0], yardstick.below.most + margin, [1]])
    seen = np.concatenate([[0], below, [count]])
    left, right = np.triu_indices(ends.size, 1)
    return fit.miscount(
        seen[right] - seen[left],
        count,
        least[right] - most[left],
        most[right] - least[left],
        lambda index: f"in ({ends[left[index]]:.8g}, {ends[right[index]]:.8g}]",
    )


def _dependence(draws: Draws, yardstick: Yardstick) -> str | None:
    """Whether neighbours are related, as the two results of one trial might be."""
    least, most = yardstick.below
    chosen = np.unique([np.argmin(np.abs(least - level)) for level in (0.1, 0.3, 0.5, 0.7, 0.9)])
    pairs = draws[: 2 * min(draws.size // 2, _MOST_PAIRS)].reshape(-1, 2)
    first, second = yardstick.edges[chosen].searchsorted(pairs).T
    shares = np.diff(least[chosen], prepend=0, append=1)
    counts = np.bincount(first * shares.size + second, minlength=shares.size**2)
    slack = 2 * np.max((most - least)[chosen]) + 1e-15
    fault = fit.misfit(counts, np.outer(shares, shares), slack)
    return fault and "each draw depends on the one before it"
