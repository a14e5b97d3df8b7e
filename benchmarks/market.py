"""How well crises and a year's outcomes hold on the fetched market: python -m benchmarks.market PRICES.csv

The file has daily prices from 2005 or earlier, with a column per fund. Fetch the market once, in the app, first.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

import sigmalab
from core.stress.crises import CRISES
from data import History, Market
from data.market.fetching_market import cached_market
from sigmalab.analysis import replays

REPLAYED = [crisis for crisis in CRISES if crisis.name.endswith(("2008", "2020", "2022"))]
FEWEST_YEARS = 3


def alone(prices: pd.Series, market: Market, share: float = 1.0) -> sigmalab.Analysis:
    """The rest of the money is in Treasuries."""
    history = History(prices.dropna().pct_change().iloc[1:].to_frame("Fund"), 252, "prices")
    return sigmalab.analyse(history, {"Mix": {"Fund": share, "US Treasuries": 1 - share}}, market=market)


def crises(prices: pd.DataFrame, market: Market, months: int) -> None:
    """Each fund is cut to its last months, and its replays are set against what it really did."""
    errors, are_inside = [], []
    for _, fund in prices.items():
        lab = alone(fund[prices.index[-1] - pd.DateOffset(months=months) :], market)._lab
        for crisis in REPLAYED:
            peak, trough = fund.asof(pd.DatetimeIndex(crisis.days))
            if not np.isnan(peak):
                episode = replays.episodes(lab)[crisis.name]
                errors.append(abs(episode.replays["Mix"].change - (trough / peak - 1)))
                are_inside.append(errors[-1] <= replays.likely_miss(lab, episode, "Mix"))
    middle, high = 100 * np.quantile(errors, [0.5, 0.9])
    print(f"| {months} months | {middle:.1f}, {high:.1f} | {np.mean(are_inside):.0%} |")


def years(prices: pd.DataFrame, market: Market, share: float) -> None:
    """From the end of each June and December, with the prices and yields known then, against the year that followed."""
    treasuries, rows = (1 + market.daily()["US Treasuries"]).cumprod(), []
    year = pd.DateOffset(years=1)
    for day in pd.date_range("2007-12-31", prices.index[-1] - year, freq="6ME"):
        then = replace(market, funds=market.funds[:day].dropna(axis=1, how="all"), yields=market.yields[:day])
        for _, fund in prices.loc[:, prices[: day - FEWEST_YEARS * year].notna().any()].items():
            stated = alone(fund[:day], then, share).figures.loc["Mix"]
            own, rest = (one.asof(day + year) / one.asof(day) - 1 for one in (fund, treasuries))
            came = share * own + (1 - share) * rest
            rows.append([came < stated["bad_year"], not stated["year_low"] <= came <= stated["year_high"]])
    below, outside = np.mean(rows, axis=0)
    print(f"| {share:.0%} in the fund | {len(rows)} | {below:.1%} | {outside:.1%} |")


if __name__ == "__main__":
    fetched = cached_market()
    if not (sys.argv[1:] and fetched.is_fetched):
        sys.exit(__doc__)
    table = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True)
    print("| History left | Error | Inside the range |")
    for left in (42, 7):
        crises(table, fetched, left)
    print("\n| Mix | Years | Below the bad year | Outside the range |")
    for in_fund in (1.0, 0.6):
        years(table, fetched, in_fund)
