"""However an editor saved a spec, it reads the same."""

import codecs

import pytest

from varigen.errors import SpecError
from varigen.spec import read, read_text

CLEAN = "description: Durée\nparameters:\n  a: a > 0\nsupport: [0, inf]\npdf: exp(-a*x**2)\n"


def meaning(spec):
    support, parameters = spec.support, [p.constraint.expr for p in spec.parameters]
    return spec.description, parameters, support.low, support.high, spec.formulas["pdf"].expr


@pytest.fixture
def saved(tmp_path):
    def read_saved(data):
        (tmp_path / "my-law.yaml").write_bytes(data)
        return read(tmp_path / "my-law.yaml")

    return read_saved


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(saved, encoding, line_end):
    spec = saved(CLEAN.replace("\n", line_end).replace("**2", "²").encode(encoding))
    assert meaning(spec) == meaning(read_text(CLEAN))
    assert spec.formulas["pdf"].place.line == 5
    assert spec.name == "my_law"


@pytest.mark.parametrize(
    "typed",
    [
        CLEAN.replace("support", "Support").replace("pdf", "PDF"),
        CLEAN.replace("  ", "\t"),
        CLEAN.replace(" ", "\xa0"),
        CLEAN.replace("exp", "e\u200bxp"),
        CLEAN.replace("support: ", "support:").replace("pdf: ", "pdf:"),
        CLEAN.replace("pdf: ", "pdf: >-\n  "),
        CLEAN.replace("[0, inf]", "\n- 0\n- .inf"),
        f"```yaml\n{CLEAN}```\n",
        f"---\n{CLEAN}...\n\x1a",
        '{"description": "Durée", "parameters": {"a": "a > 0"}, "support": [0, "inf"], '
        '"pdf": "exp(-a*x**2)"}',
    ],
)
def test_layouts(typed):
    assert meaning(read_text(typed)) == meaning(read_text(CLEAN))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("parameters: [λ]\nsupport: real\npdf: λ".encode("cp1253"), "code page"),
        ("support: real\npdf: 1/π".encode("mac-roman"), "code page"),
        (codecs.BOM_UTF16_LE + b"a\x00b", "UTF-16"),
        (b"PK\x03\x04", "not text"),
        (b"# nothing\n", "empty"),
    ],
)
def test_doubtful_bytes_are_refused(saved, data, message):
    with pytest.raises(SpecError, match=message):
        saved(data)


def test_prose_in_a_guessed_code_page_gets_a_warning(saved, caplog):
    assert saved(CLEAN.encode() + b"# \xe9").description == "Durée"
    assert "my-law.yaml:1: the file is not UTF-8" in caplog.text


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(SpecError, match="cannot read"):
        read(tmp_path / "absent.yaml")
    with pytest.raises(SpecError, match="not a file"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("suport: [0, 1]\npdf: x", 1, "did you mean `support`"),
        ("domain: [0, 1]\npdf: x", 1, "did you mean `support`"),
        ("support: [0, 1]\npdf(x): x", 2, "did you mean `pdf`"),
        ("support: [0, 1]\npdf: x\nPDF: x**2", 3, "repeated: line 2"),
        ("support: [0, 1]\npdf: x\nmethod: rejectoin", 3, "did you mean `rejection`"),
        ("support: [0, 1]\npdf: x\n---\nsupport: [0, 2]", 4, "second YAML document"),
        ("support: [0, 1]\n pdf: x", 2, "not valid YAML"),
        ("support: [0, 1\npdf: x", 1, "never all closed"),
        ("support: [0, 1]\npdf: x\npmf: k", 2, "does not belong"),
        ("pmf: {1: 0.5, 2: 0.5}", 1, "under `table:`"),
        ("table:\n\ta: 1\n  b: 2", 3, "not tabs"),
        ("pdf: x", 1, "no `support`"),
        ("support: [0, 1]\npdf: x\nname: ../up", 3, "name of a Python module"),
        ("format: 2\nnew_key: 1", 1, "upgrade"),
    ],
)
def test_faults_of_structure(text, line, message):
    with pytest.raises(SpecError, match=message) as refusal:
        read_text(text, file="law.yaml")
    assert str(refusal.value).startswith(f"law.yaml:{line}: ")


@pytest.mark.parametrize(
    "prose", ["Note: 5% [sic] *y", "[draft] law", '"a" or "b"', "{{ 1/0 }} \\N"]
)
def test_prose_needs_no_quotes(prose):
    assert read_text(f"description: {prose}\nsupport: [0, 1]\npdf: x").description == prose


def test_a_message_holds_no_terminal_escapes():
    with pytest.raises(SpecError) as refusal:
        read_text('"\\e[2J": 1')
    assert "\x1b" not in str(refusal.value)


def test_a_name_that_the_locale_cannot_give_to_a_file(monkeypatch):
    monkeypatch.setattr("os.fsencode", lambda name: name.encode("ascii"))
    with pytest.raises(SpecError, match="encoding of this locale"):
        read_text("name: lévy\nsupport: [0, 1]\npdf: x\n")
