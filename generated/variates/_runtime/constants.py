"""What a recipe needs and has no formula for, worked out once for each distinct parameter value.

Each function takes a formula of a point and the parameters, an interval, and the parameters.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import NotApplicable
from .numerics import Numerics
from .setting import is_array
from .types import Array, Formula, Values

if TYPE_CHECKING:
    from .continuous.bounds import Bound

BOUNDLESS = 1e15
"""A log ratio this large leaves nothing of a test, whatever stopped its growth."""
_REMEMBERED = 1 << 16  # more than a block of trials, or each redraw would start afresh
_WORST_NOISE = 1e-6
_LISTED = 4096


def upper_bound(log_ratio: Formula, *arguments: Values, discrete: bool = False) -> Values:
    """The supremum of a log ratio of densities, from above; `NotApplicable` if there is none."""
    return _for_each(partial(_upper_bound, log_ratio, discrete), arguments)


def log_integral(log_kernel: Formula, *arguments: Values, discrete: bool = False) -> Values:
    """The logarithm of the area under a kernel."""
    return _for_each(partial(_log_integral, log_kernel, discrete), arguments)


def quantile(log_kernel: Formula, u: Array, *arguments: Values, discrete: bool = False) -> Array:
    """The numerical inverse of a kernel's cdf."""
    if not any(map(is_array, arguments)):
        return np.asarray(_law(log_kernel, discrete, *map(float, arguments)).ppf(u), np.float64)
    points = np.empty(u.shape)
    for index, row in _distinct(arguments):
        points[index] = _law(log_kernel, discrete, *row).ppf(u[index])
    return points


upper_bound_on_integers = partial(upper_bound, discrete=True)
log_integral_on_integers = partial(log_integral, discrete=True)
quantile_on_integers = partial(quantile, discrete=True)


def integer_supremum(
    log_function: Formula, low: float, high: float, shapes: tuple[Values, ...] = ()
) -> Bound:
    """The integers nearest 0 are listed; beyond them, a bound over all real numbers serves."""
    from .continuous.bounds import Bound, supremum
    from .continuous.kernel import Kernel

    centre = np.clip(0, np.ceil(low), np.floor(high))
    k = np.arange(max(np.ceil(low), centre - _LISTED), min(np.floor(high), centre + _LISTED) + 1)
    with np.errstate(all="ignore"):
        values = np.fmax(Kernel(log_function, shapes).precise(k), -np.inf)
    bounds = [Bound(float(values.max()) + 1e-10, float(k[values.argmax()]), proved=True)]
    rest = ((low, k[0]), (k[-1], high))
    bounds += [supremum(log_function, a, b, shapes) for a, b in rest if a + 1 <= b]
    return max(bounds, key=lambda bound: bound.log_value)


def _for_each(work: Formula, columns: tuple[Values, ...]) -> Values:
    if not any(map(is_array, columns)):
        return work(*map(float, columns))
    results = np.empty(np.broadcast(*columns).shape)
    for index, row in _distinct(columns):
        results[index] = work(*row)
    return results


def _distinct(columns: tuple[Values, ...]) -> Iterator[tuple[Array, list[float]]]:
    """Each distinct row of the columns, with the places at which it stands."""
    table = np.array(np.broadcast_arrays(*columns), np.float64)
    order = np.lexsort(table)
    changes = (table[:, order[1:]] != table[:, order[:-1]]).any(axis=0)
    for index in np.split(order, np.flatnonzero(changes) + 1):
        if index.size:
            yield index, table[:, index[0]].tolist()


@lru_cache(maxsize=64)
def _law(log_kernel: Formula, discrete: bool, *row: float) -> Any:
    return Numerics(log_kernel, discrete, tuple(map(np.float64, row))).law


@lru_cache(maxsize=_REMEMBERED)
def _log_integral(log_kernel: Formula, discrete: bool, *row: float) -> float:
    return float(_law(log_kernel, discrete, *row).log_area)


@lru_cache(maxsize=_REMEMBERED)
def _upper_bound(
    log_ratio: Formula, discrete: bool, low: float, high: float, *parameters: float
) -> float:
    from .continuous.bounds import supremum
    from .continuous.kernel import Kernel

    kernel = Kernel(log_ratio, tuple(map(np.float64, parameters)))
    bound = (integer_supremum if discrete else supremum)(kernel, low, high)
    if not abs(bound.log_value) < BOUNDLESS:
        raise _refusal("is unbounded, so no envelope exists", parameters)
    with np.errstate(all="ignore"):
        near = (bound.at * (1 + 1e-12 * np.arange(-4, 5))).clip(low, high)
        noise = np.abs(kernel.plain(near, bound.log_value) - kernel.precise(near, bound.log_value))
    if (noise[np.isfinite(noise)] > _WORST_NOISE).any():
        raise _refusal("is lost in float64's rounding", parameters)
    return bound.log_value


def _refusal(fault: str, parameters: tuple[float, ...]) -> NotApplicable:
    at = ", ".join(f"{value:g}" for value in parameters)
    cause = f"the ratio of the density to its proposal {fault}, at the parameters ({at})"
    return NotApplicable(f"{cause}; choose another method")
