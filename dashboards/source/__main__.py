"""Writes each dashboard as Grafana's JSON, or with --check fails if a file is not what its definition gives."""

import argparse
import importlib
import json
import pkgutil
from pathlib import Path

from dashboards.source import boards

FOLDER = Path(__file__).parent.parent / "grafana" / "dashboards"
LINE = 120


def text_of(value: object, indent: str = "") -> str:
    """JSON in which whatever fits a line stays on one."""
    flat, inner = json.dumps(value, ensure_ascii=False), indent + "  "
    if len(inner + flat) <= LINE:
        return flat
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {text_of(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + text_of(item, inner) for item in value) + f"\n{indent}]"
    return flat


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/dashboards", description=__doc__)
    parser.add_argument("--check", action="store_true")
    only_checks = parser.parse_args().check
    for module in pkgutil.iter_modules(boards.__path__):
        text = text_of(importlib.import_module(f"{boards.__name__}.{module.name}").DASHBOARD) + "\n"
        file = FOLDER / f"{module.name}.json"
        if not only_checks:
            file.write_text(text, encoding="utf-8")
        elif not file.exists() or file.read_text(encoding="utf-8") != text:
            parser.exit(1, f"{file} differs from its definition in dashboards/source; run scripts/dashboards\n")


main()
