"""Supports, variables, parameters and examples."""

import pytest
import sympy as sp

from varigen.errors import SpecError
from varigen.spec import read_text

oo = sp.oo
LAW = "\nsupport: [0, 1]\npdf: x"


def ends(support, formula="pdf: 1"):
    found = read_text(f"support: {support}\n{formula}").support
    return found.low, found.high


INTERVALS = {
    (0, oo): ["[0, inf)", "(0, +∞)", "[0, .inf]", "[0, np.inf]", "]0; Infinity[", "x > 0", ">= 0"]
    + ["0 ≤ x < ∞", "ℝ⁺", "positive", "[0, float('inf')]", '"[0, inf)"  # open'],
    (-oo, oo): ["real", "x ∈ ℝ", "[−∞, ∞]", "[-.inf, +.inf]"],
    (-1, 1): ["|x| < 1", "1 > x > -1", "x > -1, x < 1", "-1..1", "-1 to 1", "{min: -1, max: 1}"],
    (sp.Rational(1, 1000), 1000): ["[1e-3, 1e3]", "[10^-3, 1_000]"],
    (10, 20): ["[010, 020]"],
    (0, 2 * sp.pi): ["[0, 2π)", "x in [0, 2*pi]"],
}


@pytest.mark.parametrize(
    ("typed", "meant"), [(typed, meant) for meant, texts in INTERVALS.items() for typed in texts]
)
def test_support(typed, meant):
    assert ends(typed) == meant


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("k > 0", (1, oo)),
        ("k = 0, 1, 2, ...", (0, oo)),
        ("{1, 2, …, 6}", (1, 6)),
        ("[1, 2, 3]", (1, 3)),
        ("[0, 10)", (0, 9)),
        ("[0.5, 3.5]", (1, 3)),
    ],
)
def test_whole_support(typed, meant):
    assert ends(typed, "pmf: 1") == meant


@pytest.mark.parametrize(
    ("typed", "formula", "message"),
    [
        ("[1, 0]", "pdf", "empty"),
        ("[0, 1,5]", "pdf", "decimal comma"),
        ("[0, null]", "pdf", "write inf"),
        ("[[0, 1], [2, 3]]", "pdf", "for a gap"),
        ("x < 0 or x > 1", "pdf", "for a gap"),
        ("(0, 10)", "pmf", "ambiguous"),
        ("ℕ", "pmf", "ambiguous"),
        ("0, 2, 4, ...", "pmf", "steps of one"),
    ],
)
def test_doubtful_support(typed, formula, message):
    with pytest.raises(SpecError, match=message):
        ends(typed, f"{formula}: 1")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("variable: E\nsupport: E > 0\npdf: e^(-E)", "E"),
        ("support: t > 0\npdf: exp(-t)", "t"),
        ("support: [0, 1]\npdf: f(r) = r", "r"),
        ("support: [0, 9]\npmf: 2^-x", "x"),
        ("support: [0, 9]\npmf: P(N = n) = 2^-n", "n"),
        ("parameters: [a]\nsupport: a < x < a + 1\npdf: a**2", "x"),
    ],
)
def test_variable(text, name):
    assert read_text(text).variable.name == name


@pytest.mark.parametrize(
    "typed",
    [
        "\n  n: {constraint: n > 0, integer: true}",
        "\n  n: positive integer",
        "\n  n: integer > 0",
        "\n  n: [integer, n > 0]",
        "\n  n: n ∈ ℤ, n > 0",
        "\n  - name: n\n    constraint: integer, > 0",
    ],
)
def test_constraint(typed):
    (n,) = read_text(f"parameters: {typed}{LAW}").parameters
    assert (n.name, n.integer, n.symbol.is_positive) == ("n", True, True)
    assert str(n.constraint.expr) == "n > 0"


def test_signs_follow_through_a_chain_of_constraints():
    spec = read_text("parameters: {c: c > b, b: b >= a, a: (0, 1], d: d < a}" + LAW)
    assert [symbol.is_positive for symbol in spec.symbols] == [True, True, True, None]
    (found,) = spec.examples
    assert found["d"] < found["a"] <= min(1, found["b"]) and found["b"] < found["c"]


@pytest.mark.parametrize(
    ("typed", "value"),
    [("1e-3", 0.001), ("1e3", 1000), ("010", 10), ("1_000", 1000), ("1/4", 0.25), ("2^-1", 0.5)],
)
def test_numbers_that_yaml_misreads(typed, value):
    head = f"parameters:\n  a: {{default: {typed}}}\n  b: real\nexamples: [{{b: {typed}}}]"
    assert read_text(head + LAW).examples == ({"a": value, "b": value},)


def test_every_method_and_case_gets_an_example():
    spec = read_text(
        "parameters: {a: a > 0}\nexamples: {a: 2}\nmethods:\n"
        "  table: {when: a > 1e6}\n"
        "  mine: {draw: {U: uniform}, cases: [{when: a < 1e-4, return: U}, {return: 1 - U}]}" + LAW
    )
    first, large, small = (example["a"] for example in spec.examples)
    assert first == 2 and large > 1e6 and 0 < small < 1e-4


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("parameters: {a: 2}", "in place of a constraint"),
        ("parameters: {a: b > 0, b: real}", "does not mention `a`"),
        ("parameters: {n: n ∈ ℕ}", "ambiguous"),
        ("parameters: {x: real}", "name the variable"),
        ("parameters: {lambda: real, lambda_: real}", "twice"),
        ("parameters: {a: {constraint: a > 0, default: -1}}", "breaks its constraint"),
        ("parameters: {a: {default: 1,5}}", "decimal comma"),
        ("parameters: {a: a > b, b: b > a}", "no parameter values"),
        ("parameters: {a: a > 0}\nexamples: [{a: 0}]", "breaks the constraint"),
        ("parameters: {a: integer}\nexamples: [{a: 1.5}]", "is an integer"),
        ("parameters: {rate: real}\nexamples: [{rat: 1}]", "did you mean `rate`"),
        ("parameters: [a, b]\nexamples: [{a: 1}]", "no value for `b`"),
        ("parameters: [a]\nexamples: [{a: 1e999}]", "float64"),
        ("truncate: [2, 3]", "no mass"),
    ],
)
def test_faulty_declaration(head, message):
    with pytest.raises(SpecError, match=message):
        read_text(head + LAW)
