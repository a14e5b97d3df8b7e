"""Data flows one way, so each folder imports only from those before it."""

import ast

import pytest

from tests.samples import ROOT

ORDER = ["sigmalab.study", "sigmalab.analysis", "sigmalab.text", "sigmalab.exports", "sigmalab.ui"]
ALLOWED = {name: {"core", "data", *ORDER[: at + 1]} for at, name in enumerate(ORDER)}
ALLOWED |= {"core": {"core"}, "data": {"data", "core.calendars", "core.checks"}}


def imports(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = [*package[: len(package) - node.level + 1]] if node.level else []
            yield from (".".join([*base, *filter(None, [node.module]), alias.name]) for alias in node.names)


def imported_by(package):
    files = sorted(ROOT.joinpath(*package.split(".")).rglob("*.py"))
    assert files
    return [(str(path.relative_to(ROOT)), name) for path in files for name in imports(path)]


def is_within(name, packages):
    return any(name == package or name.startswith(f"{package}.") for package in packages)


@pytest.mark.parametrize("package", ALLOWED)
def test_a_folder_imports_only_those_before_it(package):
    ours = [one for one in imported_by(package) if is_within(one[1], ["core", "data", "sigmalab", "pages", "tests"])]
    assert [one for one in ours if not is_within(one[1], ALLOWED[package])] == []


@pytest.mark.parametrize("package", ["core", "data", *ORDER[:-1]])
def test_streamlit_stays_in_the_pages_and_ui(package):
    assert [one for one in imported_by(package) if is_within(one[1], ["streamlit"])] == []


def test_the_cells_know_nothing_of_what_is_made_from_them():
    later = ["data.tables", "data.holdings", "data.market"]
    assert [one for one in imported_by("data.cells") if is_within(one[1], later)] == []


def test_core_touches_no_file_network_or_clock():
    outside = ["os", "io", "pathlib", "time", "random", "socket", "urllib", "requests", "yfinance"]
    assert [one for one in imported_by("core") if is_within(one[1], outside)] == []
