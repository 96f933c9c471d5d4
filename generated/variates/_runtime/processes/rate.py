"""A rate formula at fixed parameters, and what interval arithmetic shows of it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..types import Array, Formula, Values

if TYPE_CHECKING:
    from ..arithmetic.enclosure import Enclosure

_NEVER = 1e-22
_ROUNDS = 24
_ROUND = 128  # pieces that are divided at a time
_ROUNDING = (
    1e-14  # A bound this far below 0, relative to the rate, is one on a rate that touches 0.
)


class RateError(ValueError):
    """The formula is no rate on the stretch of time that was asked for."""


class Unresolved(RateError):
    """The rate has more structure on the stretch than numerical inversion can follow."""


class NegativeRate(RateError):
    def __init__(self, time: float, value: float) -> None:
        super().__init__(time, value)
        self.time, self.value = time, value

    def __str__(self) -> str:
        fault = f"negative ({self.value:.3g})" if self.value < 0 else "undefined"
        return f"the rate is {fault} at time {self.time:.6g}"


class Rate(NamedTuple):
    """The formulas take a time, or a cumulative rate, and then the parameters."""

    formula: Formula
    parameters: tuple[Values, ...] = ()
    cumulative: Formula | None = None
    inverse: Formula | None = None
    constant: bool = False
    nonnegative: bool = False
    """Whether the constraints alone prove that the rate is never negative."""

    def at(self, times: Values) -> Array:
        return np.broadcast_to(self.formula(times, *self.parameters), np.shape(times))

    def log_at(self, times: Values) -> Values:
        """For a rate whose sign has been checked, so that what is below 0 is rounding."""
        value = self.formula(times, *self.parameters)
        return np.log(value if self.nonnegative else np.maximum(value, 0.0))

    def enclose(self, left: Array, right: Array) -> Enclosure:
        from ..arithmetic.enclosure import enclose

        return enclose(self.formula, left, right, *self.parameters)

    def vanishes(self, start: float, end: float) -> bool:
        """Whether an event in this stretch is too unlikely for any generator to bring about."""
        return bool(
            self.enclose(np.array([start]), np.array([end])).high[0] * (end - start) < _NEVER
        )

    def check_sign(self, start: float, end: float) -> None:
        """Search for a negative value by branch and bound, the lowest bounds first."""
        if self.nonnegative:
            return
        left, right = divide(np.array([start]), np.array([end]), 256)
        doubts, scale = np.empty((3, 0)), 0.0
        for _ in range(_ROUNDS):
            found = self.enclose(left, right)
            low = np.where(found.maybe_undefined, -np.inf, found.low)
            middle = left / 2 + right / 2
            values = self.at(middle)
            self.check_at(middle, values)
            scale = scale or float(np.nan_to_num(np.median(values), posinf=0.0))
            doubtful = (low < -_ROUNDING * scale) & (right - left > 1e-13 * right)
            doubts = np.append(doubts, np.array([low, left, right])[:, doubtful], axis=1)
            if not doubts.size:
                return
            doubts = doubts[:, np.argsort(doubts[0], kind="stable")]
            left, right = divide(doubts[1, :_ROUND], doubts[2, :_ROUND], 8)
            doubts = doubts[:, _ROUND:]

    def check_at(self, times: Array, values: Array) -> None:
        """Refuse values that are undefined, or negative by more than rounding."""
        suspects = np.flatnonzero(~(values >= 0))
        if suspects.size:
            found = self.enclose(times[suspects], times[suspects])
            suspects = suspects[(found.high < 0) | found.undefined]
        if suspects.size:
            first = suspects[np.argmin(times[suspects])]
            raise NegativeRate(float(times[first]), float(values[first]))


def divide(left: Array, right: Array, ways: int) -> tuple[Array, Array]:
    """The ends of equal parts of each interval."""
    edges = left[:, None] + (right - left)[:, None] * (np.arange(ways + 1) / ways)
    edges[:, -1] = right
    return edges[:, :-1].ravel(), edges[:, 1:].ravel()
