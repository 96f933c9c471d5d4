"""Pictures of a law of one variable: its draws beside its density and its tails."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from varigen.report import canvas
from varigen.report.canvas import BLUE, INK, PALE, Picture
from varigen.report.subject import Subject
from varigen.runtime.types import Array

_DRAWS = 200_000
_BINS = 60
_MOST_LABELS = 12


@dataclass(frozen=True)
class View:
    """The stretch of the line that shows a law best."""

    low: float
    high: float
    logarithmic: bool

    @classmethod
    def of(cls, law: Any, tail: float = 0.001) -> View:
        low, first, third, high = map(float, law.ppf([tail, 0.25, 0.75, 1 - tail]))
        start, end = map(float, law.support())
        reach = max(6 * (third - first), 25 * (law.dtype.kind == "i"))
        if law.dtype.kind == "f" and low > 0 and high > 100 * low and high - third > 4 * reach:
            return cls(low, high, True)
        if reach:
            low, high = max(low, first - reach), min(high, third + reach)
        margin = 0.15 * (high - low)
        return cls(
            start if low - start < margin else low, end if end - high < margin else high, False
        )

    def grid(self, count: int) -> Array:
        return (np.geomspace if self.logarithmic else np.linspace)(self.low, self.high, count)

    def weight(self, x: Array) -> Any:
        """On a logarithmic axis, areas are true to x*f(x)."""
        return x if self.logarithmic else 1.0

    def axes(self, variable: object) -> Axes:
        axes = canvas.new_axes(variable, f"{variable} × density" if self.logarithmic else "density")
        if self.logarithmic:
            canvas.logarithmic(axes, "x")
        axes.set_xlim(self.low, self.high)
        return axes


def of_law(subject: Subject) -> Iterator[Picture]:
    law, variable = subject.law, subject.spec.variable
    draws = np.sort(subject.draws(_DRAWS))
    view = View.of(law)
    axes = (_masses if subject.spec.discrete else _density)(law, draws, view, variable)
    outside = np.mean((draws < view.low) | (draws > view.high))
    beyond = f"; {outside:.1%} lie outside the frame" if outside >= 0.005 else ""
    title = "Draws and mass" if subject.spec.discrete else "Draws and density"
    yield canvas.finish(axes, title, f"{_DRAWS:,} draws by the default method{beyond}.")
    if np.unique(draws).size > 2:
        caption = "The chance of a value this far out, with the band of 99% of samples."
        yield canvas.finish(_tails(law, draws, variable), "Both tails", caption)


def _density(law: Any, draws: Array, view: View, variable: object) -> Axes:
    edges, x = view.grid(_BINS + 1), view.grid(600)
    widths = np.diff(np.log(edges) if view.logarithmic else edges)
    heights = np.diff(np.searchsorted(draws, edges)) / (draws.size * widths)
    curve = law.pdf(x) * view.weight(x)
    axes = view.axes(variable)
    axes.stairs(heights, edges, fill=True, color=PALE, label="draws")
    axes.plot(x, curve, color=INK, label="law")
    axes.set_ylim(0, 1.05 * np.clip(np.nanmax(curve), heights.max(), 1.5 * heights.max()))
    return axes


def _masses(law: Any, draws: Array, view: View, variable: object) -> Axes:
    """One bar a value, or else as many values to a bar as keeps their number down."""
    low, high = int(view.low), int(view.high)
    width = (high - low) // _BINS + 1
    starts = np.array(range(low, high + 1, width))
    counts = np.searchsorted(draws, starts + (width - 1), "right") - np.searchsorted(draws, starts)
    exact = law.pmf(starts) if width == 1 else law.cdf(starts + (width - 1)) - law.cdf(starts - 1)
    axes = canvas.new_axes(
        variable, "probability" if width == 1 else f"probability of {width:,} values"
    )
    _bars(axes, starts + (width - 1) / 2, counts / draws.size, exact, width)
    canvas.whole_ticks(axes.xaxis)
    return axes


def _bars(axes: Axes, at: Array, shares: Array, exact: Array, width: float = 1) -> None:
    axes.bar(at, shares, 0.85 * width, color=PALE, label="draws")
    axes.plot(at, exact, "o", color=INK, markersize=3.5 if at.size < 30 else 2.2, label="law")


def _tails(law: Any, draws: Array, variable: object) -> Axes:
    count, whole = draws.size, draws.dtype.kind == "i"
    ranks = np.unique(np.geomspace(1, count // 2, 28).astype(int)) - 1
    points = np.unique(draws[[*ranks, *(-1 - ranks)]])
    tails = np.searchsorted(draws, points, "right"), count - np.searchsorted(draws, points)
    x = np.unique(draws[np.concatenate([ranks, -1 - ranks, np.arange(0, count, count // 100)])])
    axes = canvas.new_axes(variable, "tail probability")
    axes.plot(points, np.minimum(*tails) / count, "o", color=BLUE, ms=3.5, alpha=0.7, label="draws")
    exact = np.minimum(law.cdf(x), law.sf(x - whole))
    axes.plot(x, exact, color=INK, linewidth=1.1, label="law")
    least, most = stats.binom.interval(0.99, count, np.clip(exact, 1e-300, 1))
    axes.fill_between(x, least / count, most / count, color=PALE, alpha=0.55, linewidth=0, zorder=0)
    canvas.logarithmic(axes, "y")
    axes.set_ylim(0.2 / count, 1.2)
    spread = max(float(draws[3 * count // 4]) - float(draws[count // 4]), whole)
    if spread and float(x[-1]) - float(x[0]) > 80 * spread:
        _squeeze(axes, x, spread)
    elif whole:
        canvas.whole_ticks(axes.xaxis)
    return axes


def _squeeze(axes: Axes, x: Array, spread: float) -> None:
    """Make room for a heavy tail."""
    if x[0] > 0:
        return canvas.logarithmic(axes, "x")
    first, last = np.ceil(np.log10([spread, max(-float(x[0]), float(x[-1]))])).astype(int)
    ticks = 10.0 ** np.arange(last - 1, first - 1, -max(2, (last - first + 1) // 2))
    axes.set_xscale("symlog", linthresh=10.0**first)
    axes.set_xticks([tick for tick in (*-ticks, 0, *ticks) if x[0] <= tick <= x[-1]])
    axes.xaxis.set_major_formatter(canvas.short_number)


def of_table(subject: Subject) -> Iterator[Picture]:
    values, counts = np.unique(subject.draws(_DRAWS), return_counts=True)
    labelled = values.dtype.kind not in "iuf"
    most = _MOST_LABELS if labelled else _BINS
    caption = f"{_DRAWS:,} draws by the default method"
    if labelled or values.size <= most:
        order = np.argsort(-counts, kind="stable")[:most] if labelled else np.arange(values.size)
        axes, at = canvas.new_axes("", "probability"), np.arange(order.size)
        _bars(axes, at, counts[order] / _DRAWS, subject.law.pmf(values[order]))
        names = [canvas.label(value, 9) if labelled else f"{value:g}" for value in values[order]]
        step = -(-order.size // _MOST_LABELS)
        axes.set_xticks(
            at[::step], names[::step], rotation=30 * (sum(map(len, names[::step])) > 36)
        )
        caption += f"; the {most} commonest values" * (values.size > most)
    else:
        axes = canvas.new_axes("value", "cumulative probability")
        kept = np.linspace(0, values.size - 1, 500).astype(int)
        shares, x = np.cumsum(counts)[kept] / _DRAWS, values[kept]
        axes.fill_between(x, shares, step="post", color=PALE, label="draws")
        axes.step(x, subject.law.cdf(x), where="post", color=INK, label="law")
    yield canvas.finish(axes, "Draws and weights", f"{caption}.")
