"""A worksheet in words: each version's problems, with every number that they need, and their answers."""

from dataclasses import dataclass

import pandas as pd

from core.teaching.homework import Blend
from data.wording import listed

from ..analysis import homework
from ..analysis.homework import MIX
from ..study import problems
from ..study.lessons import Lessons
from .arithmetic import plain, plain_percent
from .homework import KINDS, in_each

TITLE = "Risk and return"
INSTRUCTION = "Show your working. Round only at the end, to two decimals."
KEY_NOTE = "Keep this from the class. A variance or covariance is in %², and 100 %² is 0.01."
HELP = "Each version has one problem of each kind, with numbers of its own. The answer key comes last."
LINK_WARNING = "Anyone with this link or the sheet's number can make its key. For a test, take new numbers."


@dataclass(frozen=True)
class Exercise:
    title: str
    given: str
    table: list[list[str]]  # the first row and column are headings
    parts: list[tuple[str, str]]  # what is asked, and its answer


def versions(sheet: Lessons) -> list[list[Exercise]]:
    worded = {"states": _states, "assets": _assets, "list": _list, "capm": _capm}
    return [[worded[one.problem](one) for one in version] for version in problems.worksheet(sheet)]


def _table(corner: str, rows: dict[str, pd.Series]) -> list[list[str]]:
    cells = pd.DataFrame(rows).T
    return [[corner, *map(str, cells.columns)], *map(list, cells.itertuples())]


def _each(percents: pd.Series) -> str:
    return "; ".join(f"{name}: {plain_percent(value)}" for name, value in percents.items())


def _of_a_mix(mix: Blend) -> tuple[str, str]:
    return (
        f"Find the expected return and σ of a mix with {in_each(mix.weights)}.",
        f"Expected return {plain_percent(mix.mean)}; σ {plain_percent(mix.sigma)}",
    )


def _states(typed: Lessons) -> Exercise:
    found = homework.states(typed)
    moments = found.moments
    assert found.mix
    rows = {"Probability": found.chances.map(plain)}
    rows |= {f"Return of {name}": returns.map(plain_percent) for name, returns in found.outcomes.items()}
    covariance, correlation = plain(1e4 * moments.covariance.at["A", "B"]), plain(moments.correlation.at["A", "B"])
    return Exercise(
        KINDS["states"],
        "Next year will bring one of these states.",
        _table("State", {title: row.rename(lambda at: at + 1) for title, row in rows.items()}),
        [
            ("Find each asset’s expected return.", _each(moments.means)),
            ("Find each asset’s standard deviation, σ.", _each(moments.sigmas)),
            ("Find their covariance and correlation.", f"Covariance {covariance} %²; correlation {correlation}"),
            _of_a_mix(found.mix),
        ],
    )


def _assets(typed: Lessons) -> Exercise:
    found = homework.assets(typed)
    moments, least, best, riskless = found.moments, found.least.mix, found.tangency.mix, found.riskless
    assert least and best and riskless is not None
    return Exercise(
        KINDS["assets"],
        f"The correlation of A and B is {plain(found.correlations['A', 'B'])}, and the risk-free rate is "
        f"{plain_percent(riskless)}. Short sales are allowed.",
        _table("Asset", {"Expected return": moments.means.map(plain_percent), "σ": moments.sigmas.map(plain_percent)}),
        [
            _of_a_mix(found.mix),
            (
                "Find the weights and σ of the mix with the least risk.",
                f"{_each(least.weights)}; σ {plain_percent(least.sigma)}",
            ),
            (
                "Find the weights and Sharpe ratio of the tangency mix.",
                f"{_each(best.weights)}; Sharpe ratio {plain(best.sharpe(riskless))}",
            ),
        ],
    )


def _list(typed: Lessons) -> Exercise:
    found = homework.listed(typed)
    return Exercise(
        KINDS["list"],
        "Take these monthly returns as a sample.",
        _table("Month", {"Return": found.table["return"].map(plain_percent).rename(lambda at: at + 1)}),
        [
            ("Find their mean.", f"Mean {plain_percent(found.mean)}"),
            (
                "Find their variance and σ.",
                f"Variance {plain(1e4 * found.variance)} %²; σ {plain_percent(found.sigma)}",
            ),
            ("Find σ a year.", f"σ a year {plain_percent(found.sigma_annual)}"),
        ],
    )


def _capm(typed: Lessons) -> Exercise:
    found = homework.capm(typed)
    assets, mix, line = found.assets, found.figures.loc[MIX], found.line
    assert found.market_sigma
    rows = {
        "σ": assets["sigma"].map(plain_percent),
        "Correlation with the market": assets["correlation"].map(plain),
        "Forecast return": assets["mean"].map(plain_percent),
    }
    cheap = listed(assets.index[assets["alpha"] > 0]) if assets["alpha"].max() > 0 else "neither"
    return Exercise(
        KINDS["capm"],
        f"The risk-free rate is {plain_percent(line.risk_free)}. The market has an expected return of "
        f"{plain_percent(line.market_return)} and σ {plain_percent(found.market_sigma)}.",
        _table("Stock", rows),
        [
            ("Find each stock’s beta.", "; ".join(f"{name}: {plain(beta)}" for name, beta in assets["beta"].items())),
            ("Find each stock’s required return.", _each(assets["required"])),
            ("Find each stock’s alpha. Is either underpriced?", f"{_each(assets['alpha'])}; underpriced: {cheap}"),
            (
                f"Find the beta and required return of a mix with {in_each(assets['weight'])}.",
                f"Beta {plain(mix['beta'])}; required return {plain_percent(mix['required'])}",
            ),
        ],
    )
