"""One package for all these tests, so that its runtime is loaded and compiled only once."""

import functools
import importlib
import itertools
import textwrap
from pathlib import Path

import building
from varigen.build import stages
from varigen.library import Shelf, SpecFile, catalogue

_NAMES = map("law_{}".format, itertools.count())


@functools.cache
def _anchor():
    paths = {name: path for name, path in catalogue().items() if path.parent.name == "processes"}
    texts = {name: path.read_text(encoding="utf-8") for name, path in paths.items()}
    return building.emitted(texts["markov_chain"], **texts)


def process(name):
    """The module of a catalogue spec, as the generator now writes it."""
    return importlib.import_module(f"{_anchor().__package__}.{name}")


@functools.cache
def emitted(text):
    """The unverified module of a spec's text."""
    name, source = next(_NAMES), SpecFile("law.yaml", textwrap.dedent(text))
    for path, code in stages.emit(name, source, Shelf({}, {}, {})).files.items():
        (Path(_anchor().__file__).parent / path).write_text(code, encoding="utf-8")
    importlib.invalidate_caches()
    return process(name)
