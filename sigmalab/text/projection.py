"""The range of futures, and what can be spent in them."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from core import Simulation
from core.charts import plans
from core.charts.base import Chart
from data.wording import listed

from ..analysis import Lab, glide, projection, record
from ..analysis.lab import remembered
from ..analysis.timeline import timeline
from . import formats
from . import timeline as dates
from .figures import own_pair
from .formats import chance, percent
from .measures import Paired
from .phrases import about, fees, gain_or_loss, look, money, worth

MODELS = {"bootstrap": "History, reshuffled", "lognormal": "Bell curve", "student_t": "Fat tails"}
MODEL_HELP = {
    "bootstrap": "Block bootstrap: strings real stretches of history together, keeping fat tails and bad runs.",
    "lognormal": "Lognormal: every step is a fresh draw from a bell curve of log returns.",
    "student_t": "Student-t: like the bell curve, with extremes as common as they were in the history.",
}
FAN = (
    "The solid line is the middle future, and 1 future in 20 falls below the dashed line. The dark band holds half "
    "of all futures, and the luckiest quarter lies above it."
)
GLIDE = "Glide path"
LASTS = "Chance that the money lasts"
_LEAST_FADE = 0.0005


def money_kind(lab: Lab) -> str:
    return "today's money" if lab.study.projection.todays_money else "future money"


def lasts(run: Simulation) -> str:
    """No simulation can promise, so none says 100%."""
    return chance(min(1 - run.ran_out_rate, 0.999))


def answer(lab: Lab) -> str:
    runs, times, payments = projection.futures(lab), timeline(lab), dates.payments(lab)
    first, *others = own_pair(lab)
    if times.draws:
        beside = "".join(f", and in {lasts(runs[mix])} with {mix}" for mix in others)
        lasting = f"the money lasts {dates.to_the_end(lab)} in {lasts(runs[first])} of futures"
        return f"{payments}, {lasting} with the {first} mix{beside}."
    ends = {mix: [about(lab, end) for end in runs[mix].percentiles.iloc[-1][[50, 5]]] for mix in (first, *others)}
    beside = "".join(f"; with {mix}, {ends[mix][0]} and {ends[mix][1]}" for mix in others)
    ending = dates.at(lab, times.years)
    opening = f"{payments}, {ending}" if payments else ending.capitalize()
    return (
        f"{opening}, {worth(lab)} in {first} is likely to stand near {ends[first][0]} in {money_kind(lab)}, "
        f"or at {ends[first][1]} in a poor future{beside}."
    )


def headline(lab: Lab) -> str:
    """What can be spent, unless the plan already spends, or only saves."""
    times = timeline(lab)
    if times.draws or (times.flows and not times.retire_in) or times.retire_in >= times.years:
        return answer(lab)
    return spending(lab)


def figures(lab: Lab) -> list[Paired]:
    """The most telling first."""
    plan, runs, times = lab.study.projection, with_glide(lab), timeline(lab)

    def card(label: str, meaning: str, text: Callable[[Simulation], str]) -> Paired:
        return Paired(label, meaning, {mix: text(run) for mix, run in runs.items()})

    def end(percentile: int) -> Callable[[Simulation], str]:
        return lambda run: about(lab, run.percentiles[percentile].iloc[-1])

    found, ending = [], dates.at(lab, times.years)
    if times.draws:
        found.append(card(LASTS, "The share of futures in which every withdrawal is met.", lasts))
    if plan.goal:
        meaning = "The share of futures that never run out, and end at or above the goal."
        found.append(card("Chance of the goal", meaning, lambda run: chance(run.success_rate)))
    if can_spend_is_shown(lab):
        most = {
            mix: glide.spending(lab) if mix not in record.mixes(lab) else projection.spending(lab, mix) for mix in runs
        }
        amounts = {mix: dates.affordable(lab, amount) for mix, amount in most.items()}
        found.append(Paired(can_spend(lab), f"The most that lasts in that share of futures. {terms(lab)}", amounts))
    return [
        *found,
        card(f"Middle outcome {ending}", "Half of the futures end above this, and half below.", end(50)),
        card(f"Poor outcome {ending}", "1 future in 20 ends below this.", end(5)),
    ]


def glide_name(lab: Lab) -> str:
    return GLIDE if GLIDE not in lab.study.mix_names else f"{GLIDE} (the plan's)"


def with_glide(lab: Lab) -> dict[str, Simulation]:
    return projection.futures(lab) | ({glide_name(lab): glide.future(lab)} if glide.can_run(lab) else {})


def glide_path(lab: Lab) -> str:
    """Raises an InputError if it makes no sense."""
    if not glide.is_set(lab):
        return ""
    glide.future(lab)
    (first, last), plan = glide.ends(lab), lab.study.projection
    start, end = (f"{'year' if plan.age is None else 'age'} {time}" for time in (plan.glide.start, plan.glide.end))
    way = f"at {end}" if start == end else f"in even yearly steps from {start} to {end}"
    return f"{glide_name(lab)} moves from {first} to {last} {way}, with no tax on those trades."


def can_spend_is_shown(lab: Lab) -> bool:
    times = timeline(lab)
    return times.retire_in < times.years and bool(times.draws or times.retire_in or not times.flows)


def can_spend(lab: Lab) -> str:
    plan = lab.study.projection
    return f"Can spend a year{' and leave the goal' * bool(plan.goal)}, {formats.share(plan.confidence)} sure"


def cards(lab: Lab) -> list[Paired]:
    return figures(lab)[:4]


def spending(lab: Lab) -> str:
    plan, times = lab.study.projection, timeline(lab)
    amounts = {mix: projection.spending(lab, mix) for mix in own_pair(lab)}
    span = f"to year {times.years}" if times.retire_in and plan.age is None else dates.to_the_end(lab)
    aim = f"{formats.share(plan.confidence)} sure that {'the money' if times.flows else worth(lab)} lasts {span}"
    aim += f" and leaves {money(lab, plan.goal)}" if plan.goal else ""
    able = [f"{dates.affordable(lab, amount)} a year with {mix}" for mix, amount in amounts.items() if amount >= 1]
    unable = [mix for mix, amount in amounts.items() if not amount >= 1]
    if not able:
        return f"No spending, however low, makes it {aim}."
    rest = f" With {listed(unable)}, no spending makes it so." if unable else ""
    return f"To be {aim}, spend no more than {listed(able)}.{rest}"


def terms(lab: Lab) -> str:
    plan, times = lab.study.projection, timeline(lab)
    parts = [f"That is {dates.since(lab, times.retire_in)} on, in today's money and before tax"]
    if plan.cash_flow > 0 and not times.retire_in:
        parts.append("with nothing more paid in")
    if plan.goal:
        parts.append(f"leaving {money(lab, plan.goal)} at the end")
    return ", ".join(parts) + "."


def shortfall(lab: Lab) -> str:
    """When the money goes, in the futures where it does."""
    years = {mix: projection.early_shortfall(lab, mix) for mix in own_pair(lab)} if timeline(lab).draws else {}
    parts = [f"{dates.at(lab, year)} with {mix}" for mix, year in years.items() if year is not None]
    return f"In a poor future (1 in 20) the money is gone {listed(parts)}." if parts else ""


@remembered
def fans(lab: Lab) -> dict[str, Chart]:
    percentiles = {mix: dates.dated(lab, run.percentiles) for mix, run in with_glide(lab).items()}
    title = f"Value in {money_kind(lab)}"
    shades = replace(look(lab), mixes=(*lab.study.own_names, glide_name(lab)))
    return plans.fans(percentiles, shades, dates.axis_title(lab), title, lab.study.projection.goal)


def assumptions(lab: Lab) -> str:
    study, plan, runs = lab.study, lab.study.projection, projection.futures(lab)
    returns = listed((f"{percent(projection.assumed_return(lab, mix), 1)} for {mix}" for mix in runs), len(runs))
    parts = [
        f"These {plan.paths:,} futures assume an average year of {returns}, before inflation, "
        f"with {fees(lab)} and no tax on income"
    ]
    if any(projection.own_return(lab, mix) for mix in runs if mix not in plan.means):
        parts.append("Those averages follow US markets since 1928, and so differ from the outlook's")
    if abs(fade := projection.fade(lab, study.first)) >= _LEAST_FADE:
        parts.append(
            f"Cash and bonds start from today's yields and fade to the long run over {projection.FADE_YEARS} years, "
            f"which takes {study.first} to {percent(projection.assumed_return(lab, study.first) + fade, 1)}"
        )
    if plan.uncertain_mean:
        parts.append("The range allows for those averages being wrong")
    if plan.method != "bootstrap":
        parts.append(f"The model is “{MODELS[plan.method]}”")
    if plan.sigmas or plan.volatility != 1 or plan.correlation:
        sigmas = listed((f"{percent(run.sigma, 1)} for {mix}" for mix, run in runs.items()), len(runs))
        parts.append(f"A year's σ is set to {sigmas}")
    parts.append(_inflation(lab))
    if timeline(lab).flows:
        step = "month" if projection.drawn_from(lab, study.first).rows_a_year >= 12 else "period"
        parts.append(f"Payments come at the start of each {step}, and rise with prices once a year")
    return ". ".join(parts) + "."


def _inflation(lab: Lab) -> str:
    rate = percent(projection.average_inflation(lab), 1)
    if projection.past_inflation(lab, lab.study.first) is not None:
        return f"Inflation varies as it did in the US, and averages {rate}"
    unknown = "" if projection.knows_inflation(lab) else ", since only that of dated US-dollar data is on record"
    return f"Inflation is a steady {rate}{unknown}"


def model_losses(lab: Lab) -> pd.DataFrame:
    """A row per model. Columns "<mix>, 1 in 20" and "<mix>, 1 in 100": what so few years fall below, in money."""
    tables = [projection.bad_years(lab, mix).add_prefix(f"{mix}, 1 in ") for mix in record.shares(lab)]
    return (pd.concat(tables, axis=1).rename(MODELS) * lab.study.value).map(formats.rounded)


def bell_curve_cost(lab: Lab) -> str:
    first = lab.study.first
    history, bell = model_losses(lab).loc[[MODELS["bootstrap"], MODELS["lognormal"]], f"{first}, 1 in 100"]
    return (
        f"In the worst year in 100, history gives the {first} mix a {gain_or_loss(lab, history)}. Assuming a bell "
        f"curve makes that look {about(lab, abs(bell - history))} {'better' if bell > history else 'worse'}. "
        "These are each model's own figures, before the fee and before the doubt that widens a bad year elsewhere."
    )


def warnings(lab: Lab) -> list[str]:
    found = [
        f"The futures of {mix} are drawn from the years in which it lost everything"
        + (f", and {chance(run.ran_out_rate)} of them end with nothing." if run.ran_out_rate else ".")
        for mix, run in projection.futures(lab).items()
        if run.wiped_out
    ]
    if (years := projection.short_history(lab)) is not None:
        found.append(
            f"The projection rests on {formats.number(years, 1)} years of history, which is short for looking "
            f"{formats.count(timeline(lab).years, 'year')} ahead. The true range is wider than it looks."
        )
    return found
