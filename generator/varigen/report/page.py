"""Fill the page's template. Whatever is not `Markup` is escaped."""

from __future__ import annotations

import math
import platform
import re
from collections.abc import Mapping, Sequence
from importlib import metadata

import jinja2
from markupsafe import Markup, escape

from varigen.report.chapter import Chapter
from varigen.report.speed import Speed
from varigen.resources import TEMPLATES
from varigen.spec.model import Example

_LONGEST_VALUE = 60


def page(
    chapters: Sequence[Chapter], speeds: Mapping[str, Mapping[str, Speed]], uniform: float
) -> str:
    """`uniform` is the nanoseconds that numpy takes for one uniform number."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES / "report"),
        undefined=jinja2.StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(setting=_setting, figure=_figure, bar=_bar, prose=_prose)
    return environment.get_template("page.html.jinja").render(
        chapters=chapters,
        speeds=speeds,
        uniform=uniform,
        versions={name: metadata.version(name) for name in ("varigen", "numpy")},
        machine=f"Python {platform.python_version()} on {platform.system()} {platform.machine()}",
    )


def _setting(example: Example) -> str:
    def short(value: object) -> str:
        text = str(value)
        return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"

    return ", ".join(f"{name} = {short(v)}" for name, v in example.items() if v is not None)


def _prose(text: str) -> Markup:
    """Text, with what stands between backticks as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _figure(nanoseconds: float) -> str:
    return f"{nanoseconds:.1f}" if nanoseconds < 10 else f"{nanoseconds:,.0f}"


def _bar(nanoseconds: float) -> int:
    """A bar's width in per cent, on a logarithmic scale from 1 ns to 10 µs."""
    return max(2, min(100, round(25 * math.log10(max(nanoseconds, 1)))))
