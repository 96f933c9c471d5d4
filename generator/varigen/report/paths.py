"""Pictures of processes: a few paths, and what many of them have in common."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from varigen.emit.numeric import numpy_function
from varigen.plan import Plan
from varigen.report import canvas
from varigen.report.canvas import BLUE, INK, PALE, SERIES, Picture
from varigen.report.subject import Subject
from varigen.runtime.types import Array
from varigen.spec.processes.chain import ChainSpec
from varigen.spec.processes.gaussian import GaussianSpec
from varigen.spec.processes.linear import LinearSpec
from varigen.spec.processes.point import PointSpec
from varigen.verify.processes.chain import matrix_at

_PATHS = 2_000
_STEPS = 1_000
_SHOWN_STEPS = 80
_MOST_STATES = 12


def extent(plan: Plan) -> dict[str, Any]:
    """How much of a path to draw; nothing for a law that is no process."""
    spec = plan.spec
    if isinstance(spec, PointSpec):
        return {"horizon": plan.details.horizon}
    if isinstance(spec, GaussianSpec):
        return {"times": np.linspace(min(plan.details), max(plan.details), 200)}
    if isinstance(spec, ChainSpec):
        start = spec.states[0] if spec.states else 0
        if not spec.continuous:
            return {"start": start, "steps": _STEPS}
        fastest = np.max(matrix_at(spec, spec.examples[0])) or 1.0
        return {"start": start, "horizon": float(_SHOWN_STEPS / fastest)}
    return {"steps": _STEPS} if isinstance(spec, LinearSpec) else {}


def of_process(subject: Subject) -> Iterator[Picture]:
    painters = {PointSpec: _events, GaussianSpec: _gaussian, ChainSpec: _chain, LinearSpec: _series}
    return painters[type(subject.spec)](subject)


def _at(subject: Subject, formula: Any, variables: tuple[Any, ...], times: Array) -> Array:
    function = numpy_function(formula.expr, (*variables, *subject.spec.symbols))
    values = [np.float64(subject.example[symbol.name]) for symbol in subject.spec.symbols]
    return np.broadcast_to(function(*[times] * len(variables), *values), times.shape)


def _events(subject: Subject) -> Iterator[Picture]:
    spec, horizon, paths = subject.spec, subject.extent["horizon"], subject.draws(_PATHS)
    axes = canvas.new_axes(spec.time, "events so far")
    for times in paths[:4]:
        axes.step([0, *times, horizon], [*range(len(times) + 1), len(times)], where="post", lw=1)
    yield canvas.finish(axes, "Four paths", "Each counts its events.")

    edges, times = np.linspace(0, horizon, 121), np.linspace(0, horizon, 600)
    heights = np.histogram(np.concatenate(paths), edges)[0] / (_PATHS * np.diff(edges))
    axes = canvas.new_axes(spec.time, "events a unit of time")
    axes.stairs(heights, edges, fill=True, color=PALE, label="draws")
    axes.plot(times, _at(subject, spec.rate, (spec.time,), times), color=INK, label="rate")
    axes.set_ylim(0, 1.25 * heights.max() or 1)
    yield canvas.finish(axes, "Events and rate", f"The average of {_PATHS:,} paths.")


def _gaussian(subject: Subject) -> Iterator[Picture]:
    spec, times, paths = subject.spec, subject.extent["times"], subject.draws(_PATHS)
    mean = _at(subject, spec.mean, (spec.t,), times)
    variance = _at(subject, spec.covariance, (spec.s, spec.t), times)
    reach = 2 * np.sqrt(np.maximum(variance, 0))
    axes = canvas.new_axes("t", "value")
    axes.fill_between(times, mean - reach, mean + reach, color=PALE, alpha=0.4, linewidth=0)
    axes.plot(times, paths[:4].T, linewidth=1)
    yield canvas.finish(axes, "Four paths", "The band is the mean ± 2 standard deviations.")

    axes = canvas.new_axes("t", "variance")
    axes.plot(times[::5], paths.var(axis=0)[::5], "o", color=BLUE, markersize=3, label="draws")
    axes.plot(times, variance, color=INK, label="law")
    axes.set_ylim(0, 1.2 * variance.max() or 1)
    yield canvas.finish(axes, "Variance", f"Across {_PATHS:,} paths.")


def _series(subject: Subject) -> Iterator[Picture]:
    paths = subject.draws(100)
    axes = canvas.new_axes("step", "value")
    axes.plot(paths[:2, :_SHOWN_STEPS].T, linewidth=1)
    yield canvas.finish(axes, "Two paths", "Each is stationary from its first value.")

    centred, lags = paths - paths.mean(), np.arange(21)
    products = np.array([np.mean(centred[:, lag:] * centred[:, : _STEPS - lag]) for lag in lags])
    axes = canvas.new_axes("lag", "autocovariance")
    axes.bar(lags, products, color=BLUE)
    canvas.whole_ticks(axes.xaxis)
    yield canvas.finish(axes, "Autocovariance", f"From 100 paths of {_STEPS:,} steps.")


def _chain(subject: Subject) -> Iterator[Picture]:
    spec, paths = subject.spec, subject.draws(500)
    end = subject.extent.get("horizon", _SHOWN_STEPS)
    if not spec.continuous:
        paths = [(np.arange(_SHOWN_STEPS), states[:_SHOWN_STEPS]) for states in paths]
    names = list(spec.states or range(len(matrix_at(spec, subject.example))))
    rank = {name: index for index, name in enumerate(names)}
    clock = "time" if spec.continuous else "step"

    times, states = paths[0]
    levels = [rank[state] for state in states.tolist()]
    axes = canvas.new_axes(clock, "")
    axes.step([*times, end], [*levels, levels[-1]], where="post", linewidth=1.1)
    step = -(-len(names) // _MOST_STATES)
    axes.set_yticks(range(0, len(names), step), [canvas.label(name, 8) for name in names[::step]])
    yield canvas.finish(axes, "One path", "It starts in the first state.")

    grid = np.linspace(0, end / 4, 21)
    found = np.array([states[np.searchsorted(times, grid, "right") - 1] for times, states in paths])
    axes = canvas.new_axes(clock, "share of paths")
    for name in names[: len(SERIES) - 1]:
        # A leading underscore would keep a name out of the legend.
        axes.plot(grid, np.mean(found == name, axis=0), label=f" {canvas.label(name, 8)}")
    yield canvas.finish(axes, "Occupation", f"The share of {len(paths)} paths in each state.")
