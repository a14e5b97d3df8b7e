"""How often Yahoo's faults are mended when planted in real prices, and whether sound prices are left alone.

python -m benchmarks.repairs [prices.csv]
"""

import sys
from collections import Counter

import numpy as np
import pandas as pd

from data.market.price_cache import Quotes
from data.market.repairs import repair
from tests.yahoo_faults import scaled, with_payout, with_split
from tests.yahoo_standin import Listing

TRIALS = 50  # for each series and case
# Each takes a sound listing and some consecutive days.
CASES = {
    "Missed split, 2 for 1": lambda one, days: with_split(one, days[1], 2, unadjusted=(None, days[0])),
    "Missed split, 3 for 2": lambda one, days: with_split(one, days[1], 1.5, unadjusted=(None, days[0])),
    "Split on the wrong dates, 1 for 10": lambda one, days: with_split(
        one, days[9], 0.1, unadjusted=days[[0, 3]].tolist()
    ),
    "Pounds for pence, 10 days": lambda one, days: scaled(one, days[0], days[9], 0.01),
    "Spike of 32%, 1 day": lambda one, days: scaled(one, days[0], days[0], 1.32),
    "Gain of 8% counted twice": lambda one, days: with_payout(one, days[0], 0.01, 0.08, counted_twice=True),
    "Sound: split, 2 for 1": lambda one, days: with_split(one, days[0], 2),
    "Sound: split, 11 for 10": lambda one, days: with_split(one, days[0], 1.1),
    "Sound: dividend of 4%, gain of 3%": lambda one, days: with_payout(one, days[0], 0.04, 0.03, counted_twice=False),
}


def outcome(listing, truth):
    events = {"dividend": listing.dividends, "gain": listing.gains, "split": listing.splits}
    columns = {name: pd.Series(amounts, listing.prices.index, dtype=float) for name, amounts in events.items()}
    bars = pd.DataFrame({"adjusted": listing.prices, "close": listing.closes, "volume": 0.0, **columns}).fillna(0)
    repaired = repair(Quotes("X", bars, "USD", "UTC", listing.instrument, "", 0, 0), "X")
    errors = np.log(repaired.prices / truth).diff().dropna()
    # A spike's own day cannot be recovered, so it counts as right if the price is back near the truth.
    limit = 0.1 if any(remedy.fault == "spike" for remedy in repaired.remedies) else 1e-6
    if errors.abs().max() < limit:
        return "right"
    return "warned" if any(remedy.action == "mend" for remedy in repaired.remedies) else "wrong"


def main(path="data/samples/us_stocks_daily.csv"):
    table, random = pd.read_csv(path, index_col=0, parse_dates=True), np.random.default_rng(0)
    print("| Case | Right | Warned | Wrong |\n| --- | --- | --- | --- |")
    for case, plant in CASES.items():
        counts = Counter()
        for name in table:
            prices = table[name].dropna()
            for row in random.integers(20, len(prices) - 30, TRIALS):
                counts[outcome(plant(Listing(prices, closes=prices), prices.index[row : row + 10]), prices)] += 1
        print(f"| {case} | {counts['right']} | {counts['warned']} | {counts['wrong']} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
