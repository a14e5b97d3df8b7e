"""The answers in plain words, the same on screen and on paper. All of it is plain text."""

import math

import pandas as pd

import core
from core.alignment import limiting_assets
from core.charts.base import CURRENT, PROPOSED
from core.distribution import Distribution
from core.forecast import Scorecard
from core.interval import compare_sigmas, serial_correlation
from core.rolling import calmer_than
from core.tolerance import RiskLimit

from . import words
from .analysis import Analysis
from .changes import series_for, without_history
from .proposals import risks
from .scenarios import MODELS, Episode, describe, outcome
from .words import percent

NOT_ADVICE = "This is an illustration from past returns, which are no promise of future ones. It is not advice."
FAN = "The solid line is the middle future. The inner band holds half of all futures, and the dashed lines 9 in 10."


def few_of(shown: int, total: int, how: str = "the largest holdings first") -> str:
    return f"The chart shows {shown} of {total} assets, {how}." if shown < total else ""


def subject(analysis: Analysis, name: str) -> str:
    return f"the {name} mix" if name in analysis.mixes else name


def opening(analysis: Analysis, name: str) -> str:
    """The same at the start of a sentence. An asset keeps its own spelling."""
    return f"The {name} mix" if name in analysis.mixes else name


def change(analysis: Analysis, amount: float) -> str:
    return f"{'loss' if amount < 0 else 'gain'} of {analysis.money(abs(amount))}"


def _between(analysis: Analysis, low: float, high: float) -> str:
    ends = analysis.about(low), analysis.about(high)
    return f"at about {ends[0]}" if ends[0] == ends[1] else f"between {ends[0]} and {ends[1]}"


def year_range(analysis: Analysis, name: str = CURRENT, called: str = "") -> str:
    figures = analysis.figures.loc[name]
    return (
        f"Going by its past swings, in 19 years of 20, {analysis.money(analysis.study.value)} in "
        f"{called or subject(analysis, name)} would end the year "
        f"{_between(analysis, figures['year_low'], figures['year_high'])}."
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
    return (
        f"The gap between the two σs {'is more than' if found.distinct else 'could be just'} noise: Proposed's is "
        f"likely {words.number(found.low)} to {words.number(found.high)} times Current's."
    )


def smoothing(analysis: Analysis, name: str) -> str:
    found = serial_correlation(analysis.series(name), analysis.periods_per_year)
    if not found.understated:
        return ""
    return (
        f"The returns of {subject(analysis, name)} tend to carry on from one {analysis.window.period} to the next "
        f"(autocorrelation {words.number(found.lag_one)}), so the √time rule understates its σ a year. Allowing for "
        f"that gives {percent(found.sigma_annual)}, not {percent(analysis.figures.at[name, 'sigma_annual'])}."
    )


def basis(analysis: Analysis, asset: str = "") -> str:
    """The dates behind an asset's figures, or else behind the mixes', and which holding shortened them."""
    alone = asset in analysis.study.assets
    index = (analysis.series(asset) if alone else analysis.shared).index
    text = f"Based on {words.count(len(index), analysis.window.period)}, {analysis.window.span(index)}."
    if alone:
        return text
    if culprits := limiting_assets(analysis.returns[analysis.held]):
        text += f" The shorter history of {words.listed(culprits)} sets these dates."
    if dropped := len(analysis.returns.loc[index[0] : index[-1]]) - len(index):
        text += f" On {words.count(dropped, analysis.window.period)} some holding has no figure."
    return f"{text} {few_shared_dates(analysis)}".rstrip()


def few_shared_dates(analysis: Analysis) -> str:
    """Compounding dropped dates into the rest makes each period longer than a year's count of them assumes."""
    index = analysis.shared.index
    own = analysis.returns.loc[index[0] : index[-1], [name for name in analysis.held if name in analysis.study.assets]]
    stretch = own.count().median() / len(index)
    if not (stretch > 1.03 and analysis.window.longest_closure):
        return ""
    return (
        f"The holdings have prices on different days, and share only {percent(1 / stretch, 0)} of them. That "
        f"overstates the mixes' growth a year by about {percent(stretch - 1, 0)} of itself, and σ by half as much. "
        "A longer period in the sidebar, such as weekly, avoids it."
    )


def uneven_total(analysis: Analysis, mix: str) -> str:
    total = analysis.totals[mix]
    if abs(total - 1) < 5e-5:
        return ""
    effect = "Its figures treat each weight as a share of that total." if total >= 0.01 else "It has no figures."
    return f"The {mix} mix adds up to {words.share(total)}, not 100%. {effect}"


def left_out(analysis: Analysis) -> str:
    if not (absent := without_history(analysis.study, left_out=True)):
        return ""
    share = percent(sum(absent.values()), 1)
    return (
        f"Left out for lack of history: {words.listed(absent, 8)}, which is {share} of the money in the holdings file."
    )


def guessed(analysis: Analysis) -> str:
    topics = {
        "kind": "whether it holds prices or returns",
        "percent": "its units",
        "periods_per_year": "its frequency",
        "day_first": "the order of day and month",
    }
    open_topics = [topic for name, topic in topics.items() if name in analysis.study.history.guesses]
    return f"The data did not settle {words.listed(open_topics)}, so that was guessed." if open_topics else ""


def stand_ins(analysis: Analysis) -> list[str]:
    positions = analysis.study.positions
    if positions is None:
        return []
    return [
        f"{symbol} has no history of its own here, so {series} stands in for it."
        for symbol, series in series_for(analysis.study).items()
        if series and positions.stand_ins.get(symbol) == series
    ]


def warnings(analysis: Analysis) -> list[str]:
    """All that a reader of the figures should be told."""
    found = [
        *analysis.study.history.warnings,
        guessed(analysis),
        left_out(analysis),
        *(uneven_total(analysis, mix) for mix in analysis.totals),
        few_shared_dates(analysis) if analysis.mixes else "",
        *(smoothing(analysis, mix) for mix in analysis.mixes),
    ]
    return [text for text in found if text]


def risk_source(analysis: Analysis, mix: str) -> str:
    table = analysis.sources(mix).table
    if table["risk_share"].isna().all():
        return f"The {mix} mix has no risk to share out: its value never swung."
    return (
        f"In the {mix} mix, {percent(table['risk_share'].iloc[0], 0)} of the risk comes from {table.index[0]}, "
        f"which holds {percent(table['weight'].iloc[0], 0)} of the money."
    )


def trading(analysis: Analysis) -> str:
    amounts = analysis.trades["trade"]
    return (
        f"Going from Current to Proposed takes {words.count(len(amounts), 'trade')} and moves "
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


def replayed(analysis: Analysis, episode: Episode) -> str:
    value, stretch = analysis.study.value, episode.stretch
    parts = [
        f"a {change(analysis, found.change * value)} ({percent(found.change, 1, signed=True)}) in the {mix} mix"
        for mix, found in episode.replays.items()
    ]
    dates = words.span(stretch.first, stretch.last, analysis.periods_per_year)
    return f"If {dates} happened again, {analysis.money(value)} would see {words.listed(parts)}."


def episode_notes(analysis: Analysis, episode: Episode) -> list[str]:
    most = 3
    notes = [
        f"{found.asset} lacks returns for these dates. They are an estimate from {words.listed(found.predictors)}: "
        f"a {'close' if found.r_squared >= 0.7 else 'loose' if found.r_squared >= 0.3 else 'poor'} fit, which explains "
        f"{percent(found.r_squared, 0)} of its swings over {words.count(found.periods, analysis.window.period)}."
        for found in episode.estimates[:most]
    ]
    if rest := episode.estimates[most:]:
        fits = sorted(found.r_squared for found in rest)
        notes.append(
            f"Also estimated: {words.listed((found.asset for found in rest), 8)}, with fits that explain "
            f"{percent(fits[0], 0)} to {percent(fits[-1], 0)}."
        )
    if episode.stretch.too_short:
        period = analysis.window.period
        notes.append(f"This stretch is shorter than a {period}, so the whole {period} is shown and can hide the fall.")
    return notes


def shocked(analysis: Analysis) -> str:
    scenario = analysis.study.what_if
    results = outcome(analysis, scenario)
    applied = any(asset in analysis.covariance for asset in scenario.shocks)
    key = "shock" if applied else "bad_year"
    parts = words.listed(f"a {change(analysis, amount)} in the {mix} mix" for mix, amount in results[key].items())
    lead = "the shock" if applied else "a bad year"
    return f"{describe(analysis, scenario)}: on {analysis.money(analysis.study.value)}, {lead} would bring {parts}."


def future(analysis: Analysis, runs: dict[str, core.Simulation]) -> str:
    plan = analysis.study.projection
    ranges = [f"{_between(analysis, *run.percentiles.iloc[-1][[5, 95]])} in the {mix} mix" for mix, run in runs.items()]
    return (
        f"In 9 futures of 10, {analysis.money(analysis.study.value)} would stand {', and '.join(ranges)} after "
        f"{words.count(plan.years, 'year')}, in {money_kind(analysis)}."
    )


def money_kind(analysis: Analysis) -> str:
    return "today's money" if analysis.study.projection.todays_money else "future money"


def future_assumptions(analysis: Analysis, runs: dict[str, core.Simulation]) -> str:
    study, plan = analysis.study, analysis.study.projection
    parts = [f"Model: {MODELS[plan.method].lower()}, {plan.paths:,} futures, mixes kept at their target weights"]
    parts += [
        f"{mix} averages {percent(run.mean, 1)} a year with σ {percent(run.sigma, 1)}" for mix, run in runs.items()
    ]
    if study.frequency > 12:
        parts.append("Returns are compounded to months first, so σ can differ from the other pages")
    if plan.cash_flow:
        verb = "paid in" if plan.cash_flow > 0 else "taken out"
        parts.append(f"{analysis.money(abs(plan.cash_flow))} is {verb} a year, rising with inflation")
    parts.append(f"Inflation is {words.share(plan.inflation)} and the fee {words.share(study.fee)} a year, with no tax")
    if plan.uncertain_mean:
        parts.append("The fan is widened for doubt about the average")
    return ". ".join(parts) + "."


def bell_curve_cost(analysis: Analysis, losses: pd.DataFrame) -> str:
    history, bell = losses.loc[[MODELS["bootstrap"], MODELS["lognormal"]], f"{CURRENT}, 1 in 100"]
    return (
        f"In the worst year in 100, history gives the Current mix a {change(analysis, history)}. Assuming a bell "
        f"curve makes that look {analysis.about(abs(bell - history))} {'better' if bell > history else 'worse'}."
    )


def short_history(analysis: Analysis, run: core.Simulation) -> str:
    years = analysis.study.projection.years
    if run.history_years >= max(years, 10):
        return ""
    return (
        f"The projection rests on {words.number(run.history_years, 1)} years of history, which is short for looking "
        f"{words.count(years, 'year')} ahead. The true range is wider than it looks."
    )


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
