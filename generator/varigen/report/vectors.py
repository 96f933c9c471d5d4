"""Pictures of random vectors: two components together, and each on its own."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from varigen.report import canvas
from varigen.report.canvas import BLUE, SERIES, Picture
from varigen.report.subject import Subject
from varigen.runtime.types import Array

_VALUES = 200_000
_POINTS = 2_500
_MOST_LEVELS = 40


def of_vectors(subject: Subject) -> Iterator[Picture]:
    length = subject.draws(1).shape[-1]
    draws = subject.draws(int(np.clip(_VALUES // max(length, 1), 20, 50_000)))
    if draws.dtype.kind not in "iuf":
        draws = np.unique(draws, return_inverse=True)[1].reshape(draws.shape)
    shown = min(length, len(SERIES) - 1)
    names = [*map(str, getattr(subject.spec, "variables", ()))]
    names = names or [f"component {number}" for number in range(1, shown + 1)]
    whole = draws.dtype.kind != "f" and np.ptp(draws[:, :shown]) < _MOST_LEVELS
    if length > 1:
        yield (_bubbles if whole else _scatter)(draws[:, :2], names)
    if length:
        yield _margins(draws[:, :shown], names, whole)


def _frame(values: Array, room: float = 0.04) -> tuple[float, float]:
    """Nearly all the values, unless heavy tails would squash the rest."""
    low, first, third, high = np.quantile(values, [0.0005, 0.25, 0.75, 0.9995])
    reach = 6 * (third - first) or np.inf
    low, high = max(low, first - reach), min(high, third + reach)
    margin = room * (high - low) if high > low else 1
    return low - margin, high + margin


def _scatter(pairs: Array, names: list[str]) -> Picture:
    axes, points = canvas.new_axes(*names[:2]), pairs[:_POINTS]
    canvas.dots(axes, points[:, 0], points[:, 1], BLUE)
    axes.set(xlim=_frame(pairs[:, 0]), ylim=_frame(pairs[:, 1]))
    return canvas.finish(axes, "The first two components", f"{len(points):,} draws.")


def _bubbles(pairs: Array, names: list[str]) -> Picture:
    points, counts = np.unique(pairs, axis=0, return_counts=True)
    axes, largest = canvas.new_axes(*names[:2]), (120 / (np.ptp(pairs, axis=0).max() + 4)) ** 2
    axes.scatter(points[:, 0], points[:, 1], largest * counts / counts.max(), BLUE, linewidths=0)
    axes.margins(0.08)
    canvas.whole_ticks(axes.xaxis)
    canvas.whole_ticks(axes.yaxis)
    caption = f"{len(pairs):,} draws; a disc's area shows how often that pair came."
    return canvas.finish(axes, "The first two components", caption)


def _margins(draws: Array, names: list[str], whole: bool) -> Picture:
    axes = canvas.new_axes("value", "probability" if whole else "density")
    for name, values in zip(names, draws.T, strict=False):
        if whole:
            edges = np.arange(values.min() - 0.5, values.max() + 1)
        else:
            edges = np.linspace(*_frame(values, room=0), 50)
        heights = np.histogram(values, edges)[0] / (values.size * np.diff(edges))
        axes.stairs(heights, edges, linewidth=1.4, label=canvas.label(name.split()[-1], 8))
    if whole:
        canvas.whole_ticks(axes.xaxis)
    return canvas.finish(axes, "Marginal laws", f"{len(draws):,} draws, by component.")
