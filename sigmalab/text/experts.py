"""The one table that has every figure."""

from dataclasses import replace

import pandas as pd

from data.wording import frequency_name

from ..analysis import Lab, backtest, beta, figures, record
from ..analysis.basis import market
from . import basis
from .backtest import betas
from .measures import MEASURES, Measure
from .phrases import period

_OF_ALL = ["sigma_annual", "cagr", "average", "max_drawdown", "sharpe", "sortino", "mean", "sigma", "variance", "cv"]
_OF_ALL += ["downside_deviation", "n"]
_ODDS = {"year_in_5": 5, "year_in_10": 10, "bad_year": 20, "year_low": 40, "year_in_50": 50}
_OF_THE_LINE = ("alpha", "r_squared")
_AGAINST = ("tracking_error", "up_capture", "down_capture")


def measures(lab: Lab) -> dict[str, Measure]:
    of_mixes = {key: replace(MEASURES[key], undefined="") for key in ("sigma_drifting", "worst_year")}
    of_mixes |= {
        key: Measure(
            f"Worst year in {years}", "percent", f"Next year has 1 chance in {years} of being worse.", digits=1
        )
        for key, years in _ODDS.items()
    }
    of_mixes["year_high"] = Measure(
        "Best year in 40", "percent", "Next year has 1 chance in 40 of being better.", "", 1
    )
    of_all, slopes = {key: MEASURES[key] for key in _OF_ALL}, betas(lab)
    if market.has_calendar(lab):
        of_all |= {"beta_to_stocks": slopes.pop("beta_to_stocks")} | {key: MEASURES[key] for key in _OF_THE_LINE}
    of_mixes |= slopes | {key: MEASURES[key] for key in _AGAINST if record.benchmark(lab)}
    return of_all | (of_mixes if record.mixes(lab) else {})


def table(lab: Lab) -> pd.DataFrame:
    """A row for each mix, then for each asset, and a column for each of `measures`."""
    mixes = record.mixes(lab)
    against = pd.DataFrame([backtest.relative(lab, mix, False) for mix in mixes], mixes)
    joined = figures.of_all(lab).join([figures.poor_years(lab), against])
    if market.has_calendar(lab):
        joined = joined.join(beta.of_all(lab).rename(columns={"beta": "beta_to_stocks"}))
    return joined[list(measures(lab))].rename(basis.qualified(lab))


def key(lab: Lab) -> str:
    own = f"Mean, variance, CV and downside are per {period(lab)}, and an asset's are from its own returns."
    if not market.has_calendar(lab):
        return f"{own} The columns after n are for mixes."
    stocks, returns = beta.stock_market(lab), frequency_name(beta.periods_for(lab.study.frequency))
    return (
        f"{own} Alpha and R² go with the beta to {stocks}: all three are from {returns} returns against that market, "
        "with cash at its average rate. The columns after R² are for mixes."
    )
