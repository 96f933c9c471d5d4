"""Samplers of a joint law at fixed parameters. Each draws an array for each variable."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..continuous import floats
from ..continuous.density import Density
from ..errors import DensityError
from ..numerics import Numerics
from ..source import Source
from ..types import Array, Values
from .envelope import Envelope
from .faults import Fault
from .model import Conditional, Model, Region

_TRIALS = 3
_LEVELS = np.array([0.02, 0.5, 0.9])
_TOLERANCE = 1e-6
_WITNESSES = 101

# Where nothing can be derived, both methods need the same one.
_envelope = lru_cache(maxsize=2)(Envelope)


class Rejecting:
    """All variables at once, under the envelope of their density."""

    def __init__(self, model: Model, region: Region, parameters: tuple[Values, ...]) -> None:
        assert model.log_kernel is not None
        self._region = region
        self.envelope = _envelope(model.log_kernel, region.box, parameters)

    def draw(self, source: Source, count: int) -> list[Array]:
        return self._region.placed(self.envelope.draw(source, count))


class Listed:
    """Each variable from the frozen law that the spec lists for it."""

    def __init__(self, model: Model, region: Region, parameters: tuple[Values, ...]) -> None:
        self._laws: list[Any] = [variable.law for variable in model.variables]
        self._parameters = parameters
        self._first = self._laws[0](*parameters)

    def _law(self, earlier: list[Array]) -> Any:
        return self._laws[len(earlier)](*earlier, *self._parameters) if earlier else self._first

    def draw(self, source: Source, count: int) -> list[Array]:
        values: list[Array] = []
        for _ in self._laws:
            values.append(self._law(values).sample(count, rng=source))
        return values

    def log_density(self, values: list[Array]) -> Array:
        logs = np.zeros(values[0].size)
        for index, value in enumerate(values):
            # Past a value that is impossible, the later laws may not exist.
            if (rows := np.flatnonzero(logs > -np.inf)).size:
                law = self._law([earlier[rows] for earlier in values[:index]])
                logs[rows] += (getattr(law, "logpdf", None) or law.logpmf)(value[rows])
        return logs


class Derived:
    """Each variable from its derived law; leading ones that have none, from an envelope."""

    def __init__(self, model: Model, region: Region, parameters: tuple[Values, ...]) -> None:
        self._model, self._region, self._parameters = model, region, parameters
        self._leading = sum(variable.law is None for variable in model.variables)
        self.envelope: Envelope | None = None
        if kernel := model.leading_log_kernel:
            self.envelope = _envelope(kernel, region.box[: self._leading], parameters)
        self.tables: dict[int, Numerics] = {}
        source = Source(0, "numpy")
        trials = self._lead(source, _TRIALS)
        for variable in model.variables[self._leading :]:
            try:
                self._prepare(len(trials), self._law(trials))
            except DensityError as error:
                law = self._law([column[0] for column in trials])
                at = None if error.at is None else law.location + law.scale * error.at
                where = "" if at is None else f" near {variable.name} = {at:.6g}"
                raise Fault(f"in the law of {variable.name}, {error.cause}{where}") from None
            trials.append(self._next(source, _TRIALS, trials))

    def _law(self, earlier: list[Values]) -> Conditional:
        law = self._model.variables[len(earlier)].law
        assert law is not None
        return law(*earlier, *self._parameters)

    def _prepare(self, index: int, law: Conditional) -> None:
        if not np.all(np.isfinite(law.location) & (law.scale >= 0) & np.isfinite(law.scale)):
            raise DensityError("the density has infinite area, or mass beyond float64")
        if law.cdf is None:
            self.tables[index] = Numerics(law.log_kernel, False, (*law.span, *law.shapes))
            self.tables[index].check()
            return
        # A closed form says nothing when its integral diverges, so quadrature checks it.
        for trial in range(_TRIALS):
            low, high, *shapes = (
                np.broadcast_to(x, _TRIALS)[trial] for x in (*law.span, *law.shapes)
            )
            density = Density(law.log_kernel, low, high, tuple(shapes))
            points = _inverse(law._replace(span=(low, high), shapes=tuple(shapes)), _LEVELS)
            before, after = (density.cdf(np.nextafter(points, end)) for end in (-np.inf, np.inf))
            if not np.all((before < _LEVELS + _TOLERANCE) & (after > _LEVELS - _TOLERANCE)):
                raise DensityError("the closed form is inaccurate at these parameters")

    def _lead(self, source: Source, count: int) -> list[Array]:
        return self._region.placed(self.envelope.draw(source, count)) if self.envelope else []

    def _next(self, source: Source, count: int, earlier: list[Array]) -> Array:
        law = self._law(earlier)
        if law.cdf is None:
            z = np.empty(count)
            self.tables[len(earlier)].sampler("table").fill(source, z)
        else:
            z = _inverse(law, source.uniform(count))
        return np.clip(law.location + law.scale * z, *self._region.interval(earlier))

    def draw(self, source: Source, count: int) -> list[Array]:
        values = self._lead(source, count)
        while len(values) < len(self._model.variables):
            values.append(self._next(source, count, values))
        return values

    def log_density(self, values: list[Array]) -> Array:
        assert self._model.log_density is not None
        logs = self._model.log_density(*values, *self._parameters) - self._log_area
        return np.where(self._region.holds(values), logs, -np.inf)

    @cached_property
    def _log_area(self) -> float:
        """The stated density over the product of the conditional ones, which is a constant."""
        assert self._model.log_density is not None
        values = self.draw(Source(0, "numpy"), _WITNESSES)
        logs = self._model.log_density(*values, *self._parameters) + np.zeros(_WITNESSES)
        for index, value in enumerate(values):
            law = self._law(values[:index])
            z = (value - law.location) / law.scale
            if law.log_area is None:
                logs -= self.tables[index].law.log_density(z)
            else:
                logs -= law.log_kernel(z, *law.shapes) - law.log_area(*law.shapes)
            logs += np.log(law.scale)
        # Draws that round onto a pole give anything.
        middle = np.median(logs[np.isfinite(logs)]) if np.isfinite(logs).any() else np.nan
        if (abs(logs - middle) < 1e-8 + 1e-13 * abs(middle)).sum() < _WITNESSES // 10:
            raise DensityError("the area cannot be resolved in float64")
        return float(middle)


def _inverse(law: Conditional, levels: Array) -> Array:
    """By the closed form, or else by bisection of the cdf over all floats; NaN if that fails."""
    if law.ppf is not None:
        return np.broadcast_to(law.ppf(levels, *law.shapes), levels.shape)
    assert law.cdf is not None
    ends = (np.clip(end + np.zeros(levels.size), -floats.HUGE, floats.HUGE) for end in law.span)
    low, high = first, last = tuple(map(floats.rank, ends))
    for _ in range(64):
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
        z = floats.unrank(middle)
        found = law.cdf(z, *law.shapes)
        # Far out, a formula may overflow to NaN.
        reached = (found >= levels) | (np.isnan(found) & (z > 1))
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    below, above = (law.cdf(floats.unrank(end), *law.shapes) for end in (low, high))
    bracketed = ((below < levels) | (low == first)) & ((above >= levels) | (high == last))
    return np.where(bracketed, floats.unrank(high), np.nan)
