"""The European Central Bank's daily exchange rates, from 1999."""

from functools import cache
from pathlib import Path

import pandas as pd


def currencies() -> list[str]:
    """The ISO codes that have rates."""
    return sorted(_per_euro().columns)


def exchange_rates(base: str, quote: str) -> pd.Series:
    """Units of `quote` per unit of `base`, on the days that have both. Empty if either is unknown.

    Codes are matched exactly, so that pence (GBp) are never taken for pounds.
    """
    rates = _per_euro().reindex(columns=list({base, quote}))
    return (rates[quote] / rates[base]).dropna().rename(f"{base}{quote}")


@cache
def _per_euro() -> pd.DataFrame:
    file = Path(__file__).with_name("euro_rates.csv.xz")
    return pd.read_csv(file, index_col="Date", parse_dates=True).assign(EUR=1.0)
