"""Modules from specs that the catalogue has no like of."""

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import varigen
from building import emitted


def test_a_spec_may_use_the_names_of_generated_code():
    names = ["lambda", "size", "np", "special", "source", "real", "Route", "u", "z", "sample"]
    law = emitted(f"""
        parameters: {{{", ".join(f"{name}: {name} > 0" for name in names)}}}
        support: [0, inf]
        pdf: exp(-x/({" + ".join(names)}))
        methods:
          scaled:
            draw: {{count: exponential}}
            return: count*({" + ".join(names)})
        """)
    for method in ("scaled", "inversion", "table"):
        draws = law.sample(*[0.5] * len(names), size=20_000, rng=1, method=method)
        assert stats.kstest(draws, stats.expon(scale=5).cdf).pvalue > 1e-4


def test_prose_stays_text():
    prose = r'''""" + str(1/0) + """ \N{x} {{ 1/0 }} \ "'''
    law = emitted(f"description: |\n  {prose}\nsupport: [0, 1]\npdf: x")
    assert law.__doc__.startswith(prose)


@pytest.mark.parametrize("parameter", [1.0, np.ones(5)])
@pytest.mark.parametrize(
    "steps",
    [
        "draw: {U: uniform}, accept: U > 1 + a, return: U",
        "loop: {start: {T: 1}, update: {T: T/2 + a}, until: T < 0}, return: T",
    ],
)
def test_a_recipe_that_cannot_end_is_an_error(steps, parameter):
    law = emitted(
        f"parameters: {{a: a > 0}}\nsupport: [0, 1]\npdf: x**a\nmethods: {{bad: {{{steps}}}}}"
    )
    with pytest.raises(RuntimeError, match="choose another method"):
        law.sample(parameter, size=5, rng=1, method="bad")


def test_loose_constraints_are_checked_at_each_call():
    law = emitted("parameters: {s: real}\nsupport: [1, inf]\npdf: x**s\nexamples: [{s: -3}]")
    assert law.cdf(2, s=-2) == pytest.approx(0.5)
    for call in (law.sample, lambda s: law.cdf(2, s)):
        with pytest.raises(ValueError, match="infinite"):
            call(-0.5)


def test_truncate_in_a_spec():
    law = emitted("support: [-inf, inf]\npdf: exp(-x**2/2)\ntruncate: [30, 31]")
    peer = stats.truncnorm(30, 31)
    assert law.cdf(30.05) == pytest.approx(peer.cdf(30.05), rel=1e-9)
    for method in law.METHODS:
        assert stats.kstest(law.sample(size=2000, rng=1, method=method), peer.cdf).pvalue > 1e-4


def test_the_text_does_not_depend_on_the_hash_seed():
    script = """
from varigen.build.stages import emit
from varigen.library import Shelf, locate
for name in ("burr", "half_normal", "hypergeometric"):
    print(emit(name, locate(name), Shelf.around({})).files)
"""
    texts = {
        subprocess.check_output(
            [sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(texts) == 1


def test_compile_gives_a_verified_module_and_leaves_no_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert varigen.compile("support: [0, 1]\npdf: x").ppf(0.25) == pytest.approx(0.5)
    assert not list(tmp_path.iterdir())
    with pytest.raises(varigen.SpecError, match="infinite"):
        varigen.compile("support: [0, 1]\npdf: 1/x")


def test_auto_keeps_the_order_of_cases_even_if_a_later_one_is_cheaper():
    law = emitted("""
        parameters: {a: a > 0}
        support: [0, 1]
        pdf: exp(sin(x)) if a > 1 else 1
        methods:
          split:
            draw: {U: uniform, V: uniform}
            cases:
              - {when: a > 1, accept: log(V) <= sin(U) - 1, return: U}
              - {return: U}
        """)
    assert law.sample(2, size=10_000, rng=1).mean() > 0.55
