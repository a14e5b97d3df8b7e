"""The working of the homework problems. Assets are letters, so no user's text goes into it."""

import math
from itertools import combinations

from core.teaching.homework import Blend, ListFigures, Moments, tangency_scores

from ..analysis.homework import MOST_STATES, Assets, States
from .arithmetic import Step, Term, equation, number, percent, percent_squared, total, where, yearly_growth
from .formulas import LIST_SEPARATOR, list_steps, period_digits, year_step

_MOST_TERMS = 15  # five assets' variances and their ten covariances
_LARGEST_GROWTH = 1e4  # a year's growth beyond this says nothing


def _cv(name: str, sigma: float, mean: float, cv: float, digits: int = 2) -> str:
    if math.isnan(cv):
        return rf"{name}\text{{ is undefined: the mean is 0.}}"
    return equation(name, percent(sigma, digits) / percent(mean, digits), number(cv))


_CV = where((r"\text{CV}", "the coefficient of variation"))


def states(found: States) -> list[Step]:
    moments, names = found.moments, list(found.outcomes)

    def weighed(terms: list[Term]) -> Term:
        return total((number(p, 4) * term for p, term in zip(found.chances, terms, strict=True)), MOST_STATES)

    def deviations(name: str) -> list[Term]:
        return [percent(value) - percent(moments.means[name]) for value in found.outcomes[name]]

    means, variances, sigmas, cvs = [], [], [], []
    for name in names:
        mean, sigma = moments.means[name], moments.sigmas[name]
        variance = percent_squared(moments.covariance.at[name, name])
        returns = weighed([percent(value) for value in found.outcomes[name]])
        squares = weighed([deviation.squared() for deviation in deviations(name)])
        means.append(equation(rf"E_{name} = \sum p\,r", returns, percent(mean)))
        variances.append(equation(rf"\sigma_{name}^2 = \sum p\,(r - E_{name})^2", squares, variance))
        sigmas.append(equation(rf"\sigma_{name}", variance.root(), percent(sigma)))
        cvs.append(_cv(rf"\text{{CV}}_{name}", sigma, mean, moments.cvs[name]))
    steps = [
        (
            "Weigh each return by its probability",
            [*means, where(("p", "a state’s probability"), ("r", "the return in it"), ("E", "the expected return"))],
        ),
        (
            "Weigh each squared deviation the same way",
            [*variances, where((r"\sigma^2", "the variance"), (r"\%^2", "percent times percent, or 0.0001"))],
        ),
        ("Take the square root", [*sigmas, where((r"\sigma", "the standard deviation"))]),
        ("Divide σ by the expected return", [*cvs, _CV]),
    ]
    if found.mix is None:
        return steps
    together = []
    for one, other in combinations(names, 2):
        covariance, rho = percent_squared(moments.covariance.at[one, other]), moments.correlation.at[one, other]
        products = weighed([a * b for a, b in zip(deviations(one), deviations(other), strict=True)])
        together.append(equation(rf"\sigma_{{{one}{other}}}", products, covariance))
        divided = covariance / (percent(moments.sigmas[one]) * percent(moments.sigmas[other]))
        together.append(
            rf"\rho_{{{one}{other}}}\text{{ is undefined: one return is certain.}}"
            if math.isnan(rho)
            else equation(rf"\rho_{{{one}{other}}}", divided, number(rho))
        )
    return [
        *steps,
        ("Weigh the products of two assets' deviations, then divide by both σs", [*together, _pair_symbols(names)]),
        ("Work out the mix", _mix(moments, found.mix, "P", "the mix")),
    ]


def _pair_symbols(names: list[str]) -> str:
    pair = f"{{{names[0]}{names[1]}}}"
    return where(
        (rf"\sigma_{pair}", f"the covariance of {names[0]} and {names[1]}"), (rf"\rho_{pair}", "their correlation")
    )


def _mix(moments: Moments, mix: Blend, letter: str, meaning: str) -> list[str]:
    weights = {name: number(weight, 4) for name, weight in mix.weights.items()}
    mean = total(weight * percent(moments.means[name]) for name, weight in weights.items())
    own = [weight.squared() * _covariance(moments, name, name) for name, weight in weights.items()]
    cross = [number(2) * weights[a] * weights[b] * _covariance(moments, a, b) for a, b in combinations(weights, 2)]
    variance = percent_squared(mix.sigma**2)
    general = r"\sum w_i^2 \sigma_i^2 + 2 \sum_{i<j} w_i w_j \sigma_{ij}"
    symbols = [(letter, meaning), *([("w", "an asset’s weight in it"), ("i, j", "any two assets")] * (letter == "P"))]
    return [
        equation(rf"E_{letter} = \sum w_i E_i", mean, percent(mix.mean)),
        equation(rf"\sigma_{letter}^2 = {general}", total([*own, *cross], _MOST_TERMS), variance),
        equation(rf"\sigma_{letter}", variance.root(), percent(mix.sigma)),
        where(*symbols),
    ]


def _covariance(moments: Moments, one: str, other: str) -> Term:
    return percent_squared(moments.covariance.at[one, other])


def assets(found: Assets) -> list[Step]:
    moments, names = found.moments, list(found.moments.means.index)
    sigmas = {name: percent(sigma) for name, sigma in moments.sigmas.items()}
    own = [equation(rf"\sigma_{name}^2", sigmas[name].squared(), _covariance(moments, name, name)) for name in names]
    cross = [
        equation(
            rf"\sigma_{{{a}{b}}} = \rho_{{{a}{b}}} \sigma_{a} \sigma_{b}",
            number(rho) * sigmas[a] * sigmas[b],
            _covariance(moments, a, b),
        )
        for (a, b), rho in found.correlations.items()
    ]
    given = where((r"\sigma", "a standard deviation"), ("E", "an expected return"), (r"\%^2", "0.0001"))
    steps = [
        ("Find the variances and covariances", [*own, *cross, _pair_symbols(names), given]),
        ("Work out the mix", _mix(moments, found.mix, "P", "the mix")),
    ]
    if least := found.least.mix:
        lines = [*_least_weights(moments, least), *_mix(moments, least, "M", "the least-risk mix")]
        steps.append(("Find the mix with the least risk", lines))
    if (best := found.tangency.mix) and found.riskless is not None:
        lines = [*_tangency_weights(moments, best, found.riskless), *_mix(moments, best, "T", "the tangency mix")]
        steps += [("Find the tangency mix, which earns most for its risk", lines), _line(best, found.riskless)]
    return steps


def _both_weights(general: str, working: Term, mix: Blend) -> list[str]:
    first, second = (number(weight, 4) for weight in mix.weights)
    return [equation(f"w_A = {general}", working, first), equation("w_B", number(1) - first, second)]


def _system(moments: Moments, unknown: str, sides: list[str]) -> list[str]:
    """One linear equation for each asset."""
    rows = [
        " + ".join(rf"{number(1e4 * value)}\,{unknown}_{name}" for name, value in row.items())
        for _, row in moments.covariance.iterrows()
    ]
    return [f"{row.replace('+ -', '- ')} = {side}" for row, side in zip(rows, sides, strict=True)]


def _least_weights(moments: Moments, mix: Blend) -> list[str]:
    if len(mix.weights) > 2:
        return [
            *_system(moments, "w", ["c"] * len(mix.weights)),
            r"\sum w_i = 1",
            LIST_SEPARATOR.join(f"w_{name} = {number(weight, 4)}" for name, weight in mix.weights.items()),
            where(("c", "each asset’s covariance with the mix")),
        ]
    a, b, ab = (_covariance(moments, *pair) for pair in ("AA", "BB", "AB"))
    general = r"\frac{\sigma_B^2 - \sigma_{AB}}{\sigma_A^2 + \sigma_B^2 - 2 \sigma_{AB}}"
    return _both_weights(general, (b - ab) / (a + b - number(2) * ab), mix)


def _tangency_weights(moments: Moments, mix: Blend, riskless: float) -> list[str]:
    excess = {name: percent(mean - riskless) for name, mean in moments.means.items()}
    lines = [
        equation(f"R_{name} = E_{name} - r_f", percent(mean) - percent(riskless), excess[name])
        for name, mean in moments.means.items()
    ]
    lines.append(where(("r_f", "the risk-free rate"), ("R", "the expected return above it")))
    if len(excess) > 2:
        scores = tangency_scores(moments, riskless) / 100  # the equations are in percent
        shown = {name: number(score, 5) for name, score in scores.items()}
        return [
            *lines,
            *_system(moments, "z", [str(number(100 * (mean - riskless))) for mean in moments.means]),
            LIST_SEPARATOR.join(f"z_{name} = {score}" for name, score in shown.items()),
            *(
                equation(rf"w_{name} = \frac{{z_{name}}}{{\sum z}}", score / total(shown.values()), number(weight, 4))
                for (name, score), weight in zip(shown.items(), mix.weights, strict=True)
            ),
            where(("z", "a weight, before they are scaled to total 1")),
        ]
    a, b, ab = (_covariance(moments, *pair) for pair in ("AA", "BB", "AB"))
    first, second = excess.values()
    general = r"\frac{R_A \sigma_B^2 - R_B \sigma_{AB}}{R_A \sigma_B^2 + R_B \sigma_A^2 - (R_A + R_B) \sigma_{AB}}"
    working = (first * b - second * ab) / (first * b + second * a - (first + second) * ab)
    return [*lines, *_both_weights(general, working, mix)]


def _line(best: Blend, riskless: float) -> Step:
    slope = number(best.sharpe(riskless), 4)
    return (
        "Draw the capital allocation line, from the risk-free rate through the tangency mix",
        [
            equation(
                r"S = \frac{E_T - r_f}{\sigma_T}", (percent(best.mean) - percent(riskless)) / percent(best.sigma), slope
            ),
            rf"E_C = r_f + S\,\sigma_C = {percent(riskless)} + {slope}\,\sigma_C",
            where(("S", "the Sharpe ratio, the line’s slope"), ("C", "any split between T and the risk-free asset")),
        ],
    )


def listed(found: ListFigures) -> list[Step]:
    periods = found.periods_per_year
    digits = period_digits(periods)
    steps = list_steps(found.table, digits, population=found.population, most=MOST_STATES)
    steps.append(("Divide σ by the mean", [_cv(r"\text{CV}", found.sigma, found.mean, found.cv, digits), _CV]))
    if periods > 1:
        mean = equation(
            r"\bar r_{\text{year}}", percent(found.mean, digits) * number(periods), percent(found.mean_annual)
        )
        steps += [year_step(found.sigma, periods, found.sigma_annual), ("Multiply the mean by the periods", [mean])]
    if found.cagr < _LARGEST_GROWTH and 1 / _LARGEST_GROWTH < found.multiple < _LARGEST_GROWTH:
        growth = equation("g", yearly_growth(found.multiple, len(found.table), periods), percent(found.cagr))
        lines = [rf"\prod (1 + r) = {number(found.multiple, 4)}", growth, where(("g", "the geometric mean, a year"))]
        steps.append(("Compound the returns to find the growth", lines))
    return steps
