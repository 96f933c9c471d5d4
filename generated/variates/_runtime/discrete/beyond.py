"""The mass past an end of int64. It counts in every sum, and a draw that falls there is refused."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..arithmetic.enclosure import enclose
from ..continuous.floats import log_total
from ..errors import DensityError
from ..types import Values
from .kernel import VANISHED
from .sums import Sums

if TYPE_CHECKING:
    from ..continuous.density import Density

EDGE = 2.0**63
TOO_LARGE = "the law's mass lies beyond int64: its draws are too large"

_FARTHEST = 2.0**1000
_STEADY = 0.01  # by how much a power may change and still be continued
_INFINITE = "the weights have an infinite sum: their series diverges"
_ENDLESS = "the weights have an infinite sum: they keep growing as far as float64 can follow them"


class Beyond(NamedTuple):
    """That far out a sum is an integral, so the law there is a density."""

    weight: float = 0.0
    density: Density | None = None
    proved: bool = True


def beyond(sums: Sums, end: float) -> Beyond:
    """The mass between the edge of int64 and an end of the support that lies past it."""
    side, kernel = float(np.sign(end)), sums.kernel
    if abs(end) <= EDGE:
        return Beyond()
    near, far = side * EDGE, side * min(abs(end), _FARTHEST)
    ends = np.array([min(near, far), near]), np.array([max(near, far), near])
    found = enclose(kernel.function, *ends, *kernel.real_shapes)
    anywhere, at_edge = kernel.lowered(found.high) < VANISHED
    falls = (side * found.slope[:, 0] <= 0).all() and not found.maybe_undefined[0]
    if anywhere or (at_edge and falls):
        return Beyond(proved=found.proved)

    from ..continuous.capping import Divergent
    from ..continuous.density import Density

    if sums.period > 1 or not _is_smooth(sums, side):
        return _extrapolated(sums, side, end)
    density = Density(kernel.function, min(near, end), max(near, end), kernel.real_shapes)
    try:
        height = kernel.lowered(density.shape.log_peak) + density.log_height_area
    except DensityError as error:
        if isinstance(error, Divergent) and error.at == end:
            raise DensityError(_INFINITE) from None
        return _extrapolated(sums, side, end)
    return Beyond(float(np.exp(height)), density, density.shape.proved)


def _is_smooth(sums: Sums, side: float) -> bool:
    """Whether floats, which are all even that far out, can stand for the integers between them."""
    heights = sums.kernel.heights(int(side) * ((1 << 62) + np.arange(64)))
    rough = ~(np.abs(np.diff(heights, 4)) < 1e-6 - 1e-12 * min(heights.max(), 0.0))
    return not rough.any() or heights.max() == -np.inf


def _extrapolated(sums: Sums, side: float, end: float) -> Beyond:
    """Continue the weights as the power law that they follow in the last binades of int64."""
    from ..continuous.density import Density

    level, power, doubt = _power_law(sums, side, (60, 61, 62))
    if not doubt < _STEADY and not power < 0 and np.exp(level) * EDGE <= 1e-13 * sums.total:
        # Too little to matter but to the moments. Nearer in, sines are still accurate.
        level, power, doubt = _power_law(sums, side, (38, 42, 46))
        if not (doubt < _STEADY and power > 1):
            return Beyond(proved=False)
    if not doubt < _STEADY:
        raise DensityError(_ENDLESS) if _still_rises(sums, side, end) else OverflowError(TOO_LARGE)
    # Which moments diverge turns on whole powers.
    if abs(power - round(power)) < (1e-9 if doubt < 1e-9 else _STEADY):
        power = round(power)
    if power <= 1 and np.isinf(end):
        raise DensityError(_INFINITE)

    def log_kernel(x: Values) -> Values:
        return -power * np.log(side * x / (EDGE / 2))

    density = Density(log_kernel, min(side * EDGE, end), max(side * EDGE, end))
    weight = float(np.exp(level + density.log_area))
    if not weight * min(10 * doubt, 1) < 1e-8 * (sums.total + weight):
        raise OverflowError(TOO_LARGE)
    return Beyond(weight, density, proved=False)


def _still_rises(sums: Sums, side: float, end: float) -> bool:
    """Whether an endless support has no peak beyond int64 either, to judge by its last floats."""
    near, far = sums.kernel.plain(side * _FARTHEST * np.array([0.5, 1.0]))
    return bool(np.isinf(end) and not (far < near or far == -np.inf))


def _power_law(sums: Sums, side: float, binades: tuple[int, ...]) -> tuple[float, float, float]:
    """From three stretches: the mean height at 2**62, the power of decay, and its change."""
    run = np.arange(max(4096 // sums.period, 1) * sums.period)
    heights = sums.kernel.heights(int(side) * ((1 << np.array(binades))[:, None] + run))
    levels = np.array([log_total(row) for row in heights]) - np.log(run.size)
    earlier, power = -np.diff(levels) / np.diff(binades) / np.log(2)
    rest = power * (62 - binades[-1]) * np.log(2) if binades[-1] < 62 else 0.0
    return levels[-1] - rest, power, abs(power - earlier)
