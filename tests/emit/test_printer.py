"""Printed code has the value of its expression, and reads as a person would write it."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from varigen.emit.block import function_body
from varigen.emit.numeric import numpy_function
from varigen.emit.printer import NumpyPrinter
from varigen.plan import Function

x, a, b = sp.symbols("x a b", positive=True)
POINT = {x: sp.Rational(7, 10), a: sp.Rational(19, 10), b: sp.Rational(13, 4)}
NUMBERS = [sp.Rational(text) for text in ["-2", "-1", "-1/2", "1/3", "1/2", "2", "3", "0.93"]]
OPERATIONS = (
    *(sp.Add, sp.Mul, sp.Max),
    lambda p, q: p - q,
    lambda p, q: p / (1 + q**2),
    lambda p, q: (1 + p**2) ** sp.sin(q),
    lambda p, q: sp.Piecewise((p, (x < 1) & (a < b)), (q, True)),
    lambda p, q: sp.atan(p) * sp.sqrt(1 + q**2) + sp.atan(p),
)
EXPRESSIONS = st.recursive(
    st.sampled_from([*POINT, *NUMBERS]),
    lambda parts: st.builds(lambda f, *two: f(*two), st.sampled_from(OPERATIONS), parts, parts),
    max_leaves=8,
)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(EXPRESSIONS)
def test_printed_code_has_the_expressions_value(expr):
    assume(expr.free_symbols)
    value = numpy_function(expr, tuple(POINT))(*(np.float64(v) for v in POINT.values()))
    assert value == pytest.approx(float(expr.xreplace(POINT)), rel=1e-9, abs=1e-9)


def test_work_on_parameters_comes_first():
    assert NumpyPrinter([x])(x * a / b) == "a / b * x"


def test_a_common_part_is_computed_once():
    body = function_body(Function("f", (x, a), a * sp.log(x) - sp.log(x) ** 2, ""))
    assert body == ["log_x = np.log(x)", "return a * log_x - log_x ** 2"]
