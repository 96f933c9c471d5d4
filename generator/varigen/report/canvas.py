"""Plots in one style, as SVG images that need no file."""

from __future__ import annotations

import base64
import io
import re
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

INK, BLUE, PALE, ORANGE, GREY = "#1c2733", "#2f6fb3", "#a9c8e8", "#dd7a2b", "#66717e"
SERIES = (BLUE, ORANGE, "#3b9277", "#8a63b8", GREY)

_STYLE: Any = {
    "text.parse_math": False,  # A label may hold dollar signs.
    "svg.fonttype": "none",
    "svg.hashsalt": "varigen",
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#b4bcc6",
    "axes.labelcolor": GREY,
    "axes.formatter.limits": (-4, 5),
    "axes.prop_cycle": f"cycler(color={list(SERIES)})",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "lines.linewidth": 1.4,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.handlelength": 1.2,
    "legend.columnspacing": 1.1,
    "legend.handletextpad": 0.4,
}
_LONGEST_LABEL = 14


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    address: str
    """The image itself, as a data URL."""


def house_style() -> AbstractContextManager[None]:
    """Ours, whatever the user's matplotlibrc says."""
    defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
    return matplotlib.rc_context(defaults | _STYLE)


def new_axes(x: object, y: object) -> Axes:
    axes = Figure(figsize=(4.1, 3.0)).add_axes((0.175, 0.15, 0.79, 0.74))
    axes.set(xlabel=label(x, 40), ylabel=label(y, 40))
    axes.locator_params(nbins=6)
    return axes


def label(value: object, longest: int = _LONGEST_LABEL) -> str:
    text = "".join(mark if mark.isprintable() else " " for mark in str(value))
    return text if len(text) <= longest else text[: longest - 1] + "…"


def logarithmic(axes: Axes, which: str) -> None:
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    axis.set_major_formatter(FuncFormatter(short_number))
    axis.set_minor_locator(NullLocator())


def short_number(value: float, _position: object = None) -> str:
    plain = value == 0 or 0.01 <= abs(value) < 1e4
    return f"{value:g}" if plain else re.sub(r"e\+?(-?)0?", r"e\1", f"{value:.0e}")


def whole_ticks(axis: Any) -> None:
    axis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))


def dots(axes: Axes, x: Any, y: Any, colour: str, name: str = "", size: float = 2.2) -> None:
    """Many points, as one bitmap within the SVG."""
    style: Any = {"color": colour, "markersize": size, "markeredgewidth": 0, "alpha": 0.75}
    axes.plot(np.asarray(x), np.asarray(y), "o", label=name, rasterized=True, **style)


def finish(axes: Axes, title: str, caption: str) -> Picture:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(
            loc="lower right", bbox_to_anchor=(1.02, 1), ncols=5, borderaxespad=0.2, markerscale=1.4
        )
    figure, svg = axes.figure, io.BytesIO()
    assert isinstance(figure, Figure)
    unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    figure.savefig(svg, format="svg", dpi=160, metadata=unsigned)
    address = "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
    return Picture(title, caption, address)
