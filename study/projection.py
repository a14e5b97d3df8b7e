"""Both mixes in simulated futures."""

from collections.abc import Callable
from typing import Any

import pandas as pd

import core
from core.charts.base import CURRENT
from core.checks import NOISE
from core.covariance import stressed
from core.simulation import bad_years_by_model, draw_markets, invest

from . import words
from .analysis import Analysis
from .measures import Paired
from .sentences import change, range_of
from .words import percent

MODELS = {"bootstrap": "History, reshuffled", "lognormal": "Bell curve", "student_t": "Fat tails"}
MODEL_HELP = {
    "bootstrap": "Block bootstrap: strings real stretches of history together, keeping fat tails and bad runs.",
    "lognormal": "Lognormal: every step is a fresh draw from a bell curve of log returns.",
    "student_t": "Student-t: like the bell curve, with extremes as common as they were in the history.",
}
FAN = "The solid line is the middle future. The inner band holds half of all futures, and the dashed lines 9 in 10."


def _assumptions(analysis: Analysis, mix: str) -> dict[str, Any]:
    plan, weights = analysis.study.projection, analysis.weights[mix]
    volatility = plan.volatility
    if plan.correlation and (usual := core.portfolio_sigma(weights, analysis.covariance)) > NOISE:
        volatility *= core.portfolio_sigma(weights, stressed(analysis.covariance, 1.0, plan.correlation)) / usual
    return {"mean": plan.means.get(mix), "sigma": plan.sigmas.get(mix), "volatility": volatility}


def futures(analysis: Analysis) -> dict[str, core.Simulation]:
    """Both mixes have returns on the same dates and share a seed, so they ride the same draws."""
    study, plan = analysis.study, analysis.study.projection
    options = {name: getattr(plan, name) for name in ("years", "method", "paths", "seed", "uncertain_mean")}

    def run(mix: str, returns: pd.Series) -> core.Simulation:
        given: dict[str, Any] = {**options, **_assumptions(analysis, mix), "fee": study.fee}
        inputs = (returns.to_numpy().tobytes(), *given.values())
        markets = analysis.window.remember(
            ("markets", mix), inputs, lambda: draw_markets(returns, analysis.periods_per_year, **given)
        )
        money = study.value, plan.cash_flow, plan.inflation, plan.goal
        return analysis.window.remember(
            ("future", mix),
            (inputs, money, plan.todays_money),
            lambda: invest(markets, *money, todays_money=plan.todays_money),
        )

    return {mix: run(mix, returns) for mix, returns in analysis.targets.items()}


def future_figures(analysis: Analysis, runs: dict[str, core.Simulation]) -> list[Paired]:
    plan = analysis.study.projection

    def each(text: Callable[[core.Simulation], str]) -> dict[str, str]:
        return {mix: text(run) for mix, run in runs.items()}

    return [
        Paired(
            "Middle outcome",
            "Half of the futures end above this, and half below.",
            each(lambda run: analysis.about(run.percentiles[50].iloc[-1])),
        ),
        Paired(
            "Chance of the goal",
            "The share of futures that end at or above the goal.",
            each(lambda run: words.chance(run.success_rate)),
        )
        if plan.goal
        else Paired(
            "Poor outcome",
            "1 future in 20 ends below this.",
            each(lambda run: analysis.about(run.percentiles[5].iloc[-1])),
        ),
        Paired(
            "Likely deepest fall",
            "The drawdown to expect on the way: half of the futures have a deeper one.",
            each(lambda run: words.percent(run.drawdowns["typical"], 0)),
        ),
        Paired(
            "Chance of running out",
            "The share of futures in which withdrawals use up the money.",
            each(lambda run: words.chance(run.ran_out_rate)),
        )
        if plan.cash_flow < 0
        else Paired(
            "Severe deepest fall",
            "1 future in 20 has a deeper drawdown on the way.",
            each(lambda run: words.percent(run.drawdowns["bad"], 0)),
        ),
    ]


def model_losses(analysis: Analysis) -> pd.DataFrame:
    """A row per model. Columns "<mix>, 1 in 20" and "<mix>, 1 in 100": what so few years fall below, in money."""

    def of(mix: str) -> pd.DataFrame:
        given = _assumptions(analysis, mix)
        returns = analysis.window.remember(
            ("models", mix),
            (analysis.mix_key, *given.values()),
            lambda: bad_years_by_model(analysis.targets[mix], analysis.periods_per_year, **given),
        )
        return returns.add_prefix(f"{mix}, 1 in ")

    return (pd.concat(map(of, analysis.mixes), axis=1).rename(MODELS) * analysis.study.value).map(words.rounded)


def future(analysis: Analysis, runs: dict[str, core.Simulation]) -> str:
    plan = analysis.study.projection
    ranges = [f"{range_of(analysis, *run.percentiles.iloc[-1][[5, 95]])} in the {mix} mix" for mix, run in runs.items()]
    flow = f", with {analysis.money(abs(plan.cash_flow))} a year {'paid in' if plan.cash_flow > 0 else 'taken out'},"
    return (
        f"In 9 futures of 10, {analysis.money(analysis.study.value)}{flow if plan.cash_flow else ''} would "
        f"stand {', and '.join(ranges)} after "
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
        parts.append("Payments rise with inflation")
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
