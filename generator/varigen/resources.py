"""Where the catalogue, the templates and the runtime lie, in a wheel or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_ROOT = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parents[1]

CATALOGUE = _ROOT / "specs"
TEMPLATES = _ROOT / "templates"
RUNTIME = PACKAGE / "runtime"
