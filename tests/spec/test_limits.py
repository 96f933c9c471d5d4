"""Each limit refuses what is past it, and leaves room for real use."""

import sys

import pytest

from varigen.errors import SpecError
from varigen.spec import limits, read_text

PDF = "support: [0, 1]\npdf: "


def nested(pattern, depth):
    formula = "x"
    for level in range(1, depth + 1):
        formula = pattern.format(formula, level)
    return formula


def aliases(depth):
    levels = (f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]" for i in range(depth))
    return "\n".join(["a0: &a0 x", *levels])


PAST = {
    "bytes": PDF + "x\ndescription: " + "a" * limits.FILE_BYTES,
    "rows": "table:\n" + "  1: 1\n" * (limits.TABLE_ENTRIES + 1),
    "entries on a line": "weights: [" + "1, " * limits.TABLE_ENTRIES + "1]",
    "keys": "a: 1\n" * 1000,
    "aliases": aliases(12),
    "aliased text": f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 50}]",
    "lists": "- " * 1000 + "x",
    "brackets": PDF + "[" * 100_000,
    "parameters": f"parameters: [{', '.join(f'a{i}' for i in range(100))}]\n{PDF}x",
    "formula length": PDF + "x + " * 3000 + "x",
    "parentheses": PDF + nested("(1 + {})", 200),
    "signs": PDF + "-" * 1000 + "x",
    "literal": PDF + "x*" + "9" * 1000,
    "literal's exponent": PDF + "x*1e999999999",
    "tower": PDF + "x*9**9**9**9",
    "tower of exp": PDF + "x*exp(exp(exp(100)))",
    "power of a product": PDF + "(2*x)**(10**9)",
    "power by exp": PDF + "x*exp(10**9*log(2))",
    "exponent": PDF + "x**10**100",
    "factorial": PDF + "x*1000000000!",
    "binomial": PDF + "x*binomial(10**9, 10**8)",
    "order": PDF + "x*zeta(10**6)",
    "intricacy": PDF + nested("poch({}, 2)", 24),
}


@pytest.mark.parametrize("case", PAST)
def test_past_a_limit(case):
    with pytest.raises(SpecError, match="limit"):
        read_text(PAST[case])


def test_a_long_power_with_the_variable_in_it_keeps_its_value():
    spec = read_text("support: [0, 100000]\npmf: 0.1**(100000 - k)")
    assert float(spec.formulas["pmf"].expr.subs(spec.variable, 99_998)) == pytest.approx(0.01)


def test_the_effort_of_all_formulas_adds_up():
    steps = ", ".join(
        f"c{i}: {nested('poch({}, 2)', 7).replace('x', f'U + {i}')}" for i in range(150)
    )
    tracer = sys.gettrace()
    with pytest.raises(SpecError, match="intricacy") as refusal:
        read_text(
            f"{PDF}x\nmethods: {{mine: {{draw: {{U: uniform}}, let: {{{steps}}}, return: U}}}}"
        )
    assert "`c0`" not in refusal.value.cause
    assert sys.gettrace() is tracer


@pytest.mark.parametrize(
    "formula",
    [
        " + ".join(f"{i}*exp(-(x - {i})**2/0.{i})" for i in range(1, 61)),
        nested("where(x < 1/{1}, {1}*x, {0})", 20),
        "x*0.999**100000*loggamma(10**9)*polygamma(100, 1000)",
        "6.62607015e-34*x**1000",
    ],
    ids=["sixty peaks", "twenty pieces", "large constants", "small constant"],
)
def test_real_use_is_within_the_limits(formula):
    spec = read_text(PDF + formula)
    assert spec.formulas["pdf"].expr.free_symbols == {spec.variable}
