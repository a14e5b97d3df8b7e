"""The lesson on diversification and beta, in words and pictures."""

from functools import lru_cache

import pandas as pd

from core.charts import betas, sliding
from core.charts.base import GREY
from core.charts.sliding import Readout, Scale, Slider

from ..analysis.real_stocks import RealStocks, measured
from . import formats
from .arithmetic import equation, number, percent, where
from .lessons import BLUE, ORANGE, Lesson, level, points_of
from .measures import MEASURES

STAGES = {"adding": "Adding stocks", "beta": "One stock's beta"}
_AVERAGE, _RANGE, _STAYS = "The average choice", "Calmest to riskiest", "The market's part"
_PARTS = {"market_part": "The market's part", "own_part": "Its own part", "sigma": "Together"}


def source() -> str:
    found = measured()
    return (
        f"Monthly returns with dividends, {formats.span(found.market.index[0], found.market.index[-1], 12)}, against "
        f"{found.market.name} as a whole. These companies all survived, which flatters their returns and alphas."
    )


def _readout(found: RealStocks, held: int) -> Readout:
    choices, low, mean, high = found.splits.loc[held]
    spread = f"The {choices:.0f} choices run from {formats.percent(low, 1)} to {formats.percent(high, 1)}."
    spread = spread if choices > 1 else "That is all of them."
    return Readout(
        f"With {formats.count(held, 'stock')}, σ averages {formats.percent(mean, 1)}",
        f"{spread} The market's part averages {formats.percent(found.staying, 1)}.",
    )


@lru_cache(maxsize=8)
def adding_stocks(slider: Slider) -> Lesson:
    found = measured()
    average, staying = found.splits["mean"], found.staying
    points = points_of(
        {
            _AVERAGE: average,
            _RANGE: pd.Series([row.min, row.max], [row.Index] * 2),
            _STAYS: level(staying, average.index),
        }
        for row in found.splits.itertuples()
    )
    readouts = [_readout(found, held) for held in average.index]
    colours = ((_AVERAGE, BLUE), (_RANGE, ORANGE), (_STAYS, GREY))
    scales = Scale("Stocks held, in equal parts", "number", zero=False), Scale("σ a year", "percent")
    one, every, stays = (formats.percent(sigma, 1) for sigma in (*average.iloc[[0, -1]], staying))
    market_part = number(found.figures["beta"].mean()) * percent(found.market_sigma, 1)
    return Lesson(
        f"One real stock has σ {one} on average, and {len(average)} together have {every}. "
        f"The market's part, {stays}, never goes away.",
        sliding.curves(slider, points.assign(dot=points["name"] == _RANGE), readouts, colours, *scales),
        [
            equation(r"\text{The market’s part: } \beta\,\sigma_M", market_part, percent(staying, 1)),
            where(
                (r"\beta", f"the average beta of {len(average)} stocks"),
                (r"\sigma_M", "the market’s standard deviation"),
            ),
        ],
        (
            "Why does the market pay for only one of these two risks?",
            "Anyone can shed a company's own risk for free, by holding others beside it, so nobody is paid to bear "
            "it. The market's part cannot be shed. Beta says how much of it a stock carries, which is why a choice "
            "of low betas can lie below the dashed line.",
        ),
    )


def one_stock(stock: str) -> Lesson:
    found = measured()
    row, months = found.figures.loc[stock], found.returns.index.strftime("%b %Y")
    beta, shared, own = MEASURES["beta"].text(row["beta"]), percent(row["market_part"], 1), percent(row["own_part"], 1)
    return Lesson(
        f"{stock} has a beta of {beta}: it moved {beta}% for each 1% that {found.market.name} moved. "
        f"The market explains {formats.percent(row['r_squared'], 0)} of its variance.",
        betas.against_market(found.returns.set_axis(months), stock, found.market.set_axis(months), row["beta"]),
        [
            equation(
                r"\text{The market’s part: } \beta\,\sigma_M",
                number(row["beta"]) * percent(found.market_sigma, 1),
                shared,
            ),
            equation(
                r"\sigma = \sqrt{(\beta\,\sigma_M)^2 + \sigma_e^2}",
                (shared.squared() + own.squared()).root(),
                percent(row["sigma"], 1),
            ),
            where(
                (r"\beta", "the line’s slope"),
                (r"\sigma", f"the standard deviation of {stock}"),
                (r"\sigma_M", "the market’s"),
                (r"\sigma_e", "its own part, off the line"),
            ),
        ],
        (
            "Why do the two parts of σ add up to more than the whole?",
            "They are unrelated, so they often offset each other. It is their variances that add up, as the squares "
            "on a right triangle do. R² is the market's share of that sum.",
        ),
    )


def cards(stock: str) -> list[tuple[str, str, str]]:
    row, measures = measured().figures.loc[stock], {key: MEASURES[key] for key in ("beta", "alpha", "r_squared")}
    return [(measure.label, measure.text(row[key]), measure.help) for key, measure in measures.items()]


def parts(stock: str) -> pd.DataFrame:
    """As printed."""
    sigmas = measured().figures.loc[stock, list(_PARTS)].rename(_PARTS)
    shares = (sigmas / sigmas.iloc[-1]) ** 2
    return pd.DataFrame(
        {
            "σ a year": [formats.percent(sigma, 1) for sigma in sigmas],
            "Of variance": [formats.percent(share, 0) for share in shares],
        },
        sigmas.index,
    )
