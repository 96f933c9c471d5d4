"""Build specs for a test, without the verification that the test itself stands in for."""

import atexit
import functools
import shutil
import tempfile
import textwrap
from pathlib import Path

from varigen.build.contents import Request, assemble
from varigen.build.loading import load_module
from varigen.build.manifest import Manifest
from varigen.build.workers import Workers
from varigen.build.writing import write_files
from varigen.library import SpecFile


@functools.cache
def emitted(text, **others):
    """The module `law` of a spec's text; `others` are the specs that it may call."""
    texts = {"law": text, **others}
    sources = [(SpecFile(f"{name}.yaml", textwrap.dedent(texts[name])), None) for name in texts]
    folder = Path(tempfile.mkdtemp(prefix="varigen-test-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    write_files(folder, assemble(Request(tuple(sources)), Workers(), Manifest()).files)
    return load_module(folder, "law")


def source_of(module):
    return Path(module.__file__).read_text()
