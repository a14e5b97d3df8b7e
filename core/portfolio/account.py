"""The returns of an account that money goes into and out of."""

import numpy as np
import pandas as pd

from ..checks import NOISE
from .saving import money_weighted

_NEXT_TO_NOTHING = 1e-3  # of the largest value so far: what is left of an emptied account has no return worth the name


def time_weighted(values: pd.Series, paid_in: pd.Series, at_the_close: pd.Series) -> pd.Series:
    """Each day's return. `paid_in` comes before the day's move; withdrawals, and shares moved, come `at_the_close`.

    So neither a large deposit nor a large withdrawal can magnify a day. NaN on a day with nothing in the account.
    """
    at_work = values.shift(fill_value=0.0) + paid_in
    returns = (values - at_the_close) / at_work.where(at_work > _NEXT_TO_NOTHING * values.cummax() + NOISE) - 1
    return returns.clip(lower=-1.0)


def yearly_money_weighted(flows: pd.Series, end_value: float) -> float:
    """From the money paid in (+) and taken out (−) by date, and the value on the last of those dates."""
    years = (flows.index - flows.index[0]).days.to_numpy() / 365
    return money_weighted(np.append(flows, -end_value), np.append(years, years[-1]))


def with_the_same_flows(levels: pd.Series, paid_in: pd.Series, at_the_close: pd.Series) -> pd.Series:
    """The value, had each sum bought or sold an investment with these levels. It is negative if that ran out."""
    return (paid_in / levels.shift(fill_value=levels.iloc[0]) + at_the_close / levels).cumsum() * levels
