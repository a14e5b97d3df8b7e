"""σ through time, its forecast, and the checks on both. Everything here is per year."""

from collections.abc import Callable, Hashable
from dataclasses import replace

import pandas as pd

import core
from core import forecast, rolling
from core.charts.base import Chart
from core.charts.lines import lines
from core.crises import Stretch, covered_crises
from core.garch import garch_sigma
from core.statistics import annual_sigma, recency_weights
from core.var_forecast import VarBacktest, backtest_value_at_risk

from . import words
from .analysis import Analysis
from .measures import Paired

EWMA, GARCH = "EWMA", "GJR-GARCH"
VAR_METHODS = {"filtered": "Filtered history", "normal": "Bell curve", "historical": "Plain history"}


def _inputs(analysis: Analysis, name: str) -> Hashable:
    return analysis.mix_key if name in analysis.mixes else None


def windows(analysis: Analysis, count: int) -> list[int]:
    if found := rolling.usual_windows(analysis.periods_per_year, count):
        return found
    raise ValueError(f"A rolling figure needs at least 3 returns, and there are {count}. Widen the dates.")


def usual_window(analysis: Analysis, choices: list[int]) -> int:
    """The choice nearest a quarter of days, half a year of weeks, or three years or more of slower data."""
    wanted = {365: 91, 252: 63, 52: 26, 12: 36, 4: 12}.get(analysis.periods_per_year, 10)
    return min(choices, key=lambda window: abs(window - wanted))


def window_name(analysis: Analysis, window: int) -> str:
    return words.count(window, analysis.window.period)


def rolling_sigmas(analysis: Analysis, names: list[str], window: int) -> pd.DataFrame:
    """A column for each name that has enough returns."""
    sigmas = pd.DataFrame({name: core.rolling_sigma(analysis.series(name), window) for name in names}).sort_index()
    return annual_sigma(sigmas.dropna(axis=1, how="all"), analysis.periods_per_year)


def estimates(analysis: Analysis, name: str, chosen: list[int]) -> pd.DataFrame:
    """One subject's σ by several windows and by EWMA."""
    returns, periods = analysis.series(name), analysis.periods_per_year
    found = {window_name(analysis, window): core.rolling_sigma(returns, window) for window in chosen}
    found[EWMA] = rolling.ewma_sigma(returns, periods)
    return annual_sigma(pd.DataFrame(found).dropna(axis=1, how="all"), periods)


def garch(analysis: Analysis, name: str) -> pd.Series:
    sigmas = analysis.window.remember(
        ("garch", name), _inputs(analysis, name), lambda: garch_sigma(analysis.series(name))
    )
    return annual_sigma(sigmas, analysis.periods_per_year)


def cone(analysis: Analysis, name: str) -> pd.DataFrame:
    returns = analysis.series(name)
    return annual_sigma(rolling.volatility_cone(returns, windows(analysis, len(returns))), analysis.periods_per_year)


def risk_shares(analysis: Analysis, mix: str, window: int, most: int = 6) -> pd.DataFrame:
    """The rolling shares of the holdings that carry the most risk."""
    shares = rolling.rolling_risk_shares(analysis.shared, analysis.weights[mix], window).dropna()
    if shares.empty:
        raise ValueError(f"Shares of risk need {window_name(analysis, window)} in which the {mix} mix moves.")
    return shares[analysis.sources(mix).table.index[:most]]


def crisis_bands(analysis: Analysis, index: pd.Index) -> list[Stretch]:
    """The crises, cut to the dates that a chart shows."""
    history = analysis.study.history
    return [
        replace(crisis, first=max(crisis.first, index[0]), last=min(crisis.last, index[-1]))
        for crisis in analysis.window.remember(
            "crises", None, lambda: covered_crises(history.returns.index, history.periods_per_year)
        )
        if crisis.last > index[0] and crisis.first < index[-1] and not crisis.too_short
    ]


def rolling_chart(analysis: Analysis, sigmas: pd.DataFrame) -> Chart:
    levels = dict(analysis.figures.loc[sigmas.columns, "sigma_annual"])
    bands = crisis_bands(analysis, sigmas.dropna(how="all").index)
    return lines(sigmas, analysis.look.colours(sigmas), "σ a year", levels=levels, shaded=bands, height=400)


def horizons(periods_per_year: int) -> dict[str, int]:
    """Those of a month, a quarter and a year that hold at least one period."""
    parts = {"month": 12, "quarter": 4, "year": 1}
    return {name: round(periods_per_year / part) for name, part in parts.items() if periods_per_year >= part}


def outlook(analysis: Analysis, name: str) -> tuple[dict[str, float], forecast.Forecast]:
    """The forecast σ by horizon, and how it was made."""
    periods, ahead = analysis.periods_per_year, horizons(analysis.periods_per_year)
    found = analysis.window.remember(
        ("forecast", name),
        _inputs(analysis, name),
        lambda: forecast.forecast(analysis.series(name), list(ahead.values()), periods_per_year=periods),
    )
    return {label: annual_sigma(found.sigmas[horizon], periods) for label, horizon in ahead.items()}, found


def forecast_figures(analysis: Analysis, names: list[str]) -> list[Paired]:
    sigmas = {name: outlook(analysis, name)[0] for name in names}
    meaning = "The σ expected over this stretch, stated per year so that the stretches compare."
    return [
        Paired(f"σ a year, next {ahead}", meaning, {name: words.percent(sigmas[name][ahead]) for name in names})
        for ahead in horizons(analysis.periods_per_year)
    ]


def scores(analysis: Analysis, name: str, horizon: int, progress: Callable[[float], object]) -> forecast.Scorecard:
    periods = analysis.periods_per_year
    return analysis.window.remember(
        ("scorecard", name, horizon),
        _inputs(analysis, name),
        lambda: forecast.scorecard(analysis.series(name), horizon, periods_per_year=periods, progress=progress),
    )


def var_check(analysis: Analysis, name: str, level: float) -> VarBacktest:
    return analysis.window.remember(
        ("var", name, level),
        _inputs(analysis, name),
        lambda: backtest_value_at_risk(analysis.series(name), level, periods_per_year=analysis.periods_per_year),
    )


def var_verdict(row: pd.Series) -> str:
    if row["p_value"] >= 0.05:
        return "In line"
    return "Too many breaches" if row["seen"] > row["expected"] else "Too cautious"


def row_labels(index: pd.Index) -> list[str]:
    """The keys of `Study.observation_weights`."""
    return list(index.astype(str))


def observation_weights(analysis: Analysis, name: str, *, own: bool) -> pd.Series:
    """The weight of each return in the weighted σ: the user's own, or halving with age."""
    study, index = analysis.study, analysis.series(name).index
    if own:
        return pd.Series([study.observation_weights.get(label, 1.0) for label in row_labels(index)], index)
    return pd.Series(recency_weights(len(index), study.half_life * study.frequency), index)


def weighted(analysis: Analysis, name: str, *, own: bool) -> float:
    weights = observation_weights(analysis, name, own=own)
    if (weights > 0).sum() < 2:
        raise ValueError("A weighted σ needs at least 2 returns with a weight above 0.")
    return float(annual_sigma(core.weighted_sigma(analysis.series(name), weights), analysis.periods_per_year))
