"""Test a joint law with no integral, so that the test serves any region in any dimension.

Metropolis steps under the spec's own density leave the right law in balance: they carry draws
into any set exactly as often as they carry them out. Listed laws are tested by ranks.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
import sympy as sp
from scipy import special

from varigen.runtime.types import Array
from varigen.spec.model import Example
from varigen.spec.vectors.joint import JointSpec
from varigen.verify.fit import FALSE_ALARM, misfit, mismean
from varigen.verify.vectors import checks
from varigen.verify.vectors.arrays import drawn, value_at
from varigen.verify.verdict import Verdict

_PILOT = 20_000
_STRIDES = np.array([1.0, 1.0, 1.0, 1.0, 0.5, 0.2, 0.02, 3.0])
_STEPS = 10
_ROUNDING = 1e-6  # The root of a difference is uncertain by the root of its rounding.
_RIVALS = 3


def verify(spec: JointSpec, module: ModuleType) -> Verdict:
    passed = "in balance under the spec's density" if spec.density else "each law is as listed"
    return checks.verdict(spec, module, partial(_fault, spec, module), passed)


def _fault(
    spec: JointSpec, module: ModuleType, law: Any, example: Example, rng: np.random.Generator
) -> str | None:
    size = checks.affordable(law)
    if spec.density and size > _PILOT and law.method == module.METHODS[0]:
        size *= max(2 // len(spec.examples), 1)
    draws = law.sample(size, rng=rng).astype(np.float64)
    if not (inside := _inside(spec, example, draws, _ROUNDING)).all():
        return f"the draw {draws[inside.argmin()].tolist()} is outside the intervals"
    if spec.density is None:
        return _off_the_lists(spec, module, example, draws[: len(draws) // 2], rng)
    pilot, draws = np.split(draws, [min(_PILOT, len(draws) // 4)])
    with np.errstate(all="ignore"):
        fault = _out_of_balance(spec, example, pilot, draws, rng)
        if fault is None and hasattr(module, "logpdf") and len(draws) > _PILOT:
            return _off_density(spec, example, law, pilot, draws[: 2 * _PILOT], rng)
    return fault


def _named(spec: JointSpec, example: Example, points: Array) -> dict[str, Any]:
    return {**example, **dict(zip(map(str, spec.variables), points.T, strict=True))}


def _inside(spec: JointSpec, example: Example, points: Array, slack: float = 0.0) -> Array:
    values, inside = _named(spec, example, points), np.ones(len(points), bool)
    for column, support in zip(points.T, spec.supports, strict=False):
        low, high = value_at(support.low, values), value_at(support.high, values)
        margin = slack * np.percentile(abs(column), 99) if slack else 0.0
        inside &= (low - margin <= column) & (column <= high + margin)
    return inside


def _log_density(spec: JointSpec, example: Example, points: Array) -> Array:
    assert spec.density is not None
    values = _named(spec, example, points)
    logs = (value_at if spec.logarithmic else _log_size)(spec.density.expr, values)
    return np.where(_inside(spec, example, points), logs, -np.inf)


def _log_size(expr: sp.Expr, values: dict[str, Any]) -> Array:
    """log|expr|, taken factor by factor so that nothing underflows."""
    if expr.is_Mul:
        return np.asarray(sum(_log_size(factor, values) for factor in expr.args))
    if expr.is_Add and all(term.is_positive for term in expr.args):
        parts = np.broadcast_arrays(*(_log_size(term, values) for term in expr.args))
        return np.logaddexp.reduce(parts)
    if isinstance(expr, sp.exp):
        return value_at(expr.exp, values)
    if isinstance(expr, sp.gamma):
        return special.gammaln(value_at(expr.args[0], values))
    if expr.is_Pow:
        exponent = value_at(expr.exp, values)
        return np.where(exponent == 0, 0.0, exponent * _log_size(expr.base, values))
    return np.log(abs(value_at(expr, values)))


def _walked(
    spec: JointSpec, example: Example, pilot: Array, start: Array, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The points after some Metropolis steps, and the log density at them."""
    # A difference of two draws has the law's own shape; some steps are along one axis alone.
    moves = (pilot - pilot[::-1]) * rng.choice(_STRIDES, (len(pilot), 1))
    axes = np.arange(pilot.shape[1])
    alone = rng.integers(2 * axes.size, size=(len(pilot), 1))
    moves *= (alone >= axes.size) | (alone == axes)
    moves = np.vstack([moves, -moves]).T.copy()
    points, logs = start.T.copy(), _log_density(spec, example, start)
    for _ in range(_STEPS):
        tried = points + moves.take(rng.integers(moves.shape[1], size=logs.size), axis=1)
        gains = _log_density(spec, example, tried.T) - logs
        taken = np.isfinite(gains) & (np.log(rng.random(logs.size)) < gains)
        points, logs = np.where(taken, tried, points), np.where(taken, logs + gains, logs)
    return points.T, _log_density(spec, example, points.T)


def _out_of_balance(
    spec: JointSpec, example: Example, pilot: Array, draws: Array, rng: np.random.Generator
) -> str | None:
    before = _log_density(spec, example, draws)
    # Beside a pole, many draws round onto the edge, where the formula says nothing.
    interior = _inside(spec, example, draws, -_ROUNDING)
    if (impossible := interior & (before == -np.inf)).mean() > 1e-4:
        return f"the density is zero at the draw {draws[impossible.argmax()].tolist()}"
    if (interior & np.isnan(before)).mean() > 0.01:
        return "the spec's formula overflows where the draws lie: give it as a `logpdf`"
    moved, after = _walked(spec, example, pilot, draws, rng)
    taken = (moved != draws).any(axis=1)
    pilot_logs = _log_density(spec, example, pilot)
    stages = ((pilot, pilot_logs), (draws[taken], before[taken]), (moved[taken], after[taken]))
    tables = [_measures(spec, pilot, *stage) for stage in stages]
    flows = [
        flow for name in tables[0] for flow in _flows(name, *(table[name] for table in tables))
    ]
    name, out, back = min(flows, key=lambda flow: _evenness(*flow[1:]))
    if _evenness(out, back) < FALSE_ALARM / len(flows):
        return f"the draws are out of balance: {out:,} steps {name}, and {back:,} went back"
    return None


def _measures(spec: JointSpec, pilot: Array, points: Array, logs: Array) -> dict[str, Array]:
    low, middle, high = np.quantile(pilot, [0.25, 0.5, 0.75], axis=0)
    scores = np.arctan((points - middle) / np.maximum(high - low, 1e-300))
    names, columns = spec.variables, checks.some_columns(len(spec.variables))
    measures = {str(names[i]): points[:, i] for i in columns} | {"the density": logs}
    measures |= {f"the spread of {names[i]}": abs(scores[:, i]) for i in columns}
    pairs = [(i, j) for i in columns for j in columns if i < j][:15]
    return measures | {
        f"{names[i]} times {names[j]}": scores[:, i] * scores[:, j] for i, j in pairs
    }


def _flows(name: str, pilot: Array, before: Array, after: Array) -> Iterator[tuple[str, int, int]]:
    yield f"raised {name}", int((after > before).sum()), int((after < before).sum())
    edges = np.unique(np.nanquantile(pilot, [0, *checks.LEVELS, 1], method="lower"))
    start, end = np.searchsorted(edges, before), np.searchsorted(edges, after)
    moves = np.bincount(start * (edges.size + 1) + end, minlength=(edges.size + 1) ** 2)
    moves = moves.reshape(edges.size + 1, -1)
    for cut, edge in enumerate(edges, 1):
        yield f"raised {name} past {edge:.6g}", moves[:cut, cut:].sum(), moves[cut:, :cut].sum()
        stayed = moves[cut, cut]
        yield (
            f"left {name} just above {edge:.6g}",
            moves[cut].sum() - stayed,
            moves[:, cut].sum() - stayed,
        )


def _evenness(out: int, back: int) -> float:
    return float(2 * special.bdtr(min(out, back), out + back, 0.5))


def _off_density(
    spec: JointSpec,
    example: Example,
    law: Any,
    pilot: Array,
    draws: Array,
    rng: np.random.Generator,
) -> str | None:
    """For densities p and q, the mean of q/(p + q) under p is that of p/(p + q) under q."""
    ours, stated = law.logpdf(draws), _log_density(spec, example, draws)
    usable = np.isfinite(stated)
    gaps = (ours - stated)[usable]
    if np.mean(abs(gaps - np.median(gaps)) <= 1e-6 * (1 + abs(stated[usable]))) < 0.9:
        return "logpdf is not the logarithm of the spec's density, less a constant"
    # q is a product of histograms.
    edges = [np.unique(np.quantile(column, np.linspace(0, 1, 33))) for column in pilot.T]
    places = [np.interp(rng.random(len(draws)), np.linspace(0, 1, e.size), e) for e in edges]
    others = np.column_stack(places)

    def log_ratio(points: Array) -> Array:
        logs = _log_density(spec, example, points) + np.median(gaps)
        for column, cuts in zip(points.T, edges, strict=True):
            widths = np.pad(np.diff(cuts) * (cuts.size - 1), 1, constant_values=np.inf)
            logs += np.log(widths[np.searchsorted(cuts, column)])
        return np.where(np.isnan(logs), np.inf, logs)

    excess = usable * special.expit(-log_ratio(draws)) - special.expit(log_ratio(others))
    return mismean(excess, 0.0, excess.var() + 30 / excess.size) and "logpdf is not normalised"


def _off_the_lists(
    spec: JointSpec, module: ModuleType, example: Example, draws: Array, rng: np.random.Generator
) -> str | None:
    """Among fresh draws from its listed law, a value's rank is uniform, whatever came before."""
    values, groups = _named(spec, example, draws), np.zeros(len(draws), np.intp)
    for x, call in zip(spec.variables, spec.conditionals, strict=True):
        rivals = drawn(module, call, values, (_RIVALS, len(draws)), rng)
        ties = (rivals == values[x.name]).sum(axis=0)
        ranks = (rivals < values[x.name]).sum(axis=0) + rng.integers(ties + 1)
        for group in np.unique(groups):
            counts = np.bincount(ranks[groups == group], minlength=_RIVALS + 1)
            chances = np.full(_RIVALS + 1, 1 / (_RIVALS + 1))
            if fault := misfit(counts, chances, label=f"on rank {{}} in the law of {x}".format):
                return fault
        groups = ranks
    return None
