"""The catalogue in words: for `varigen list`, and as the manual's page.

`python -m varigen.catalogue > docs/catalogue.md` rewrites the page.
"""

from __future__ import annotations

from itertools import groupby

from varigen.library import catalogue, locate
from varigen.spec.model import Spec

_TITLES = {
    "continuous": "Continuous",
    "discrete": "Discrete",
    "multivariate": "Vectors",
    "processes": "Processes",
}
_INTRODUCTION = """\
# Catalogue

The modules of `variates`. This page is written from the specs by `python -m varigen.catalogue`.

The methods listed are those that a spec names. Every univariate law also has the
[general methods](methods.md) that apply to it: see its `METHODS`, or `varigen explain NAME`.
The last columns give the same law in `numpy.random.Generator` and in `scipy.stats`.
"""


def listing() -> str:
    specs = [locate(path).spec for path in catalogue().values()]
    return "\n".join(f"{_signature(spec):44} {_headline(spec)}" for spec in specs)


def page() -> str:
    lines = [_INTRODUCTION]
    paths = sorted(catalogue().values(), key=lambda path: (path.parent.name, path.stem))
    for folder, group in groupby(paths, key=lambda path: path.parent.name):
        lines += [f"## {_TITLES[folder]}\n", "| module | law | methods | numpy | scipy |"]
        lines += ["| --- " * 5 + "|", *(_row(locate(path).spec, folder) for path in group), ""]
    return "\n".join(lines)


def _row(spec: Spec, folder: str) -> str:
    peers = [spec.equivalents.get(library) for library in ("numpy", "scipy")]
    cells = [
        f"[`{_signature(spec)}`](../specs/{folder}/{spec.name}.yaml)",
        " ".join([_headline(spec), *spec.equivalents.get("note", "").split()]),
        ", ".join(getattr(spec, "methods", ())),
        *(f"`{' '.join(peer.split())}`" if peer else "" for peer in peers),
    ]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _signature(spec: Spec) -> str:
    parts = (p.name if p.default is None else f"{p.name}={p.default:g}" for p in spec.parameters)
    return f"{spec.name}({', '.join(parts)})"


def _headline(spec: Spec) -> str:
    return spec.description.strip().partition("\n")[0]


if __name__ == "__main__":
    print(page(), end="")
