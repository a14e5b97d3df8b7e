"""The samples read with plain pandas, so that tests of the maths do not lean on our reader."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[1]
REFERENCE = json.loads((ROOT / "tests/fixtures/reference.json").read_text())
TWO = pd.DataFrame({"A": [0.07, 0.09, 0.08, 0.07, 0.09], "B": [0.15, -0.02, 0.20, -0.01, 0.08]})


def table(file):
    return pd.read_csv(ROOT / "data/samples" / file, index_col=0, parse_dates=file != "us_history_annual.csv")


def returns_of(file):
    return table(file).pct_change().iloc[1:] if file == "us_stocks_daily.csv" else table(file)


def covariance(sigmas, correlation=0.0):
    values = np.array(list(sigmas.values()))
    matrix = np.outer(values, values) * (correlation + (1 - correlation) * np.eye(len(values)))
    return pd.DataFrame(matrix, list(sigmas), list(sigmas))


def market(assets, periods, seed=0, frequency="B"):
    """Returns driven by three common factors."""
    rng = np.random.default_rng(seed)
    common = rng.normal(0, 0.005, (periods, 3)) @ rng.normal(0.5, 0.6, (3, assets))
    own = rng.normal(0.0004, 1, (periods, assets)) * rng.uniform(0.003, 0.02, assets) + 0.0003
    dates = pd.date_range("2000-01-03", periods=periods, freq=frequency)
    return pd.DataFrame(common + own, dates, [f"S{number}" for number in range(assets)])
