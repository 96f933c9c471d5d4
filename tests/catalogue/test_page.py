import subprocess
import sys
from pathlib import Path

import variates
from laws import SPECS
from varigen.catalogue import page


def test_the_page_is_current():
    written = (Path(__file__).parents[2] / "docs" / "catalogue.md").read_text("utf-8")
    assert written == page(), "run `python -m varigen.catalogue > docs/catalogue.md`"


def test_every_spec_is_a_module():
    assert sorted(variates.__all__) == sorted(SPECS)
    assert len(SPECS) >= 100


def test_nothing_is_loaded_before_it_is_used():
    script = """
import sys, variates
assert not [name for name in sys.modules if name.startswith(("variates.", "numpy"))]
variates.weibull.sample(1.5, size=10**5)
assert not {"varigen", "sympy", "scipy", "numba", "variates.beta"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", script], check=True)
