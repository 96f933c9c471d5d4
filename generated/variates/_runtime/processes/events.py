"""The events of a Poisson process from time 0: up to a horizon, or until there are enough."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..source import Source
from ..structured import Origin
from ..types import Array
from .base import ARRAY_BYTES, BLOCK, Draw, Process, extent, require_room, split
from .clocks import Clock, ClosedForm, Quadrature, Steady, constant_value
from .rate import Rate, RateError, Unresolved
from .thinning import Staircase

_END_OF_TIME = 1e300
_MOST_FAULTS = 24
_STRIDE = 16.0  # the most by which one stretch of time is longer or shorter than the last


class PointProcess(Process):
    def __init__(
        self, origin: Origin, rate: Rate, horizon: Any, count: Any, method: str, exponential: Draw
    ) -> None:
        super().__init__(origin)
        if (horizon is None) == (count is None):
            raise ValueError(f"horizon = {horizon!r}, count = {count!r}: give exactly one of them")
        self._rate = rate._replace(parameters=tuple(map(np.float64, rate.parameters)))
        self._method, self._exponential = method, exponential
        self._count = None if count is None else extent("count", count, whole=True)
        if horizon is not None:
            self._horizon = extent("horizon", horizon)
            try:
                self._clock = _clock(self._rate, method, 0.0, self._horizon)
            except RateError as error:
                raise self._named(error) from None

    def _named(self, error: Exception | str) -> RateError:
        given = self._origin.arguments.items()
        values = (f"{name} = {value:g}" for name, value in given if isinstance(value, float | int))
        return RateError(f"{error}, for {', '.join(values)}".removesuffix(", for "))

    def _paths(self, count: int, source: Source) -> Array | list[Array]:
        if self._count is not None:
            return self._first_events(self._count, count, source)
        needed = count * (8 * self._clock.total + ARRAY_BYTES) + 8 * self._clock.total
        request = f"horizon = {self._horizon:g}, with some {self._clock.total:.3g} events a path,"
        require_room(needed, request, count)
        groups = self._groups(self._clock, 0.0, self._horizon, count, source)
        return [path for times, lengths in groups for path in split(times, lengths)]

    def _groups(
        self, clock: Clock, start: float, end: float, paths: int, source: Source
    ) -> Iterator[tuple[Array, Array]]:
        """For some paths at a time: their events end to end, and how many each has."""
        width = min(math.ceil(clock.total + 4 * math.sqrt(clock.total)) + 2, BLOCK)
        for first in range(0, paths, BLOCK // width):
            size = min(BLOCK // width, paths - first)
            blocks = [*self._blocks(clock, (size, width), source)]
            times = np.concatenate(blocks, axis=1) if len(blocks) > 1 else blocks[0]
            blocks.clear()
            found = ~np.isnan(times)
            # Rounding must not disturb the order, nor cross an end.
            times = np.fmax.accumulate(times, axis=1, out=times)[found]
            yield times.clip(start, end, out=times), np.count_nonzero(found, axis=1)

    def _blocks(self, clock: Clock, shape: tuple[int, int], source: Source) -> Iterator[Array]:
        """Columns of event times, with NaN for none, until every row has passed the end."""
        reached = np.zeros((shape[0], 1))
        while True:
            levels = reached + np.cumsum(self._exponential(size=shape, rng=source), axis=1)
            within, times = levels < clock.total, np.full(shape, np.nan)
            if within.any():
                try:
                    times[within] = clock.times(levels[within], source)
                except RateError as error:
                    raise self._named(error) from None
            yield times
            if not within[:, -1].any():
                return
            reached = levels[:, -1:]

    def _first_events(self, wanted: int, paths: int, source: Source) -> Array:
        require_room(
            8 * wanted * (paths + 8 * (not self._rate.constant)), f"count = {wanted}", paths
        )
        if self._rate.constant and paths and wanted:
            gaps = self._exponential(size=(paths, wanted), rng=source)
            result = np.cumsum(gaps, axis=1, out=gaps)
            result /= constant_value(self._rate)
            if not result[:, -1].max() < np.inf:
                raise self._exhausted()
            return result
        result, filled = np.empty((paths, wanted)), np.zeros(paths, np.int64)
        stretches = self._stretches(room=wanted + 8.0)
        while (short := np.flatnonzero(filled < wanted)).size:
            for times, lengths in self._groups(*next(stretches), short.size, source):
                rows, short = short[: lengths.size], short[lengths.size :]
                offsets = filled[rows] + lengths - np.cumsum(lengths)
                columns = np.arange(times.size) + offsets.repeat(lengths)
                fits = columns < wanted
                result[rows.repeat(lengths)[fits], columns[fits]] = times[fits]
                filled[rows] += lengths
        return result

    def _stretches(self, room: float) -> Iterator[tuple[Clock, float, float]]:
        """Time in stretches that each expect at most `room` events, and stop short of a fault."""
        start, length, faults, empty = 0.0, 1.0, 0, False
        while start < _END_OF_TIME and not (empty and self._rate.vanishes(start, _END_OF_TIME)):
            end = start + length
            try:
                clock = _clock(self._rate, self._method, start, end)
            except RateError as error:
                faults, length = faults + 1, length / 4
                if isinstance(error, Unresolved) or faults > _MOST_FAULTS:
                    raise self._named(error) from None
                continue
            length *= np.clip(np.divide(room / 2, clock.total), 1 / _STRIDE, _STRIDE)
            if clock.total <= room:
                yield clock, start, end
                start, empty = end, clock.total < 1e-9
            if start + length == start:
                raise self._named(f"float64 cannot tell the events near time {start:.6g} apart")
        raise self._exhausted()

    def _exhausted(self) -> RateError:
        cause = "the rate is 0 or dies away, so a path never reaches its count"
        return self._named(cause)


@functools.lru_cache(maxsize=32)
def _clock(rate: Rate, method: str, start: float, end: float) -> Clock:
    with np.errstate(all="ignore"):
        if rate.constant:
            return Steady(constant_value(rate), start, end)
        if start == end:
            return Steady(0.0, start, end)
        rate.check_sign(start, end)
        if (
            method != "thinning"
            and rate.inverse
            and (closed := ClosedForm(rate, start, end)).holds()
        ):
            return closed
        if rate.vanishes(start, end):
            return Steady(0.0, start, end)
        return (Quadrature if method == "inversion" else Staircase)(rate, start, end)
