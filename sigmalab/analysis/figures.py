"""How risky is it? The headline figures of each mix and asset, and how sure they are."""

import pandas as pd

import core
from core.distribution import bad_year, year_quantile
from core.interval import compare_sigmas
from core.statistics import annual_sigma, worst_run

from . import record, window
from .lab import Lab, remembered

RANGE_LEVELS = (0.025, 0.975)  # 19 years in 20


def _summary(lab: Lab, returns: pd.DataFrame) -> pd.DataFrame:
    """core.summary, with a year's outcomes as returns: bad_year, year_low and year_high."""
    periods = lab.study.frequency
    table = core.summary(returns, periods, risk_free=lab.study.assumptions.risk_free)
    moments = table["mean"].to_numpy(), table["sigma"].to_numpy(), periods
    low, high = (year_quantile(*moments, level) for level in RANGE_LEVELS)
    return table.assign(bad_year=bad_year(*moments), year_low=low, year_high=high)


@remembered
def of_assets(lab: Lab) -> pd.DataFrame:
    return _summary(lab, window.returns(lab))


@remembered
def of_mixes(lab: Lab) -> pd.DataFrame:
    histories, periods = record.histories(lab), lab.study.frequency
    lived = core.summary(histories, periods)
    return _summary(lab, record.targets(lab)).assign(
        cagr=lived["cagr"],
        max_drawdown=lived["max_drawdown"],
        sigma_drifting=lived["sigma_annual"],
        worst_year=[worst_run(returns, periods) for _, returns in histories.items()],
    )


@remembered
def of_all(lab: Lab) -> pd.DataFrame:
    """A row for each mix, then for each asset."""
    return pd.concat([of_mixes(lab), of_assets(lab)], join="inner") if record.mixes(lab) else of_assets(lab)


def subjects(lab: Lab) -> list[str]:
    """The mixes and assets that have a σ."""
    table = of_all(lab)
    return list(table.index[table["n"] >= 2])


def measured(lab: Lab) -> list[str]:
    """The assets that have a σ, the largest holdings first."""
    mixes = record.mixes(lab)
    assets = [name for name in subjects(lab) if name not in mixes]
    return record.leading(lab, assets, len(assets))


@remembered
def interval(lab: Lab, name: str) -> tuple[float, float]:
    """Where the true annual σ lies, with 95% confidence."""
    low, high = core.sigma_interval(record.series(lab, name))
    return annual_sigma(low, lab.study.frequency), annual_sigma(high, lab.study.frequency)


@remembered
def sigma_gap(lab: Lab, mix: str) -> tuple[float, bool] | None:
    """This mix's σ over the first mix's, and whether chance can explain the gap. None if that cannot be said."""
    found = compare_sigmas(record.targets(lab)[lab.study.first], record.targets(lab)[mix])
    return (found.ratio, not found.distinct) if found.high < float("inf") else None


def points(lab: Lab) -> pd.DataFrame:
    """The mixes and leading assets for the risk-return scatter."""
    names = [*record.mixes(lab), *measured(lab)[: record.MOST_CHARTED]]
    spots = of_all(lab).loc[names, ["sigma_annual", "mean_annual"]].set_axis(["sigma", "mean"], axis=1)
    return spots.join(pd.DataFrame([interval(lab, name) for name in names], names, ["low", "high"]))
