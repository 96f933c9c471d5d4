import pytest

from building import emitted
from varigen.library import catalogue


@pytest.fixture(scope="session")
def process():
    """The module of a catalogue spec, as the generator now writes it."""
    return lambda name: emitted(catalogue()[name].read_text(encoding="utf-8"))
