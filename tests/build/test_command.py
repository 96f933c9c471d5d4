import json
import signal
import sys

import numpy as np
import pytest

from variates import gamma
from varigen import cli


@pytest.fixture
def varigen(monkeypatch, capsys, tmp_path):
    """Run the command in an empty folder; give its output, or its message if it fails."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("VARIGEN_DEBUG", raising=False)
    monkeypatch.setattr(signal, "signal", lambda *handler: None)

    def run(line, fails=False):
        monkeypatch.setattr(sys, "argv", ["varigen", *line.split()])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        assert bool(stop.value.code) == fails, stop.value.code
        return str(stop.value.code) if fails else capsys.readouterr().out

    return run


def test_a_starter_spec_builds_from_the_projects_settings(varigen, tmp_path):
    varigen("new hump")
    assert "exists" in varigen("new hump", fails=True)
    assert "[tool.varigen]" in varigen("build", fails=True)
    (tmp_path / "pyproject.toml").write_text('[tool.varigen]\nspecs = ["."]\nout = "mine"\n')
    assert "stale" in varigen("build --check", fails=True)
    assert not (tmp_path / "mine").exists()
    assert "built and verified hump" in varigen("build")
    assert "up to date" in varigen("build --check")


def test_a_refusal_names_the_file_the_line_the_cause_and_a_remedy(varigen, tmp_path):
    (tmp_path / "wave.yaml").write_text("support: [0, 6]\npdf: sin(x)\n")
    message = varigen("build wave.yaml --out mine", fails=True)
    assert message.startswith("wave.yaml:2: ") and "negative" in message and "remedy: " in message
    assert "did you mean gamma?" in varigen("explain gama", fails=True)


def test_verify_shows_every_method(varigen):
    shown = varigen("verify exponential")
    assert all(f"exponential, {method} at" in shown for method in ("inversion", "table", "newton"))


def test_explain(varigen):
    assert "ppf(u) = " in varigen("explain weibull")
    data = json.loads(varigen("explain cauchy --json"))
    assert data["methods"]["inversion"]["derivation"] == "symbolic"
    assert data["methods"]["ratio_of_uniforms"]["acceptance"] == pytest.approx(np.pi / 4)
    assert "pmf" in data["not_applicable"]["alias"]


def test_sample_writes_the_librarys_own_draws(varigen, tmp_path):
    line, expected = "sample gamma -n 5 --seed 3 shape=2.5", gamma.sample(2.5, size=5, rng=3)
    assert list(map(float, varigen(line).split())) == list(expected)
    for name, load in (("draws.csv", np.loadtxt), ("draws.npy", np.load)):
        varigen(f"{line} -o {name}")
        assert np.array_equal(load(tmp_path / name), expected)
    assert "shape > 0" in varigen("sample gamma -n 5 shape=-1 -o draws.npy", fails=True)
    assert np.array_equal(np.load(tmp_path / "draws.npy"), expected)


def test_a_label_stays_text_in_csv(varigen, tmp_path):
    (tmp_path / "cells.yaml").write_text('table: {"=1+1": 1, "a,b": 1}\n')
    assert set(varigen("sample cells.yaml -n 50 --seed 1").split()) == {"'=1+1", '"a,b"'}


def test_list_and_schema(varigen):
    assert "gamma(shape, scale=1)" in varigen("list")
    assert "$schema" in json.loads(varigen("schema"))
