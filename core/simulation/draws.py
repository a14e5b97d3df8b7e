"""What each future does to money and to prices, before any is paid in or taken out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..checks import Floats, Returns, Unanswerable, as_series, check_choice, check_count, check_number
from ..statistics import annual_sigma, per_period
from ..statistics.distribution import STANDARD, log_moments
from .by_month import in_steps
from .return_models import LONGEST_PLAN, METHODS, Places, growth_factors, history_factors, looped, resampled_dates

MOST_PATHS = 100_000
# US inflation since 1928 has a σ of 4% a year and comes in long runs, so an average of n years
# is off by about this much over √n, however calm those years were.
INFLATION_DOUBT = 0.08


@dataclass(frozen=True)
class Draws:
    """A row a year and a column a path. The rest is as in `Simulation`."""

    held: Floats  # what 1 held from the year's start has become at its end
    paid: Floats  # what 1 paid in over the year, in equal parts, has become
    drawdowns: pd.Series
    mean: float
    sigma: float
    history_years: float
    prices: Floats | None = None  # the price level from year 0, where inflation has a path of its own
    wiped_out: bool = False  # the history holds a total loss

    def compact(self) -> "Draws":
        """In half the memory, to seven digits: for draws that are kept."""
        with np.errstate(over="ignore"):
            arrays = {name: getattr(self, name) for name in ("held", "paid", "prices")}
            return replace(self, **{name: rows.astype("f4") for name, rows in arrays.items() if rows is not None})

    def price_levels(self, inflation: float) -> Floats:
        """Its own, or else those of a steady `inflation`."""
        check_number(inflation, "inflation", -0.5, 1)
        if self.prices is not None:
            return self.prices
        return np.asarray((1 + inflation) ** np.arange(len(self.held) + 1.0))[:, None]


def draw_futures(
    returns: Returns,
    periods_per_year: int,
    *,
    years: int,
    method: str = "bootstrap",
    paths: int = 10_000,
    seed: int = 0,
    fee: float = 0.0,
    mean: float | None = None,
    sigma: float | None = None,
    volatility: float = 1.0,
    uncertain_mean: bool = False,
    past_inflation: Returns | None = None,
    pay_at_start: bool = False,
    evidence_years: float = 0.0,
) -> Draws:
    """The slow half of `simulate`, which no amount of money changes.

    `evidence_years` is for averages that rest on more or fewer years than `returns` has, which sets their doubt.
    """
    check_count(periods_per_year, "periods_per_year")
    check_count(years, "years", 1, LONGEST_PLAN)
    check_count(paths, "paths", 1, MOST_PATHS)
    check_count(seed, "seed", 0)
    check_choice(method, "method", METHODS)
    check_number(fee, "fee", 0, 0.5)
    check_number(volatility, "volatility", 0)
    check_number(evidence_years, "evidence_years", 0)
    if mean is not None:
        check_number(mean, "mean", -0.9, 5)
    if sigma is not None:
        check_number(sigma, "sigma", 0, 5)
    history, rises = in_steps(returns, past_inflation, periods_per_year)
    steps = min(periods_per_year, 12)
    step_mean = None if mean is None else per_period(mean, steps)
    used_mean = history.mean() if step_mean is None else step_mean
    used_sigma = volatility * (history.std(ddof=1) if sigma is None else sigma / math.sqrt(steps))
    step_sigma = None if sigma is None and volatility == 1 else used_sigma

    market, doubt = np.random.default_rng(seed).spawn(2)
    drag = np.full(paths, 1 + per_period(-fee, steps))
    evidence_years = evidence_years or len(history) / steps
    if uncertain_mean:
        error = log_moments(used_mean, used_sigma)[1] / math.sqrt(evidence_years * steps)
        drag *= np.exp(doubt.normal(0.0, error, paths))

    prices = None
    if rises is not None and method == "bootstrap":
        prices = np.ones((years + 1, paths))
        dates = resampled_dates(len(history), steps, paths, market)
        factors = _with_prices(history_factors(history, step_mean, step_sigma), 1 + rises, dates, prices, steps)
    else:
        factors = growth_factors(method, history, steps, step_mean, step_sigma, paths, market)
        if rises is not None:
            # A model's draws have no dates, so prices rise at their average pace.
            prices = np.exp(np.log1p(rises).mean() * steps * np.arange(years + 1))[:, None]
    with np.errstate(over="ignore", invalid="ignore"):
        held, paid, drawdowns = compound((factor * drag for factor in factors), (years, steps, paths), pay_at_start)
        if prices is not None and uncertain_mean:
            drifts = doubt.normal(0.0, INFLATION_DOUBT / math.sqrt(evidence_years), paths)
            prices = prices * np.exp(np.arange(years + 1)[:, None] * drifts)
        return Draws(
            held=held,
            paid=paid,
            drawdowns=drawdowns,
            mean=float(np.power(1 + used_mean, steps) - 1),
            sigma=float(annual_sigma(used_sigma, steps)),
            history_years=len(history) / steps,
            prices=prices,
            wiped_out=bool((as_series(returns) == -1).any()),
        )


def _with_prices(
    factors: Floats, rises: Floats, dates: Iterator[Places], prices: Floats, steps: int
) -> Iterator[Floats]:
    """Yields each step's growth, and fills in `prices` from the inflation of the very same dates."""
    factors, rises = looped(factors), looped(rises)
    for year in range(1, len(prices)):
        prices[year] = prices[year - 1]
        for _ in range(steps):
            at = next(dates)
            prices[year] *= rises.take(at)
            yield factors.take(at)


def compound(
    factors: Iterator[Floats], shape: tuple[int, int, int], pay_at_start: bool
) -> tuple[Floats, Floats, pd.Series]:
    """`held`, `paid` and `drawdowns`. `shape` is the years, the steps in each, and the paths."""
    years, steps, paths = shape
    held, paid = np.ones((years, paths)), np.zeros((years, paths))
    of_peak, deepest = np.ones(paths), np.ones(paths)
    for year_held, year_paid in zip(held, paid, strict=True):
        for _ in range(steps):
            factor = next(factors)
            year_held *= factor
            if pay_at_start:
                year_paid += 1 / steps
            year_paid *= factor
            if not pay_at_start:
                year_paid += 1 / steps
            of_peak *= factor
            np.minimum(of_peak, 1.0, out=of_peak)
            np.minimum(deepest, of_peak, out=deepest)
    return held, paid, pd.Series(np.percentile(deepest, [50, 5]) - 1, ["typical", "bad"])


def with_first_year(draws: Draws, outcomes: pd.Series) -> Draws:
    """The same futures in the same order, with first-year returns that have these quantiles.

    `outcomes` gives a return for each level, as `year_outcomes` does. Between and beyond the levels, log returns
    are taken to be straight against the bell curve's scores.
    """
    from scipy.special import ndtri

    outcomes = outcomes.sort_index()
    if len(outcomes) < 2 or not outcomes.is_monotonic_increasing or (outcomes <= -1).any():
        raise Unanswerable("The first year needs at least 2 outcomes, above −100% and rising with their levels.")
    known = np.array([STANDARD.inv_cdf(level) for level in outcomes.index])
    logs, drawn = np.log1p(outcomes.to_numpy(dtype=float)), draws.held[0]
    scores = np.empty(len(drawn))
    scores[np.argsort(drawn, kind="stable")] = ndtri((np.arange(len(drawn)) + 0.5) / len(drawn))
    slopes = np.diff(logs) / np.diff(known)
    beyond = slopes[0] * np.minimum(scores - known[0], 0) + slopes[-1] * np.maximum(scores - known[-1], 0)
    alive = drawn > 0  # a total loss stays one
    change = np.exp(np.interp(scores, known, logs) + beyond) / np.where(alive, drawn, 1.0)

    held, paid = draws.held.copy(), draws.paid.copy()
    held[0] *= change
    paid[0] *= np.where(alive, change, 1.0) ** _share_seen_by_payments(draws)
    return replace(draws, held=held, paid=paid)


def with_drift(draws: Draws, drifts: Floats) -> Draws:
    """The same futures, with this much more log return in each year."""
    change = np.exp(drifts)[:, None]
    return replace(draws, held=draws.held * change, paid=draws.paid * change ** _share_seen_by_payments(draws))


def _share_seen_by_payments(draws: Draws) -> float:
    """Money paid at a year's start sees all of a change to its return, and money paid through it about half."""
    return 1.0 if np.array_equal(draws.held[0], draws.paid[0]) else 0.5


def blended(first: Draws, last: Draws, shares: Floats) -> Draws:
    """Two mixes on the same draws, with this share of the money in the `last` at each year's start."""
    moved = shares[:, None].astype(first.held.dtype)
    held, paid = (one + moved * (other - one) for one, other in ((first.held, last.held), (first.paid, last.paid)))
    return replace(first, held=held, paid=paid, wiped_out=first.wiped_out or last.wiped_out)
