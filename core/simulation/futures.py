"""Many possible futures of an invested sum, with money paid in or taken out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..checks import Floats, Returns, Unanswerable, check_count, check_number
from ..statistics import per_period
from ..statistics.distribution import year_quantile
from .draws import Draws, draw_futures
from .return_models import LONGEST_PLAN, METHODS, MOST_YEARS
from .timeline import CashFlow, schedule

PERCENTILES = (5, 25, 50, 75, 95)


Spend = Callable[[int, Floats, Floats], Floats]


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
    ran_out_by: pd.Series = field(default_factory=pd.Series)  # the share that had run out, a row a year from 0
    wiped_out: bool = False  # the history holds a total loss, which only the bootstrap can repeat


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
    flows: Sequence[CashFlow] = (),
    past_inflation: Returns | None = None,
    pay_at_start: bool = False,
) -> Simulation:
    """Steps are monthly, or the data's own if coarser. Money that has run out stays at zero.

    `cash_flow` is the first year's, negative to withdraw; it is paid in equal parts at the end of each step and
    rises with `inflation` once a year. `fee`, and `mean` and `sigma` if they replace the history's, are per year.
    `volatility` multiplies σ. `uncertain_mean` gives each path its own error in the mean. With `todays_money`,
    values and `goal` are deflated. Series of one length get the same draws from one `seed`.

    `flows` are paid beside `cash_flow`. `past_inflation`, a figure for each return, replaces `inflation`: it is
    resampled with the returns of its dates. `pay_at_start` moves payments to the start of each step.
    """
    check_count(years, "years", 1, LONGEST_PLAN if flows else MOST_YEARS)
    draws = draw_futures(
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
        past_inflation=past_inflation,
        pay_at_start=pay_at_start,
    )
    return invest(draws, start_value, cash_flow, inflation, goal, todays_money=todays_money, flows=flows)


def invest(
    draws: Draws,
    start_value: float,
    cash_flow: float,
    inflation: float,
    goal: float | None,
    *,
    todays_money: bool,
    flows: Sequence[CashFlow] = (),
) -> Simulation:
    """The quick half of `simulate`."""
    check_number(cash_flow, "cash_flow")
    check_number(goal or 0.0, "goal", 0)
    values, ran_out = balances(draws, start_value, [CashFlow(cash_flow), *flows], inflation)
    if todays_money:
        values /= draws.price_levels(inflation)
    final, years = values[-1].copy(), pd.RangeIndex(len(values), name="year")
    failed = ran_out[-1] | (final <= 0)
    values.sort(axis=1)  # NumPy sorts several times faster than it selects five ranks
    return Simulation(
        final_values=final,
        percentiles=pd.DataFrame(_of_sorted(values, PERCENTILES), years, PERCENTILES),
        success_rate=float(np.mean(~failed & (final >= (goal or 0.0)))),
        ran_out_rate=float(failed.mean()),
        drawdowns=draws.drawdowns,
        mean=draws.mean,
        sigma=draws.sigma,
        history_years=draws.history_years,
        ran_out_by=pd.Series(np.append(ran_out[:-1].mean(axis=1), failed.mean()), years),
        wiped_out=draws.wiped_out,
    )


def _of_sorted(rows: Floats, percentiles: Sequence[int]) -> Floats:
    places = np.array(percentiles) / 100 * (rows.shape[1] - 1)
    low, high = rows[:, np.floor(places).astype(int)], rows[:, np.ceil(places).astype(int)]
    return np.asarray(low + (high - low) * (places % 1))


def balances(
    draws: Draws, start_value: float, flows: Sequence[CashFlow], inflation: float = 0.0, spend: Spend | None = None
) -> tuple[Floats, NDArray[np.bool_]]:
    """Each path's value in the money of the day, and whether a payment has been missed yet: a row a year from 0.

    Money that arrives later, such as a pension, is invested again, but the path has still run out.
    `spend` gives each year's further spending, from the year, the values at its start and the price levels.
    """
    check_number(start_value, "start_value", 0)
    years, paths = draws.held.shape
    payments, prices = schedule(flows, years), draws.price_levels(inflation)
    values = np.full((years + 1, paths), float(start_value))
    ran_out = np.zeros((years + 1, paths), dtype=bool)
    with np.errstate(over="ignore", invalid="ignore"):
        for year in range(years):
            regular, once = payments.due(year, prices[year])
            regular = regular - spend(year, values[year], prices[year]) if spend else regular
            opening = values[year] + once
            # Within a year a path that goes below zero never comes back, so looking once a year is enough.
            closing = np.maximum(opening, 0.0) * draws.held[year] + regular * draws.paid[year]
            values[year + 1] = np.maximum(closing, 0.0)
            emptied = (closing <= 0) & (regular < 0)
            ran_out[year + 1] = ran_out[year] | (opening < 0) | emptied
    if not np.isfinite(values[-1]).all():
        raise Unanswerable("returns are too large to compound for this many years. Check that they are fractions.")
    return values, ran_out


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
