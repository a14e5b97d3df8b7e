"""The plan, lived from every start year in history."""

from collections.abc import Callable

import pandas as pd

from core.charts import plans
from core.charts.base import Chart
from data import InputError
from data.wording import listed

from ..analysis import Lab, projection, record, start_years
from ..analysis.start_years import Starts
from ..analysis.timeline import timeline
from . import timeline as dates
from .figures import own_pair
from .formats import percent
from .phrases import about, money, worth
from .projection import can_spend_is_shown, lasts

ORDER = "The order of returns matters, and not only their size: losses and inflation early on do the most harm."
_NOTABLE_GAP = 0.09


def answer(lab: Lab, mix: str) -> str:
    goal, reached = lab.study.projection.goal, start_years.starts(lab, mix).reached
    of_goal = f" The goal of {money(lab, goal)} was reached in {reached.sum()} of the {len(reached)}." if goal else ""
    return _lasted(lab, mix) + of_goal


def _lasted(lab: Lab, mix: str) -> str:
    found, times, payments = start_years.starts(lab, mix), timeline(lab), dates.payments(lab)
    years, ends, worst = found.lasted.index, found.values.iloc[-1], found.worst
    span = f"{len(years)} start years from {years[0]} to {years[-1]}"
    if not times.draws:
        return (
            f"Of the {span}, the worst ({worst}) turned {worth(lab)} into {about(lab, ends.min())} "
            f"{dates.at(lab, times.years)}, and the best ({ends.idxmax()}) into {about(lab, ends.max())}. That is for "
            f"a blend of US markets like {mix}, after inflation{' and with the payments' if payments else ''}."
        )
    if found.lasted.all():
        count, outcome = "all", f"left {about(lab, ends[worst])}"
    else:
        count, outcome = f"{found.lasted.sum()} of the", f"ran out {dates.at(lab, int(found.years_lasted[worst]))}"
    return (
        f"{payments}, a blend of US markets like {mix} lasted {dates.to_the_end(lab)} in {count} {span}. "
        f"The worst start, {worst}, {outcome}."
    )


def check(lab: Lab) -> str:
    """The start years are no second answer to what can be spent, but a check on the one."""
    if not can_spend_is_shown(lab):
        return ""
    try:
        amounts = {mix: projection.affordable_amount(projection.spending(lab, mix)) for mix in own_pair(lab)}
        bore = {mix: start_years.starts(lab, mix).spending >= amount for mix, amount in amounts.items() if amount}
    except InputError:  # the data has no place beside the long history
        return ""
    if not bore:
        return ""
    (first, starts), *others = bore.items()
    beside = "".join(f", and {money(lab, amounts[mix])} with {mix} in {one.sum()}" for mix, one in others)
    is_rosy = any(start_years.is_riskier(start_years.blend(lab, mix)) for mix in bore)
    return (
        f"As a check, {money(lab, amounts[first])} a year with {first} would have lasted"
        f"{' and left the goal' * bool(lab.study.projection.goal)} in {starts.sum()} of the {len(starts)} start years "
        f"since 1928{beside}.{' Those years leave out some of the risk of these holdings.' * is_rosy}"
    )


def table(lab: Lab) -> pd.DataFrame:
    """As printed: a column per mix."""
    times = timeline(lab)
    rows: dict[str, Callable[[Starts], str]] = {
        "Start years that lasted": lambda found: f"{found.lasted.sum()} of {len(found.lasted)}",
        "Start years that reached the goal": lambda found: f"{found.reached.sum()} of {len(found.reached)}",
        "The worst start": lambda found: str(found.worst),
    }
    wanted = [times.draws, bool(lab.study.projection.goal), True]
    cells = {mix: [text(start_years.starts(lab, mix)) for text in rows.values()] for mix in record.mixes(lab)}
    return pd.DataFrame(cells, list(rows)).loc[wanted]


def chart(lab: Lab, mix: str) -> Chart:
    found = start_years.starts(lab, mix)
    values = dates.dated(lab, found.values)
    across = "Years from the start" if lab.study.projection.age is None else dates.axis_title(lab)
    return plans.past_paths(values, found.lasted, found.worst, across, "Value after inflation")


def against_futures(lab: Lab, mix: str) -> str:
    """Why history and the simulation disagree, where they do."""
    if not timeline(lab).draws:
        return ""
    run, past = projection.futures(lab)[mix], start_years.starts(lab, mix).lasted.mean()
    if abs(1 - run.ran_out_rate - past) < _NOTABLE_GAP:
        return ""
    assumed = (1 + projection.assumed_return(lab, mix)) / (1 + projection.average_inflation(lab)) - 1
    earned = start_years.real_returns(lab, mix).mean()
    return (
        f"The simulated futures give {mix} a chance of {lasts(run)} instead. They assume {percent(assumed, 1)} a year "
        f"after inflation, where this blend earned {percent(earned, 1)}, and they allow "
        "for times unlike any on record."
    )


def blends(lab: Lab) -> str:
    def parts(mix: str) -> str:
        weights = start_years.blend(lab, mix).weights.sort_values(ascending=False)
        return listed(f"{percent(weight, 0)} in {name}" for name, weight in weights.items())

    each = "; ".join(f"{mix} as {parts(mix)}" for mix in record.mixes(lab))
    abroad = (
        "" if lab.study.currency == "USD" else " They are in dollars and after US inflation, whatever the currency."
    )
    return (
        f"These are not the holdings themselves, but the US markets most like them: {each}. "
        f"Each is rebalanced yearly, and payments come at the start of the year.{abroad}"
    )


def warnings(lab: Lab, mixes: list[str]) -> list[str]:
    fits = {mix: start_years.blend(lab, mix) for mix in mixes}
    riskier = {mix: fit for mix, fit in fits.items() if start_years.is_riskier(fit)}
    loose = {mix: fit for mix, fit in fits.items() if start_years.is_loose(fit) and mix not in riskier}
    found = []
    if riskier:
        more = (
            f"{mix} swings {percent(fit.sigma_ratio - 1, 0)} more than its blend of US markets"
            for mix, fit in riskier.items()
        )
        them = "it look safer than it is" if len(riskier) == 1 else "them look safer than they are"
        found.append(f"{listed(more, len(riskier))}, so these start years make {them}.")
    if loose:
        followed = (f"{percent(fit.explained, 0)} of the swings of {mix}" for mix, fit in loose.items())
        found.append(f"A blend follows only {listed(followed, len(loose))}, so it is a rough guide at best.")
    return found
