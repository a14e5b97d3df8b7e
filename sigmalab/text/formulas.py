"""Formulas filled with the user's numbers, as LaTeX. No user's text goes into them."""

import math
from collections.abc import Callable

import pandas as pd

from core.portfolio.covariance import PairWorking
from core.portfolio.risk import RiskSources
from core.statistics.figures import Working
from core.teaching.lessons import weighted_working

from .arithmetic import Step, Term, equation, number, percent, percent_squared, total, unseen, where

MOST_TERMS = 6
LIST_SEPARATOR = r",\;\allowbreak "


def long_sum(values: pd.Series, term: Callable[[int], Term], most: int = MOST_TERMS) -> Term:
    """`term` prints the value at a position. A long sum shows its first two terms and its last."""
    if len(values) <= most:
        return total(map(term, range(len(values))), most)
    return total([term(0), term(1), unseen(values.iloc[2:-1].sum()), term(len(values) - 1)])


def period_digits(periods_per_year: float) -> int:
    return 2 if periods_per_year == 1 else 3 if periods_per_year <= 13 else 4


def list_steps(table: pd.DataFrame, digits: int, *, population: bool = False, most: int = MOST_TERMS) -> list[Step]:
    """From returns to their σ. `table` has the columns return, deviation and squared."""
    returns, deviations, n = table["return"], table["deviation"], len(table)
    shown = [str(percent(value)) for value in (returns if n <= most else returns.iloc[[0, 1, 2, -1]])]
    listed = shown if n <= most else [*shown[:3], r"\dots", shown[-1]]
    mean = equation(r"\bar r = \frac{\sum r}{n}", percent(returns.sum()) / number(n), percent(returns.mean(), digits))
    squares = long_sum(1e4 * table["squared"], lambda at: percent(deviations.iloc[at]).squared(), most)
    summed = table["squared"].sum()
    variance = summed / (n if population else n - 1)
    divisor = number(n) if population else number(n) - number(1)
    return [
        (f"List the {n:,} returns", [f"r = {LIST_SEPARATOR.join(listed)}"]),
        ("Find their mean", [mean, where(("r", "a return"), ("n", "how many there are"), (r"\bar r", "their mean"))]),
        (
            f"Square each deviation from the mean, add them up, and divide by {'n' if population else 'n − 1'}",
            [
                equation(r"\sum (r - \bar r)^2", squares, percent_squared(summed)),
                equation(r"\sigma^2", percent_squared(summed) / divisor, percent_squared(variance, digits)),
                where((r"\sigma^2", "the variance"), (r"\%^2", "percent times percent, or 0.0001")),
            ],
        ),
        root_step(variance, digits),
    ]


def root_step(variance: float, digits: int = 2) -> Step:
    root = equation(r"\sigma", percent_squared(variance, digits).root(), percent(math.sqrt(variance), digits))
    return "Take the square root", [root, where((r"\sigma", "the standard deviation"))]


def year_step(sigma: float, periods_per_year: float, sigma_annual: float) -> Step:
    scaled = percent(sigma, period_digits(periods_per_year)) * number(periods_per_year, 1).root()
    return (
        "Multiply by the square root of the periods in a year",
        [equation(r"\sigma_{\text{year}}", scaled, percent(sigma_annual))],
    )


def sigma_steps(steps: Working) -> list[Step]:
    """The five steps from returns to a year's σ."""
    periods = steps.periods_per_year
    return [*list_steps(steps.table, period_digits(periods)), year_step(steps.sigma, periods, steps.sigma_annual)]


def weighted_steps(returns: pd.Series, weights: pd.Series, periods_per_year: float = 1) -> list[Step]:
    """At least two of the returns must have a weight above 0."""
    found, digits = weighted_working(returns, weights), period_digits(periods_per_year)
    rows = found.table

    def share(at: int) -> Term:
        part = rows["share"].iloc[at]  # an old day's is tiny, and must not print as 0
        return number(part, min(max(4, 1 - math.floor(math.log10(part or 1))), 10))

    mean = long_sum(100 * rows["share"] * rows["return"], lambda at: share(at) * percent(rows["return"].iloc[at]))
    squares = percent_squared(found.mean_square, digits)
    steps = [
        (
            "Scale the weights to total 1, and find the weighted mean",
            [
                equation(r"\bar r_w = \sum w\,r", mean, percent(found.mean, digits)),
                where(("r", "a return"), ("w", "its share of the weights"), (r"\bar r_w", "the weighted mean")),
            ],
        ),
        (
            "Weigh the squared deviations, and correct for the size of the sample",
            [
                equation(
                    r"\sigma_w = \sqrt{\frac{\sum w (r - \bar r_w)^2}{1 - \sum w^2}}",
                    (squares / (number(1) - number(found.concentration, 4))).root(),
                    percent(found.sigma, digits),
                ),
                where((r"\sigma_w", "the weighted standard deviation"), (r"1 - \sum w^2", "does the job of $n - 1$")),
            ],
        ),
    ]
    if periods_per_year == 1:
        return steps
    return [*steps, year_step(found.sigma, periods_per_year, found.sigma * math.sqrt(periods_per_year))]


def mix_steps(sources: RiskSources) -> list[Step]:
    weights, sigmas = sources.table["weight"].abs(), sources.table["sigma"]
    average = long_sum(100 * weights * sigmas, lambda at: number(weights.iloc[at]) * percent(sigmas.iloc[at]))
    parts = percent_squared(sources.own_terms) + percent_squared(sources.cross_terms)
    return [
        (
            "If all moved as one, σ would be their weighted average",
            [
                equation(r"\sum_i |w_i| \sigma_i", average, percent(sources.average_sigma)),
                where(("w_i", "a holding’s share of the money"), (r"\sigma_i", "its standard deviation")),
            ],
        ),
        (
            "They do not, so add each holding's own variance and every pair's covariance",
            [
                r"\sigma^2 = \sum_i w_i^2 \sigma_i^2 + \sum_{i \ne j} w_i w_j \rho_{ij} \sigma_i \sigma_j",
                equation(r"\sigma^2", parts, percent_squared(sources.variance)),
                where((r"\sigma^2", "the mix’s variance"), (r"\rho_{ij}", "the correlation of two holdings")),
            ],
        ),
        root_step(sources.variance),
    ]


def correlation_steps(pair: PairWorking) -> list[Step]:
    covariance, (first, second) = percent_squared(pair.covariance, 3), pair.sigmas
    averaged = percent_squared(pair.sum_of_products) / (number(pair.n) - number(1))
    divided = covariance / (percent(first, 3) * percent(second, 3))
    last = (
        [r"\text{One of them never moved, so they have no correlation.}"]
        if math.isnan(pair.correlation)
        else [equation(r"\rho", divided, number(pair.correlation)), where((r"\rho", "the correlation"))]
    )
    symbols = where((r"\text{cov}", "the covariance"), ("n", "how many dates there are"))
    summed = [equation(r"\text{cov}", averaged, covariance), symbols]
    title = "Multiply the two deviations on each date, add them up, and divide by n − 1"
    return [(title, summed), ("Divide by both σs", last)]
