"""Reading 200 assets × 25 years of daily prices, beside pandas.read_csv.

Run with `python -m benchmarks.reading`.
"""

import io
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

import data

ASSETS, DAYS, REPEATS = 200, 6300, 5


def _price_file() -> bytes:
    moves = np.random.default_rng(0).normal(0.0003, 0.012, (DAYS, ASSETS))
    dates = pd.bdate_range("2000-01-03", periods=DAYS, name="Date")
    prices = pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), dates, [f"Asset {n}" for n in range(ASSETS)])
    text: str = prices.round(4).to_csv()
    return text.encode()


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measure() -> tuple[float, float]:
    """Seconds for read_history and for a bare pandas.read_csv: each one's best, taking turns."""
    content = _price_file()
    turns = [
        (_seconds(lambda: data.read_history(content)), _seconds(lambda: pd.read_csv(io.BytesIO(content))))
        for _ in range(REPEATS)
    ]
    return min(ours for ours, _ in turns), min(theirs for _, theirs in turns)


if __name__ == "__main__":
    ours, theirs = measure()
    print(f"read_history {ours:.3f} s, pandas.read_csv {theirs:.3f} s: {ours / theirs:.1f} times as long")
