"""The frozen law of several variables."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import DensityError
from ..types import Array, Values
from .base import VectorLaw, density_at
from .model import Model, Region

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..source import Source
    from ..structured import Origin


class Joint(VectorLaw):
    """Several variables at fixed parameters, in the order of the spec."""

    def __init__(
        self, origin: Origin, model: Model, parameters: tuple[Values, ...], method: str
    ) -> None:
        super().__init__(origin)
        self.method, self.length = method, len(model.variables)
        self.variables = tuple(variable.name for variable in model.variables)
        self._dtype = np.int64 if model.integers else np.float64
        self._model = model
        # Formulas work in floats, where a power of an integer would wrap around.
        self._parameters = tuple(map(np.float64, parameters))
        self._block = self.length << 15
        self._sampler = self._prepared(method)

    def _prepared(self, method: str) -> Any:
        with self._naming():
            return prepare(self._model, self._parameters, method)

    @contextmanager
    def _naming(self) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except DensityError as error:
            raise DensityError(f"{repr(self)[1:-1]}: {error}") from None

    def _fill(self, source: Source, out: Array) -> None:
        with self._naming():
            values = self._sampler.draw(source, len(out))
        for name, column, value in zip(self.variables, out.T, values, strict=True):
            if not np.isfinite(value).all():
                raise FloatingPointError(f"{self} drew a value of {name} that float64 cannot hold")
            column[:] = value

    def logpdf(self, x: ArrayLike) -> Values:
        """The logarithm of the normalised density; a discrete variable counts by its mass."""
        if not (self._model.listed or self._model.log_density):
            raise NotImplementedError(f"{self} has no `logpdf`, as its area could not be derived")
        points = self._points("x", x)
        chain = self._sampler if self.method == "conditional" else self._prepared("conditional")
        with self._naming():
            logs = chain.log_density(list(points.reshape(-1, self.length).T))
        return density_at(points, True, logs.reshape(points.shape[:-1]))

    def pdf(self, x: ArrayLike) -> Values:
        """The normalised density."""
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self.logpdf(x))


@lru_cache(maxsize=16)
def prepare(model: Model, parameters: tuple[Values, ...], method: str) -> Any:
    """The sampler of a method, which is kept for the next call; or else a `DensityError`."""
    from . import samplers

    region = Region(model.variables, parameters)
    kind: Any = samplers.Listed if model.listed else samplers.Derived
    with located(region):
        nowhere_negative(model, region, parameters)
        return (kind if method == "conditional" else samplers.Rejecting)(model, region, parameters)


def nowhere_negative(model: Model, region: Region, parameters: tuple[Values, ...]) -> bool:
    """Whether that is proved of all `signs`; a `Fault` if it is disproved."""
    from .faults import refuse_negative

    proofs = [refuse_negative(sign, region.box, parameters, cause) for sign, cause in model.signs]
    return all(proofs)


@contextmanager
def located(region: Region) -> Iterator[None]:
    """Put a `Fault` in the caller's terms: the variables, in place of the box."""
    from .faults import Fault

    try:
        yield
    except Fault as fault:
        where = "" if fault.at is None else f" near {region.shown(fault.at)}"
        raise DensityError(fault.cause + where) from None
