"""Find times at which a process is tried out, as its spec leaves them to the caller."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from varigen.emit.numeric import numpy_function
from varigen.errors import SpecError
from varigen.runtime.processes.gaussian import Covariance, Factor
from varigen.runtime.processes.rate import NegativeRate, Rate, RateError
from varigen.runtime.processes.thinning import Staircase
from varigen.spec.model import Example, Spec
from varigen.spec.processes.gaussian import GaussianSpec
from varigen.spec.processes.point import PointSpec
from varigen.survey import shown
from varigen.symbolic.rewrite import stable
from varigen.verify.evaluation import value_of

_SHORTER = (10, 3, 1, 0.3, 0.1, 1e-2, 1e-3, 1e-6, 1e-9, 1e-12)
_LONGER = (100, 1e3, 1e4, 1e6, 1e9)
_FEWEST_EVENTS = 60
_MOST_EVENTS = 5_000
_SHARES = np.array([0, 0.01, 0.03, 0.1, 0.2, 0.25, 0.4, 0.5, 0.55, 0.7, 0.85, 1])


@dataclass(frozen=True)
class Horizon:
    time: float
    fault: RateError | None
    """What is wrong with the rate at some later time."""


def trial_horizon(spec: PointSpec, example: Example) -> Horizon:
    """A round time up to which the rate is valid and, if it can be, gives some dozens of events."""
    rate, fault = rate_at(spec, example), None
    for time in _SHORTER:
        try:
            events = _expected(rate, time)
            break
        except RateError as error:
            fault = fault or error
    else:
        cause = f"{fault}, at {shown(example)}" if example else str(fault)
        remedy = (
            "correct it, or write max(0, ...)" if isinstance(fault, NegativeRate) else "correct it"
        )
        raise SpecError(spec.rate.place, cause, remedy)
    for longer in () if fault else _LONGER:
        if events >= _FEWEST_EVENTS:
            break
        try:
            more = _expected(rate, longer)
        except RateError as error:
            fault = error
            break
        if more > 1.5 * events:
            time, events = longer, more
    while events > _MOST_EVENTS and time > 1e-300:
        time = float(f"{time / 3:.1g}")
        events = _expected(rate, time)
    return Horizon(time, fault)


def rate_at(spec: PointSpec, example: Example) -> Rate:
    return Rate(
        numpy_function(stable(spec.rate.expr), (spec.time, *spec.symbols)), _values(spec, example)
    )


def _expected(rate: Rate, horizon: float) -> float:
    with np.errstate(all="ignore"):
        rate.check_sign(0.0, horizon)
        return Staircase(rate, 0.0, horizon).total


def trial_times(spec: GaussianSpec, example: Example) -> list[float]:
    """Uneven times on which the covariance is one: a formula may hold for some times alone."""
    formula = numpy_function(stable(spec.covariance.expr), (spec.s, spec.t, *spec.symbols))
    covariance, first = Covariance(formula, _values(spec, example)), None
    mean = numpy_function(stable(spec.mean.expr), (spec.t, *spec.symbols))
    for low, high in _spans(spec, example):
        times = np.array([float(f"{time:.12g}") for time in low + (high - low) * _SHARES])
        times = times.clip(low, high)
        try:
            with np.errstate(all="ignore"):
                Factor(covariance, times, covariance.variances(times))
                if np.isfinite(mean(times, *covariance.parameters)).all():
                    return times.tolist()
            fault = spec.mean.place, "the mean is not finite"
        except ValueError as error:
            fault = spec.covariance.place, str(error)
        first = first or (fault[0], f"on times from {low:g} to {high:g}, {fault[1]}")
    assert first is not None
    cause = f"{first[1]}, at {shown(example)}" if example else first[1]
    remedy = "correct the formula, or give the valid times as `support`"
    if "covariance is finite" in cause:
        remedy += "; if it is 0/0 at equal times, write where(s == t, the variance, ...)"
    raise SpecError(first[0], cause, remedy)


def _spans(spec: GaussianSpec, example: Example) -> Iterator[tuple[float, float]]:
    low, high = (float(value_of(end, example)) for end in (spec.support.low, spec.support.high))
    if np.isfinite(high - low):
        yield from ((low, high), (low + (high - low) / 64, high - (high - low) / 64))
        return
    sizes = [value for value in example.values() if 0 < value < 4]
    origin = low if np.isfinite(low) else 0.0
    for start, end in ((0, 4), (0, 1), *((0, size) for size in sizes), (1, 4)):
        yield (high - end, high - start) if np.isfinite(high) else (origin + start, origin + end)


def _values(spec: Spec, example: Example) -> tuple[np.float64, ...]:
    return tuple(np.float64(example[symbol.name]) for symbol in spec.symbols)
