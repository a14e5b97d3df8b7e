"""How risky is it? The headline figures of each mix and asset, and how sure they are."""

from typing import Any

import pandas as pd

import core
from core.statistics.figures import annual_sigma, worst_run
from core.statistics.interval import compare_sigmas
from data import CASH

from . import basis, outlook, record
from .basis import Basis, Names, market, window
from .lab import Lab, remembered

POOR_YEARS = {"year_in_5": 1 / 5, "year_in_10": 1 / 10, "year_in_50": 1 / 50}


def compounded(mean: Any, pace: Any) -> Any:
    """The average year, from a period's mean. Growth can pass the mean times the periods, but never this."""
    return (1 + mean) ** pace - 1


def _summary(lab: Lab, returns: pd.DataFrame | pd.Series, periods: int) -> pd.DataFrame:
    safe = window.cash(lab, returns.index, periods) if market.uses_bills(lab) else market.fixed_rate(lab)
    return core.summary(returns, periods, risk_free=safe, elapsed=window.is_priced(lab))


@remembered
def of_assets(lab: Lab) -> pd.DataFrame:
    """The record of each asset's own returns."""
    table = _summary(lab, window.returns(lab), lab.study.frequency)
    pace = (table["mean_annual"] / table["mean"]).fillna(1.0)
    return table.assign(average=compounded(table["mean"], pace))


@remembered
def _at_targets(lab: Lab, mix: str, among: Names) -> dict[str, float]:
    table = _summary(lab, record.series(lab, mix, among), record.of(lab, mix, among).periods_per_year)
    return dict(zip(table.columns, table.to_numpy()[0], strict=True)) | {"n": table["n"].item()}


@remembered
def _as_lived(lab: Lab, mix: str, among: Names) -> dict[str, float]:
    lived, behind = record.lived(lab, mix, among), record.of(lab, mix, among)
    table = core.summary(lived, behind.periods_per_year, elapsed=behind.is_priced)
    return {
        "cagr": table["cagr"].item(),
        "max_drawdown": table["max_drawdown"].item(),
        "average": compounded(table["mean"].item(), behind.pace),
        "sigma_drifting": table["sigma_annual"].item(),
        "worst_year": worst_run(lived, behind.rows_a_year),
    }


@remembered
def measured_among(lab: Lab, among: Names) -> pd.DataFrame:
    ahead = outlook.of_mixes(lab).to_dict("index")
    rows = [_at_targets(lab, mix, among) | row | _as_lived(lab, mix, among) for mix, row in ahead.items()]
    return pd.DataFrame(rows, list(ahead))


def of_mixes(lab: Lab) -> pd.DataFrame:
    """Each mix's own record, and its outlook's bad_year, year_low, year_high and expected_return."""
    return measured_among(lab, ())


def compared(lab: Lab) -> pd.DataFrame:
    """`of_mixes`, with the user's mixes on the dates and at the frequency that they all have."""
    return measured_among(lab, basis.compared(lab))


@remembered
def poor_years(lab: Lab) -> pd.DataFrame:
    """A row per mix: the return that 1 year in 5, in 10 and in 50 falls below."""
    levels = tuple(POOR_YEARS.values())
    rows = {mix: list(outlook.year_outcomes(lab, mix, levels)) for mix in record.mixes(lab)}
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(POOR_YEARS))


@remembered
def of_all(lab: Lab) -> pd.DataFrame:
    """A row for each mix, then for each asset."""
    return pd.concat([of_mixes(lab), of_assets(lab)]) if record.mixes(lab) else of_assets(lab)


@remembered
def subjects(lab: Lab) -> list[str]:
    """The mixes and assets that have a σ."""
    table = of_all(lab)
    return list(table.index[table["n"] >= 2])


@remembered
def measured(lab: Lab) -> list[str]:
    """The assets that have a σ, the largest holdings first."""
    mixes = record.mixes(lab)
    assets = [name for name in subjects(lab) if name not in mixes]
    return record.leading(lab, assets, len(assets))


def sigma(lab: Lab, name: str, among: Names = ()) -> float:
    """A mix's or an asset's, a year."""
    return float(annual_sigma(record.series(lab, name, among).std(), record.of(lab, name, among).pace))


@remembered
def interval(lab: Lab, name: str, among: Names = ()) -> tuple[float, float]:
    """Where the true annual σ lies, with 95% confidence."""
    low, high = core.sigma_interval(record.series(lab, name, among))
    pace = record.of(lab, name, among).pace
    return annual_sigma(low, pace), annual_sigma(high, pace)


@remembered
def sigma_gap(lab: Lab, mix: str) -> tuple[float, bool] | None:
    """This mix's σ over the first mix's, and whether chance can explain the gap. None if that cannot be said."""
    among = basis.compared(lab)
    if mix in record.unlike_first(lab, among):
        return None
    gap = compare_sigmas(record.series(lab, lab.study.first, among), record.series(lab, mix, among))
    return (gap.ratio, not gap.distinct) if gap.high < float("inf") else None


def charted(lab: Lab) -> Basis:
    """The assets of the risk-return scatter, all on the same dates."""
    if record.mixes(lab):
        return record.assets(lab)
    return window.of_assets(lab, tuple(measured(lab)[: record.MOST_CHARTED]))


@remembered
def points(lab: Lab) -> pd.DataFrame:
    """σ and the average a year, and whether they are partly estimated: the comparable mixes, then the assets."""
    assets, rows = charted(lab), {}
    among = basis.compared(lab) if record.mixes(lab) else ()
    for mix in [mix for mix in record.mixes(lab) if mix not in record.unlike_first(lab, among)]:
        row, behind = _at_targets(lab, mix, among), record.of(lab, mix, among)
        rows[mix] = row["sigma_annual"], _as_lived(lab, mix, among)["average"], behind.is_estimate.to_numpy().any()
    for name in record.leading(lab, assets.returns.columns.drop(CASH, errors="ignore")):
        returns, is_estimated = assets.returns[name].to_numpy(), assets.is_estimate[name].any()
        average = compounded(returns.mean(), assets.pace)
        rows[name] = annual_sigma(returns.std(ddof=1), assets.pace), average, is_estimated
    return pd.DataFrame.from_dict(rows, orient="index", columns=["sigma", "mean", "estimated"])
