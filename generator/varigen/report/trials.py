"""Pictures of the methods that reject. The trials are run by the built module's own code."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes

from varigen.build.loading import load_module
from varigen.emit.numeric import numpy_function
from varigen.methods import proposal as proposals
from varigen.methods.cases import value_at
from varigen.plan import MethodPlan
from varigen.report import canvas
from varigen.report.canvas import BLUE, GREY, INK, ORANGE, PALE, Picture
from varigen.report.scalars import View
from varigen.report.subject import SEED, Subject
from varigen.runtime.types import Array
from varigen.survey import shown

_TRIALS = 1_500


@dataclass(frozen=True)
class Trials:
    method: str
    x: Array
    accepted: Array
    uniforms: list[Array]
    """What each request for uniform numbers got."""
    sampler: Any = None
    """The runtime's general sampler, if the module has no code of its own for the method."""

    @property
    def tally(self) -> str:
        return f"{self.accepted.mean():.0%} of {self.x.size:,} trials were accepted."

    def scatter(self, axes: Axes, x: Array, y: Array) -> None:
        canvas.dots(axes, x[self.accepted], y[self.accepted], BLUE, "accepted")
        canvas.dots(axes, x[~self.accepted], y[~self.accepted], ORANGE, "rejected")


def of_methods(subject: Subject) -> Iterator[Picture]:
    """At the first example at which there is something to show."""
    for number, example in enumerate(subject.spec.examples):
        if pictures := list(_at_example(replace(subject, example=example))):
            at = f"At {shown(example)}. " * bool(number)
            yield from (replace(picture, caption=at + picture.caption) for picture in pictures)
            return


def _at_example(subject: Subject) -> Iterator[Picture]:
    """The envelope and the ratio of uniforms; failing both, the first recipe that rejects."""
    spec = subject.spec
    plans = (plan for plan in subject.plan.methods if _rejects(plan))
    serving = {plan.name: plan for plan in plans if _serves(subject, plan.name)}
    is_asked = "rejection" in (spec.method, *spec.methods)
    has_region = "ratio_of_uniforms" in serving and not spec.discrete
    if has_envelope := "rejection" in serving and (is_asked or not has_region):
        yield _envelope(subject, run(subject, "rejection"), serving["rejection"].acceptance)
    if has_region:
        yield _region(subject, run(subject, "ratio_of_uniforms"))
    for name in serving if not (has_envelope or has_region) else ():
        if not (trials := run(subject, name, 50_000)).accepted.all():
            yield _proposals(subject, trials)
            break


def _rejects(plan: MethodPlan) -> bool:
    tests = (test for recipe in plan.recipes for test in (recipe.require, recipe.accept))
    return plan.name in ("rejection", "ratio_of_uniforms") or any(t != sp.true for t in tests)


def _serves(subject: Subject, method: str) -> bool:
    try:
        subject.module.freeze(**subject.example, method=method).sample(rng=SEED, backend="numpy")
    except ValueError:
        return False
    return True


def run(subject: Subject, method: str, count: int = _TRIALS) -> Trials:
    uniforms: list[Array] = []
    source_class: Any = load_module(subject.package, "_runtime.source").Source

    class Witness(source_class):
        def uniform(self, n: int) -> Array:
            values = super().uniform(n)
            uniforms.append(values.copy())
            return values

    source, sampler = Witness(SEED, "numpy"), None
    setting = subject.module.freeze(**subject.example, method=method)._setting
    parameters = setting.parameters.values()
    routes = (r for r in setting.family.routes if r.method == method and r.trial)
    reals = [np.float64(value) for value in parameters]
    if route := next((r for r in routes if r.when is None or r.when(*reals)), None):
        x, accepted, base = route.trial(source, count, *parameters)
        x = (x[0] if isinstance(x, tuple) else x) + (0 if base is None else base)
    else:
        numerics = load_module(subject.package, "_runtime.numerics").numerics(setting)
        sampler = numerics.sampler(method)
        z, accepted, _ = getattr(sampler, f"_{method}")(source, count)
        x = setting.standard.location + setting.standard.scale * z
    x, accepted = np.broadcast_to(x, count), np.broadcast_to(accepted, count)
    return Trials(method, x, accepted, uniforms, sampler)


def _region(subject: Subject, trials: Trials) -> Picture:
    """Each trial is x = mode + (low + width*w)/u, from which the box that was used follows."""
    law, (u, w) = subject.law, trials.uniforms
    centre = float(law.ppf(0.5))
    columns = np.stack([u, np.ones_like(u), w], axis=1)
    shift, low, width = np.linalg.lstsq(columns, (trials.x - centre) * u, rcond=None)[0]
    mode, high = centre + shift, low + width
    x = mode + width * np.tan(np.linspace(-1, 1, 1500) * (np.pi / 2 - 1e-4)) / 2
    x = np.unique(np.clip([*x, mode], *law.support()))
    density = np.nan_to_num(law.pdf(x), posinf=0)
    edge = np.sqrt(density / density.max())
    axes = canvas.new_axes("u", "v")
    axes.plot([0, 1, 1, 0, 0], [low, low, high, high, low], color=GREY, linewidth=0.9)
    trials.scatter(axes, u, low + width * w)
    axes.plot([0, *edge, 0], [0, *((x - mode) * edge), 0], color=INK, label="region")
    return canvas.finish(axes, "Ratio of uniforms", f"A draw is the mode plus v/u. {trials.tally}")


def _envelope(subject: Subject, trials: Trials, acceptance: float | None) -> Picture:
    law, view = subject.law, View.of(subject.law, tail=0.0001)
    if trials.sampler is None:
        roof, title = _proposal(subject, acceptance), "Rejection under the proposal"
    else:
        roof, title = _staircase(subject, trials.sampler), "Rejection under a staircase"
    x, spots = view.grid(1200), trials.x
    chance = np.random.default_rng(SEED + 1).random((2, spots.size))  # not the trials' own stream
    if subject.spec.discrete:
        view = View(view.low - 0.5, view.high + 0.5, False)
        x, spots = view.grid(1200), spots + 0.9 * (chance[1] - 0.5)

    def heights(points: Array) -> tuple[Array, Array]:
        if subject.spec.discrete:
            return law.pmf(np.round(points)), roof(np.round(points))
        return law.pdf(points) * view.weight(points), roof(points) * view.weight(points)

    # Given its outcome, a trial's height is uniform under the density or between the two curves.
    under, over = heights(spots)
    y = np.where(trials.accepted, chance[0] * under, under + chance[0] * (over - under))
    axes, (curve, top) = view.axes(subject.spec.variable), heights(x)
    if subject.spec.discrete:
        axes.set_ylabel("probability")
        canvas.whole_ticks(axes.xaxis)
    trials.scatter(axes, spots, y)
    axes.plot(x, top, color=ORANGE, linewidth=1.1, label="envelope")
    axes.plot(x, curve, color=INK, linewidth=1.1, label="law")
    axes.set_ylim(0, 1.05 * min(np.nanmax(top), 2 * np.nanquantile(y, 0.9)))
    return canvas.finish(axes, title, trials.tally)


def _proposal(subject: Subject, acceptance: float | None) -> Callable[[Array], Array]:
    """C times the proposal's density."""
    spec, example = subject.spec, subject.example
    options = spec.methods["rejection"]
    assert acceptance is not None
    proposal = proposals.read(spec, options.proposal, subject.library)
    curve = proposal.curve
    log_kernel = numpy_function(curve.log, (curve.variable, *spec.symbols))
    values = [np.float64(example[symbol.name]) for symbol in spec.symbols]
    location, scale = value_at(proposal.location, example), value_at(proposal.scale, example)
    low, high = (value_at(end, example) for end in proposal.bounds)
    log_area = curve.log_area(example)

    def roof(x: Array) -> Array:
        density = np.exp(log_kernel((x - location) / scale, *values) - log_area) / scale
        return np.where((low <= x) & (x <= high), density / acceptance, np.nan)

    return roof


def _staircase(subject: Subject, sampler: Any) -> Callable[[Array], Array]:
    form, law = subject.law._setting.standard, subject.law
    steps = sampler._steps[: sampler._first_cap]
    left, right, log_top, _ = steps[np.argsort(steps[:, 0])].T

    def roof(x: Array) -> Array:
        z = (x - form.location) / form.scale
        index = np.searchsorted(left, z, "right") - 1
        height = np.exp(log_top[index] - sampler._density.log_height_area) / form.scale
        # Off the steps, poles and far tails are drawn without rejection.
        return np.where((index >= 0) & (z <= right[index]), height, law.pdf(x))

    return roof


def _proposals(subject: Subject, trials: Trials) -> Picture:
    view = View.of(subject.law, tail=0.0001)
    edges = view.grid(61)
    if subject.spec.discrete:
        edges = np.arange(view.low - 0.5, view.high + 1, (view.high - view.low) // 60 + 1)
    axes = canvas.new_axes(subject.spec.variable, "trials")
    for x, colour, name in (
        (trials.x, ORANGE, "rejected"),
        (trials.x[trials.accepted], PALE, "accepted"),
    ):
        axes.stairs(np.histogram(x, edges)[0], edges, fill=True, color=colour, label=name)
    if view.logarithmic:
        canvas.logarithmic(axes, "x")
    return canvas.finish(axes, f"Trials of {trials.method}", trials.tally)
