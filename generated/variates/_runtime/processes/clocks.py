"""Changes of time, which turn the arrivals of a unit-rate process into events at a given rate."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

import numpy as np

from ..errors import DensityError
from ..types import Array
from .rate import Rate, RateError, Unresolved, divide

if TYPE_CHECKING:
    from ..continuous.density import Density
    from ..source import Source

_PROBES = (np.arange(24) + 0.618) / 24
_STEP = 2e-6
_LEAST_FOR_AN_INVERSE = 20_000  # Fewer levels are solved for sooner than an inverse is set up.
_MOST_WINDOWS = 48
_WIGGLES_A_WINDOW = 1_000


class Clock(Protocol):
    """One stretch of time."""

    total: float
    """The expected number of arrivals in it."""

    def times(self, levels: Array, source: Source) -> Array:
        """The time of each arrival in [0, total], or NaN for one that is thinned out."""


class Steady:
    def __init__(self, rate: float, start: float, end: float) -> None:
        self._start, self._rate = start, rate
        self.total = self._rate * (end - start)

    def times(self, levels: Array, source: Source) -> Array:
        return self._start + levels / self._rate


def constant_value(rate: Rate) -> float:
    value = float(rate.at(0.0))
    if not 0 <= value < np.inf:
        raise RateError(f"the rate is {value:.6g}, but must be finite and not negative")
    return value


class ClosedForm:
    """Inversion by the derived formulas."""

    def __init__(self, rate: Rate, start: float, end: float) -> None:
        assert rate.cumulative
        self._rate, self._start, self._end = rate, start, end
        self._before = rate.cumulative(np.float64(start), *rate.parameters) if start else 0.0
        self.total = float(rate.cumulative(np.float64(end), *rate.parameters) - self._before)

    def times(self, levels: Array, source: Source | None = None) -> Array:
        assert self._rate.inverse
        return self._rate.inverse(self._before + levels, *self._rate.parameters)

    def holds(self) -> bool:
        """Whether the inverse spans the stretch, at the slope that the rate asks for.

        It does not where the formulas degenerate, cancel, change branch or step over a pole.
        """
        if not 0 < self.total < np.inf:
            return False
        before, middle, after = (self.times(self.total * (_PROBES + s)) for s in (-_STEP, 0, _STEP))
        ratio = (after - before) * self._rate.at(middle) / (2 * _STEP * self.total)
        ends = self.times(self.total * np.array([1e-17, 1 - 1e-15]))
        ordered = np.diff([self._start, *middle, self._end]) >= 0
        inside = np.abs(ends - ends.clip(self._start, self._end)) <= 1e-12 * self._end
        return bool((np.abs(ratio - 1) < 1e-6).all() and ordered.all() and inside.all())


class Quadrature:
    """Numerical inversion: up to its area, the rate on a window of time is a density."""

    def __init__(self, rate: Rate, start: float, end: float) -> None:
        self._windows: list[Density] = []
        edges = np.linspace(start, end, _window_count(rate, start, end) + 1)
        for left, right in zip(edges[:-1], edges[1:], strict=True):
            if not rate.vanishes(left, right):
                self._add(rate, left, right)
        self._areas = np.exp([window.log_area for window in self._windows])
        self._edges = np.append(0.0, np.cumsum(self._areas))
        self.total = float(self._edges[-1])

    def _add(self, rate: Rate, start: float, end: float) -> None:
        from ..continuous.density import Density

        window = Density(rate.log_at, start, end)
        try:
            if window.log_area > -np.inf:
                self._windows.append(window)
        except DensityError as error:
            if "zero area" not in error.cause:
                cause = error.cause.replace("the density", "the rate")
                kind = Unresolved if "structure" in cause else RateError
                raise kind(str(DensityError(cause, error.at))) from None

    def times(self, levels: Array, source: Source) -> Array:
        times = np.empty(levels.size)
        owner = np.searchsorted(self._edges[1:-1], levels)
        for number, window in enumerate(self._windows):
            index = np.flatnonzero(owner == number)
            share = ((levels[index] - self._edges[number]) / self._areas[number]).clip(1e-300, 1)
            if index.size >= _LEAST_FOR_AN_INVERSE:
                times[index] = window.ppf(share)
            elif index.size:
                times[index] = window.solve(share, 1 - share)
        return times


def _window_count(rate: Rate, start: float, end: float) -> int:
    """One analysis follows only so many swings of a rate, so a long stretch takes several."""
    left, right = divide(np.array([start]), np.array([end]), 64)
    # The swings in a short sample of each part, at a spacing that no round period matches.
    spacing = (end - start) / (_MOST_WINDOWS * _WIGGLES_A_WINDOW * 8.618)
    turns = np.diff(
        np.sign(np.diff(rate.at((left / 2 + right / 2)[:, None] + spacing * np.arange(256))))
    )
    swings = np.mean(np.abs(turns) == 2) / 2 * (end - start) / spacing
    if swings > _MOST_WINDOWS * _WIGGLES_A_WINDOW:
        raise Unresolved("the rate swings too often for numerical inversion: use thinning")
    return int(swings / _WIGGLES_A_WINDOW) + 1
