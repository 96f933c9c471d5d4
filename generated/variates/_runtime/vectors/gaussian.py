"""Gaussian vectors: the mean, plus a factor of the covariance times standard normals."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import require_square
from ..covariance import EPSILON, covariance_factor
from ..parameters import require_finite
from ..types import Array, Values
from .base import VectorLaw, density_at

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..frozen import Frozen
    from ..source import Source
    from ..structured import Origin

_OFF_THE_SUBSPACE = 1e-7  # in standard deviations
_LEAST_ROWS = 256  # for a matrix product to run at full speed


class GaussianVector(VectorLaw):
    """A Gaussian vector whose covariance, singular or not, is factored once."""

    def __init__(
        self,
        origin: Origin,
        normal: Frozen,
        mean: Values,
        cov: Values,
        names: tuple[str, str] = ("mean", "covariance"),
    ) -> None:
        """One number as `mean` serves every element. `names` are for messages."""
        super().__init__(origin)
        mean, cov = np.asarray(mean, np.float64), np.asarray(cov, np.float64)
        require_finite(names[0], mean)
        require_finite(names[1], cov)
        require_square(names[1], cov, len(mean) if mean.ndim else None)
        self.length = len(cov)
        self._normal = normal
        self._mean, self._cov = np.broadcast_to(mean, self.length), cov
        with np.errstate(all="ignore"):
            single = np.array_equal(cov.astype(np.float32), cov)
        self._factor = covariance_factor(names[1], cov, 2.0**-23 if single else EPSILON)
        self._block = max(self._block, _LEAST_ROWS * self.length)

    def _fill(self, source: Source, out: Array) -> None:
        normals = self._normal.sample((len(out), self._factor.shape[1]), rng=source)
        np.matmul(normals, self._factor.T, out=out)
        # numpy adds along the last axis, which is slow where that is short.
        whole = len(out) // _LEAST_ROWS * _LEAST_ROWS
        if whole:
            out[:whole].reshape(-1, self._means.size)[...] += self._means
        out[whole:] += self._mean

    @cached_property
    def _means(self) -> Array:
        return np.tile(self._mean, _LEAST_ROWS)

    def mean(self) -> Array:
        """The mean of each element."""
        return self._mean.copy()

    def cov(self) -> Array:
        """The covariance matrix."""
        return self._cov.copy()

    def logpdf(self, x: ArrayLike) -> Values:
        """The log density; if the covariance is singular, that on the subspace of the draws."""
        points = self._points("x", x)
        units, basis, whitening, log_volume = self._geometry
        with np.errstate(all="ignore"):
            offsets = (points - self._mean) / units
            along = offsets @ basis
            inside = np.isfinite(offsets).all(axis=-1)
            if basis.shape[1] < self.length:
                rounding = 8 * EPSILON * (abs(self._mean) / units).max()
                slack = _OFF_THE_SUBSPACE * self._factor.any(axis=1) + rounding
                inside &= (abs(offsets - along @ basis.T) <= slack).all(axis=-1)
            distance = np.square(along @ whitening.T).sum(axis=-1)
        return density_at(points, inside, -distance / 2 - log_volume)

    def pdf(self, x: ArrayLike) -> Values:
        """The density."""
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self.logpdf(x))

    @cached_property
    def _geometry(self) -> tuple[Array, Array, Array, float]:
        """Each element's unit, a basis of the subspace, the way to normals, and the normaliser."""
        varying = self._factor.any(axis=1)
        units = np.where(varying, np.sqrt(abs(self._cov.diagonal())), 1.0)
        basis = np.zeros(self._factor.shape)
        basis[varying], triangle = np.linalg.qr((self._factor / units[:, None])[varying])
        # Householder's method keeps small rows accurate if the large ones come first.
        stretches = np.linalg.qr(self._factor[np.argsort(-units * varying)]).R.diagonal()
        log_volume = np.log(np.sqrt(2 * np.pi) * abs(stretches)).sum()
        return units, basis, np.linalg.inv(triangle), float(log_volume)
