"""Money paid in or taken out each month, the date on which it starts, and the ways to rebalance."""

import pandas as pd

from core.charts.base import GREY, Chart
from core.charts.lines import lines
from core.portfolio import leverage as costs
from core.portfolio.rebalancing import BANDS
from data.wording import listed

from ..analysis import Lab, basis, leverage, record, saving
from ..study.leverage import parts_of
from . import formats
from .caution import Caution, Place
from .formats import percent
from .phrases import about, look, money, span

PAID_IN = "Paid in, net"
RETURNS = (
    "The time-weighted return is the investments' own. The money-weighted one is yours: it counts each month by "
    "how much money was in."
)


def plan(lab: Lab) -> str:
    """Such as "$10,000 and then $500 a month"."""
    start, terms = saving.start_value(lab), lab.study.saving
    monthly = f"{money(lab, abs(terms.monthly))} a month{', rising with prices,' * terms.indexed}"
    if not terms.monthly:
        return money(lab, start)
    if terms.monthly < 0:
        return f"{money(lab, start)}, less {monthly.removesuffix(',')},"
    return f"{money(lab, start)} and then {monthly}" if start else monthly


def paid(lab: Lab, real: bool) -> str:
    if not lab.study.saving.monthly:
        return ""
    among = basis.compared(lab)
    runs = {mix: saving.of(lab, mix, real, among) for mix in record.mixes(lab)}
    if lab.study.saving.monthly > 0:
        return f"{about(lab, runs[lab.study.first].paid_in)} was paid in."
    periods = min(record.of(lab, lab.study.first, among).periods_per_year, 12)
    gone = [f"in {formats.when(run.ran_out, periods)} with {mix}" for mix, run in runs.items() if run.ran_out]
    taken = f"{about(lab, runs[lab.study.first].taken_out)} was taken out of {lab.study.first}."
    return f"{taken} The money ran out {listed(gone, len(gone))}." if gone else taken


def rows(lab: Lab, real: bool, mixes: pd.Series) -> dict[str, list[str]]:
    """For the table of outcomes. `mixes` says whether each has the first one's dates."""
    if not lab.study.saving.monthly:
        return {}
    runs = [saving.of(lab, str(mix), real, basis.compared(lab)) if alike else None for mix, alike in mixes.items()]
    sums = {"Paid in": "paid_in"} | ({"Taken out": "taken_out"} if lab.study.saving.monthly < 0 else {})
    found = {
        title: [about(lab, getattr(run, key)) if run else formats.DASH for run in runs] for title, key in sums.items()
    }
    return found | {
        "Money-weighted return a year": [percent(run.money_weighted) if run else formats.DASH for run in runs]
    }


def every_start(lab: Lab, mix: str, real: bool) -> str:
    years, starts = saving.from_every_start(lab, mix, real)
    ends, periods = starts["end"], min(record.of(lab, mix).periods_per_year, 12)
    worst, best = (f"{about(lab, ends[at])} from {formats.when(at, periods)}" for at in (ends.idxmin(), ends.idxmax()))
    if lab.study.saving.monthly < 0:
        outcome = f"The money ran out in {starts['ran_out'].sum()}"
    else:
        outcome = f"It ended below what was paid in for {(ends < starts['net']).sum()}"
    return (
        f"Over {formats.count(years, 'year')} in {mix}, {plan(lab)} became anything from {worst} to {best}"
        f"{', after inflation' * real}. The middle was {about(lab, ends.median())}. {outcome} of the {len(ends)} "
        f"starts, "
        "which overlap."
    )


def every_start_chart(lab: Lab, mix: str, real: bool) -> Chart:
    years, starts = saving.from_every_start(lab, mix, real)
    wide = starts[["end", "net"]].set_axis([mix, PAID_IN], axis=1)
    title = f"Value {formats.count(years, 'year')} after this start"
    return lines(wide, ((mix, look(lab).colour(mix)), (PAID_IN, GREY)), title, "money", height=260)


def _lump(lab: Lab) -> float:
    return saving.start_value(lab) or lab.study.value


def at_once(lab: Lab, mix: str) -> str:
    both = saving.at_once_and_spread(lab, mix)
    lead = both["at once"] - both["spread"]
    return (
        f"Putting {money(lab, _lump(lab))} into {mix} at once was ahead after a year in "
        f"{percent((lead > 0).mean(), 0)} "
        f"of the {len(both)} months in which one could have started, and on average "
        f"{about(lab, abs(lead.mean()) * _lump(lab))} {'ahead' if lead.mean() >= 0 else 'behind'}. "
        "Spread over twelve months, the money waits in cash until its turn."
    )


def at_once_table(lab: Lab, mix: str) -> pd.DataFrame:
    ends = (1 + saving.at_once_and_spread(lab, mix).agg(["min", "median", "max"])) * _lump(lab)
    printed = ends.map(lambda end: about(lab, end)).set_axis(["At once", "Spread over a year"], axis=1)
    return printed.set_axis(["The worst start", "The middle one", "The best"])


def rules(lab: Lab, mix: str) -> pd.DataFrame:
    table = saving.by_rule(lab, mix)
    cells = {
        "Growth a year": table["cagr"].map(percent),
        "σ with rebalancing": table["sigma"].map(percent),
        "Deepest fall": table["max_drawdown"].map(lambda fall: percent(fall, 1)),
        "Times rebalanced": table["times"].map(lambda times: formats.number(times, 0)),
    }
    return pd.DataFrame(cells).rename(index={BANDS: f"bands of {100 * lab.study.band:g} points"}).rename(str.capitalize)


def rules_key(lab: Lab, mix: str) -> str:
    return f"For {mix}, {span(record.of(lab, mix))}, before inflation. The tax and the cost of trading are left out."


def simulated(lab: Lab) -> list[Caution]:
    if not (names := leverage.held(lab)):
        return []
    text = (
        f"{listed(names)} {'is' if len(names) == 1 else 'are'} simulated: reset daily, with a fee of "
        f"{formats.share(costs.FEE)} and borrowing at {formats.share(costs.SPREAD)} over US Treasury bills. "
        "A real fund will differ."
    )
    return [Caution(text, place=Place("See what σ costs", "backtest", "growth", "leverage"))]


def eaten(lab: Lab, name: str) -> str:
    parts, series = leverage.growth_parts(lab, name), (parts_of(name) or (1, name))[1]
    size = formats.number(100 * abs(parts["drag"]), 1)
    return (
        f"The swings of {series}, a σ of {percent(parts['sigma'], 1)}, {'cost' if parts['drag'] < 0 else 'gave'} "
        f"{name} "
        f"{size} points of growth a year. A fall needs a larger rise to undo it, and a multiple makes that worse."
    )


def eaten_table(lab: Lab, name: str) -> pd.DataFrame:
    parts, (multiple, series) = leverage.growth_parts(lab, name), parts_of(name) or (1, name)
    titles = {
        "own": f"{series} grew by",
        "multiple": f"{multiple:g} times that".replace("-", "−"),
        "carry": "Interest and the fee",
        "drag": "What σ took",
        "growth": f"{name} grew by",
    }
    cells = [percent(parts[key], 1, signed=True) for key in titles]
    return pd.DataFrame({"A year, compounded continuously": cells}, list(titles.values()))
