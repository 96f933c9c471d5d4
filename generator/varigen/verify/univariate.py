"""Verify a module of a law on the line or on the integers: every method at every example."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from varigen.spec.methods import ranges
from varigen.spec.model import Algorithm, Convolution, Example, UnivariateSpec
from varigen.spec.values import holds
from varigen.verify import accuracy, draws, fit
from varigen.verify.evaluation import value_of
from varigen.verify.reference import NoLaw, reference
from varigen.verify.verdict import Check, Verdict
from varigen.verify.yardstick import Yardstick

_MOST_DRAWS = 1 << 20
_WORK = 1 << 22
"""Random words, or steps of a search, for one method at one example."""
_FEW_DRAWS = 1 << 12
_PILOT = 256
_INVERSIONS = {"inversion": 4_096, "numerical_inversion": 4_096, "bisection": 512, "newton": 512}
"""The draws of a continuous law's methods that spend one uniform number on each."""


class _Wrong(Exception):
    """What a check found."""


def verify(spec: UnivariateSpec, module: ModuleType) -> Verdict:
    checks: list[Check] = []
    benches = []
    with np.errstate(all="ignore"):
        for example in spec.examples:
            try:
                bench = _Bench(spec, module, example, _yardstick(spec, module, example))
            except NoLaw as error:
                checks.append(Check("functions", example, "failed", str(error)))
                continue
            benches.append(bench)
            checks.append(bench.check("functions", bench.functions))
        for method in ("auto", *module.METHODS):
            own = [bench.check(method, partial(bench.method, method)) for bench in benches]
            served = [b for b, c in zip(benches, own, strict=True) if c.outcome == "passed"]
            checks += own
            if served and spec.parameters and _has_routes(module, method):
                checks.append(served[0].check(method, partial(_mixed, method, served)))
    return Verdict((*checks, *_unreached(spec, checks)))


def _yardstick(spec: UnivariateSpec, module: ModuleType, example: Example) -> Yardstick:
    try:
        hints = accuracy.quantiles(module.freeze(**example, method="auto"))
        form = module._FAMILY.standardise(**{name: np.float64(v) for name, v in example.items()})
        placing = float(form.location), float(form.scale)
    except Exception:  # Every check meets it again, and reports it.
        hints, placing = [], (0.0, 1.0)
    return Yardstick(reference(spec, example, hints), hints, *placing)


@dataclass(frozen=True)
class _Bench:
    """A module at one example. A test returns what it measured, or raises what is wrong."""

    spec: UnivariateSpec
    module: ModuleType
    example: Example
    yardstick: Yardstick

    def check(self, subject: str, test: Callable[[], str]) -> Check:
        try:
            return Check(subject, self.example, "passed", test())
        except _Wrong as fault:
            return Check(subject, self.example, "failed", str(fault))
        except Exception as error:
            # Each built package has its own copy of the class.
            if type(error).__name__ == "NotApplicable" and subject not in ("auto", "functions"):
                return Check(subject, self.example, "skipped", str(error))
            if isinstance(error, OverflowError) and (beyond := self.yardstick.beyond) > 1e-17:
                detail = f"rightly overflows: a share {beyond:.2g} of the mass lies out of range"
                return Check(subject, self.example, "skipped", detail)
            return Check(subject, self.example, "failed", f"{type(error).__name__}: {error}")

    def functions(self) -> str:
        _insist(accuracy.inaccuracy(self.frozen("auto"), self.yardstick))
        return accuracy.summary(self.yardstick)

    def method(self, method: str) -> str:
        law = self.frozen(method)
        unfrozen = partial(self.module.sample, **self.example, method=method)
        if self.inverts(method):
            count = _INVERSIONS[method]
            self.judge_inversion(_drawn(law.sample, count), _levels(count))
            self.judge_inversion(_drawn(unfrozen, 32), _levels(32))
            return f"{count:,} draws are each the quantile at their uniform number"
        count = self.affordable(method)
        self.judge(method, _drawn(law.sample, count))
        # Unfrozen, only `auto` may draw in another way: it weighs a table's set-up.
        again = count // 8 if method == "auto" else min(count, _FEW_DRAWS)
        self.judge(method, _drawn(unfrozen, again, stream=1))
        one = np.array([law.sample(rng=fit.generator(), backend="numpy")])
        _insist(draws.strays(one, self.yardstick))
        distance = self.distance(method)
        within = f", within the stated distance of {distance:.3g}" if distance else ""
        return f"{count:,} draws fit {self.yardstick.edges.size + 1} bins{within}"

    def frozen(self, method: str) -> Any:
        return self.module.freeze(**self.example, method=method)

    def inverts(self, method: str) -> bool:
        return method in _INVERSIONS and not self.spec.discrete

    def distance(self, method: str) -> float:
        options = self.spec.methods.get(method)
        stated = options.approximate if isinstance(options, Algorithm) else None
        return float(value_of(stated.expr, self.example)) if stated else 0.0

    def judge(self, method: str, values: draws.Draws) -> None:
        _insist(draws.misfit(values, self.yardstick, self.distance(method)))

    def judge_inversion(self, values: draws.Draws, levels: fit.Floats) -> None:
        _insist(draws.misinversion(values, levels, self.frozen("auto"), self.yardstick))

    def affordable(self, method: str) -> int:
        """How many draws to test, from the work that a few take: counted, and never timed."""
        bits = np.random.Philox(fit.SEED)
        self.frozen(method).sample(_PILOT, rng=np.random.Generator(bits), backend="numpy")
        work = 4 * int(bits.state["state"]["counter"][0]) / _PILOT
        if method == "linear_search":
            edges, below = self.yardstick.edges, self.yardstick.below.least
            work += min(float(edges[np.argmax(below >= 0.9)]) - float(edges[0]), 1_000)
        # The runtime's own samplers are the same for every spec, and have their own tests.
        most = _MOST_DRAWS if _has_routes(self.module, method) else _MOST_DRAWS // 4
        least = max(min(_FEW_DRAWS, 4 * _WORK / max(work, 1)), _PILOT)
        return int(np.clip(_WORK / max(work, 1), least, most))


def _mixed(method: str, benches: Sequence[_Bench]) -> str:
    """One call in which neighbouring draws have the parameters of different examples."""
    first = benches[0]
    columns = {name: np.array([b.example[name] for b in benches]) for name in first.example}
    inverts = first.inverts(method)
    count = _PILOT if inverts else min(bench.affordable(method) for bench in benches) // 32 + 1
    shape = (count, len(benches))
    parameters = {name: np.tile(column, (count, 1)) for name, column in columns.items()}
    values = _drawn(partial(first.module.sample, **parameters, method=method), shape)
    for index, bench in enumerate(benches):
        try:
            if inverts:
                bench.judge_inversion(values[:, index], _levels(shape)[:, index])
            else:
                bench.judge(method, values[:, index])
        except _Wrong as fault:
            raise _Wrong(f"with array parameters, at {dict(bench.example)}: {fault}") from None
    return f"with array parameters, {count:,} draws at each example in range fit"


def _has_routes(module: ModuleType, method: str) -> bool:
    """Whether the method has code of the spec's own, beside the runtime's general samplers."""
    return method == "auto" or any(route.method == method for route in module._FAMILY.routes)


def _unreached(spec: UnivariateSpec, checks: Sequence[Check]) -> Iterator[Check]:
    """A failure for each stated recipe, or case of one, that no example has put to the test."""
    for name, options in spec.methods.items():
        own = [check for check in checks if check.subject == name]
        tested = [check.example for check in own if check.outcome != "skipped"]
        for wanted in ranges({name: options}) if own else ():
            stated = isinstance(options, Algorithm | Convolution)
            if stated and not any(holds(wanted.expr, example) for example in tested):
                detail = f"no example tests {wanted.text} ({own[0].detail}); add one that does"
                yield Check(name, own[0].example, "failed", detail)
                break


def _drawn(sample: Callable[..., Any], size: Any, stream: int = 0) -> draws.Draws:
    values = np.asarray(sample(size=size, rng=fit.generator(stream), backend="numpy"))
    if values.shape != np.broadcast_shapes(size):
        raise _Wrong(f"size = {size} gave draws of shape {values.shape}")
    return values


def _levels(size: Any) -> fit.Floats:
    return fit.generator().random(size)


def _insist(fault: str | None) -> None:
    if fault:
        raise _Wrong(fault)
