import importlib

import pytest

from building import emitted
from varigen.library import catalogue


@pytest.fixture(scope="session")
def process():
    """The module of a catalogue spec, as the generator now writes it."""
    paths = {name: path for name, path in catalogue().items() if path.parent.name == "processes"}
    texts = {name: path.read_text(encoding="utf-8") for name, path in paths.items()}
    package = emitted(texts["markov_chain"], **texts).__package__
    return lambda name: importlib.import_module(f"{package}.{name}")
