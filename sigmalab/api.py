"""What the app shows, for scripts. Nothing here uses the network.

Words and documents are imported on first use, so that a script which wants only `core` does not load Altair.
"""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from core import Simulation
from core.checks import as_named, check_number
from data import History, InputError, Market, match_symbol

from .analysis import Lab, backtest, basis, figures, projection, record, replays, saving, trades, what_ifs
from .study import saved
from .study.assumptions import Scenario
from .study.holdings import series_names
from .study.model import LEAST_TOTAL, Mix, Source, Study, with_assumptions
from .study.parts import refused
from .study.plan import Saving, simple
from .study.sources import with_history, without_names
from .study.typed import OTHER_NAMES

Weights: TypeAlias = Mapping[str, float] | pd.Series
_FIGURES = ["sigma_annual", "cagr", "real_cagr", "sharpe", "max_drawdown", "worst_year"]
_FIGURES += ["bad_year", "year_low", "year_high", "beta", "expected_return"]


_BENCHMARK = "Benchmark"


class Analysis:
    """One study's figures and documents. `analyse` and `open_study` make it."""

    def __init__(self, study: Study) -> None:
        self._lab = Lab(study)

    @property
    def figures(self) -> pd.DataFrame:
        """A row per mix: unrounded fractions, losses negative."""
        lab, table = self._lab, figures.of_mixes(self._lab)
        table = table.loc[self._own(table.index)]
        after_inflation = [backtest.growth_a_year(lab, mix, True, ()) for mix in table.index]
        betas = [backtest.relative(lab, mix, False)["beta"] for mix in table.index]
        return table.assign(real_cagr=after_inflation, beta=betas)[_FIGURES]

    @property
    def calendar_years(self) -> pd.DataFrame:
        """A row per year and a column per mix. The first and the last year may be partial."""
        mixes = self._own(record.shares(self._lab))
        return pd.DataFrame({mix: backtest.calendar_years(self._lab, mix, False) for mix in mixes})

    @property
    def crises(self) -> pd.DataFrame:
        """A row per dated crisis and a column per mix, as fractions. NaN where a mix has no returns for it."""
        mixes = self._own(record.shares(self._lab))
        return pd.DataFrame({mix: replays.of_mix(self._lab, mix) for mix in mixes}).dropna(how="all")

    def shock(self, moves: Weights | None = None, *, rates: float = 0.0) -> pd.Series:
        """Each mix's return if these markets or holdings moved so, and the 10-year yield by `rates` (0.01 is a point).

        Everything else follows as it usually has.
        """
        lab, shocks = self._lab, {}
        names = [*series_names(lab.study), *what_ifs.MARKETS]
        with refused():
            given = as_named(moves, "moves") if moves is not None and len(moves) else {}
        for name, move in given.items():
            series = match_symbol(lab.study.holding(str(name)).series or "", names) or OTHER_NAMES.get(
                str(name).lower()
            )
            if series is None:
                raise InputError(f"{name!r} is no market and no series of the history, so it cannot be shocked.")
            shocks[series] = move
        returns = what_ifs.shock_returns(lab, Scenario(shocks=shocks, rates=rates))
        return returns[self._own(returns.index)]

    @property
    def trades(self) -> pd.DataFrame:
        """A row per trade that leads to the proposal, cash included. A sale's `amount` is negative.

        `gain` is what a sale realises outside a sheltered account, and NaN otherwise or where no cost is known.
        """
        table = trades.trades(self._lab).rename(columns={"symbol": "holding", "trade": "amount"})
        return table[["account", "holding", "amount", "gain"]].astype({"amount": float, "gain": float})

    def backtest(self, *, cash_flow: float = 0.0) -> pd.DataFrame:
        """A row per mix: end_value, paid_in (the value and the payments, net) and money_weighted (a year).

        `cash_flow` is a year's, and is not indexed. A twelfth comes at the start of every month; negative withdraws.
        """
        with refused():
            check_number(cash_flow, "cash_flow")
        lab = Lab(replace(self._lab.study, saving=Saving(cash_flow / 12)))
        runs = {mix: saving.of(lab, mix, False, basis.compared(lab)) for mix in self._own(record.shares(lab))}
        rows = {mix: (run.values.iloc[-1], run.net.iloc[-1], run.money_weighted) for mix, run in runs.items()}
        return pd.DataFrame.from_dict(rows, orient="index", columns=["end_value", "paid_in", "money_weighted"])

    def _own(self, names: Iterable[str]) -> list[str]:
        """Without a benchmark that is none of the mixes."""
        return [name for name in names if name in self._lab.study.own_names]

    @property
    def warnings(self) -> list[str]:
        from .text.cautions import in_documents

        return in_documents(self._lab)

    def project(self, years: int, *, cash_flow: float = 0.0) -> dict[str, Simulation]:
        """Each mix's futures in today's money. `cash_flow` is a year's; negative withdraws."""
        study = self._lab.study
        plan = replace(simple(study.projection, years, cash_flow), todays_money=True)
        futures = projection.futures(Lab(replace(study, projection=plan)))
        return {mix: futures[mix] for mix in self._own(futures)}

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
    benchmark: Weights | None = None,
    market: Market | None = None,
) -> Analysis:
    """`mixes` is {name: {holding: weight}}, the first being held now. The defaults are the app's.

    A holding is a series of `history`, CASH or, if it has dates, a reference class such as "US stocks".
    `market` is what `data.fetch_market` gives; None is the shipped edition.
    """
    if not isinstance(history, History):
        raise InputError("history must be a History, as data.read_history and data.fetch_history return it.")
    if not isinstance(mixes, Mapping) or not all(isinstance(name, str) for name in mixes):
        raise InputError('mixes must give weights by name, such as {"Current": {"VTI": 0.6, "BND": 0.4}}.')
    if not isinstance(market, Market | None):
        raise InputError("market must be a Market, as data.fetch_market returns it, or None.")
    own = replace(history, returns=history.returns.copy(deep=False))  # later edits by the caller do not reach it
    study = with_history(None, without_names(own, (*mixes, _BENCHMARK)), Source("Your data"))
    # A series that shares a mix's name has been given another, and still answers to its own.
    names = {name: name for name in series_names(study)} | dict(zip(own.returns, study.assets, strict=True))
    named = tuple(_mix(name, weights, names) for name, weights in mixes.items())
    study = replace(study, mixes=named, value=value, currency=currency, fee=fee, market=market or study.market)
    if benchmark is not None:
        name = next(name for name in (_BENCHMARK, "The benchmark", "Your benchmark") if name not in mixes)
        study = replace(study, yardstick=_mix(name, benchmark, names))
    if risk_free is not None:
        study = with_assumptions(study, risk_free=risk_free)
    return Analysis(study)


def _mix(name: str, weights: Weights, series: dict[str, str]) -> Mix:
    with refused():
        given = as_named(weights, f"The mix {name}")
    table: dict[str, float] = defaultdict(float)
    for symbol, weight in given.items():
        if not (found := match_symbol(str(symbol), series)):
            raise InputError(f"The mix {name} holds {symbol!r}, and the history has no series of that name.")
        table[series[found]] += weight
    if given.sum() < LEAST_TOTAL:
        raise InputError(f"The weights of the mix {name} must add up to more than 0.")
    return Mix(name, table)


def open_study(source: str | os.PathLike[str] | bytes) -> Analysis:
    """A study saved by any release, from its path or its bytes."""
    if isinstance(source, str | os.PathLike):
        try:
            source = Path(source).read_bytes()
        except OSError as error:
            raise InputError(f"The file {source!s} could not be opened. Check its name and folder.") from error
    return Analysis(saved.open_study(bytes(source)))
