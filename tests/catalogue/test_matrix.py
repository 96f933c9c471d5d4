"""Every spec by every method by every example. A new spec needs no new test."""

import pytest

from laws import SPECS, module_of
from varigen.kinds import kind_of


@pytest.mark.parametrize("name", SPECS)
def test_the_committed_module_follows_its_spec(name):
    spec, module = SPECS[name], module_of(name)
    verdict = kind_of(spec).verify(spec, module)
    assert not verdict.failures
    passed = {check.subject for check in verdict.checks if check.outcome == "passed"}
    assert passed and passed >= set(getattr(spec, "methods", ()))
