"""The catalogue's specs beside their built modules."""

import importlib

from varigen.library import catalogue, locate

SPECS = {name: locate(path).spec for name, path in catalogue().items()}
UNIVARIATE = [name for name, spec in SPECS.items() if spec.kind in ("continuous", "discrete")]


def module_of(name):
    return importlib.import_module(f"variates.{name}")
