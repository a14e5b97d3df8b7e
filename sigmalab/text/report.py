"""The client report's own words. They are for a reader who has never heard of σ."""

import math
import re
from collections.abc import Callable
from datetime import date

import pandas as pd

from core.charts import allocation
from core.charts.base import Chart
from core.portfolio.limit import RiskLimit
from core.stress.crises import CRISIS_OF_2008
from data import CASH
from data.wording import frequency_name, listed

from ..analysis import Lab, figures, limit, outlook, projection, record, report, trades, younger
from ..analysis.replays import Episode
from ..analysis.timeline import timeline
from ..study.kinds import name_of
from ..study.model import Holding, Study
from . import formats, holdings
from . import limit as say_limit
from . import market as say_market
from . import outlook as say_outlook
from . import projection as say_futures
from . import replays as say_replays
from . import timeline as say_dates
from . import trades as say_trades
from .figures import too_good
from .formats import percent
from .phrases import estimated_amount, look, money, worth

TITLE = "Portfolio risk report"
SECTION_TITLES = {
    "holdings": "Your holdings",
    "sources": "What you really own",
    "scenarios": "If a crisis came again",
    "projection": "Your plan",
    "trades": "The trades",
    "comparison": "How these mixes did in the past",
    "rolling": "Risk through time",
    "appendix": "Appendix: the working",
}
_MOST_NAMED = 3
_NOTABLE_GAP = 0.02  # of a holding's dates: less is only the odd month at either end
_LONGEST_FILE_NAME = 60  # characters of the client's name


def file_name(study: Study, kind: str, today: date, extension: str) -> str:
    """Such as "Ada-King-risk-report-2026-01-02.pdf", in letters that every system allows."""
    client = "-".join(re.findall(r"[^\W_]+", study.report.client))[:_LONGEST_FILE_NAME].rstrip("-")
    return f"{'-'.join(filter(None, [client, kind, today.isoformat()]))}.{extension}"


def subtitle(lab: Lab, today: date) -> str:
    day, client = f"{today.day} {today:%B %Y}", lab.study.report.client
    return f"Prepared for {client}, {day}" if client else day


def no_font(names: list[str]) -> str:
    if not names:
        return ""
    return (
        f"This machine has no font for some letters of {listed(f'“{name[:40]}”' for name in names)}, so they print as "
        "boxes. Install a font that has them, such as Noto Sans CJK, and start Sigma Lab again."
    )


def by_month(episode: Episode) -> int:
    """The periods a year to print its dates by: a client has no use for the day."""
    return min(episode.periods, 12) if isinstance(episode.stretch.first, date) else episode.periods


def _crisis_called(name: str) -> str:
    return "2008" if name == CRISIS_OF_2008 else f"“{name}”"


def _changes(lab: Lab, beside: str = "") -> dict[str, pd.Series]:
    """Each mix's return in a bad year and in the crisis, under the words that fit "a loss in …".

    The first mix's in the crisis is measured as that of the mix `beside` it is.
    """
    found, crisis = {"a bad year": figures.of_mixes(lab)["bad_year"]}, report.headline_crisis(lab)
    if crisis:
        changes = {mix: replay.change for mix, replay in crisis.replays.items()}
        if beside in crisis.bases and crisis.bases[beside].periods_per_year != crisis.periods:
            changes = crisis.by_months
        found[f"a repeat of {_crisis_called(crisis.stretch.name)}"] = pd.Series(changes, record.mixes(lab))
    return found


def _amount(lab: Lab, change: float) -> str:
    return money(lab, abs(estimated_amount(lab, change)))


def _joined(parts: list[str]) -> str:
    """Without saying the same verb twice."""
    verb = parts[0].split()[0]
    return ", and ".join([parts[0], *(part.removeprefix(f"{verb} ") for part in parts[1:])])


def lead(lab: Lab) -> str:
    first = lab.study.first
    parts = [
        f"{'lose' if changes[first] < 0 else 'gain'} about {_amount(lab, changes[first])} in {when}"
        for when, changes in _changes(lab).items()
    ]
    said = f"Your {worth(lab)} could {_joined(parts)}.{too_good(lab, first)}"
    if (bound := lab.study.limit) is None:
        return said
    inside = limit.risks(lab, bound)[first][1]
    return f"{said} That is {'within' if inside else 'more risk than'} your limit of {_limit(lab, bound)}."


def on_the_page(lab: Lab) -> str:
    proposal, reader = record.proposal(lab), lab.study.report.client.strip() or "its reader"
    record.shares(lab)  # says why, if no mix has figures
    change = f", and what {proposal} would change" if proposal else ""
    return f"The report shows {reader} what {worth(lab)} could lose{change}."


def _limit(lab: Lab, bound: RiskLimit) -> str:
    if bound.kind == "sigma":
        return f"{formats.share(bound.amount)} in typical yearly swings"
    return f"{say_limit.called(lab, bound)} in a bad year"


def what_is_held(lab: Lab) -> str:
    held, accounts = trades.held(lab, lab.study.first), {lot.account for lot in trades.lots(lab)}
    largest = held.sort_values(ascending=False, kind="stable").head(_MOST_NAMED)
    named = listed(f"{percent(share, 0)} in {name(lab, symbol)}" for symbol, share in largest.items())
    if len(held) <= _MOST_NAMED:
        return f"You hold {named}."
    where = f" in {len(accounts)} accounts" if len(accounts) > 1 else ""
    return f"You have {len(held)} holdings{where}. The largest are {named}."


def name(lab: Lab, symbol: str) -> str:
    return say_trades.called(symbol, name_of(lab.study, symbol))


def allocation_chart(lab: Lab) -> Chart:
    mixes = filter(None, [lab.study.first, record.proposal(lab)])
    table = pd.DataFrame({mix: trades.held(lab, mix) for mix in mixes})
    return allocation.allocation(table.rename({CASH: "Cash"} if "Cash" not in table.index else {}), look(lab))


def _chances(lab: Lab) -> dict[str, str]:
    """That each mix's money lasts, if the report has a plan that draws on it."""
    if "projection" not in lab.study.report.sections or not projection.can_run(lab) or not timeline(lab).draws:
        return {}
    return {mix: say_futures.lasts(run) for mix, run in projection.futures(lab).items()}


def costs(lab: Lab) -> pd.DataFrame:
    """As printed: a column per mix."""
    mixes, table = record.mixes(lab), figures.of_mixes(lab)

    def row(text: Callable[[str], str]) -> list[str]:
        return [text(mix) for mix in mixes]

    def change(share: float) -> str:
        if pd.isna(share):
            return formats.DASH
        separator = " " if len(mixes) <= _MOST_NAMED else "\n"
        amount = money(lab, estimated_amount(lab, share), signed=True)
        return f"{amount}{separator}({percent(share, 0, signed=True)})"

    rows = {when[0].upper() + when[1:]: list(map(change, found[mixes])) for when, found in _changes(lab).items()}
    if bound := lab.study.limit:
        risks = limit.risks(lab, bound)
        rows[f"Your limit: {_limit(lab, bound)}"] = row(lambda mix: "Within it" if risks[mix][1] else "Beyond it")
    rows["Return assumed for an average year"] = row(lambda mix: percent(table.at[mix, "expected_return"], 1))
    if chances := _chances(lab):
        rows[f"{say_futures.LASTS} {say_dates.to_the_end(lab)}"] = row(chances.__getitem__)
    return pd.DataFrame.from_dict(rows, orient="index", columns=mixes)


def costs_key(lab: Lab) -> str:
    parts = ["A bad year is not the worst: 1 year in 20 is expected to be worse."]
    if crisis := report.headline_crisis(lab):
        dates = formats.span(crisis.stretch.first, crisis.stretch.last, by_month(crisis))
        miss = say_replays.give_or_take(lab, crisis)
        estimated = ", partly estimated" * bool(crisis.estimates) + f", give or take up to {miss}" * bool(miss)
        parts.append(f"The repeat is of {dates}{estimated}.")
        parts.append(say_replays.measured_by(lab, crisis))
    if standing := holdings.standing_in(lab, lab.study.first):
        parts.append(f"Similar investments stand in for {formats.chance(min(standing, 1))} of your money: see the end.")
    if benchmark := record.benchmark(lab):
        largest = record.shares(lab)[benchmark].sort_values(ascending=False)
        make_up = listed((f"{percent(share, 0)} {series}" for series, share in largest.items()), 4)
        parts.append(f"{benchmark} is the benchmark, for comparison: {make_up}.")
    if _chances(lab) and any(projection.own_return(lab, mix) for mix in record.mixes(lab)):
        parts.append("The chance that the money lasts assumes other returns than these: see Your plan.")
    if lab.study.fee:
        parts.append(f"The bad year is after a fee of {formats.share(lab.study.fee)}; the other returns are before it.")
    return " ".join(filter(None, parts))


def _moves(before: str, after: str) -> str:
    return f"stays at {before}" if before == after else f"goes from {before} to {after}"


def what_changes(lab: Lab, proposal: str) -> str:
    first, parts = lab.study.first, []
    for when, changes in _changes(lab, proposal).items():
        now, then = (estimated_amount(lab, changes[mix]) for mix in (first, proposal))
        if math.isnan(then):  # the proposal cannot be replayed
            continue
        if now == then:
            parts.append(f"do as you would now in {when}")
        elif max(now, then) < 0:
            parts.append(f"lose about {money(lab, abs(then - now))} {'less' if then > now else 'more'} in {when}")
        else:
            parts.append(f"be about {money(lab, abs(then - now))} {'better' if then > now else 'worse'} off in {when}")
    earns = _moves(*(percent(outlook.expected_return(lab, mix), 1) for mix in (first, proposal)))
    said = f"With {proposal} you would {_joined(parts)}. The return assumed for an average year {earns}."
    if chances := _chances(lab):
        lasts = _moves(chances[first], chances[proposal])
        said += f" The chance that the money lasts {say_dates.to_the_end(lab)} {lasts}."
    return said


def what_it_takes(lab: Lab) -> str:
    if trades.trades(lab).empty:
        return ""
    return " ".join(filter(None, [say_trades.summary(lab), say_trades.largest(lab), say_trades.gains(lab)]))


def _standing_in(lab: Lab, holding: Holding) -> str:
    return f"{holding.series}{' (our guess)' if holding.guessed else ''} for {name(lab, holding.symbol)}"


def estimated(lab: Lab) -> str:
    """The one note on what is not a holding's own record."""
    first, parts = lab.study.first, []
    held = [symbol for mix in record.mixes(lab) for symbol in trades.held(lab, mix).index]
    holding = {symbol: lab.study.holding(symbol) for symbol in held}
    missing = {one.name: one.shares_of_dates[1] for one in younger.holdings(lab)}
    own = {symbol: missing.get(one.series or "", 0.0) for symbol, one in holding.items() if not one.stand_in}
    if young := sorted((symbol for symbol in own if own[symbol] >= _NOTABLE_GAP), key=lambda symbol: -own[symbol]):
        share = younger.share_of_history(lab, first)[1]
        yours = f" That is {percent(share, 0)} of the history behind {first}." if share >= 0.005 else ""
        parts.append(
            "Some holdings have no prices for part of the years used here. Those years are estimated from how the "
            f"holdings have moved with older investments: {listed(young, 12)}.{yours}"
        )
    if standing := [_standing_in(lab, one) for one in holding.values() if one.stand_in]:
        parts.append(
            f"Where a holding has no prices of its own, a similar investment stands in: {listed(standing, 8)}."
        )
    return " ".join([*parts, holdings.left_out(lab)]).strip()


def more_warnings(count: int) -> str:
    return f"Please read the warning{'s' if count > 1 else ''} at the end of this report." if count else ""


def conventions(lab: Lab) -> list[str]:
    study, frequency = lab.study, frequency_name(record.of(lab, lab.study.first).periods_per_year)
    return [
        f"Returns are {frequency}. σ divides by n − 1, and grows with the square root of time.",
        say_outlook.rate(lab),
        f"Rebalancing: {study.rebalance}. The fee is {formats.share(study.fee)} a year, and is taken from growth, "
        "falls, a bad year and the plan.",
    ]


def credits(lab: Lab) -> str:
    return say_market.credits(lab) if lab.study.is_dated else ""
