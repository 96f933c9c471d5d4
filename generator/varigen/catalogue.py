"""The catalogue in words: for `varigen list`, and as the manual's page.

`python -m varigen.catalogue > docs/catalogue.md` rewrites the page.
"""

from __future__ import annotations

import inspect
from itertools import groupby, takewhile

import variates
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
    return "\n".join(f"{_signature(name):44} {_headline(name)}" for name in variates.__all__)


def page() -> str:
    lines = [_INTRODUCTION]
    paths = sorted(catalogue().values(), key=lambda path: (path.parent.name, path.stem))
    for folder, group in groupby(paths, key=lambda path: path.parent.name):
        lines += [f"## {_TITLES[folder]}\n", "| module | law | methods | numpy | scipy |"]
        lines += ["| --- " * 5 + "|", *(_row(locate(path).spec, folder) for path in group), ""]
    return "\n".join(lines)


def _row(spec: Spec, folder: str) -> str:
    peers = [spec.equivalents.get(library) for library in ("numpy", "scipy")]
    note = spec.equivalents.get("note", "").split()
    cells = [
        f"[`{_signature(spec.name)}`](../specs/{folder}/{spec.name}.yaml)",
        " ".join([_headline(spec.name), *note]).replace("*", r"\*"),
        ", ".join(getattr(spec, "methods", ())),
        *(f"`{' '.join(peer.split())}`" if peer else "" for peer in peers),
    ]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _signature(name: str) -> str:
    """The arguments of the module's `sample`, up to those that all modules share."""
    arguments = inspect.signature(getattr(variates, name).sample).parameters.values()
    own = takewhile(lambda argument: argument.name != "size", arguments)
    return f"{name}({', '.join(map(_argument, own))})"


def _argument(argument: inspect.Parameter) -> str:
    if argument.default is argument.empty:
        return argument.name
    return f"{argument.name}={'None' if argument.default is None else f'{argument.default:g}'}"


def _headline(name: str) -> str:
    return " ".join(getattr(variates, name).__doc__.partition("\n\n")[0].split())


if __name__ == "__main__":
    print(page(), end="")
