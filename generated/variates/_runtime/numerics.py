"""What is worked out numerically for one set of shapes, and kept for the next call."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from typing import Any

import numpy as np

from .errors import DensityError
from .setting import Setting
from .types import Formula, Sampler, Values

_CONTINUOUS_SAMPLERS = {
    "numerical_inversion": (".continuous.inversion", "NumericalInversion"),
    "bisection": (".continuous.inversion", "Bisection"),
    "newton": (".continuous.inversion", "Newton"),
    "rejection": (".continuous.rejection", "StepRejection"),
    "ratio_of_uniforms": (".continuous.ratio_of_uniforms", "RatioOfUniforms"),
}


class Numerics:
    """The `Density` or `Mass` of one standard law, and the samplers that were set up on it."""

    def __init__(self, log_kernel: Formula, discrete: bool, key: tuple[Values, ...]) -> None:
        low, high, *shapes = key
        self.discrete = discrete
        self.law: Any
        self._samplers: dict[str, Sampler] = {}
        if discrete:
            from .discrete.mass import Mass

            ends = _whole(low, np.ceil), _whole(high, np.floor)
            self.law = Mass(log_kernel, *ends, tuple(shapes))
        else:
            from .continuous.density import Density

            self.law = Density(log_kernel, float(low), float(high), tuple(map(np.float64, shapes)))

    def check(self) -> None:
        """Raise a DensityError unless the kernel is a density."""
        _ = self.law.log_area if self.discrete else self.law.shape

    def sampler(self, method: str) -> Any:
        method = "numerical_inversion" if method == "inversion" else method
        if method not in self._samplers:
            self._samplers[method] = self._prepare(method)
        return self._samplers[method]

    def _prepare(self, method: str) -> Sampler:
        if self.discrete:
            from .discrete.samplers import prepare

            return prepare(method, self.law)
        if method == "table":
            from .tables.rectangles import RectangleTable

            return RectangleTable(self.law.shape)
        module, name = _CONTINUOUS_SAMPLERS[method]
        return getattr(import_module(module, __package__), name)(self.law)


_recent = lru_cache(maxsize=32)(Numerics)


def numerics(setting: Setting) -> Numerics:
    """The numerics of a setting that has one shape; a setting holds on to its own."""
    if setting.numerics is None:
        key: Any = tuple(x[()] if isinstance(x, np.ndarray) else x for x in setting.key)
        setting.numerics = _recent(setting.family.log_kernel, setting.family.discrete, key)
    return setting.numerics


@contextmanager
def naming(setting: Setting) -> Iterator[None]:
    """Put a DensityError in the caller's terms: the law's name, and x in place of z."""
    try:
        yield
    except DensityError as error:
        form = setting.standard
        location, scale = (float(np.ravel(x)[0]) for x in (form.location, form.scale))
        at = None if error.at is None else location + scale * float(error.at)
        # The build found no parameters at which an unguarded law has an infinite area.
        doubtful = "infinite" in error.cause and not setting.family.guarded
        lead = "its mass lies beyond float64, or " * doubtful
        raise type(error)(f"{setting}: {lead}{error.cause}", at) from None


def _whole(end: Values, rounding: np.ufunc) -> Any:
    if isinstance(end, int | np.integer):
        return int(end)
    return int(rounding(end)) if np.isfinite(end) else float(end)
