"""Beta, alpha and R² against the stock market, for mixes and assets alike."""

import pandas as pd

import core
from core import calendars

from . import record
from .basis import market, window
from .basis.views import whole_class
from .lab import Lab, remembered


def stock_market(lab: Lab) -> str:
    return "US stocks" if lab.study.currency == "USD" else "World stocks"


def periods_for(own_periods: int) -> int:
    """Months, unless the returns are slower."""
    return min(own_periods, 12)


def beside_stocks(lab: Lab, returns: pd.DataFrame, own_periods: int) -> tuple[pd.DataFrame, pd.Series]:
    """These returns and the stock market's, on the same rows."""
    name, periods = stock_market(lab), periods_for(own_periods)
    stocks = whole_class(market.of(lab), name).returns[[name]]
    ends = market.period_ends(stocks.index[0], stocks.index[-1], periods)
    if own_periods > periods:
        returns = calendars.compounded_onto(returns, ends)
    else:
        labels = calendars.as_index(calendars.period_ends(calendars.as_days(returns.index), periods))
        returns = returns.set_axis(labels)[~labels.duplicated()].reindex(ends)
    return returns, calendars.compounded_onto(stocks, ends)[name]


def _lines(lab: Lab, returns: pd.DataFrame, own_periods: int) -> pd.DataFrame:
    """Cash counts at its average rate, so that a beta is the plain slope of one return on the other."""
    (returns, stocks), periods = beside_stocks(lab, returns, own_periods), periods_for(own_periods)
    cash, lines = market.cash(lab, stocks.index, periods).to_numpy(), []
    for rows, columns in calendars.shared_calendars(returns.where(stocks.notna(), axis=0).to_numpy()):
        rate = (1 + cash[rows].mean()) ** periods - 1 if len(rows) else 0.0
        lines.append(core.capm(returns.iloc[:, columns], stocks, periods, risk_free=rate))
    return pd.concat(lines)


@remembered
def of_assets(lab: Lab) -> pd.DataFrame:
    """A row of `core.capm` for each asset. The data must have a calendar."""
    return _lines(lab, window.returns(lab), lab.study.frequency)


@remembered
def of_mix(lab: Lab, mix: str) -> pd.DataFrame:
    """Its one row: as rebalanced, after any fee."""
    return _lines(lab, record.lived(lab, mix).to_frame(mix), record.of(lab, mix).periods_per_year)


def of_all(lab: Lab) -> pd.DataFrame:
    return pd.concat([*(of_mix(lab, mix) for mix in record.mixes(lab)), of_assets(lab)])
