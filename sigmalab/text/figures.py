"""How much did it swing? One mix's or asset's past, and all of them side by side."""

import math
from collections.abc import Iterable

import pandas as pd

from core.charts import scatter
from core.charts.base import Chart
from data.wording import listed, period_name

from ..analysis import Lab, figures, kinds, record, younger
from ..analysis.basis import Names
from ..analysis.lab import remembered
from . import formats
from .formats import percent
from .measures import MEASURES
from .phrases import (
    few_of,
    look,
    opening,
    span,
)


def own_pair(lab: Lab) -> list[str]:
    """The mix held now and any proposal, which is all that an answer has room for."""
    return list(filter(None, [lab.study.first, record.proposal(lab)]))


def spoken_of(lab: Lab) -> list[str]:
    """The mixes that a sentence has room for. Tables and charts show them all."""
    wanted = (lab.study.first, record.proposal(lab), record.benchmark(lab))
    return [mix for mix in record.mixes(lab) if mix in wanted]


def too_good(lab: Lab, *mixes: str | None) -> str:
    """Follows a sentence that would promise a gain even in a bad year. It starts with its own space."""
    names = dict.fromkeys(name for mix in mixes if mix for name in younger.behind_a_sure_gain(lab, mix))
    if not names:
        return ""
    return f" Do not count on a gain: {listed(names, 3)} earned too much for so calm a history, which can hide a risk."


def swings(lab: Lab, name: str) -> str:
    sigma, (low, high) = percent(figures.of_all(lab).at[name, "sigma_annual"]), figures.interval(lab, name)
    likely = f", and over the long run is likely to swing between {percent(low, 1)} and {percent(high, 1)}"
    return f"{opening(lab, name)} swung by {sigma} a year (its σ){likely if math.isfinite(high) else ''}."


def luck(lab: Lab, mixes: Iterable[str], among: Names = ()) -> str:
    """Goes beside past growth, which flatters a mix of the companies that turned out well."""
    sentences = []
    for mix in mixes:
        points = kinds.luck(lab, mix, among) if mix in record.mixes(lab) else None
        if points is not None:
            names, size = listed(kinds.companies(lab, mix).values(), 3), formats.number(100 * abs(points), 1)
            sentences.append(
                f"{mix} grew {size} points a year {'faster' if points > 0 else 'slower'} through the "
                f"{'' if points > 0 else 'bad '}luck of {names} than it would have with the stock market instead."
            )
    return " ".join([*sentences, "Such luck does not carry on."]) if sentences else ""


def labelled(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(lambda key: MEASURES[key].label)


def meaning(lab: Lab, key: str) -> str:
    """A measure's help text, with the reason if a mix's figure is undefined."""
    measure = MEASURES[key]
    is_undefined = measure.undefined and figures.of_mixes(lab)[key].hasnans
    return measure.help + (f" It is undefined here: {measure.undefined}." if is_undefined else "")


def extremes(lab: Lab) -> str:
    """Of the assets in the scatter."""
    sigmas = figures.points(lab)["sigma"].drop(record.mixes(lab), errors="ignore").dropna()
    if sigmas.nunique() < 2:
        return ""
    return (
        f"The calmest asset is {sigmas.idxmin()}, with σ {percent(sigmas.min())} a year. "
        f"The roughest is {sigmas.idxmax()}, with {percent(sigmas.max())}."
    )


@remembered
def scatter_chart(lab: Lab) -> Chart:
    return scatter.risk_return(figures.points(lab), look(lab))


@remembered
def scatter_key(lab: Lab) -> str:
    points, charted = figures.points(lab), figures.charted(lab)
    shown = len(points.index.intersection(lab.study.assets))
    absent = [mix for mix in record.mixes(lab) if mix not in points.index]
    parts = [
        f"Further right is riskier, and higher earned more. Every point covers {span(charted)}.",
        f"All are measured by {period_name(charted.periods_per_year)}s."
        * (charted.periods_per_year != lab.study.frequency),
        "A hollow point is partly estimated." * bool(points["estimated"].any()),
        f"{listed(absent)} cannot be measured in the same way, and is left out." * bool(absent),
        few_of(shown, len(figures.measured(lab)), "the largest holdings and those that cover these dates"),
    ]
    return " ".join(filter(None, parts))
