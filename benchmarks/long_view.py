"""How well young holdings are estimated, and how often a year's outcomes hold.

    python -m benchmarks.long_view [PRICES.csv]

It runs on the samples, or on a file of daily prices with a column per fund.
"""

import sys
import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

import core
from core.statistics import drawdown
from core.statistics.distribution import year_quantile
from data import reference
from tests.samples import market, returns_of

from .timing import Row

MIXES, SEED = 300, 2026
LEVELS = np.array([0.025, 0.05, 0.975])


def by_month(days: pd.DataFrame) -> pd.DataFrame:
    return ((1 + days).resample("ME").prod(min_count=15) - 1).dropna(how="all")


def estimation(name: str, table: pd.DataFrame, periods: int) -> None:
    """Mixes of eight, with three holdings and 35% of the money cut to their last three years."""
    rng, markets, errors = np.random.default_rng(SEED), reference.monthly(), []
    table = table.dropna()
    for _ in range(MIXES):
        truth = table.iloc[:, rng.permutation(table.shape[1])[:8]]
        weights = np.append(0.65 * rng.dirichlet([3] * 5), 0.35 * rng.dirichlet([3] * 3))
        cut = truth.copy()
        cut.iloc[: -3 * periods, 5:] = np.nan
        # A class that is cut short must not be found whole among the references.
        extended = core.extend_history(cut, markets.drop(columns=truth.columns[5:], errors="ignore"))
        real, *found = (returns @ weights for returns in (truth, extended, cut.dropna()))
        errors.append([[mix.std() / real.std() - 1, drawdown(mix).min() - drawdown(real).min()] for mix in found])
    middle, high = 100 * np.quantile(np.abs(errors), [0.5, 0.9], axis=0)
    cells = [f"{middle[way, 0]:.1f}%, {high[way, 0]:.1f}% | {middle[way, 1]:.1f}, {high[way, 1]:.1f}" for way in (0, 1)]
    print(f"| {name} | {' | '.join(cells)} |")


def walk_forward(name: str, table: pd.DataFrame) -> None:
    """From every 5 and 10 years of months, against the 12 months that followed."""
    ours, bell, came = [], [], []
    for _, column in table.items():
        values = column.dropna().to_numpy()
        for months in (60, 120):
            for end in range(months, len(values) - 11):
                past = values[end - months : end]
                ours.append(core.year_outcomes(past, 12, LEVELS).to_numpy())
                bell.append([year_quantile(past.mean(), past.std(ddof=1), 12, level) for level in LEVELS])
                came.append([np.prod(1 + values[end : end + 12]) - 1])
    cells, losses = [], []
    for forecast in (ours, bell):
        misses = np.array(came) - forecast
        cells += [np.mean(misses[:, 1] < 0), np.mean((misses[:, 0] < 0) | (misses[:, 2] > 0))]
        losses.append(np.maximum(LEVELS * misses, (LEVELS - 1) * misses).mean())
    print(f"| {name} | {' | '.join(f'{cell:.1%}' for cell in cells)} | {losses[0] / losses[1]:.2f} |")


def rows() -> Iterator[Row]:
    """For benchmarks.speed: 50 holdings over 25 daily years, each of another age."""
    returns, markets = market(50, 6500), reference.monthly()
    for column in range(1, 50):
        returns.iloc[: 120 * column, column] = np.nan
    seconds = []
    for _ in range(5):
        start = time.process_time()
        core.extend_history(returns, markets)
        seconds.append(time.process_time() - start)
    yield Row("Estimating 50 holdings over 25 daily years", "the budget", 1000 * float(np.median(seconds)), 500, 1)


if __name__ == "__main__":
    if sys.argv[1:]:
        days = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True).pct_change().iloc[1:]
        monthly = {"Your file": by_month(days)}
    else:
        days, classes = returns_of("us_stocks_daily.csv"), reference.monthly().drop(columns="Cash")
        monthly = {"Asset classes": classes, "US stocks": by_month(days)}
        monthly["Both"] = classes.join(monthly["US stocks"].drop(columns="S&P 500"))
    print("| Mixes of | Estimated: σ | deepest fall | Shared dates only: σ | deepest fall |")
    for title, months in monthly.items():
        estimation(f"{title}, monthly", months, 12)
    estimation("Daily", days, 252)
    print("\n| Series | Below the bad year | Outside the range | Bell curve: below | outside | Pinball loss |")
    for title, months in monthly.items():
        walk_forward(title, months)
    print("", *rows(), sep="\n")
