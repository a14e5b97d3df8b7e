"""What did the account really do? Its value, its two returns, and the same money in the benchmark."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.portfolio.account import with_the_same_flows, yearly_money_weighted
from core.statistics import drawdown
from data import InputError

from . import basis, outlook, record
from .lab import Lab, remembered

_SLACK = pd.Timedelta(days=7)


@dataclass(frozen=True)
class Lived:
    """Returns are a year's, unless it is shorter than one."""

    values: pd.Series
    paid_in: pd.Series  # by then, net
    time_weighted: float
    money_weighted: float
    deepest_fall: float

    @property
    def years(self) -> float:
        return float((self.values.index[-1] - self.values.index[0]).days / 365)


def _lived(values: pd.Series, days: pd.DataFrame, returns: pd.Series) -> Lived:
    flows, years = days["paid_in"] + days["at_the_close"], (values.index[-1] - values.index[0]).days / 365
    growth = float((1 + returns).prod()) ** (1 / max(years * returns[1:].notna().mean(), 1.0)) - 1
    rate = yearly_money_weighted(flows, values.iloc[-1])
    fall = drawdown(returns.dropna()).min() if returns.count() else math.nan
    return Lived(values, flows.cumsum(), growth, (1 + rate) ** min(years, 1.0) - 1, fall)


@remembered
def own(lab: Lab) -> Lived:
    account = lab.study.account
    assert account
    return _lived(account.days["value"], account.days, account.returns)


@remembered
def in_the_benchmark(lab: Lab) -> Lived:
    """Raises an InputError if it does not have the account's dates. Between month ends it moves evenly."""
    account, name = lab.study.account, lab.study.benchmark
    if account is None or name not in record.shares(lab) or account.currency != lab.study.currency:
        raise InputError("There is no benchmark in the account's currency.")
    behind, days = basis.replayable(lab, name)[0], account.days
    levels = behind.from_start((1 + outlook.rebalanced(lab, name, behind)).cumprod(), 1.0)
    if levels.index[0] > days.index[0] + _SLACK or levels.index[-1] < days.index[-1] - _SLACK:
        raise InputError(f"{name} has no returns for some of these dates. Fetch the market to compare with it.")
    logs = np.interp(days.index.to_julian_date(), levels.index.to_julian_date(), np.log(levels))
    on_its_days = pd.Series(np.exp(logs), days.index)
    values = with_the_same_flows(on_its_days, days["paid_in"], days["at_the_close"])
    return _lived(values, days, on_its_days.pct_change().where(account.returns.notna()))
