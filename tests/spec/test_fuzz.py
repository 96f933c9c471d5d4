"""Any input gives a spec or a `SpecError`, and Python's arithmetic keeps Python's meaning."""

import contextlib
import math

import sympy as sp
from hypothesis import HealthCheck, assume, given, seed, settings
from hypothesis import strategies as st

from varigen.errors import SpecError
from varigen.spec import read, read_text
from varigen.spec.starter import starter
from varigen.spec.vocabulary import FUNCTIONS


def fuzz(examples):
    options = settings(
        max_examples=examples, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    return lambda test: seed(20261220)(options(test))


def joined(*parts):
    return st.tuples(*(st.just(p) if isinstance(p, str) else p for p in parts)).map("".join)


def words(text):
    return st.sampled_from(text.split())


PYTHON = st.recursive(
    words("x x 2 3 0.5 1e-1 .25"),
    lambda inner: st.one_of(
        joined(inner, words("+ - * /"), inner),
        joined(inner, "**", words("2 -1 x"), words("+ * /"), inner),
        joined(words("- +"), inner),
        joined(words("( abs( atan( cos("), inner, ")"),
        joined("(", inner, " if ", inner, " < ", inner, " <= 7.3 else ", inner, ")"),
    ),
    max_leaves=8,
)
CALLS = st.recursive(
    words("x a 0 1 -1 0.5 30 1e9 1e-300 inf -inf pi (x>a)"),
    lambda inner: st.one_of(
        joined("(", inner, words("+ - * / ** // % < == &"), inner, ")"),
        joined(inner, "!"),
        st.sampled_from(sorted(FUNCTIONS)).flatmap(
            lambda name: st.tuples(*[inner] * FUNCTIONS[name].counts[0]).map(
                lambda arguments: f"{name}({', '.join(arguments)})"
            )
        ),
    ),
    max_leaves=5,
)
MARKS = words(
    "x a e E λ 1 2.5 1e 9 ( ) [ ] { } | + - * / ^ ** ! < = , : ; . ... # & ' \" ² ⁻ √ ∞ ½ _ \\ "
    "if else and not in exp sin gamma np. Piecewise *a &a <<: !! --- ? null"
) | st.sampled_from([" ", "\n", "\n  ", "\n- ", "\t", ": "])
SPECS = [
    starter("law"),
    "parameters: {n: integer >= 0}\nsupport: 0, 1, ..., n\npmf: 1/k!\ntruncate: k < 9\n",
    "table: {a: 1, b: 50%}\nreferences: [One, Two]\nequivalents: {note: None}\n",
    "support: x > 0\ncdf: 1 - e^-x\nppf: -ln(1 - u)\nmethods:\n"
    "  rejection: {proposal: {pdf: 1/(1 + x²)}, constant: 2}\n"
    "  convolution: {of: gamma(1/2), terms: 2}\n"
    "  mine:\n    loop: {start: {K: 0}, draw: {U: uniform}, update: {K: K + U}, until: K > 1}\n"
    "    return: K\n  composition: {parts: [{weight: 1, of: exponential}]}\n",
]


@fuzz(250)
@given(PYTHON)
def test_python_arithmetic_keeps_its_meaning(formula):
    try:
        expected = eval(formula, {"x": 0.7137, "atan": math.atan, "cos": math.cos})
        spec = read_text(f"support: real\npdf: {formula}")
    except ArithmeticError:
        assume(False)
    value = spec.formulas["pdf"].expr.subs(spec.variable, sp.Float(0.7137))
    assert math.isclose(value, expected, rel_tol=1e-9, abs_tol=1e-9)


@fuzz(500)
@given(CALLS | st.lists(MARKS, max_size=12).map("".join))
def test_any_formula_is_read_or_refused(formula):
    try:
        spec = read_text(f"parameters: [a]\nvariable: x\nsupport: real\npdf: {formula}")
    except SpecError as refusal:
        assert refusal.cause and refusal.remedy
    else:
        assert spec.formulas["pdf"].expr.free_symbols <= {spec.variable, *spec.symbols}


@fuzz(400)
@given(st.sampled_from(SPECS), st.data())
def test_any_damaged_spec_is_read_or_refused(text, data):
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        end = start + data.draw(st.integers(0, 12))
        text = text[:start] + data.draw(MARKS | st.text(max_size=2)) + text[end:]
    try:
        assert read_text(text).examples
    except SpecError as refusal:
        assert 0 <= refusal.place.line <= len(text.splitlines()) + 1


@fuzz(150)
@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf"]), st.binary(max_size=30))
def test_any_bytes_are_read_or_refused(tmp_path, mark, data):
    (tmp_path / "law.yaml").write_bytes(mark + b"support: [0, 1]\npdf: x\n#" + data)
    with contextlib.suppress(SpecError):
        assert read(tmp_path / "law.yaml").support.high == 1
