"""A fund that gives a multiple of each day's return, and what that does to its growth."""

import numpy as np
import pandas as pd

FEE, SPREAD = 0.0095, 0.005  # a year: about what such funds charge, and pay over bills on what they borrow


def cost(multiple: float) -> float:
    """A year, beside the interest. A short fund pays the spread on the shares that it borrows."""
    return FEE + SPREAD * max(multiple - 1, -multiple, 0.0)


def levered(returns: pd.Series, multiple: float, bill_rates: pd.Series) -> pd.Series:
    """From daily returns. `bill_rates` are a year's, by date; they and the costs run over weekends too."""
    known = returns.dropna()
    years = known.index.to_series().diff().dt.days.fillna(1) / 365
    rates = bill_rates.reindex(known.index, method="ffill").fillna(bill_rates.iloc[0])
    carry = ((1 - multiple) * np.log1p(rates) - cost(multiple)) * years
    return (multiple * known + carry).clip(lower=-0.9999).reindex(returns.index)
