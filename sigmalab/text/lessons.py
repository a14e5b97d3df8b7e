"""The first five lessons in words and pictures."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from core.charts import lines, sliding
from core.charts.base import GREY, MIX_PALETTE, PALETTE, Chart
from core.charts.sliding import Readout, Scale, Slider
from data import InputError
from data.wording import frequency_name, listed, period_name

from ..analysis import Lab, lessons
from ..analysis.lessons import ALIKE_SIGMA, PERIOD_SIGMAS, STAKE, TRUE_SIGMA, WEIGHT, A, B, Rides
from ..study.lessons import BEYOND
from . import formats, formulas
from .arithmetic import Step, equation, number, percent, plain, plain_percent, where
from .measures import MEASURES, Measure
from .phrases import money

BLUE, ORANGE = MIX_PALETTE[:2]
WORKED = {"b": B, "a": A, "correlation": "Their correlation", "weighted": "B's weighted σ"}
BEYOND_NAMES = {size: f"Beyond {size}σ" for size in BEYOND}
_RIDE_COLUMNS = {
    "mean": Measure("Mean", "percent"),
    "variance": MEASURES["variance"],
    "sigma": Measure("σ", "percent"),
    "cv": MEASURES["cv"],
    "cagr": MEASURES["cagr"],
    "weighted": Measure("Weighted σ", "percent", undefined="fewer than 2 years count"),
}
NOT_PROBABILITIES = "Weights say how much each past year counts. For states with probabilities, use Homework."
WHY_LESS = (
    "With the same mean, why does the bumpier portfolio end with less?",
    "A loss shrinks the sum that the next gain works on: 10% down and then 10% up leaves 99%. This volatility "
    "drag costs about half the variance each year, so growth falls below the mean as σ rises.",
)
_ENOUGH_ASSETS = (
    "Can enough assets take the risk to zero?",
    "Only if they are unrelated or offset each other. At a correlation of −1, two are enough. Real stocks share "
    "the market's moves, and that part remains however many you hold.",
)


@dataclass(frozen=True)
class Lesson:
    answer: str
    chart: Chart
    formulas: list[str]
    question: tuple[str, str]  # for the class, and its answer


def frequency(periods: int) -> str:
    return frequency_name(periods).capitalize()


def damaged_link(keys: list[str]) -> str:
    return f"Part of this link is damaged, so the usual value is shown for: {listed(keys)}."


def two_rides(lab: Lab, found: Rides) -> str:
    a, b = found.steps[A], found.steps[B]
    ends = [money(lab, found.values[name].dropna().iloc[-1]) for name in (A, B)]
    return (
        f"A averages {formats.share(a.mean)} a year with σ {formats.percent(a.sigma)}; B averages "
        f"{formats.share(b.mean)} with σ {formats.percent(b.sigma)}. {money(lab, STAKE)} becomes "
        f"{ends[0]} in A and {ends[1]} in B."
    )


def rides_table(found: Rides) -> pd.DataFrame:
    """As printed."""
    return pd.DataFrame(
        {measure.title(1): [*map(measure.text, found.figures[key])] for key, measure in _RIDE_COLUMNS.items()},
        found.figures.index,
    )


def undefined(found: Rides) -> str:
    missing = (measure for key, measure in _RIDE_COLUMNS.items() if found.figures[key].hasnans)
    return " ".join(f"{measure.label} is undefined where {measure.undefined}." for measure in missing)


def rides_chart(found: Rides) -> Chart:
    return lines.lines(found.values, ((A, BLUE), (B, ORANGE)), "Value", "money", zero=False)


def rides_working(years: pd.DataFrame, found: Rides, worked: str) -> list[Step]:
    if worked == "correlation":
        return formulas.correlation_steps(lessons.correlation(years))
    if worked != "weighted":
        return formulas.list_steps(found.steps[WORKED[worked]].table, 2)
    if math.isnan(found.figures.at[B, "weighted"]):
        raise InputError("A weighted σ needs at least 2 returns with a weight above 0.")
    return formulas.weighted_steps(years[B], years[WEIGHT])


def points_of(stops: Iterable[dict[str, pd.Series]]) -> pd.DataFrame:
    """From each stop's lines by name, each with x as its index."""
    drawn = [(at, name, line) for at, named in enumerate(stops) for name, line in named.items()]
    places, names, values = zip(*drawn, strict=True)
    sizes = [len(line) for line in values]
    labels = {"stop": np.repeat(places, sizes).astype("int16"), "name": np.repeat(names, sizes)}
    across = np.concatenate([line.index for line in values]).astype(float)
    return pd.DataFrame(labels).assign(x=across, y=np.concatenate(values))


def level(value: float, along: pd.Index) -> pd.Series:
    return pd.Series(value, along[[0, -1]])


@lru_cache(maxsize=8)
def n_minus_one(slider: Slider, draw: int) -> Lesson:
    found, truth = lessons.variance_estimates(draw), TRUE_SIGMA**2
    colours = (("Divide by n", ORANGE), ("Divide by n − 1", BLUE), ("The truth", GREY))
    points = points_of(
        {**dict(rows.add_prefix("Divide by ").items()), "The truth": level(truth, rows.index)}
        for rows in found.values()
    )
    readouts = [
        Readout(
            f"Dividing by {n:g} gives {rows.iat[-1, 0]:.1f}; dividing by {n - 1:g} gives {rows.iat[-1, 1]:.1f}",
            f"Averaged over {rows.index[-1]:,} samples. The true variance is {truth:g}.",
        )
        for n, rows in found.items()
    ]
    scales = Scale("Samples drawn", "number"), Scale("Average variance, %²", "number", zero=False)
    return Lesson(
        "A small sample hugs its own mean, so dividing by n makes the variance too small. n − 1 mends that.",
        sliding.curves(slider, points, readouts, colours, *scales),
        [
            r"\text{On average, } \frac{\sum (r - \bar r)^2}{n} = \frac{n - 1}{n}\,\sigma^2"
            r"\allowbreak \text{ and } \frac{\sum (r - \bar r)^2}{n - 1} = \sigma^2",
            where(
                ("r", "a return"),
                (r"\bar r", "the sample’s mean"),
                ("n", "the returns in it"),
                (r"\sigma^2", "the true variance"),
            ),
        ],
        (
            "With two returns in each sample, how far off is dividing by n?",
            "It gives half the true variance on average. The shortfall is always one part in n, so it fades in long "
            "histories and matters in short ones.",
        ),
    )


@lru_cache(maxsize=8)
def root_of_time(slider: Slider, periods: int) -> Lesson:
    found, sigma, period = lessons.sigma_over_time(periods), PERIOD_SIGMAS[periods], period_name(periods)
    colours = (("The √time rule", BLUE), ("The true σ", ORANGE))
    points = points_of({"The √time rule": rows["rule"], "The true σ": rows["true"]} for rows in found.values())
    rule = found[0.0].iat[-1, 0]
    habits = {1: "Moves tend to carry on.", 0: "Moves are unrelated.", -1: "Moves tend to reverse."}
    readouts = [
        Readout(
            f"A year's true σ is {formats.percent(rows.iat[-1, 1])}",
            f"{habits[np.sign(echo)]} The rule says {formats.percent(rule)}.",
        )
        for echo, rows in found.items()
    ]
    scales = Scale(f"{period.capitalize()}s", "number"), Scale("σ of the total return", "percent")
    return Lesson(
        "Variances add up over time, so σ grows with its square root, unless one period echoes the last.",
        sliding.curves(slider, points, readouts, colours, *scales),
        [
            equation(r"\text{The rule: } \sigma \sqrt{n}", percent(sigma) * number(periods).root(), percent(rule)),
            r"\text{The truth: } \sigma \sqrt{n + 2 \textstyle\sum_{k=1}^{n-1} (n - k)\,\rho^k}",
            where(
                (r"\sigma", f"one {period}’s standard deviation"),
                ("n", f"the {period}s"),
                (r"\rho", "the autocorrelation"),
                ("k", f"how far apart two {period}s are"),
            ),
        ],
        (
            "Why can a hedge fund or a house look safer than it is?",
            "Their prices are estimated and move late, so one month echoes the last. The monthly σ is smoothed down, "
            "and multiplying it by √12 misses the part that builds up over the year.",
        ),
    )


@lru_cache(maxsize=8)
def two_assets(slider: Slider) -> Lesson:
    found = lessons.pair_curves()
    blends = {rho: rows.set_index("sigma")["mean"] for rho, rows in found.items()}
    calmest = {rho: rows.loc[rows["sigma"].idxmin()] for rho, rows in found.items()}
    colours = (("Every blend", BLUE), ("The calmest", ORANGE), ("At a correlation of +1", GREY))
    points = points_of(
        dict(zip(dict(colours), (line, line.iloc[[line.index.argmin()]], blends[1.0].iloc[[0, -1]]), strict=True))
        for line in blends.values()
    )
    readouts = [
        Readout(
            f"The calmest blend has σ {formats.percent(blend['sigma'])}",
            f"It holds {formats.percent(blend['weight'], 1)} stocks, and averages {formats.percent(blend['mean'])}.",
        )
        for blend in calmest.values()
    ]
    scales = Scale("Risk: σ a year", "percent"), Scale("Average return a year", "percent", zero=False)
    bonds, stocks = map(percent, lessons.PAIR_SIGMAS)
    return Lesson(
        "The less two assets move together, the more risk a blend of them cancels.",
        sliding.curves(slider, points.assign(dot=points["name"] == list(dict(colours))[1]), readouts, colours, *scales),
        [
            r"\sigma^2 = (1 - w)^2 \sigma_B^2 + w^2 \sigma_S^2 + {2 \rho\,w (1 - w)\,\sigma_B \sigma_S}",
            where(
                (r"\sigma", "the blend’s standard deviation"),
                (rf"\sigma_B = {bonds}", "the bonds’"),
                (rf"\sigma_S = {stocks}", "the stocks’"),
                ("w", "the share in stocks"),
                (r"\rho", "their correlation"),
            ),
        ],
        _ENOUGH_ASSETS,
    )


@lru_cache(maxsize=8)
def many_assets(slider: Slider) -> Lesson:
    found, each = lessons.diversification(), plain_percent(ALIKE_SIGMA)
    colours = (("An equal split", BLUE), ("The floor", GREY))
    points = points_of(
        {"An equal split": line, "The floor": level(floor, line.index)} for line, floor in found.values()
    )
    readouts = [
        Readout(
            f"The floor is {each} × √{plain(rho)} = {formats.percent(floor)}",
            f"10 assets have σ {formats.percent(line[10])}, and 50 have {formats.percent(line[50])}.",
        )
        for rho, (line, floor) in found.items()
    ]
    scales = Scale(f"Assets, each with σ {each}", "number"), Scale("σ a year", "percent")
    return Lesson(
        "More assets remove the risk that is their own. The risk that they share stays.",
        sliding.curves(slider, points, readouts, colours, *scales),
        [
            r"\sigma_N = \sigma \sqrt{\rho + \frac{1 - \rho}{N}} \;\to\; \sigma \sqrt{\rho}",
            where(
                ("N", "the number of assets"),
                (r"\sigma", "each one’s standard deviation"),
                (r"\sigma_N", "that of an equal split"),
                (r"\rho", "the correlation of every pair"),
            ),
        ],
        _ENOUGH_ASSETS,
    )


def fat_tails(sigmas: int) -> Lesson:
    found = lessons.tails(sigmas)
    days = found.days.set_axis(["Real days", "Bell-curve days, same σ"], axis=1)
    days = days.rename_axis("Trading days: 23 real years, then 23 drawn from a bell curve")
    colours = tuple(zip(days, (PALETTE[2], GREY), strict=True))
    expected = number(found.count) * number(found.expected / found.count, 5)
    return Lesson(
        f"From 2000 to 2022 the S&P 500 moved more than {sigmas}σ on {found.seen:.0f} days. A bell curve with the "
        f"same σ expects {formats.number(found.expected, 1)}.",
        lines.lines(days, colours, "Return in a day", marked=found.far, height=360),
        [
            equation(rf"n \times P(|Z| > {sigmas})", expected, number(found.expected, 1)),
            where(
                ("n", "the days"),
                ("P", "the chance, on a bell curve"),
                ("Z", r"a day’s distance from the mean, in $\sigma$"),
                (rf"\sigma = {percent(found.sigma)}", "a day’s standard deviation"),
            ),
        ],
        (
            "On the real side, the red dots come in bunches. What does that tell you?",
            "σ is not constant: rough days follow rough days. One σ for the whole period is too high in calm years "
            "and far too low in a crisis, which is why the Rolling σ page exists.",
        ),
    )
