"""Verify a module of a law on the line or on the integers."""

from __future__ import annotations

from types import ModuleType

import numpy as np

from varigen.spec.model import UnivariateSpec
from varigen.verify import fit
from varigen.verify.verdict import Check, Verdict


def verify(spec: UnivariateSpec, module: ModuleType) -> Verdict:
    """The default method's draws against the module's own cdf."""
    checks = []
    for example in spec.examples:
        law = module.freeze(**example)
        edges = np.unique(law.ppf(np.linspace(0.02, 0.98, 25)))
        draws = np.sort(law.sample(50_000, rng=fit.generator(), backend="numpy"))
        counts = np.diff(draws.searchsorted(edges, "right"), prepend=0, append=draws.size)
        fault = fit.misfit(counts, np.diff(law.cdf(edges), prepend=0, append=1))
        checks.append(Check("auto", example, "failed" if fault else "passed", fault or "fits"))
    return Verdict(tuple(checks))
