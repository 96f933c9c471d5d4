"""What the verifiers of vectors share: the matrix of methods by examples, and two-sample tests."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

import numpy as np
from scipy import special

from varigen.runtime.types import Array
from varigen.spec.model import Example, Spec
from varigen.verify.fit import FALSE_ALARM, generator
from varigen.verify.verdict import Check, Verdict

Test = Callable[[Any, Example, np.random.Generator], str | None]
"""Takes a frozen law, and says what is wrong with it."""

LEVELS = np.array([1e-4, 1e-3, 0.01, 0.05, *np.linspace(0.1, 0.9, 9), 0.95, 0.99, 0.999, 0.9999])

_NUMBERS = 600_000
_MOST_COLUMNS = 12
_SECONDS = 2.0


def verdict(spec: Spec, module: ModuleType, test: Test, passed: str) -> Verdict:
    checks = []
    for number, example in enumerate(spec.examples):
        for method in module.METHODS:
            try:
                fault = test(module.freeze(**example, method=method), example, generator(number))
            except (ValueError, ArithmeticError, RuntimeError) as error:
                if type(error).__name__ == "NotApplicable":
                    checks.append(Check(method, example, "skipped", str(error)))
                    continue
                fault = str(error)
            checks.append(Check(method, example, "failed" if fault else "passed", fault or passed))
    return Verdict(tuple(checks))


def draws_for(length: int) -> int:
    return max(min(_NUMBERS // max(length, 1), 200_000), 2_000)


def affordable(law: Any) -> int:
    """`draws_for`, or few where each draw sets up a law of its own and so takes milliseconds."""
    law.sample(8, rng=0)
    start = time.process_time()
    law.sample(8, rng=1)
    seconds = (time.process_time() - start) / 8
    if seconds > 2e-3:
        start = time.process_time()
        law.sample(40, rng=2)
        seconds = (time.process_time() - start) / 40
    return draws_for(law.length) if seconds < 2e-3 else max(int(_SECONDS / seconds), 50)


def some_columns(length: int) -> list[int]:
    return sorted(set(np.linspace(0, length - 1, _MOST_COLUMNS).round().astype(int).tolist()))


def differ(ours: Array, theirs: Array) -> str | None:
    """Compare two equally long samples of vectors: each element, and each beside the next."""
    columns = some_columns(ours.shape[1])
    tests = [test for i in columns for test in _tables(ours, theirs, i, columns)]
    for label, first, second in tests:
        # Given their sum, the two counts of a bin are heads and tails.
        least, total = np.minimum(first, second), first + second
        one = special.bdtr(least, total, 0.5).min() * 2 * total.size
        full = total >= 200
        statistic = (np.square(first - second)[full] / total[full]).sum()
        chance = min(one, special.chdtrc(max(full.sum(), 1), statistic))
        if chance < FALSE_ALARM / (2 * len(tests)):
            return f"{label} is not distributed as the spec's construction implies"
    return None


def _tables(
    ours: Array, theirs: Array, column: int, columns: list[int]
) -> Iterator[tuple[str, Array, Array]]:
    def bins(index: int, levels: Array) -> Array:
        pooled = np.concatenate([ours[:, index], theirs[:, index]])
        edges = np.quantile(pooled[:: 1 + pooled.size // 40_000], levels, method="lower")
        return np.searchsorted(edges, pooled).reshape(2, -1)

    def counted(codes: Array) -> list[Array]:
        return [np.bincount(row, minlength=codes.max() + 1) for row in codes]

    first, second = counted(bins(column, LEVELS))
    yield f"element {column}", first, second
    if column != columns[-1]:
        other, quartiles = columns[columns.index(column) + 1], np.array([0.25, 0.5, 0.75])
        first, second = counted(4 * bins(column, quartiles) + bins(other, quartiles))
        yield f"the pair of elements {column} and {other}", first, second


def disagreement(name: str, ours: Array, due: Array, tolerance: float = 1e-7) -> str | None:
    with np.errstate(invalid="ignore"):
        wrong = ~((ours == due) | (abs(ours - due) <= tolerance * (1 + abs(due))))
    if not wrong.any():
        return None
    return f"{name} gives {ours[wrong][0]:.12g} where {due[wrong][0]:.12g} is due"
