"""A build is incremental and all or nothing, and loses nothing of the user's."""

import errno
import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from varigen import SpecError
from varigen.build import driver, patience, stages, writing
from varigen.build.contents import Request
from varigen.build.workers import Workers
from varigen.errors import Place

RAMP = "support: [0, 1]\npdf: x\n"
SLOPE = "support: [0, 2]\npdf: x\n"
WRONG = RAMP + "methods:\n  flat:\n    draw: {U: uniform}\n    return: U\n"


def build(*paths, out):
    return driver.build(Request.of(paths), out, Workers())


def snapshot(folder):
    files = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in files if path.is_file()}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    (folder / "specs").mkdir()
    (folder / "specs" / "ramp.yaml").write_text(RAMP)
    build(folder / "specs", out=folder / "mine")
    return folder


@pytest.fixture
def project(built, tmp_path):
    """A spec, and the package that was built from it."""
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    return tmp_path / "specs" / "ramp.yaml", tmp_path / "mine"


@pytest.fixture
def unverified(monkeypatch):
    monkeypatch.setattr(driver, "_verify_or_refuse", lambda *job: None)


def test_an_unchanged_spec_is_not_derived_again(project, monkeypatch):
    spec, out = project
    monkeypatch.setattr(stages, "emit", None)
    assert not build(spec.parent, out=out).unverified


def test_check_names_what_is_stale_and_writes_nothing(project):
    spec, out = project
    before = snapshot(out)
    assert driver.stale_files(Request.of([spec.parent]), out, Workers()) == []
    spec.write_text(SLOPE)
    assert "ramp.py" in driver.stale_files(Request.of([spec.parent]), out, Workers())
    assert snapshot(out) == before


def test_a_sampler_that_fails_is_not_written(project):
    spec, out = project
    before = snapshot(out)
    spec.write_text(WRONG)
    with pytest.raises(SpecError, match=r"ramp.yaml:\d: verification failed\s+flat"):
        build(spec, out=out)
    assert snapshot(out) == before


def test_a_file_of_the_users_is_neither_overwritten_nor_removed(project, unverified):
    spec, out = project
    (out / "slope.py").write_text("mine")
    (other := spec.with_name("slope.yaml")).write_text(SLOPE)
    with pytest.raises(SpecError, match="did not write this file"):
        build(other, out=out)
    other.rename(spec)
    build(spec.parent, out=out)
    assert (out / "slope.py").read_text() == "mine"


def test_edits_to_a_generated_file_are_kept_aside(project, unverified):
    spec, out = project
    original = (out / "ramp.py").read_text()
    (out / "ramp.py").write_text(original + "# note\n")
    build(spec, out=out)
    assert (out / "ramp.py").read_text() == original
    assert (out / "ramp.py.edited").read_text().endswith("# note\n")


def test_a_module_goes_only_with_its_spec(project, unverified, tmp_path):
    spec, out = project
    (extra := tmp_path / "extra.yaml").write_text(SLOPE)
    build(extra, out=out)
    assert (out / "ramp.py").exists()
    spec.rename(spec.with_name("renamed.yaml"))
    build(spec.parent, out=out)
    assert {path.stem for path in out.glob("*.py")} == {"__init__", "extra", "renamed"}


@pytest.mark.parametrize("swappable", [True, False])
@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "full"), KeyboardInterrupt()])
def test_a_fault_while_writing_leaves_the_old_package(
    project, unverified, monkeypatch, fault, swappable
):
    spec, out = project
    spec.write_text(SLOPE)
    before, write = snapshot(out.parent), Path.write_bytes

    def failing(path, data):
        if path.name == "_varigen.json" and path.is_relative_to(out.parent):
            raise fault
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", failing)
    monkeypatch.setattr(writing, "_can_be_swapped", lambda package: swappable)
    with pytest.raises(type(fault)):
        build(spec, out=out)
    assert snapshot(out.parent) == before


def test_two_builds_at_once_both_arrive(project, unverified, tmp_path):
    _, out = project
    specs = [tmp_path / "first.yaml", tmp_path / "second.yaml"]
    for spec in specs:
        spec.write_text(SLOPE)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda spec: build(spec, out=out), specs))
    assert set(json.loads((out / "_varigen.json").read_text())["modules"]) == {
        "ramp",
        "first",
        "second",
    }


def test_a_package_from_a_newer_release_is_left_alone(project):
    spec, out = project
    (out / "_varigen.json").write_text('{"format": 2}')
    with pytest.raises(SpecError, match="newer varigen"):
        build(spec, out=out)


def test_a_package_stands_alone_with_the_laws_that_it_calls(tmp_path):
    (tmp_path / "ramp.yaml").write_text(RAMP)
    recipe = "  transform:\n    draw: {R: ramp, E: exponential}\n    return: E - log(R)\n"
    text = f"support: [0, inf]\npdf: exp(-x) - exp(-2*x)\nmethod: transform\nmethods:\n{recipe}"
    (tmp_path / "wait.yaml").write_text(text)
    build(tmp_path / "wait.yaml", out=tmp_path / "mine")
    script = """
import sys
sys.modules.update(varigen=None, variates=None, sympy=None)
from mine import wait
assert abs(wait.sample(size=10**5, rng=1).mean() - 1.5) < 0.02
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_a_cycle_of_calls_is_reported(tmp_path):
    for name, other in (("hen", "egg"), ("egg", "hen")):
        (tmp_path / f"{name}.yaml").write_text(f"{RAMP}methods:\n  transform: {{of: {other}}}\n")
    with pytest.raises(SpecError, match="cycle: hen -> egg -> hen"):
        build(tmp_path / "hen.yaml", out=tmp_path / "mine")
    assert not (tmp_path / "mine").exists()


def test_work_that_never_ends_is_refused(monkeypatch):
    monkeypatch.setenv("VARIGEN_SECONDS", "1")
    with pytest.raises(SpecError, match="limit is 1 s"), patience.limited(Place("law")):
        while True:
            pass
