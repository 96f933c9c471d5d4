"""Run the runtime's interval analysis at build time: at the examples, and far from them."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from varigen.emit.numeric import numpy_function
from varigen.errors import Place, SpecError
from varigen.runtime.continuous.refusals import Unresolved
from varigen.runtime.errors import DensityError
from varigen.runtime.numerics import Numerics
from varigen.spec.model import Example, UnivariateSpec
from varigen.symbolic.standard import StandardForm

_PROBE_VALUES = (-90, -7, -2.5, -1, -0.6, -0.05, 0, 0.05, 0.4, 0.95, 1, 1.3, 2, 3.5, 7, 90)
_EXTREME_VALUES = (-1e12, -1e4, -1e-6, 1e-6, 1e4, 1e12)
_MOST_PROBES = 48
_SHARE_WORTH_A_NOTICE = 1e-15
_SHARE_THAT_IS_REFUSED = 1e-6


@dataclass(frozen=True)
class Findings:
    steps: tuple[str, ...]
    notices: tuple[str, ...]
    guarded: bool
    """Whether the constraints admit parameters at which the formula is no density."""


def survey(spec: UnivariateSpec, form: StandardForm) -> Findings:
    with np.errstate(all="ignore"):
        laws = [_analysed_example(spec, form, example) for example in spec.examples]
        fault = next(_faults(spec, form), None)
        notices = _out_of_range(spec, [law.beyond for law in laws])
    notices += [
        f"at {shown(example)}, the density oscillates without end, and its cdf may be off by "
        f"{error:.0e}"
        for example, law in zip(spec.examples, laws, strict=True)
        if not spec.discrete and (error := _cdf_error(law)) > 1e-9
    ]
    if fault:
        notices.append(
            f"the constraints allow {fault}; every call will check its parameters, "
            "which is slow for arrays, until the constraints rule that out"
        )
    proved = all(law.proved if spec.discrete else law.shape.proved for law in laws)
    step = (
        "Proved by interval arithmetic, at the examples and again at any parameters for which a "
        "table is set up: the formula is nowhere negative, no peak is missed, and every envelope "
        "is a bound."
        if proved
        else "Estimated, not proved: a function in the formula has no interval rule, or its terms "
        "cancel or overflow somewhere, so some of its bounds come from samples."
    )
    estimate = "Estimated by quadrature: any area, cdf or inverse that has no closed form."
    return Findings((step, estimate), tuple(notices), guarded=fault is not None)


def _out_of_range(spec: UnivariateSpec, shares: Sequence[float]) -> list[str]:
    """Notices of mass that no draw can hold; a refusal if no example could be drawn from."""
    dtype, causes = "int64" if spec.discrete else "float64", []
    for example, share in zip(spec.examples, shares, strict=True):
        if share > _SHARE_WORTH_A_NOTICE:
            where = f" at {shown(example)}" if example else ""
            causes.append(
                f"a share {share:.2g} of the mass lies beyond {dtype}{where}, "
                "and a draw there is too large and overflows"
            )
    if min(shares) > _SHARE_THAT_IS_REFUSED:
        remedy = "bound the law with `truncate`, or write the law of its logarithm"
        raise SpecError(_place(spec), causes[0], remedy)
    return causes


def _place(spec: UnivariateSpec) -> Place:
    return next(iter(spec.formulas.values())).place


def _cdf_error(density: Any) -> float:
    with np.errstate(all="ignore"), suppress(Unresolved):
        return float(density.error)
    return 0.0  # the cdf itself then refuses


def shown(example: Example) -> str:
    return ", ".join(f"{name} = {value}" for name, value in example.items()) or "its only setting"


def _value(spec: UnivariateSpec, expr: object, example: Example) -> np.float64:
    arguments = (np.float64(example[symbol.name]) for symbol in spec.symbols)
    return numpy_function(expr, spec.symbols)(*arguments)


def _analysed(spec: UnivariateSpec, form: StandardForm, example: Example) -> Numerics:
    shapes = [(np.int64 if s.is_integer else np.float64)(example[s.name]) for s in form.shapes]
    ends = (_value(spec, end, example) for end in (form.low, form.high))
    log_kernel = numpy_function(form.log_kernel, (form.variable, *form.shapes))
    numerics = Numerics(log_kernel, spec.discrete, (*ends, *shapes))
    try:
        numerics.check()
    except DensityError as error:
        if error.at is None:
            raise
        location, scale = (_value(spec, part, example) for part in (form.location, form.scale))
        raise type(error)(error.cause, float(location + scale * error.at)) from None
    return numerics


def _analysed_example(spec: UnivariateSpec, form: StandardForm, example: Example) -> Any:
    try:
        return _analysed(spec, form, example).law
    except (DensityError, OverflowError) as error:
        cause = f"{error}, at {shown(example)}" if example else str(error)
        limits = "the support or the constraints" if example else "the support"
        raise SpecError(_place(spec), cause, f"correct the formula, or narrow {limits}") from None


def _faults(spec: UnivariateSpec, form: StandardForm) -> Iterator[str]:
    for values in (_PROBE_VALUES, _EXTREME_VALUES):
        for probe in islice(_probes(spec, form, values), _MOST_PROBES):
            try:
                _analysed(spec, form, probe)
            except (Unresolved, OverflowError):
                continue
            except DensityError as error:
                # At extremes, a good density may look empty or endless; it never looks negative.
                excused = values is _EXTREME_VALUES or _has_whole_cdf(spec, form, probe)
                if "negative" in error.cause or not excused:
                    yield f"{shown(probe)}, where {error}"


def _has_whole_cdf(spec: UnivariateSpec, form: StandardForm, example: Example) -> bool:
    """Whether a closed form vouches for an area that lies out of the reach of float64."""
    if form.cdf is None or form.log_area is None or spec.discrete:
        return False
    cdf = numpy_function(form.cdf, (form.variable, *form.shapes))
    ends = np.array([_value(spec, end, example) for end in (form.low, form.high)], np.float64)
    levels = cdf(ends, *(np.float64(example[shape.name]) for shape in form.shapes))
    return bool(np.isfinite(_value(spec, form.log_area, example)) and np.allclose(levels, [0, 1]))


def _probes(spec: UnivariateSpec, form: StandardForm, values: Sequence[float]) -> Iterator[Example]:
    """Valid parameters whose shapes differ from the first example's: one at a time, then all."""
    first, chance = spec.examples[0], random.Random(0)
    choices = {
        shape.name: [value for value in values if value % 1 == 0 or not shape.is_integer]
        for shape in form.shapes
    }
    changes = [{name: value} for value in values for name in choices if value in choices[name]]
    if len(choices) > 1 and values is _PROBE_VALUES:
        changes += [{name: chance.choice(choices[name]) for name in choices} for _ in range(200)]
    for change in changes:
        probe = {**first, **change}
        low, high = (_value(spec, end, probe) for end in spec.bounds)
        valid = all(_value(spec, condition.expr, probe) for condition in spec.conditions)
        if valid and (low <= high if spec.discrete else low < high):
            yield probe
