"""How risky is it? The headline figures of each mix and asset, and how sure they are."""

import numpy as np
import pandas as pd

import core
from core.statistics.figures import annual_sigma, worst_run
from core.statistics.interval import compare_sigmas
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
def _as_lived(lab: Lab, mix: str) -> dict[str, float]:
    lived = record.history(lab, mix)
    found = core.summary(lived, lab.study.frequency, elapsed=window.is_priced(lab))
    return {
        "cagr": found["cagr"].item(),
        "max_drawdown": found["max_drawdown"].item(),
        "sigma_drifting": found["sigma_annual"].item(),
        "worst_year": worst_run(lived, window.whole_pace(lab, record.dates(lab))),
    }


@remembered
def of_mixes(lab: Lab) -> pd.DataFrame:
    """The record, and the outlook's bad_year, year_low, year_high and expected_return."""
    recorded, ahead = _summary(lab, record.targets(lab)), outlook.of_mixes(lab)
    keys, values = [*recorded.columns, *ahead.columns], np.hstack([recorded.to_numpy(), ahead.to_numpy()])
    rows = {mix: dict(zip(keys, row, strict=True)) for mix, row in zip(recorded.index, values, strict=True)}
    return pd.DataFrame([row | _as_lived(lab, mix) | {"n": int(row["n"])} for mix, row in rows.items()], recorded.index)


def of_weights(lab: Lab, blends: pd.DataFrame) -> pd.DataFrame:
    """A row of sigma_annual and bad_year, as `of_mixes` has them, for each column of weights on series held."""
    returns = blends.to_numpy().T @ record.returns_of(lab, blends.index).to_numpy().T
    sigmas = annual_sigma(returns.std(axis=1, ddof=1), record.pace(lab))
    return pd.DataFrame({"sigma_annual": sigmas, "bad_year": outlook.bad_years(lab, blends)}, blends.columns)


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


@remembered
def interval(lab: Lab, name: str) -> tuple[float, float]:
    """Where the true annual σ lies, with 95% confidence."""
    low, high = core.sigma_interval(record.series(lab, name))
    return annual_sigma(low, record.pace(lab, name)), annual_sigma(high, record.pace(lab, name))


@remembered
def sigma_gap(lab: Lab, mix: str) -> tuple[float, bool] | None:
    """This mix's σ over the first mix's, and whether chance can explain the gap. None if that cannot be said."""
    found = compare_sigmas(record.series(lab, lab.study.first), record.series(lab, mix))
    return (found.ratio, not found.distinct) if found.high < float("inf") else None


@remembered
def charted(lab: Lab) -> pd.DataFrame:
    """The returns behind the risk-return scatter, all on the same dates: the mixes, then the leading assets."""
    if not record.mixes(lab):
        return window.share_dates(lab, measured(lab)[: record.MOST_CHARTED])
    return pd.concat([record.targets(lab), record.returns_of(lab, _charted_assets(lab))], axis=1)


@remembered
def _charted_assets(lab: Lab) -> list[str]:
    return record.leading(lab, (name for name in record.choices(lab, record.shared(lab)) if name != CASH))


@remembered
def points(lab: Lab) -> pd.DataFrame:
    """Their σ and average a year, and whether they are partly estimated."""
    returns = charted(lab)
    periods = window.pace(lab, returns.index)
    spots = pd.DataFrame({"sigma": annual_sigma(returns.std(), periods), "mean": returns.mean() * periods})
    return spots.assign(estimated=record.partly_estimated(lab, spots.index) if record.mixes(lab) else False)
