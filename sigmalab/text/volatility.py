"""σ through time, its forecast and the checks on both."""

import pandas as pd

from core.charts.base import PALETTE, Chart
from core.charts.lines import lines
from core.forecast import Scorecard
from data import InputError
from data.wording import listed

from ..analysis import Lab, figures, record, volatility
from ..analysis.lab import remembered
from ..analysis.shape import SIGNIFICANCE
from . import formats
from .formats import percent
from .measures import Paired
from .phrases import look, period, periods, subject

EWMA, GARCH = "EWMA", "GJR-GARCH"
_MODELS = {EWMA: (PALETTE[3], volatility.ewma), GARCH: (PALETTE[4], volatility.garch)}
MODELS_KEY = (
    f"{EWMA} is a σ in which recent returns count more. {GARCH} is a fitted model in which shocks, and falls above "
    "all, raise σ for a while."
)
ERROR_KEY = "The error is QLIKE, which counts too calm a forecast as worse than too rough a one."
VAR_METHODS = {"filtered": "Filtered history", "normal": "Bell curve", "historical": "Plain history"}


@remembered
def latest(lab: Lab, name: str, size: int) -> str:
    sigmas = volatility.rolling_sigma(lab, name, size)
    sigma = percent(sigmas.dropna().iloc[-1])
    text = f"Over the latest {periods(lab, size, name)}, {subject(lab, name)} had a σ of {sigma} a year"
    calmer, rougher = volatility.ranks(sigmas)
    if not calmer + rougher > 0:
        return f"{text}."
    rank = f"calmer than {percent(calmer, 0)}" if calmer >= rougher else f"rougher than {percent(rougher, 0)}"
    return f"{text}: {rank} of the past."


@remembered
def chart(lab: Lab, names: tuple[str, ...], size: int, models: tuple[str, ...] = ()) -> Chart:
    """`models` are EWMA or GARCH, of the first of `names`."""
    sigmas = volatility.rolling_sigmas(lab, names, size)
    if sigmas.empty:
        raise InputError(f"Pick at least one line that has {size:,} returns.")
    levels = {name: figures.sigma(lab, name) for name in sigmas}
    bands = volatility.crisis_bands(lab, sigmas.dropna(how="all").index)
    colours, estimated = look(lab).colours(sigmas), record.estimated(lab, sigmas)
    for model in models:  # beneath the others, which their ragged lines would bury
        label, (shade, line) = f"{names[0]}, {model}", _MODELS[model]
        sigmas, colours = sigmas.join(line(lab, names[0]).rename(label), how="outer"), ((label, shade), *colours)
        estimated[label] = record.estimated(lab, names[:1])[names[0]]
    return lines(sigmas, colours, "σ a year", levels=levels, shaded=bands, height=340, estimated=estimated)


def key(lab: Lab, name: str, size: int) -> str:
    return (
        f"Each point is the σ of the {periods(lab, size, name)} up to it. "
        "Level dashed lines are the σ of the whole period, and any grey band is a crisis."
    )


def too_short(lab: Lab, names: list[str], size: int) -> str:
    short = [name for name in names if not volatility.rolling_sigma(lab, name, size).count()]
    return f"Too short for this window: {listed(short)}." if short else ""


def forecast_cards(lab: Lab, names: list[str]) -> list[Paired]:
    sigmas = {name: volatility.forecast_sigmas(lab, name) for name in names}
    meaning = "The σ expected over this stretch, stated per year so that the stretches compare."
    return [
        Paired(f"σ a year, next {ahead}", meaning, {name: percent(sigmas[name][ahead]) for name in names})
        for ahead in volatility.horizons(lab, names[0])
    ]


def forecast_method(lab: Lab, name: str) -> str:
    made = volatility.made_forecast(lab, name)
    return f"Method: {made.method}. {made.fallback}"


def track_record(card: Scorecard) -> str:
    ours, plain = card.losses[card.default], card.losses[card.baseline]
    gap = abs(ours / plain - 1) if plain > 0 else 0.0
    return (
        f"Over {card.forecasts:,} past forecasts, each made from earlier data alone, this forecast's error was "
        f"{percent(gap, 0)} {'smaller' if ours <= plain else 'larger'} than if you had assumed that recent σ would "
        f"carry on. The best method here was “{card.losses.idxmin()}”."
    )


def errors(card: Scorecard) -> pd.DataFrame:
    return card.losses.sort_values().rename({card.default: f"{card.default} (used here)"}).to_frame("Error")


def breaches(lab: Lab, row: pd.Series, level: float, name: str = "") -> str:
    return (
        f"A {formats.share(level)} value at risk is the loss that only 1 {period(lab, name)} in "
        f"{round(1 / (1 - level))} should exceed. Over {periods(lab, int(row['periods']), name)} that means "
        f"{formats.number(row['expected'], 1)} breaches, and this method had {int(row['seen'])}."
    )


def var_verdict(row: pd.Series) -> str:
    if row["p_value"] >= SIGNIFICANCE:
        return "In line"
    return "Too many breaches" if row["seen"] > row["expected"] else "Too cautious"
