"""A module that is built from a slightly different spec must fail."""

import pytest

from processes.package import emitted
from varigen.kinds import kind_of
from varigen.library import SpecFile


@pytest.mark.parametrize(
    ("kind", "body", "right", "wrong"),
    [
        ("point_process", "rate: 9 + @*sin(t)", "2", "2.4"),
        ("markov_chain", "transition: [[@], [0.5, 0.5]]", "0.3, 0.7", "0.31, 0.69"),
        ("markov_chain", "generator: {a: {b: @}, b: {a: 1}}", "2", "2.2"),
        ("linear_process", "autoregressive: [0.5, @]\nmoving_average: [0.3]", "0.2", "0.23"),
        ("gaussian_process", "covariance: exp(-abs(s - t)/@)", "2", "2.1"),
    ],
)
def test_a_small_error_is_caught(kind, body, right, wrong):
    right, wrong = (f"kind: {kind}\n{body.replace('@', value)}" for value in (right, wrong))
    spec = SpecFile("law.yaml", right).spec
    assert not kind_of(spec).verify(spec, emitted(right)).failures
    assert kind_of(spec).verify(spec, emitted(wrong)).failures
