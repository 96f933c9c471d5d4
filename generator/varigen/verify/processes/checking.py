"""What the verifiers of processes share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from types import ModuleType

import numpy as np
from scipy import special

from varigen.runtime.types import Array
from varigen.spec.model import Example, Spec
from varigen.verify import fit
from varigen.verify.verdict import Check, Verdict

_FLAT = 1e-8  # A direction with less of the variance than this is held to be fixed.
_NORMAL_EDGES = np.arange(-4.5, 4.6, 0.25)


def verdict(
    spec: Spec,
    module: ModuleType,
    faults: Callable[[Example, str], Iterable[str | None]],
    tested: str,
) -> Verdict:
    """Each method at each example, up to its first fault; `tested` says what passing means."""
    checks = []
    for example in spec.examples:
        for method in module.METHODS:
            try:
                fault = next(filter(None, faults(example, method)), None)
            except (ValueError, ArithmeticError) as error:
                fault = f"drawing raised {type(error).__name__}: {error}"
            checks.append(Check(method, example, "failed" if fault else "passed", fault or tested))
    return Verdict(tuple(checks))


def normal_faults(paths: Array, mean: Array, covariance: Array) -> Iterable[str | None]:
    """Test rows against a normal law: whitened by it, they must be independent unit normals."""
    deviations = np.sqrt(covariance.diagonal().clip(0))
    centred = paths - mean
    rounding = 1e-12 * (np.abs(mean) + deviations.max())
    varies = deviations > 1e4 * rounding
    if not (np.abs(centred) <= 10 * deviations + rounding).all():
        yield "a value is not finite, or lies ten standard deviations from its mean"
    if not varies.any():
        return
    scaled = centred[:, varies] / deviations[varies]
    correlations = covariance[np.ix_(varies, varies)] / np.outer(*[deviations[varies]] * 2)
    variances, directions = np.linalg.eigh(correlations)
    free, turned = variances > _FLAT, scaled @ directions
    if np.abs(turned[:, ~free]).max(initial=0) > 10 * _FLAT**0.5:
        yield "the paths stray from the subspace to which their covariance confines them"
    white = turned[:, free] / np.sqrt(variances[free])
    yield fit.mismean(white, 0.0, 1.0, "the whitened value {}".format)
    for index, column in enumerate(white.T):
        due = np.eye(1, white.shape[1] - index)[0]
        label = f"the product of the whitened values {index} and {index} + {{}}".format
        yield fit.mismean(column[:, None] * white[:, index:], due, 1 + due, label)
    counts = np.bincount(
        np.searchsorted(_NORMAL_EDGES, white.ravel()), minlength=_NORMAL_EDGES.size + 1
    )
    yield fit.misfit(counts, np.diff(special.ndtr(_NORMAL_EDGES), prepend=0, append=1), 1e-6)
