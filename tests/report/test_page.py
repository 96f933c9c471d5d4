"""The page: whole, self-contained, escaped, and plain about what failed."""

import base64
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from varigen import report
from varigen.build.contents import Request
from varigen.build.workers import Workers
from varigen.errors import SpecError
from varigen.library import SpecFile
from varigen.report import speed, write_report

HOSTILE = "<script>alert(1)</script> {{ 1/0 }} & `<i>`"
SPECS = {
    "labels": f"description: '{HOSTILE}'\nreferences: ['{HOSTILE}']\n"
    "table: {'$\\frac$': 2, '<script>': 1}",
    "wrong": "support: [0, 1]\npdf: x\nmethods:\n  bad:\n"
    f"    description: '{HOSTILE}'\n    draw: {{U: uniform}}\n    return: U**0.4",
}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.text = html, [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]

    def row(self, law, method):
        article = self.html.partition(f'<article id="{law}">')[2].partition('class="methods"')[2]
        return Page(article.partition(f"<td><code>{method}</code>")[2].partition("</tr>")[0]).text


def request(*names):
    return Request(tuple((SpecFile(f"{name}.yaml", SPECS[name]), None) for name in names))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    output = tmp_path_factory.mktemp("report") / "laws.html"
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SpecError) as refusal:
        patch.setattr(speed, "has_numba", lambda: False)
        patch.setattr(speed, "_LONG_ENOUGH", 1e-5)
        write_report(request("labels", "wrong"), output, Workers())
    assert list(output.parent.iterdir()) == [output]
    return Page(output.read_text("utf-8")), str(refusal.value)


def test_a_failure_is_shown_and_refused(written):
    page, refusal = written
    assert refusal.startswith("wrong.yaml:4: verification failed") and "labels" not in refusal
    assert "1 of 2 verified" in page.text
    assert page.row("wrong", "bad").split()[-1] == "failed"
    assert re.search(r"passed\s+[\d.,]+\s*$", page.row("wrong", "inversion"))


def test_the_page_needs_nothing_else(written):
    page, _ = written
    assert sorted(page.values("href")) == [f"#{name}" for name in page.values("id")]
    assert all(source.startswith("data:image/svg+xml") for source in page.values("src"))
    assert "url(" not in page.html and "@import" not in page.html
    assert {"Draws and density", "Both tails", "Ratio of uniforms"} < {*page.values("alt")}
    assert "math" in dict(page.tags)


def test_text_from_specs_stays_text(written):
    page, _ = written
    assert "script" not in dict(page.tags)
    assert page.text.count("<script>alert(1)</script> {{ 1/0 }} &") == 3
    bars = ElementTree.fromstring(base64.b64decode(page.values("src")[0].partition(",")[2]))
    assert {"$\\frac$", "<script>"} < set(bars.itertext())


@pytest.mark.parametrize("name", ["law.yaml", "absent/laws.html", "."])
def test_a_bad_target_is_refused(name, tmp_path):
    with pytest.raises(SpecError, match="FILE.html"):
        write_report(request("labels"), tmp_path / name, Workers())
    assert not list(tmp_path.iterdir())


def test_a_full_disk_leaves_the_old_page(tmp_path, monkeypatch):
    def half_written(path, text, **options):
        path.write_bytes(text[:2].encode())
        raise OSError(28, "No space left on device")

    output = tmp_path / "laws.html"
    output.write_text("old")
    monkeypatch.setattr(Path, "write_text", half_written)
    with pytest.raises(SpecError, match="No space"):
        report._write_whole(output, "new page")
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(output, "old")]
