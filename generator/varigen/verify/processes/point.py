"""Verify a point process against its rate, integrated by Simpson's rule on values from mpmath."""

from __future__ import annotations

import functools
import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from types import ModuleType

import numpy as np
from scipy import special

from varigen.methods.trials import trial_horizon
from varigen.runtime.types import Array
from varigen.spec.model import Example
from varigen.spec.processes.point import PointSpec
from varigen.verify import fit
from varigen.verify.evaluation import evaluator
from varigen.verify.processes.checking import verdict
from varigen.verify.verdict import Verdict

_EVENTS = 600_000
_MOST_PATHS = 50_000
_PANELS = 1_024
_PANELS_A_BIN = 32
_MOST_SPLITS = 1_500
_ACCURACY = 1e-4  # of the integral: a tenth of what the draws could show
_COUNT = 5


def verify(spec: PointSpec, module: ModuleType) -> Verdict:
    trials: dict[str, _Trial] = {}

    def faults(example: Example, method: str) -> Iterator[str | None]:
        if repr(example) not in trials:
            trials[repr(example)] = _Trial(spec, module, example)
        return trials[repr(example)].faults(method)

    return verdict(spec, module, faults, "the counts by interval are independent and Poisson")


class _Trial:
    def __init__(self, spec: PointSpec, module: ModuleType, example: Example) -> None:
        self.sample = functools.partial(module.sample, **example, backend="numpy")
        self.horizon = trial_horizon(spec, example).time
        self.rate = evaluator(spec.rate.expr, [spec.time], example)
        # Other draws only choose where to look, so that the integral meets every narrow burst.
        some = sum(map(len, self.sample(horizon=self.horizon, size=20, rng=fit.generator(1))))
        self.paths = min(20 * _EVENTS // (some + 1), _MOST_PATHS)
        pilot = self.sample(horizon=self.horizon, size=self.paths // 4, rng=fit.generator(2))
        marks = np.sort(np.concatenate(pilot))
        marks = marks[:: max(marks.size // _PANELS, 1)]
        nodes = np.union1d(marks, np.linspace(0, self.horizon, 129))
        areas, self.error = _areas(self.rate, nodes.tolist())
        chosen = np.union1d(
            np.searchsorted(nodes, marks[_PANELS_A_BIN::_PANELS_A_BIN]), nodes.size - 1
        )
        self.edges, self.cumulative = nodes[chosen], np.append(0, np.cumsum(areas))[chosen]
        self.total = float(self.cumulative[-1])
        self.error += _ACCURACY * self.total

    def faults(self, method: str) -> Iterator[str | None]:
        paths = self.sample(
            horizon=self.horizon, size=self.paths, method=method, rng=fit.generator()
        )
        lengths, times = np.array([len(path) for path in paths]), np.concatenate(paths)
        owners = np.arange(self.paths).repeat(lengths)
        ordered = (np.diff(times) >= 0) | (np.diff(owners) > 0)
        if not (ordered.all() and ((times >= 0) & (times <= self.horizon)).all()):
            yield "a path's times do not ascend from 0 to at most the horizon"
        for time in times[:: times.size // 200 + 1].tolist():
            if self.rate(time) <= 0 and self.rate(math.nextafter(time, 0)) <= 0:
                yield f"an event fell at time {time:.6g}, where the rate is not positive"
        yield self._poisson(lengths, self.total, "the horizon")
        if not self.total:
            return
        counts = np.bincount(self.edges[:-1].searchsorted(times), minlength=self.edges.size)
        shares = np.diff(self.cumulative, prepend=0) / self.total
        yield fit.misfit(counts, shares, 2 * self.error / self.total, self._bin)
        middle = self.edges.size // 2
        early = np.bincount(owners[times <= self.edges[middle]], minlength=self.paths)
        yield self._poisson(early, self.cumulative[middle], f"time {self.edges[middle]:.6g}")
        yield self._poisson(
            lengths - early, self.total - self.cumulative[middle], "the horizon, late"
        )
        if special.gammaincc(_COUNT, self.total) < 1e-15:
            yield self._last_of_a_count(method)

    def _bin(self, index: int) -> str:
        return (
            f"between times {self.edges[index - 1] if index else 0:.6g} and {self.edges[index]:.6g}"
        )

    def _poisson(self, counts: Array, mean: float, until: str) -> str | None:
        """The sum as well as the law of counts that should be Poisson."""
        reach = 8 * math.sqrt(mean * counts.size) + 30 + self.error * counts.size
        if abs(counts.sum() - mean * counts.size) > reach:
            return (
                f"{counts.mean():.6g} events a path came up to {until}, where {mean:.6g} were due"
            )
        cuts = np.unique(np.floor(mean + math.sqrt(mean) * np.arange(-4, 4.1, 0.5)).clip(0))
        seen = np.searchsorted(np.sort(counts), cuts, side="right")
        bounds = (special.pdtr(cuts, max(mean + sign * self.error, 0)) for sign in (1, -1))

        def label(index: int) -> str:
            return f"at {cuts[index]:.0f} events or fewer up to {until}"

        return fit.miscount(seen, counts.size, next(bounds), next(bounds), label)

    def _last_of_a_count(self, method: str) -> str | None:
        draws = self.sample(count=_COUNT, size=_MOST_PATHS, method=method, rng=fit.generator(3))
        seen = np.searchsorted(np.sort(draws[:, -1]), self.edges, side="right")
        least, most = (
            special.gammainc(_COUNT, (self.cumulative + sign * self.error).clip(0))
            for sign in (-1, 1)
        )

        def label(index: int) -> str:
            return f"with event {_COUNT} by time {self.edges[index]:.6g}"

        return fit.miscount(seen, _MOST_PATHS, least, most, label)


def _areas(rate: Callable[[float], float], nodes: list[float]) -> tuple[Array, float]:
    """The integral between each node and the next, and an estimate of the error of their sum."""

    @functools.cache
    def height(time: float) -> float:
        value = float(rate(time))
        return value if math.isfinite(value) else 0.0  # a pole, or 0/0

    def panel(left: float, right: float, index: int) -> tuple[float, float, float, int, float]:
        ends, middle = (height(left) + height(right)) / 2, height((left + right) / 2)
        width = right - left
        return -width * abs(ends - middle), left, right, index, width * (ends + 2 * middle) / 3

    panels = [panel(left, right, i) for i, (left, right) in enumerate(itertools.pairwise(nodes))]
    heapq.heapify(panels)
    for _ in range(_MOST_SPLITS):
        doubt, left, right, index, _ = panels[0]
        if not doubt:
            break
        heapq.heapreplace(panels, panel(left, (left + right) / 2, index))
        heapq.heappush(panels, panel((left + right) / 2, right, index))
    doubts, _, _, indices, areas = np.transpose(panels)
    return np.bincount(indices.astype(np.intp), areas), float(-doubts.sum())
