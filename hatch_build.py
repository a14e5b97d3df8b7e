"""Builds a wheel that installs nothing but `sigmalab`: the checkout's other folders move inside it."""

import ast
import re
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NESTED = ("core", "data", "pages", "dashboard.py", ".streamlit/config.toml")


def prefixed(source: str, file: str) -> str:
    """With its imports of core and data under sigmalab. Any that is left would fail only once installed."""
    source = re.sub(r"(?m)^(\s*)from (core|data)(?=[. ])", r"\1from sigmalab.\2", source)
    source = re.sub(r"(?m)^(\s*)import (core|data)$", r"\1from sigmalab import \2", source)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom) and _imported(node).intersection(NESTED):
            raise ValueError(
                f"{file}, line {node.lineno}: this import cannot be rewritten for the wheel. "
                "Write `import core` or `from core.part import name`, on a line of its own."
            )
    return source


def _imported(node: ast.Import | ast.ImportFrom) -> set[str]:
    """The top-level packages."""
    if isinstance(node, ast.Import):
        return {alias.name.partition(".")[0] for alias in node.names}
    return set() if node.level else {str(node.module).partition(".")[0]}


class Nesting(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        self._scratch = tempfile.TemporaryDirectory()
        root = Path(self.root)
        for top in ("sigmalab", *NESTED):
            for path in [root / top, *sorted((root / top).rglob("*"))]:
                if path.is_file() and "__pycache__" not in path.parts:
                    inside = path.relative_to(root / "sigmalab" if top == "sigmalab" else root)
                    build_data["force_include"][str(self._rewritten(path, inside))] = f"sigmalab/{inside.as_posix()}"

    def _rewritten(self, path: Path, inside: Path) -> Path:
        if path.suffix != ".py":
            return path
        copy = Path(self._scratch.name, inside)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(prefixed(path.read_text("utf-8"), str(path)), "utf-8")
        return copy
