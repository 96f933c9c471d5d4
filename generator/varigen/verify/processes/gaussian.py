"""Verify a Gaussian process against its mean and covariance, evaluated in mpmath."""

from __future__ import annotations

from collections.abc import Iterator
from types import ModuleType

import numpy as np

from varigen.methods.trials import trial_times
from varigen.spec.model import Example
from varigen.spec.processes.gaussian import GaussianSpec
from varigen.verify import fit
from varigen.verify.evaluation import evaluator
from varigen.verify.processes.checking import normal_faults, verdict
from varigen.verify.verdict import Verdict

_PATHS = 100_000


def verify(spec: GaussianSpec, module: ModuleType) -> Verdict:
    def faults(example: Example, method: str) -> Iterator[str | None]:
        times = trial_times(spec, example)
        times = times[1::2] + times[::2]  # out of order, as a caller may give them
        mean = evaluator(spec.mean.expr, [spec.t], example)
        covariance = evaluator(spec.covariance.expr, [spec.s, spec.t], example)
        law = module.freeze(**example, times=times, method=method)
        yield from normal_faults(
            law.sample(_PATHS, rng=fit.generator(), backend="numpy"),
            np.array([float(mean(t)) for t in times]),
            np.array([[float(covariance(s, t)) for t in times] for s in times]),
        )

    return verdict(
        spec, module, faults, f"{_PATHS:,} paths are normal, of this mean and covariance"
    )
