"""The answers in plain words, the same on screen and on paper. All of it is plain text."""

import math

import pandas as pd

from core.charts.base import CURRENT, PROPOSED
from core.distribution import Distribution
from core.forecast import Scorecard
from core.interval import compare_sigmas
from core.rolling import calmer_than
from core.tolerance import RiskLimit
from data import CASH

from . import words
from .analysis import Analysis
from .proposals import risks
from .words import percent


def few_of(shown: int, total: int, how: str = "the largest holdings first") -> str:
    return f"The chart shows {shown} of {total} assets, {how}." if shown < total else ""


def subject(analysis: Analysis, name: str) -> str:
    return f"the {name} mix" if name in analysis.mixes else name


def opening(analysis: Analysis, name: str) -> str:
    """The same at the start of a sentence. An asset keeps its own spelling."""
    return f"The {name} mix" if name in analysis.mixes else name


def change(analysis: Analysis, amount: float) -> str:
    return f"{'loss' if amount < 0 else 'gain'} of {analysis.money(abs(amount))}"


def range_of(analysis: Analysis, low: float, high: float) -> str:
    ends = analysis.about(low), analysis.about(high)
    return f"at about {ends[0]}" if ends[0] == ends[1] else f"between {ends[0]} and {ends[1]}"


def year_range(analysis: Analysis, name: str = CURRENT, called: str = "") -> str:
    figures = analysis.figures.loc[name]
    return (
        f"Going by its past swings, in 19 years of 20, {analysis.money(analysis.study.value)} in "
        f"{called or subject(analysis, name)} would end the year "
        f"{range_of(analysis, figures['year_low'], figures['year_high'])}."
    )


def extremes(analysis: Analysis) -> str:
    sigmas = analysis.asset_figures["sigma_annual"].dropna()
    if sigmas.idxmin() == sigmas.idxmax():
        return ""
    return (
        f"The calmest asset is {sigmas.idxmin()}, with σ {percent(sigmas.min())} a year. "
        f"The roughest is {sigmas.idxmax()}, with {percent(sigmas.max())}."
    )


def holdings(weights: pd.Series) -> str:
    largest = weights.sort_values(ascending=False, key=abs, kind="stable")
    return words.listed((f"{words.share(round(weight, 3))} {asset}" for asset, weight in largest.items()), 5)


def differences(analysis: Analysis) -> str:
    if PROPOSED not in analysis.mix_figures.index:
        return year_range(analysis)
    now, then = analysis.mix_figures.loc[CURRENT], analysis.mix_figures.loc[PROPOSED]
    sigmas = percent(then["sigma_annual"]), percent(now["sigma_annual"])
    swing = "as much as" if sigmas[0] == sigmas[1] else "less than" if then["sigma"] < now["sigma"] else "more than"
    return (
        f"Proposed swings {swing} Current (σ {sigmas[0]} a year against {sigmas[1]}) and grew {percent(then['cagr'])} "
        f"a year against {percent(now['cagr'])}; a bad year would bring a {change(analysis, then['bad_year'])} "
        f"instead of a {change(analysis, now['bad_year'])}."
    )


def certainty(analysis: Analysis, name: str) -> str:
    low, high = analysis.interval(name)
    if math.isnan(high):
        return f"There are too few returns to say how sure the σ of {subject(analysis, name)} is."
    return f"The long-run σ of {subject(analysis, name)} is likely between {percent(low, 1)} and {percent(high, 1)}."


def beyond_noise(analysis: Analysis) -> str:
    if PROPOSED not in analysis.mixes:
        return ""
    found = compare_sigmas(analysis.targets[CURRENT], analysis.targets[PROPOSED])
    if not math.isfinite(found.high):
        return ""
    if found.distinct:
        return f"Proposed is {'calmer' if found.ratio < 1 else 'rougher'} than Current by more than chance explains."
    return "The gap between the two mixes' σs is small enough to be chance."


def risk_source(analysis: Analysis, mix: str) -> str:
    table = analysis.sources(mix).table
    if table["risk_share"].isna().all():
        return f"The {mix} mix has no risk to share out: its value never swung."
    return (
        f"In the {mix} mix, {percent(table['risk_share'].iloc[0], 0)} of the risk comes from {table.index[0]}, "
        f"which holds {percent(table['weight'].iloc[0], 0)} of the money."
    )


def action(holding: str, amount: float) -> str:
    more, less = ("Add", "Use") if holding == CASH else ("Buy", "Sell")
    return more if amount > 0 else less


def trading(analysis: Analysis) -> str:
    amounts = analysis.trades["trade"]
    orders = words.count(len(amounts.drop(CASH, errors="ignore")), "trade")
    return (
        f"Going from Current to Proposed takes {orders} and moves "
        f"{analysis.money(amounts.clip(lower=0).sum())}. Taxes and trading costs are not included."
    )


def drift(analysis: Analysis) -> str:
    rule = analysis.study.rebalance
    parts = [
        f"{mix} has σ {percent(row['sigma_annual'])} at its target weights, and {percent(row['sigma_drifting'])} as "
        "it drifted"
        for mix, row in analysis.mix_figures.iterrows()
    ]
    return f"{'Never rebalanced' if rule == 'never' else f'Rebalanced {rule}'}: {'; '.join(parts)}."


def verdict(analysis: Analysis, limit: RiskLimit) -> str:
    def amount(risk: float) -> str:
        if limit.kind == "sigma":
            return f"σ {percent(risk)} a year"
        return f"a {change(analysis, words.rounded(-risk * analysis.study.value))} in a bad year"

    parts = [
        f"{mix} is {'inside' if inside else 'outside'} it, at {amount(risk)}"
        for mix, (risk, inside) in risks(analysis, limit).items()
    ]
    return f"The limit is {amount(limit.amount)}. {'; '.join(parts)}."


def tails(shape: Distribution, level: float, period: str) -> str:
    seen, normal = shape.tail.loc["expected_shortfall"]
    text = (
        f"In the worst {words.share(1 - level)} of {period}s the average return was {percent(seen)}, where a bell "
        f"curve with this σ gives {percent(normal)}"
    )
    if shape.tail_excess >= 0.005:
        return f"{text}: those losses were {percent(shape.tail_excess, 0)} deeper than σ suggests."
    return f"{text}: here σ does not understate the tail." if seen >= normal or shape.tail_excess >= 0 else f"{text}."


def latest_sigma(analysis: Analysis, name: str, sigmas: pd.Series, window: int) -> str:
    text = (
        f"Over the latest {words.count(window, analysis.window.period)}, {subject(analysis, name)} had a σ of "
        f"{percent(sigmas.dropna().iloc[-1])} a year"
    )
    # Rounded, so that equal σs count as neither calmer nor rougher.
    calmer, rougher = calmer_than(sigmas.round(9)), calmer_than(-sigmas.round(9))
    if not calmer + rougher > 0:
        return f"{text}."
    rank = f"calmer than {percent(calmer, 0)}" if calmer >= rougher else f"rougher than {percent(rougher, 0)}"
    return f"{text}: {rank} of the past."


def rolling_key(analysis: Analysis, window: int) -> str:
    return (
        f"Each point is the σ of the {words.count(window, analysis.window.period)} up to it. Dashed lines are the σ "
        "of the whole period, and any grey band is a crisis."
    )


def track_record(card: Scorecard) -> str:
    ours, plain = card.losses[card.default], card.losses[card.baseline]
    gap = abs(ours / plain - 1) if plain > 0 else 0.0
    return (
        f"Over {card.forecasts:,} past forecasts, each made from earlier data alone, this forecast's error was "
        f"{percent(gap, 0)} {'smaller' if ours <= plain else 'larger'} than if you had assumed that recent σ would "
        f"carry on. The best method here was: {card.losses.idxmin()}."
    )


def breaches(analysis: Analysis, row: pd.Series, level: float) -> str:
    period = analysis.window.period
    return (
        f"A {words.share(level)} value at risk is the loss that only 1 {period} in {round(1 / (1 - level))} should "
        f"exceed. Over {words.count(int(row['periods']), period)} that means {words.number(row['expected'], 1)} "
        f"breaches, and this method had {int(row['seen'])}."
    )
