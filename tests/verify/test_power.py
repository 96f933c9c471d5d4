"""The verifier passes right modules, and catches each kind of fault that is planted in one."""

import textwrap
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from building import emitted
from varigen.spec import read_text
from varigen.verify.univariate import verify

DENSITY = """
    parameters: {rate: rate > 0}
    support: [0, inf]
    pdf: exp(-rate*x)
    examples: [{rate: 2}, {rate: 0.5}]
    methods:
      right: {draw: {U: uniform}, return: -log(U)/rate}
      wrong_constant: {draw: {U: uniform}, return: -1.02*log(U)/rate}
      cut_tail: {draw: {U: uniform}, require: U > 1e-4, return: -log(U)/rate}
      contaminated:
        draw: {U: uniform, V: uniform}
        return: (-log(U) if V > 0.005 else 2 + U)/rate
      right_squeeze:
        draw: {U: uniform, V: uniform}
        let: {Y: -2*log(U)}
        squeeze: V < 1 - Y/2
        accept: V < exp(-Y/2)
        return: Y/rate
      wrong_squeeze:
        draw: {U: uniform, V: uniform}
        let: {Y: -2*log(U)}
        squeeze: V < 1 - Y/2.8
        accept: V < exp(-Y/2)
        return: Y/rate
      wrong_case:
        draw: {U: uniform}
        cases:
          - {when: rate > 1, return: -log(U)/rate}
          - {when: rate <= 1, return: -log(U)}
      twins:
        draw: {U: uniform}
        return: [-log(U)/rate, -log(1 - U)/rate]
      outside: {draw: {U: uniform}, return: -log(U)/rate - 0.001}
      undefined: {draw: {U: uniform}, return: sqrt(log(U)**2 - 1e-6)/rate}
      endless: {draw: {U: uniform}, accept: U > 1 + rate, return: U, when: rate > 1}
      close: {approximate: 0.02, draw: {U: uniform}, return: -1.05*log(U)/rate}
      not_so_close: {approximate: 0.01, draw: {U: uniform}, return: -1.05*log(U)/rate}
"""
MASS = """
    support: [0, inf]
    pmf: 0.8**k
    methods:
      right: {draw: {U: uniform}, return: floor(log(U)/log(0.8))}
      wrong_constant: {draw: {U: uniform}, return: floor(log(U)/log(0.805))}
      cut_tail: {draw: {U: uniform}, require: U > 1e-4, return: floor(log(U)/log(0.8))}
      contaminated:
        draw: {U: uniform, V: uniform}
        return: floor(log(U)/log(0.8)) if V > 0.005 else 5 + floor(3*U)
      off_by_one: {draw: {U: uniform}, return: ceil(log(U)/log(0.8))}
"""
BELL = "support: real\npdf: exp(-x**2/2)"


def spec_of(text):
    return read_text(textwrap.dedent(text))


def failed(text, module=None):
    """The detail of the first failure of each subject."""
    verdict = verify(spec_of(text), module or emitted(text))
    return {check.subject: check.detail for check in reversed(verdict.failures)}


def altered(module, **functions):
    """A module whose frozen laws pass the results of some functions through others."""

    def freeze(**arguments):
        law = module.freeze(**arguments)
        for name, change in functions.items():
            original = getattr(law, name)
            setattr(law, name, lambda *a, f=original, change=change, **k: change(f(*a, **k)))
        return law

    return SimpleNamespace(**{**vars(module), "freeze": freeze, "METHODS": ()})


@pytest.mark.parametrize("text", [DENSITY, MASS], ids=["density", "pmf"])
def test_exactly_the_wrong_recipes_fail(text):
    wrong = spec_of(text).methods.keys() - {"right", "right_squeeze", "close"}
    # `auto` may have chosen any of them.
    assert failed(text).keys() - {"auto"} == wrong


@pytest.mark.parametrize(
    ("right", "built"),
    [
        (f"{BELL} + exp(-(1e3*(x - 5e4))**2/2)", BELL),
        ("support: [0, inf]\npmf: 0.5**k + 0.01*I(k == 10**7)", "support: [0, inf]\npmf: 0.5**k"),
    ],
)
def test_a_missed_far_peak(right, built):
    assert failed(right, altered(emitted(built))).keys() == {"functions", "auto"}


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("cdf", lambda p: p + 2e-9 * p * (1 - p)),
        ("sf", lambda p: 1 - (1 - p)),
        ("ppf", lambda x: x * (1 + 1e-8)),
        ("isf", lambda x: np.minimum(x, 7.5)),
        ("pdf", lambda density: density * (1 + 1e-6)),
    ],
)
def test_a_slightly_wrong_function(name, change):
    faults = failed(BELL, altered(emitted(BELL), **{name: change}))
    assert faults.keys() == {"functions"}
    assert faults["functions"].startswith(f"{name}(")


def test_an_inversion_that_is_slightly_off():
    module = altered(emitted(BELL), sample=lambda x: x + 1e-8)
    module.METHODS = ("numerical_inversion",)
    assert failed(BELL, module).keys() == {"numerical_inversion"}


def test_a_fault_with_array_parameters_alone():
    text = "parameters: {a: a > 0}\nsupport: [0, 1]\npdf: x**a\nexamples: [{a: 1}, {a: 3}]"
    module = altered(emitted(text))
    module.sample = lambda a, **options: emitted(text).sample(np.ravel(a)[0], **options)
    assert "with array parameters" in failed(text, module)["auto"]


def test_a_case_that_no_example_reaches_fails():
    spec = spec_of(DENSITY)
    module = SimpleNamespace(**{**vars(emitted(DENSITY)), "METHODS": ("wrong_case",)})
    failures = verify(replace(spec, examples=spec.examples[:1]), module).failures
    assert any("no example tests case 2" in check.detail for check in failures)


def test_overflow_is_right_only_where_mass_lies_out_of_range():
    def overflow(_):
        raise OverflowError

    heavy = "parameters: {s: s > 1}\nsupport: [1, inf]\npdf: x**-s\nexamples: [{s: 1.01}, {s: 3}]"
    assert "auto" not in failed(heavy)
    assert failed(BELL, altered(emitted(BELL), sample=overflow)).keys() == {"auto"}
