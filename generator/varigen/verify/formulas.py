"""Refuse formulas that are no law, or that contradict each other."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import mpmath
import sympy as sp

from varigen.errors import SpecError
from varigen.spec.model import Example, UnivariateSpec
from varigen.verify.evaluation import Real, evaluator
from varigen.verify.reference import (
    LAW_KEYS,
    FromHazard,
    NoLaw,
    Reference,
    ends,
    reference,
    spread,
)

_TOLERANCE = 1e-10
_TAIL_TOLERANCE = 1e-6
_LEVELS = (1e-9, 1e-5, 0.0013, 0.017, *(n / 11.3 for n in range(1, 12)), 0.9987, 1 - 1e-5, 1 - 1e-9)
_PROBES = (0.0137, 0.11, 0.37, 0.83, 1.37, 2.9, 7.3, 31.7, 413.0)

_Curve = Callable[[Real], Real]


class _Fault(Exception):
    """The key of the formula to blame, the cause and the remedy."""


@mpmath.workprec(256)
def check_formulas(spec: UnivariateSpec) -> None:
    for example in spec.examples:
        try:
            _check(spec, example)
        except _Fault as fault:
            key, cause, remedy = fault.args
            values = ", ".join(f"{name} = {value}" for name, value in example.items())
            cause += f", with {values}" if values else ""
            raise SpecError(spec.formulas[key].place, cause, remedy) from None


def _check(spec: UnivariateSpec, example: Example) -> None:
    keys = [key for key in LAW_KEYS if key in spec.formulas]
    whole = replace(spec, truncate=None)
    for key in keys:
        _check_real(spec, example, key)
        if key in ("cdf", "sf"):
            _check_cumulative(whole, example, key)
        elif key == "hazard":
            _check_hazard(whole, example)
    if len(keys) > 1:
        first, *others = (_law(spec, example, key) for key in keys)
        for key, other in zip(keys[1:], others, strict=True):
            _check_agreement(spec, (keys[0], key), first, other)
    if "ppf" in spec.formulas:
        _check_inverse(spec, example, keys[-1], _law(whole, example, keys[-1]))


def _law(spec: UnivariateSpec, example: Example, key: str) -> Reference:
    try:
        return reference(spec, example, key=key)
    except NoLaw as error:
        raise _Fault(key, str(error), "correct the formula, or change the support") from None


def _check_real(spec: UnivariateSpec, example: Example, key: str) -> None:
    formula = spec.formulas[key].expr
    if formula.has(sp.I) and not formula.has(sp.Piecewise):
        raise _Fault(key, f"`{key}` is complex", "look for a root or a log of a negative number")
    value = evaluator(formula, [spec.variable], example)
    low, high = ends(spec.bounds, example, spec.discrete)
    for x in _probes(low, high, spec.discrete):
        # One point alone may be a harmless 0/0.
        beside = x + (1 if spec.discrete else 1e-6 * min(high - x, abs(x) or 1))
        if beside <= high and mpmath.isnan(value(x)) and mpmath.isnan(value(beside)):
            cause = f"`{key}` is complex or undefined at {spec.variable} = {float(x):.6g}"
            raise _Fault(key, cause, "correct the formula, or narrow the support")


def _probes(low: Real, high: Real, discrete: bool) -> list[Real]:
    points = [x for step in _PROBES for x in (mpmath.mpf(step), -step, low + step, high - step)]
    points += [low + (high - low) * share / 16.1 for share in range(1, 17)]
    inside = (x for x in points if low < x < high)
    return sorted({mpmath.floor(x) if discrete else x for x in inside})


def _check_cumulative(spec: UnivariateSpec, example: Example, key: str) -> None:
    law = reference(spec, example, key=key)
    curve = evaluator(spec.formulas[key].expr, [spec.variable], example)
    start, finish = (0, 1) if key == "cdf" else (1, 0)
    for verb, end, inward, due in (("starts", law.low, 1, start), ("ends", law.high, -1, finish)):
        if spec.discrete and mpmath.isfinite(end):
            values = [due if inward > 0 else curve(end)]
        else:
            values = [value for value in _limits(curve, end, inward) if not mpmath.isnan(value)]
        if values and all(abs(value - due) > _TOLERANCE / 10 for value in values):
            cause = (
                f"`{key}` must run from {start} to {finish} over the support, but it {verb} at "
                f"{_told_apart(values[0], due)[0]} as {spec.variable} goes to {float(end):.6g}"
            )
            remedy = "correct the formula or the support; to keep part of a law, use `truncate`"
            raise _Fault(key, cause, remedy)
    _check_monotone(spec, key, law)
    for cut in () if spec.discrete else law.cuts:
        steps = (abs(cut) * 2.0**-bits if cut else 2.0 ** (-8 * bits) for bits in (60, 120))
        wide, narrow = (abs(curve(cut + step) - curve(cut - step)) for step in steps)
        if narrow > max(_TOLERANCE, 0.999 * wide):
            cause = f"`{key}` jumps by {float(narrow):.3g} at {spec.variable} = {float(cut):.6g}"
            raise _Fault(key, cause, "make its pieces meet: a density has no mass at one point")


def _limits(curve: _Curve, end: Real, inward: int) -> Iterator[Real]:
    """Estimates of the limit at an end, the most telling first."""
    if end and mpmath.isfinite(end):
        far, near, nearest = (curve(end + inward * abs(end) * 2.0**-n) for n in (60, 120, 180))
        yield nearest
        if abs(nearest - near) < abs(near - far):  # Aitken's rule is exact for a power.
            yield nearest - (nearest - near) ** 2 / (nearest - 2 * near + far)
        return
    for log in (64, 700, 6, 2**14, 2**24, 2**44):
        yield curve(-inward * mpmath.exp(log) if end else inward * mpmath.exp(-log))


def _check_monotone(spec: UnivariateSpec, key: str, law: Reference) -> None:
    points = sorted({*law.landmarks(), *_probes(law.low, law.high, spec.discrete)})
    for left, right in pairwise([law.low - 1, *points, law.high]):
        before, after = law.tails(left), law.tails(right)
        if 0 < before.above < 1e-30:
            return
        if after.below < before.below - _TOLERANCE:
            x = float(max(left, law.low)), float(right)
            cause = (
                f"`{key}` {'falls' if key == 'cdf' else 'rises'} between {spec.variable} = "
                f"{x[0]:.6g} and {x[1]:.6g}, where the probability would be negative"
            )
            raise _Fault(key, cause, "it must be monotone: correct it, or narrow the support")


def _check_hazard(spec: UnivariateSpec, example: Example) -> None:
    law = _law(spec, example, "hazard")
    assert isinstance(law, FromHazard)
    if law.integral.tails(law.landmarks()[0]).below == math.inf:
        cause = f"the integral of `hazard` is infinite from {float(law.low):.6g} on"
        raise _Fault("hazard", cause, "correct the formula, or start the support later")
    if math.exp(-law.integral.total - law.integral.error) > _TOLERANCE / 100:
        cause = (
            f"the integral of `hazard` stays finite, at {law.integral.total:.6g}, "
            f"so the cdf ends at {_told_apart(-math.expm1(-law.integral.total), 1)[0]}"
        )
        remedy = "it must grow without bound; to keep part of a law, use `truncate`"
        raise _Fault("hazard", cause, remedy)


def _check_agreement(
    spec: UnivariateSpec, keys: tuple[str, str], first: Reference, second: Reference
) -> None:
    faults = []
    for x in (*spread(first.landmarks(), 60), *spread(second.landmarks(), 60)):
        one, other = first.tails(x), second.tails(x)
        side = int(one.above < one.below)
        allowed = min(_TOLERANCE, _TAIL_TOLERANCE * one[side] + 1e-20)
        gap = abs(one[side] - other[side])
        if gap > allowed + one[side + 2] + other[side + 2]:
            faults.append((gap, x, side, _told_apart(one[side], other[side])))
    if faults:
        _, x, side, values = max(faults)
        event = f"P({spec.variable} {'>' if side else '<='} {float(x):.6g})"
        cause = (
            f"`{keys[0]}` and `{keys[1]}` disagree: {event} is {values[0]} by the first "
            f"and {values[1]} by the second"
        )
        raise _Fault(keys[1], cause, "correct one of them, or leave it out to have it derived")


def _check_inverse(spec: UnivariateSpec, example: Example, key: str, law: Reference) -> None:
    inverse = evaluator(spec.formulas["ppf"].expr, [spec.level], example, 128)
    for level in _LEVELS:
        x = inverse(level)
        cause = f"`ppf` is complex or undefined at {level:.9g}"
        if not mpmath.isnan(x):
            step = abs(x) * 2.0**-60
            before = law.tails(x - 1 if spec.discrete else x - step)
            after = law.tails(x if spec.discrete else x + step)
            allowed = _TOLERANCE + law.error
            if before.below - allowed <= level <= after.below + allowed:
                continue
            values = _told_apart(level, after.below)
            cause = (
                f"`{key}` and `ppf` disagree: ppf({values[0]}) is {float(x):.6g}, "
                f"where the cdf is {values[1]}"
            )
        raise _Fault("ppf", cause, "correct it, or leave it out to have it derived")


def _told_apart(first: Real, second: Real) -> tuple[str, str]:
    """Two numbers, with as many digits as it takes to see them differ."""
    digits = 6 if abs(first - second) > 1e-4 * abs(second) else 13
    return f"{float(first):.{digits}g}", f"{float(second):.{digits}g}"
