"""What the app shows, for scripts. Nothing here uses the network.

Words and documents are imported on first use, so that a script which wants only `core` does not load Altair.
"""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from core import Simulation
from core.checks import as_named
from data import CASH, History, InputError, match_symbol

from .analysis import Lab, figures, projection
from .study import saved
from .study.model import Holding, Mix, Source, Study
from .study.parts import refused
from .study.sources import with_history, without_names

Weights: TypeAlias = Mapping[str, float] | pd.Series
_FIGURES = ["sigma_annual", "cagr", "sharpe", "max_drawdown", "worst_year", "bad_year", "year_low", "year_high"]


class Analysis:
    """One study's figures and documents. `analyse` and `open_study` make it."""

    def __init__(self, study: Study) -> None:
        self._lab = Lab(study)

    @property
    def figures(self) -> pd.DataFrame:
        """A row per mix: unrounded fractions, losses negative."""
        return figures.of_mixes(self._lab)[_FIGURES]

    @property
    def warnings(self) -> list[str]:
        from .text.cautions import in_documents

        return in_documents(self._lab)

    def project(self, years: int, *, cash_flow: float = 0.0) -> dict[str, Simulation]:
        """Each mix's futures in today's money. `cash_flow` is a year's; negative withdraws."""
        study = self._lab.study
        plan = replace(study.projection, years=years, cash_flow=cash_flow, todays_money=True)
        return projection.futures(Lab(replace(study, projection=plan)))

    def pdf(self) -> bytes:
        from .exports.report import build_report

        return build_report(self._lab, date.today())

    def workbook(self) -> bytes:
        from .exports.workbook import build_workbook

        return build_workbook(self._lab)

    def save(self) -> bytes:
        return saved.save_study(self._lab.study)


def analyse(
    history: History,
    mixes: Mapping[str, Weights],
    *,
    value: float = 100_000,
    currency: str = "USD",
    fee: float = 0.0,
    risk_free: float | None = None,
) -> Analysis:
    """`mixes` is {name: {holding: weight}}, the first being held now. The defaults are the app's."""
    if not isinstance(history, History):
        raise InputError("history must be a History, as data.read_history and data.fetch_history return it.")
    if not isinstance(mixes, Mapping) or not all(isinstance(name, str) for name in mixes):
        raise InputError('mixes must give weights by name, such as {"Current": {"VTI": 0.6, "BND": 0.4}}.')
    own = replace(history, returns=history.returns.copy(deep=False))  # later edits by the caller do not reach it
    study = with_history(None, without_names(own, tuple(mixes)), Source("Your data"))
    with refused():
        named = tuple(Mix(name, as_named(weights, f"The mix {name}").to_dict()) for name, weights in mixes.items())
    symbols = dict.fromkeys(symbol for mix in named for symbol in mix.weights)
    holdings = tuple(_holding(symbol, [CASH, *study.assets]) for symbol in symbols)
    study = replace(study, mixes=named, holdings=holdings, value=value, currency=currency, fee=fee)
    if risk_free is not None:
        study = replace(study, assumptions=replace(study.assumptions, risk_free=risk_free))
    return Analysis(study)


def _holding(symbol: str, names: list[str]) -> Holding:
    if not (series := match_symbol(str(symbol), names)):
        raise InputError(f"A mix holds {symbol!r}, and the history has no series of that name.")
    return Holding(symbol, series)


def open_study(source: str | os.PathLike[str] | bytes) -> Analysis:
    """A study saved by any release, from its path or its bytes."""
    if isinstance(source, str | os.PathLike):
        try:
            source = Path(source).read_bytes()
        except OSError as error:
            raise InputError(f"The file {source!s} could not be opened. Check its name and folder.") from error
    return Analysis(saved.open_study(bytes(source)))
