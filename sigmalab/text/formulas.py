"""Formulas filled with the user's numbers, as LaTeX. No user's text goes into them."""

from collections.abc import Iterable, Sequence

from core.covariance import PairWorking
from core.portfolio import RiskSources
from core.statistics import Working

from . import formats


def figure(value: float, digits: int = 2) -> str:
    return formats.number(value, digits).replace(",", "{,}").replace("−", "-")


def pct(value: float, digits: int = 2) -> str:
    return figure(100 * value, digits) + r"\%"


def squared(value: float, digits: int = 2) -> str:
    return figure(1e4 * value, digits) + r"\,\%^2"


def _sum(terms: Sequence[str]) -> str:
    shown = terms if len(terms) <= 5 else [*terms[:2], r"\dots", terms[-1]]
    return " + ".join(shown).replace("+ -", "- ")


def _ends(values: Iterable[float]) -> list[float]:
    """Enough of a long series for `_sum` to shorten."""
    every = list(values)
    return every if len(every) <= 6 else [*every[:5], every[-1]]


def sigma_steps(steps: Working) -> list[tuple[str, list[str]]]:
    """The five steps: a title and its formulas."""
    n, periods = len(steps.table), steps.periods_per_year
    digits = 2 if periods == 1 else 3 if periods <= 12 else 4
    returns = [pct(value) for value in _ends(steps.table["return"])]
    squares = [f"({pct(value)})^2" for value in _ends(steps.table["deviation"])]
    listed = returns if n <= 5 else [*returns[:3], r"\dots", returns[-1]]
    separator = r",\;\allowbreak "
    return [
        (f"List the {n:,} returns", [f"r = {separator.join(listed)}"]),
        (
            "Find their mean",
            [rf"\bar r = \frac{{\sum r}}{{n}} = \frac{{{pct(steps.total)}}}{{{n}}} = {pct(steps.mean, digits)}"],
        ),
        (
            "Square each deviation from the mean, add them up, and divide by n − 1",
            [
                rf"\sum (r - \bar r)^2 = {_sum(squares)} = {squared(steps.sum_of_squares)}",
                rf"\sigma^2 = \frac{{{squared(steps.sum_of_squares)}}}{{{n} - 1}} = {squared(steps.variance, digits)}",
            ],
        ),
        (
            "Take the square root",
            [rf"\sigma = \sqrt{{{squared(steps.variance, digits)}}} = {pct(steps.sigma, digits)}"],
        ),
        (
            "Multiply by the square root of the periods in a year",
            [
                rf"\sigma_{{\text{{year}}}} = {pct(steps.sigma, digits)}"
                rf" \times \sqrt{{{periods}}} = {pct(steps.sigma_annual)}"
            ],
        ),
    ]


def mix_steps(sources: RiskSources) -> list[tuple[str, list[str]]]:
    pairs = list(zip(sources.table["weight"].abs(), sources.table["sigma"], strict=True))
    terms = [rf"{figure(weight)} \times {pct(sigma)}" for weight, sigma in pairs]
    variance = _sum([squared(sources.own_terms), squared(sources.cross_terms)])
    return [
        ("If all moved as one, σ would be their weighted average", [rf"{_sum(terms)} = {pct(sources.average_sigma)}"]),
        (
            "They do not, so add each holding's own variance and every pair's covariance",
            [
                r"w^\top \Sigma w = \sum_i w_i^2 \sigma_i^2 + \sum_{i \ne j} w_i w_j \rho_{ij} \sigma_i \sigma_j",
                rf"= {variance} = {squared(sources.variance)}",
            ],
        ),
        (
            "Take the square root",
            [rf"\sigma = \sqrt{{w^\top \Sigma w}} = \sqrt{{{squared(sources.variance)}}} = {pct(sources.sigma)}"],
        ),
    ]


def correlation_steps(pair: PairWorking) -> list[tuple[str, list[str]]]:
    covariance = squared(pair.covariance, 3)
    sigmas = rf"{pct(pair.sigmas[0], 3)} \times {pct(pair.sigmas[1], 3)}"
    return [
        (
            "Multiply the two deviations on each date, add them up, and divide by n − 1",
            [rf"\text{{cov}} = \frac{{{squared(pair.sum_of_products)}}}{{{pair.n} - 1}} = {covariance}"],
        ),
        ("Divide by both σs", [rf"\rho = \frac{{{covariance}}}{{{sigmas}}} = {figure(pair.correlation)}"]),
    ]
