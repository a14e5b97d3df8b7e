"""Many possible futures of an invested sum, with money paid in or taken out."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .checks import Floats, Returns, Unanswerable, as_series, check_choice, check_count, check_number
from .distribution import log_moments, year_quantile
from .models import METHODS, MOST_YEARS, growth_factors, monthly_steps
from .statistics import annual_sigma, per_period

MOST_PATHS = 100_000
PERCENTILES = (5, 25, 50, 75, 95)


@dataclass(frozen=True)
class Simulation:
    final_values: Floats
    percentiles: pd.DataFrame  # a row a year from 0; columns 5, 25, 50, 75, 95
    success_rate: float  # paths that never ran out, and ended at or above the goal if there is one
    ran_out_rate: float
    drawdowns: pd.Series  # the deepest fall in the investments on the way: "typical" path and "bad" (1 in 20)
    mean: float  # assumed, a year, before the fee
    sigma: float  # assumed, a year
    history_years: float


@dataclass(frozen=True)
class Markets:
    """What each future does to money: a row a year and a column a path. The rest is as in `Simulation`."""

    held: Floats  # what 1 held from the year's start has become at its end
    paid: Floats  # what 1 paid in over the year, in equal parts, has become
    drawdowns: pd.Series
    mean: float
    sigma: float
    history_years: float


def simulate(
    returns: Returns,
    periods_per_year: int,
    *,
    years: int,
    start_value: float = 1.0,
    cash_flow: float = 0.0,
    inflation: float = 0.0,
    method: str = "bootstrap",
    paths: int = 10_000,
    seed: int = 0,
    fee: float = 0.0,
    goal: float | None = None,
    mean: float | None = None,
    sigma: float | None = None,
    volatility: float = 1.0,
    uncertain_mean: bool = False,
    todays_money: bool = False,
) -> Simulation:
    """Steps are monthly, or the data's own if coarser. Money that has run out stays at zero.

    `cash_flow` is the first year's, negative to withdraw; it is paid in equal parts at the end of each step and
    rises with `inflation` once a year. `fee`, and `mean` and `sigma` if they replace the history's, are per year.
    `volatility` multiplies σ. `uncertain_mean` gives each path its own error in the mean. With `todays_money`,
    values and `goal` are deflated. Series of one length get the same draws from one `seed`.
    """
    markets = draw_markets(
        returns,
        periods_per_year,
        years=years,
        method=method,
        paths=paths,
        seed=seed,
        fee=fee,
        mean=mean,
        sigma=sigma,
        volatility=volatility,
        uncertain_mean=uncertain_mean,
    )
    return invest(markets, start_value, cash_flow, inflation, goal, todays_money=todays_money)


def draw_markets(
    returns: Returns,
    periods_per_year: int,
    *,
    years: int,
    method: str,
    paths: int,
    seed: int,
    fee: float,
    mean: float | None,
    sigma: float | None,
    volatility: float,
    uncertain_mean: bool,
) -> Markets:
    """The slow half of `simulate`, which no amount of money changes."""
    check_count(periods_per_year, "periods_per_year")
    check_count(years, "years", 1, MOST_YEARS)
    check_count(paths, "paths", 1, MOST_PATHS)
    check_count(seed, "seed", 0)
    check_choice(method, "method", METHODS)
    check_number(fee, "fee", 0, 0.5)
    check_number(volatility, "volatility", 0)
    if mean is not None:
        check_number(mean, "mean", -0.9, 5)
    if sigma is not None:
        check_number(sigma, "sigma", 0, 5)
    history, steps = _history(returns, periods_per_year)
    step_mean = None if mean is None else per_period(mean, steps)
    used_mean = history.mean() if step_mean is None else step_mean
    used_sigma = volatility * (history.std(ddof=1) if sigma is None else sigma / math.sqrt(steps))
    step_sigma = None if sigma is None and volatility == 1 else used_sigma

    market, doubt = np.random.default_rng(seed).spawn(2)
    factors = growth_factors(method, history, steps, step_mean, step_sigma, paths, market)
    drag = np.full(paths, 1 + per_period(-fee, steps))
    if uncertain_mean:
        drag *= np.exp(doubt.normal(0.0, log_moments(used_mean, used_sigma)[1] / math.sqrt(len(history)), paths))

    held, paid = np.ones((years, paths)), np.zeros((years, paths))
    of_peak, deepest = np.ones(paths), np.ones(paths)
    with np.errstate(over="ignore", invalid="ignore"):
        for year_held, year_paid in zip(held, paid, strict=True):
            for _ in range(steps):
                factor = next(factors) * drag
                year_held *= factor
                year_paid *= factor
                year_paid += 1 / steps
                of_peak *= factor
                np.minimum(of_peak, 1.0, out=of_peak)
                np.minimum(deepest, of_peak, out=deepest)
        return Markets(
            held=held,
            paid=paid,
            drawdowns=pd.Series(np.percentile(deepest, [50, 5]) - 1, ["typical", "bad"]),
            mean=float(np.power(1 + used_mean, steps) - 1),
            sigma=float(annual_sigma(used_sigma, steps)),
            history_years=len(history) / steps,
        )


def invest(
    markets: Markets, start_value: float, cash_flow: float, inflation: float, goal: float | None, *, todays_money: bool
) -> Simulation:
    """The quick half of `simulate`."""
    check_number(start_value, "start_value", 0)
    check_number(cash_flow, "cash_flow")
    check_number(inflation, "inflation", -0.5, 1)
    check_number(goal or 0.0, "goal", 0)
    years, paths = markets.held.shape
    prices = (1 + inflation) ** np.arange(years + 1)
    values = np.full((years + 1, paths), float(start_value))
    with np.errstate(over="ignore", invalid="ignore"):
        for year in range(years):
            # Under withdrawals a path that goes below zero never comes back, so flooring once a year is enough.
            grown = values[year] * markets.held[year] + cash_flow * prices[year] * markets.paid[year]
            values[year + 1] = np.maximum(grown, 0.0)
    if not np.isfinite(values[-1]).all():
        raise Unanswerable("returns are too large to compound for this many years. Check that they are fractions.")
    if todays_money:
        values /= prices[:, None]
    final = values[-1].copy()
    percentiles = np.percentile(values, PERCENTILES, axis=1, overwrite_input=True)
    return Simulation(
        final_values=final,
        percentiles=pd.DataFrame(percentiles.T, pd.RangeIndex(years + 1, name="year"), PERCENTILES),
        success_rate=float(np.mean((final > 0) & (final >= (goal or 0.0)))),
        ran_out_rate=float(np.mean(final <= 0)),
        drawdowns=markets.drawdowns,
        mean=markets.mean,
        sigma=markets.sigma,
        history_years=markets.history_years,
    )


def _history(returns: Returns, periods_per_year: int) -> tuple[Floats, int]:
    history = as_series(returns).dropna().to_numpy()
    if (history < -1).any():
        raise Unanswerable("returns holds a loss of more than 100%, so there is nothing left to project.")
    if periods_per_year > 12:
        history = monthly_steps(history, periods_per_year)
    if len(history) < 2:
        raise Unanswerable(f"returns must cover at least 2 {'months' if periods_per_year >= 12 else 'periods'}.")
    return history, min(periods_per_year, 12)


def bad_years_by_model(returns: Returns, periods_per_year: int, **assumptions: Any) -> pd.DataFrame:
    """The return that 1 year in 20 and 1 in 100 falls below (columns 20 and 100), a row per model."""
    rows, steps = [], min(periods_per_year, 12)
    for method in METHODS:
        run = simulate(returns, periods_per_year, years=1, method=method, paths=50_000, **assumptions)
        # The closed form is the very figure that the other pages call a bad year, free of sampling noise.
        step = per_period(run.mean, steps), run.sigma / math.sqrt(steps), steps
        exact = [year_quantile(*step, level) for level in (0.05, 0.01)]
        rows.append(exact if method == "lognormal" else np.percentile(run.final_values, [5, 1]) - 1)
    return pd.DataFrame(rows, METHODS, [20, 100])


def end_value_shares(finals: dict[str, Floats], bins: int = 40) -> pd.DataFrame:
    """The share of paths in common bins: name, low, high, share. The best 2% lie beyond the last bin."""
    low = min(values.min() for values in finals.values())
    high = max(float(np.percentile(values, 98)) for values in finals.values())
    edges = np.linspace(low, max(high, low * 1.01 + 1), bins + 1)
    return pd.concat(
        pd.DataFrame(
            {"name": name, "low": edges[:-1], "high": edges[1:], "share": np.histogram(values, edges)[0] / len(values)}
        )
        for name, values in finals.items()
    )
