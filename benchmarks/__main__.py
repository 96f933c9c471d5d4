"""Print every speed figure against its target."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from . import catalogue, methods, report, resources, structured, written

DOCS = Path(__file__).parents[1] / "docs"

# Calls that take no `backend` come first: `auto` uses numba once any section has loaded it.
SECTIONS = {
    section.__name__: section
    for section in (
        catalogue.stream,
        structured.ordered,
        catalogue.frozen,
        written.written,
        catalogue.unfrozen,
        catalogue.varying,
        catalogue.small,
        structured.categorical,
        structured.vectors,
        methods.methods,
        resources.scaling,
        resources.start,
    )
}


def main() -> None:
    options = _options()
    print(report.machine(), end="\n\n")
    sections = {}
    for name, measure in SECTIONS.items():
        if name in options.sections or not options.sections:
            sections[name] = measure()
            print(report.markdown(sections[name]), flush=True)
    targets = [f for s in sections.values() for f in s.figures if f.target is not None]
    print(f"{sum(figure.met for figure in targets)} of {len(targets)} targets met.")
    if options.json:
        saved = {name: asdict(section) for name, section in sections.items()}
        options.json.write_text(json.dumps(saved, indent=1) + "\n")
    if options.docs:
        headline = sections.pop("frozen")
        report.rewrite(DOCS / "performance.md", [headline, *sections.values()])
        report.plot(headline, DOCS / "performance.png")


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="\n".join(f"{name:12} {run.__doc__}" for name, run in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", help="any of those below; all by default")
    parser.add_argument("--json", type=Path, metavar="FILE", help="save the figures")
    parser.add_argument("--docs", action="store_true", help="rewrite the docs' figures and plot")
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"no section {unknown[0]!r}; choose from {', '.join(SECTIONS)}")
    if options.docs and options.sections:
        parser.error("--docs needs every section, as the docs' figures come from one run")
    return options


if __name__ == "__main__":
    main()
