"""`sigmalab summary`, `sigmalab report`, `sigmalab review` and `sigmalab check`."""

import argparse
import sys
from importlib.metadata import version
from pathlib import Path

import pandas as pd

import core
import data
from data import InputError

from . import review_command, yahoo_checks
from .analysis import Lab, figures
from .api import open_study
from .exports.table_csv import to_csv
from .study.model import Source
from .study.sources import with_history
from .text import sources
from .text.measures import MEASURES

_SHOWN = ("n", "sigma_annual", "cagr", "max_drawdown", "sharpe")


def run(words: list[str]) -> int:
    options = _parser().parse_args(words)
    try:
        options.command(options)
    except InputError as error:
        print(f"sigmalab: {error}", file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("sigmalab")
    commands = parser.add_subparsers(required=True)
    summary = commands.add_parser("summary", description="Each series' figures, from its own returns.")
    summary.add_argument("files", nargs="+", metavar="FILE", help="prices or returns, as downloaded")
    summary.add_argument("--csv", action="store_true", help="every figure, as unrounded fractions")
    summary.set_defaults(command=_summary)
    report = commands.add_parser("report", description="A saved study's client report or workbook.")
    report.add_argument("study", metavar="STUDY.json")
    report.add_argument("-o", "--output", required=True, type=Path, help="a name that ends in .pdf or .xlsx")
    report.set_defaults(command=_report)
    review = commands.add_parser("review", description="A row per client, those who need a call first.")
    review.add_argument("files", nargs="+", metavar="FILE", help="saved studies, or saved lists of clients")
    review.add_argument("--csv", action="store_true", help="as unrounded fractions")
    review.add_argument(
        "--update", action="store_true", help="fetch the newest prices first; the files stay as they are"
    )
    review.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="also write each client's PDF there")
    review.set_defaults(command=review_command.run)
    check = commands.add_parser("check", description="Try Yahoo Finance, and say what to do if it fails.")
    check.set_defaults(command=_check)
    return parser


def _check(options: argparse.Namespace) -> None:
    print(f"Asking Yahoo Finance through yfinance {version('yfinance')}. No saved prices are used.", flush=True)
    failed = 0
    for name, check in yahoo_checks.CHECKS.items():
        fault = yahoo_checks.fault_of(check)
        print(f"FAILED  {name}: {fault}" if fault else f"OK      {name}", flush=True)
        failed += bool(fault)
    if failed:
        raise InputError(f"{failed} of {len(yahoo_checks.CHECKS)} checks failed. Price files work without Yahoo.")


def _summary(options: argparse.Namespace) -> None:
    table = pd.concat(map(_figures, options.files)).rename_axis("Series")
    if options.csv:
        print(to_csv(table).decode("utf-8-sig").replace("\r\n", "\n"), end="")
    else:
        print(pd.DataFrame({MEASURES[key].label: table[key].map(MEASURES[key].text) for key in _SHOWN}).to_string())


def _figures(file: str) -> pd.DataFrame:
    """The app's figures for the file's series. What was doubtful in it goes to standard error."""
    try:
        lab = Lab(with_history(None, data.read_history(file), Source(file)))
        table = figures.of_assets(lab)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
    doubts = lab.study.history.notes if lab.study.history.guesses else lab.study.history.warnings
    for sentence in filter(None, [sources.guessed(lab), *doubts]):
        print(f"{file}: {sentence}", file=sys.stderr)
    return table[core.summary([0.0], 1).columns]


def _report(options: argparse.Namespace) -> None:
    kind = options.output.suffix.lower()
    if kind not in (".pdf", ".xlsx"):
        raise InputError(f"The output's name must end in .pdf or .xlsx, and {options.output.name} does not.")
    analysis = open_study(options.study)
    content = analysis.pdf() if kind == ".pdf" else analysis.workbook()
    try:
        options.output.write_bytes(content)
    except OSError as error:
        raise InputError(f"{options.output} could not be written: {error.strerror}.") from error
