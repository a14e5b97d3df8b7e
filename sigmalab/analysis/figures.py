"""How risky is it? The headline figures of each mix and asset, and how sure they are."""

import pandas as pd

import core
from core.interval import compare_sigmas
from core.statistics import annual_sigma, worst_run
from data import CASH

from . import markets, outlook, record, window
from .lab import Lab, remembered


def _summary(lab: Lab, returns: pd.DataFrame) -> pd.DataFrame:
    safe = window.cash(lab, returns.index) if markets.uses_bills(lab) else markets.fixed_rate(lab)
    return core.summary(returns, lab.study.frequency, risk_free=safe, elapsed=window.is_priced(lab))


@remembered
def of_assets(lab: Lab) -> pd.DataFrame:
    """The record of each asset's own returns."""
    return _summary(lab, window.returns(lab))


@remembered
def of_mixes(lab: Lab) -> pd.DataFrame:
    """The record, and the outlook's bad_year, year_low, year_high and expected_return."""
    histories = record.histories(lab)
    year = window.whole_pace(lab, histories.index)
    lived = core.summary(histories, lab.study.frequency, elapsed=window.is_priced(lab))
    recorded = _summary(lab, record.targets(lab)).assign(
        cagr=lived["cagr"],
        max_drawdown=lived["max_drawdown"],
        sigma_drifting=lived["sigma_annual"],
        worst_year=[worst_run(returns, year) for _, returns in histories.items()],
    )
    return pd.concat([recorded, outlook.of_mixes(lab)], axis=1)


def of_weights(lab: Lab, blends: pd.DataFrame) -> pd.DataFrame:
    """A row of sigma_annual and bad_year, as `of_mixes` has them, for each column of weights on series held."""
    sigmas = annual_sigma((record.shared(lab)[blends.index] @ blends).std(), record.pace(lab))
    behind, means = outlook.past(lab), outlook.means(lab)
    bad_years = [outlook.bad_year_of(lab, outlook.blend(behind, means, held), behind) for _, held in blends.items()]
    return pd.DataFrame({"sigma_annual": sigmas, "bad_year": bad_years})


@remembered
def of_all(lab: Lab) -> pd.DataFrame:
    """A row for each mix, then for each asset."""
    return pd.concat([of_mixes(lab), of_assets(lab)]) if record.mixes(lab) else of_assets(lab)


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
    return annual_sigma(low, record.pace(lab, name)), annual_sigma(high, record.pace(lab, name))


@remembered
def sigma_gap(lab: Lab, mix: str) -> tuple[float, bool] | None:
    """This mix's σ over the first mix's, and whether chance can explain the gap. None if that cannot be said."""
    found = compare_sigmas(record.targets(lab)[lab.study.first], record.targets(lab)[mix])
    return (found.ratio, not found.distinct) if found.high < float("inf") else None


@remembered
def charted(lab: Lab) -> pd.DataFrame:
    """The returns behind the risk-return scatter, all on the same dates: the mixes, then the leading assets."""
    if not record.mixes(lab):
        return window.share_dates(lab, measured(lab)[: record.MOST_CHARTED])
    assets = record.leading(lab, (name for name in record.choices(lab, record.shared(lab)) if name != CASH))
    return pd.concat([record.targets(lab), record.shared(lab)[assets]], axis=1)


def points(lab: Lab) -> pd.DataFrame:
    """Their σ and average a year, and whether they are partly estimated."""
    returns = charted(lab)
    periods = window.pace(lab, returns.index)
    spots = pd.DataFrame({"sigma": annual_sigma(returns.std(), periods), "mean": returns.mean() * periods})
    return spots.assign(estimated=record.partly_estimated(lab, spots.index) if record.mixes(lab) else False)
