"""Figures as Markdown, as a plot, and in their place in the docs."""

from __future__ import annotations

import os
import platform
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path

from .measure import Figure, Section

_BEGIN, _END = "<!-- figures: begin -->", "<!-- figures: end -->"
_BACKENDS = {"": "", "numpy": "numpy alone", "numba": "numba"}
_COLOURS = {
    "numpy": "#8c8c8c",
    "MKL": "#e69f00",
    "ours, numpy alone": "#56b4e9",
    "ours, numba": "#0060a8",
}


def markdown(section: Section) -> str:
    """The figures against their targets, then the times behind them."""
    heads = ("figure", "back end", "measured", "target", "met")
    parts = [f"### {section.title}"]
    if section.figures:
        parts.append(_table(heads, map(_row, section.figures)))
    if section.times:
        columns = list(dict.fromkeys(name for row in section.times.values() for name in row))
        rows = (
            (case, *(_rounded(row[name]) if name in row else "" for name in columns))
            for case, row in section.times.items()
        )
        parts.append(_table((section.unit, *columns), rows))
    return "\n\n".join(parts) + "\n"


def machine() -> str:
    """The hardware and the versions, in a sentence."""
    processor = platform.processor() or platform.machine()
    if (info := Path("/proc/cpuinfo")).exists():
        names = (line for line in info.read_text().splitlines() if line.startswith("model name"))
        processor = next(names, processor).rpartition(":")[2].strip()
    versions = [f"Python {platform.python_version()}"]
    for name in ("numpy", "scipy", "numba", "mkl_random"):
        versions += [f"{name} {found.version}" for found in metadata.distributions(name=name)][:1]
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {', '.join(versions)}."


def rewrite(page: Path, sections: Sequence[Section]) -> None:
    """Replace what stands between the page's two markers."""
    before, _, rest = page.read_text(encoding="utf-8").partition(_BEGIN)
    _, found, after = rest.partition(_END)
    if not found:
        raise SystemExit(f"{page} lacks the lines {_BEGIN} and {_END}")
    body = "\n".join([f"Measured on: {machine()}\n", *map(markdown, sections)])
    page.write_text(f"{before}{_BEGIN}\n\n{body}\n{_END}{after}", encoding="utf-8")


def plot(section: Section, file: Path) -> None:
    """A dot for each law and contender."""
    from matplotlib.figure import Figure as Canvas

    canvas = Canvas(figsize=(8, 5.5), layout="constrained")
    axes, cases = canvas.subplots(), list(section.times)
    for name, colour in _COLOURS.items():
        if name in section.times[cases[0]]:
            times = [section.times[case][name] for case in cases]
            marker = "o" if name.startswith("ours") else "s"
            axes.plot(times, cases, marker, color=colour, label=name)
    ticks = (0.5, 1, 2, 5, 10, 20, 50, 100, 200)
    axes.set(xscale="log", xlabel=f"{section.unit} (less is better)", title=section.title)
    limits = axes.get_xlim()
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_xlim(limits)
    axes.invert_yaxis()
    axes.grid(color="#e6e6e6")
    canvas.legend(loc="outside lower center", ncols=4, frameon=False)
    canvas.savefig(file, dpi=110)


def _row(figure: Figure) -> tuple[str, ...]:
    target = met = ""
    if figure.target is not None:
        target = f"{figure.bound} {figure.target:g}{figure.unit}"
        met = "yes" if figure.met else "NO"
    value = _rounded(figure.value) + figure.unit
    return figure.name, _BACKENDS[figure.backend], value, target, met


def _rounded(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:,.0f}"


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heads, *rows]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
