"""The range of futures."""

from collections.abc import Callable

import pandas as pd

from core import Simulation
from core.charts import spread
from core.charts.base import Chart

from ..analysis import Lab, projection, record
from . import formats
from .formats import chance, percent
from .measures import Paired
from .phrases import about, gain_or_loss, look, money, range_of, worth

MODELS = {"bootstrap": "History, reshuffled", "lognormal": "Bell curve", "student_t": "Fat tails"}
MODEL_HELP = {
    "bootstrap": "Block bootstrap: strings real stretches of history together, keeping fat tails and bad runs.",
    "lognormal": "Lognormal: every step is a fresh draw from a bell curve of log returns.",
    "student_t": "Student-t: like the bell curve, with extremes as common as they were in the history.",
}
FAN = "The solid line is the middle future. The inner band holds half of all futures, and the dashed lines 9 in 10."


def money_kind(lab: Lab) -> str:
    return "today's money" if lab.study.projection.todays_money else "future money"


def answer(lab: Lab) -> str:
    plan = lab.study.projection
    ranges = [
        f"{range_of(lab, *run.percentiles.iloc[-1][[5, 95]])} in the {mix} mix"
        for mix, run in projection.futures(lab).items()
    ]
    flow = f", with {money(lab, abs(plan.cash_flow))} a year {'paid in' if plan.cash_flow > 0 else 'taken out'},"
    return (
        f"In 9 futures of 10, {worth(lab)}{flow if plan.cash_flow else ''} would stand {', and '.join(ranges)} "
        f"after {formats.count(plan.years, 'year')}, in {money_kind(lab)}."
    )


def cards(lab: Lab) -> list[Paired]:
    plan, runs = lab.study.projection, projection.futures(lab)

    def card(label: str, meaning: str, text: Callable[[Simulation], str]) -> Paired:
        return Paired(label, meaning, {mix: text(run) for mix, run in runs.items()})

    def end(percentile: int) -> Callable[[Simulation], str]:
        return lambda run: about(lab, run.percentiles[percentile].iloc[-1])

    def fall(which: str) -> Callable[[Simulation], str]:
        return lambda run: percent(run.drawdowns[which], 0)

    middle = card("Middle outcome", "Half of the futures end above this, and half below.", end(50))
    poor = card("Poor outcome", "1 future in 20 ends below this.", end(5))
    meaning = "The share of futures that end at or above the goal."
    goal = card("Chance of the goal", meaning, lambda run: chance(run.success_rate))
    meaning = "The drawdown to expect on the way: half of the futures have a deeper one."
    likely = card("Likely deepest fall", meaning, fall("typical"))
    severe = card("Severe deepest fall", "1 future in 20 has a deeper drawdown on the way.", fall("bad"))
    meaning = "The share of futures in which withdrawals use up the money."
    ruin = card("Chance of running out", meaning, lambda run: chance(run.ran_out_rate))
    return [middle, goal if plan.goal else poor, likely, ruin if plan.cash_flow < 0 else severe]


def fan(lab: Lab) -> Chart:
    percentiles = {mix: run.percentiles for mix, run in projection.futures(lab).items()}
    title = f"Value in {money_kind(lab)}"
    return spread.fan(percentiles, look(lab).colours(percentiles), title, lab.study.projection.goal)


def end_values(lab: Lab) -> Chart:
    title = f"Value in {money_kind(lab)} after {formats.count(lab.study.projection.years, 'year')}"
    return spread.end_values(projection.end_values(lab), look(lab).colours(record.mixes(lab)), title)


def assumptions(lab: Lab) -> str:
    study, plan = lab.study, lab.study.projection
    parts = [f"Model: {MODELS[plan.method].lower()}, {plan.paths:,} futures, mixes kept at their target weights"]
    parts += [
        f"{mix} averages {percent(run.mean, 1)} a year with σ {percent(run.sigma, 1)}"
        for mix, run in projection.futures(lab).items()
    ]
    if study.frequency > 12:
        parts.append("Returns are compounded to months first, so σ can differ from the other pages")
    if plan.cash_flow:
        parts.append("Payments rise with inflation")
    inflation, fee = formats.share(plan.inflation), formats.share(study.fee)
    parts.append(f"Inflation is {inflation} and the fee {fee} a year, with no tax")
    if plan.uncertain_mean:
        parts.append("The fan is widened for doubt about the average")
    return ". ".join(parts) + "."


def model_losses(lab: Lab) -> pd.DataFrame:
    """A row per model. Columns "<mix>, 1 in 20" and "<mix>, 1 in 100": what so few years fall below, in money."""
    tables = [projection.bad_years(lab, mix).add_prefix(f"{mix}, 1 in ") for mix in record.mixes(lab)]
    return (pd.concat(tables, axis=1).rename(MODELS) * lab.study.value).map(formats.rounded)


def bell_curve_cost(lab: Lab) -> str:
    first = lab.study.first
    history, bell = model_losses(lab).loc[[MODELS["bootstrap"], MODELS["lognormal"]], f"{first}, 1 in 100"]
    return (
        f"In the worst year in 100, history gives the {first} mix a {gain_or_loss(lab, history)}. Assuming a bell "
        f"curve makes that look {about(lab, abs(bell - history))} {'better' if bell > history else 'worse'}."
    )


def short_history(lab: Lab) -> str:
    if (years := projection.short_history(lab)) is None:
        return ""
    return (
        f"The projection rests on {formats.number(years, 1)} years of history, which is short for looking "
        f"{formats.count(lab.study.projection.years, 'year')} ahead. The true range is wider than it looks."
    )
