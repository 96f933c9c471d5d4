"""The manual's examples run, page by page, and its links lead somewhere.

A YAML block whose first line is `# NAME.yaml` is saved under that name, and built into `mine`.
"""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from varigen.build.contents import Request
from varigen.build.driver import build
from varigen.build.workers import Workers

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text("utf-8"), re.M | re.S)


def specs(page):
    named = (re.match(r"# (\w+\.yaml)\n", text) for text in blocks(page, "yaml"))
    return {found[1]: found.string for found in named if found}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python") or specs(page)])
def test_examples_run(page, tmp_path):
    for name, text in specs(page).items():
        (tmp_path / name).write_text(text, "utf-8")
    if specs(page):
        build(Request.of([tmp_path]), tmp_path / "mine", Workers())
    (tmp_path / "page.py").write_text("\n".join(blocks(page, "python")), "utf-8")
    subprocess.run([sys.executable, "page.py"], cwd=tmp_path, check=True)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", PAGES[page].read_text("utf-8"), flags=re.S)
    targets = re.findall(r"\]\((?!http)([^)#]+)", prose)
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []
