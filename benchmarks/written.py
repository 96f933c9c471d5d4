"""Densities that users write, built from the specs beside this file, against scipy's PINV."""

from __future__ import annotations

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import count
from pathlib import Path
from statistics import geometric_mean
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.stats.sampling import NumericalInversePolynomial

from .measure import BACKENDS, MILLION, Figure, Section, ours, race, speedups

_SPECS = Path(__file__).parent / "specs"
_PACKAGE = "benchmark_laws"
_VARIGEN = (sys.executable, "-c", "from varigen.cli import main; main()")


@dataclass(frozen=True)
class Written:
    """What PINV needs to know of a spec: a pdf on Python floats, which is its fastest input."""

    name: str
    pdf: Callable[[float, float], float]
    a: float
    support: tuple[float, float]
    center: float

    def pinv(self, a: float, rng: np.random.Generator) -> Any:
        law = SimpleNamespace(pdf=partial(self.pdf, a))
        return NumericalInversePolynomial(
            law, center=self.center, domain=self.support, random_state=rng
        )


def _photon(a: float, x: float) -> float:
    return x**a / math.expm1(x) if 0 < x < 700 else 0.0


_HALF_LINE, _LINE = (0, math.inf), (-math.inf, math.inf)
_WRITTEN = (
    Written("photon", _photon, 3, _HALF_LINE, 3),
    Written("double_well", lambda a, x: math.exp(a * x**2 - x**4), 2, _LINE, 1),
    Written("hot_gas", lambda a, x: x**2 * math.exp(-math.sqrt(1 + x**2) / a), 0.5, _HALF_LINE, 1),
    Written(
        "heading",
        lambda a, x: math.exp(math.cos(x) + a * math.cos(2 * x)),
        1.5,
        (-math.pi, math.pi),
        0,
    ),
)


def written() -> Section:
    """Users' own densities against PINV: draws, set-up, and the time to build."""
    with tempfile.TemporaryDirectory() as folder:
        builds = [_build(law, Path(folder) / f"{_PACKAGE}_{law.name}") for law in _WRITTEN]
        sys.path.insert(0, folder)
        try:
            times = {law.name: _race(law) for law in _WRITTEN}
        finally:
            sys.path.remove(folder)
    figures = [
        Figure("against PINV, geometric mean", geometric_mean(ratios.values()), target, backend)
        for backend, target in zip(BACKENDS, (2, 5), strict=False)
        for ratios in [speedups(times, "PINV", backend)]
    ]
    set_up = geometric_mean(row["set-up, ours"] / row["set-up, PINV"] for row in times.values())
    figures += [
        Figure("set-up time over PINV's, geometric mean", set_up, 2, bound="at most"),
        Figure("slowest build and verification", max(builds), 10, unit=" s", bound="at most"),
    ]
    return Section("10⁶ draws from densities that users write", figures, times, "ms")


def _build(law: Written, out: Path) -> float:
    start = time.perf_counter()
    command = (*_VARIGEN, "build", str(_SPECS / f"{law.name}.yaml"), "--out", str(out))
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def _race(law: Written) -> dict[str, float]:
    rng = np.random.default_rng(1)
    module = import_module(f"{_PACKAGE}_{law.name}.{law.name}")
    frozen = module.freeze(law.a)
    fresh: Iterator[float] = (law.a * (1 + 1e-4 * step) for step in count(1))
    contenders: dict[str, Callable[[], object]] = {
        "PINV": partial(law.pinv(law.a, rng).rvs, MILLION),
        **{ours(b): partial(frozen.sample, size=MILLION, rng=rng, backend=b) for b in BACKENDS},
        "set-up, PINV": lambda: law.pinv(next(fresh), rng).rvs(1),
        "set-up, ours": lambda: module.freeze(next(fresh)).sample(size=1, rng=rng),
    }
    return race(contenders, MILLION)
