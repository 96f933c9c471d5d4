"""Reading `methods`."""

import pytest
import sympy as sp

from varigen.errors import SpecError
from varigen.spec import read_text


def method(text, name="mine"):
    law = "parameters: {a: a > 0}\nsupport: [0, 1]\npdf: x\n"
    return read_text(f"{law}methods:\n  {name}: {text}").methods[name]


def test_cases_add_their_steps_to_the_shared_ones():
    first, second = method(
        "{setup: {c: 2a}, draw: {G: gamma(a, scale=c)}, cases: ["
        "{when: a < 1, draw: {U: uniform}, accept: U < G, return: [G, U]}, {return: G}]}"
    ).cases
    assert [str(symbol) for symbol, _ in first.draws] == ["G", "U"]
    assert str((first.when, first.accept, first.results)) == "(a < 1, U < G, (G, U))"
    ((_, call),) = second.draws
    assert str((call.law, call.arguments, call.keywords)) == "('gamma', (a,), (('scale', c),))"
    assert second.accept is sp.true


def test_a_loop_keeps_its_state_apart():
    (recipe,) = method(
        "{loop: {start: {K: 0}, draw: {U: uniform}, update: {K: K + U}, until: K > a}, return: K}"
    ).cases
    assert str((recipe.loop.start, recipe.loop.update)) == "(((K, 0),), ((K, K + U),))"
    assert recipe.draws == ()


def test_a_proposal_is_a_call_or_a_formula():
    assert method("{proposal: power(a)}", "rejection").proposal.law == "power"
    for typed in ("{pdf: x^a}", "x^a"):
        assert str(method(f"{{proposal: {typed}}}", "rejection").proposal.expr) == "x**a"


def test_the_laws_of_a_convolution_add_up():
    found = method("{of: [normal(0, a), uniform], terms: 3}", "convolution")
    assert [call.law for _, call in found.draws] == ["normal", "uniform"]
    assert (found.term, found.terms) == (sum(symbol for symbol, _ in found.draws), 3)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("rejecton", "{}", "did you mean `rejection`"),
        ("rejection", "{constant: 2}", "no proposal"),
        ("convolution", "{of: uniform, terms: 1.5}", "not a count"),
        ("mine", "{return: a}", "draws nothing"),
        ("mine", "{draw: {U: uniform}}", "returns 0 results"),
        ("mine", "{draw: {a: uniform}, return: a}", "name is taken"),
        ("mine", "{draw: {U: uniform}, return: x}", "unknown name `x`"),
        ("mine", "{setup: {c: U}, draw: {U: uniform}, return: c}", "unknown name `U`"),
        ("mine", "{draw: {U: 2*uniform}, return: U}", "not the name of a law"),
        ("mine", "{draw: {U: integers(3)}, return: U}", "wrong arguments"),
        ("mine", "{draw: {U: uniform}, accept: U, return: U}", "where a condition must"),
        ("mine", "{draw: {U: uniform}, squeeze: U < a, return: U}", "no full test"),
        ("mine", "{parts: [{weight: -1, of: uniform}]}", "negative"),
        ("mine", "{loop: {start: {K: 0}, update: {K: 1}, until: a > 1}, return: K}", "cannot end"),
    ],
)
def test_faulty_method(name, text, message):
    with pytest.raises(SpecError, match=message):
        method(text, name)
