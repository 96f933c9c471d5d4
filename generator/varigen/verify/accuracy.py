"""Hold a frozen law's density, cdf and their kin to the reference."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from varigen.verify.fit import Floats
from varigen.verify.yardstick import Bounds, Yardstick

TOLERANCE = 1e-10
_TAIL_TOLERANCE = 1e-6
_DENSITY_TOLERANCE = 1e-7
_MAGNIFIED = 16
_LEAST_TAIL = 1e-16
_ROUNDED_ZERO = 1e-15

_TAIL_LEVELS = np.array([_LEAST_TAIL, 1e-13, 1e-10, 1e-8, *np.geomspace(1e-6, 0.005, 9)])
_LEVELS = {
    "ppf": np.concatenate([_TAIL_LEVELS, (np.arange(48) + 0.618) / 48.2, [0.9993, 1 - 1e-9]]),
    "isf": np.concatenate([_TAIL_LEVELS, [0.13, 0.47, 0.81, 1 - 1e-6]]),
}


def quantiles(law: Any) -> list[float]:
    """Places for the reference to look at and for bins to end, if the module can name any."""
    try:
        found = [_inverted(getattr(law, name), levels) for name, levels in _LEVELS.items()]
    except Exception:  # The check of the functions meets it again, and reports it.
        return []
    return [x for x in np.concatenate(found).tolist() if np.isfinite(x)]


def inaccuracy(law: Any, yardstick: Yardstick) -> str | None:
    """The first fault of the law's functions, if they have any."""
    return next(filter(None, _faults(law, yardstick)), None)


def summary(yardstick: Yardstick) -> str:
    text = (
        f"at {yardstick.edges.size} points, cdf, sf, ppf and isf are within {TOLERANCE:g}, and "
        f"within a share {_TAIL_TOLERANCE:g} of tails down to {_LEAST_TAIL:g}; "
        f"the density is within a share {_DENSITY_TOLERANCE:g}"
    )
    if (error := yardstick.reference.error) > TOLERANCE / 2:
        text += f"; but the reference itself is good to only {error:.1g}, which was allowed for"
    return text


def _faults(law: Any, yardstick: Yardstick) -> Iterator[str | None]:
    x = yardstick.edges
    for name, bounds in (("cdf", yardstick.below), ("sf", yardstick.above)):
        values = getattr(law, name)(x)
        if (at := _worst(values, bounds)) is not None:
            due = _nearest(values, bounds, at)
            yield f"{name}({x[at]:.17g}) is {values[at]:.12g}, but the formula gives {due:.12g}"
    yield _quantile_fault(law, yardstick, "ppf")
    yield _quantile_fault(law, yardstick, "isf")
    yield _density_fault(law, yardstick)
    yield _support_fault(law, yardstick)


def _inverted(inverse: Callable[[Any], Any], levels: Floats) -> Floats:
    """The quantiles, infinite where the module says that they overflow."""
    try:
        return np.asarray(inverse(levels), np.float64)
    except OverflowError:
        if levels.size > 1:
            return np.concatenate([_inverted(inverse, level) for level in levels[:, None]])
        return np.where((levels < 0.5) == (inverse.__name__ == "ppf"), -np.inf, np.inf)


def _quantile_fault(law: Any, yardstick: Yardstick, name: str) -> str | None:
    levels = _LEVELS[name]
    x = _inverted(getattr(law, name), levels)
    if np.isnan(x).any():
        return f"{name}({levels[np.isnan(x)][0]:.6g}) is not a number"
    bounds = yardstick.tails(x, quantiles=True)[name == "isf"]
    if (at := _worst(levels, bounds)) is None:
        return None
    return (
        f"{name}({levels[at]:.12g}) is {x[at]:.17g}, where the formula's "
        f"{'cdf' if name == 'ppf' else 'sf'} is {_nearest(levels, bounds, at):.12g}"
    )


def _worst(values: Floats, bounds: Bounds) -> int | None:
    """The index of the probability that lies farthest outside its bounds, if any does."""
    allowed = np.minimum(TOLERANCE, _TAIL_TOLERANCE * np.maximum(bounds.most, _LEAST_TAIL))
    gaps = np.maximum(bounds.least - values, values - bounds.most)
    wrong = ~(gaps <= allowed)
    return int(np.argmax(np.where(wrong, gaps, 0))) if wrong.any() else None


def _nearest(values: Floats, bounds: Bounds, at: int) -> float:
    return float(bounds.most[at] if values[at] > bounds.most[at] else bounds.least[at])


def _density_fault(law: Any, yardstick: Yardstick) -> str | None:
    reference, name = yardstick.reference, "pmf" if yardstick.discrete else "pdf"
    points = yardstick.edges[np.minimum(yardstick.below.most, yardstick.above.most) > 1e-20]
    if yardstick.discrete:
        points = np.union1d(points, yardstick.edges[:1])
        nearness = np.zeros(points.size)
    else:
        sudden = np.array([float(x) for x in (reference.low, *reference.cuts, reference.high)])
        nearness = yardstick.blur(points) / np.abs(points[:, None] - sudden).min(axis=1)
        points, nearness = points[nearness < 0.5], nearness[nearness < 0.5]
    # Beside a zero or a 0/0, the rounding of the formula's constants is magnified.
    shares = _DENSITY_TOLERANCE + 2 * reference.error + _MAGNIFIED * nearness
    values = np.array([getattr(law, name)(points), np.exp(getattr(law, f"log{name}")(points))]).T
    rows = zip(points.tolist(), yardstick.blur(points), shares, values, strict=True)
    for x, blur, share, pair in rows:
        due = reference.density(x)
        # In float64, abs(sin(pi*k/2)) is 1e-16 where it should be 0.
        nothing = _ROUNDED_ZERO if yardstick.discrete and due < _LEAST_TAIL**2 else 1e-300
        if not due < 1e300 or np.all(np.abs(pair - due) <= share * due + nothing):
            continue
        near = [due, reference.density(x - blur), reference.density(x + blur)] if blur else [due]
        if max(near) > 1.001 * min(near):
            continue  # Floats are too coarse for the formula here.
        for label, value in zip((name, f"exp of log{name}"), pair, strict=True):
            if not min(near) * (1 - share) <= value <= max(near) * (1 + share):
                return f"{label}({x:.17g}) is {value:.12g}, but the formula gives {due:.12g}"
    return None


def _support_fault(law: Any, yardstick: Yardstick) -> str | None:
    given = np.array(law.support(), np.float64)
    due = np.array([float(yardstick.reference.low), float(yardstick.reference.high)])
    width = np.nan_to_num(due[1] - due[0], posinf=0)
    if np.all((given == due) | (np.abs(given - due) <= 1e-12 * np.maximum(np.abs(given), width))):
        return None
    return f"support() is {given.tolist()}, but the spec gives {due.tolist()}"
