"""The report's first page: what could be lost, and what the proposal saves and costs, whichever way that falls."""

import math
from collections.abc import Callable, Iterator
from datetime import date

import pandas as pd

from core.portfolio.limit import RiskLimit
from core.stress.crises import CRISIS_OF_2008
from data.wording import listed

from ..analysis import Lab, figures, funds, limit, outlook, projection, record, report, tax, trades
from ..analysis.replays import Episode
from ..analysis.timeline import timeline
from . import formats, holdings
from . import funds as say_funds
from . import limit as say_limit
from . import projection as say_futures
from . import replays as say_replays
from . import tax as say_tax
from . import timeline as say_dates
from . import trades as say_trades
from .figures import too_good
from .formats import percent
from .phrases import about, estimated_amount, fees, has_fee, money, worth

_MOST_WITH_ONE_LINE = 3  # with more mixes, a cell's percent goes beneath its money
Effect = tuple[bool, str]  # whether it is for the better, and its words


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


def _limit(lab: Lab, bound: RiskLimit) -> str:
    if bound.kind == "sigma":
        return f"{formats.share(bound.amount)} in typical yearly swings"
    return f"{say_limit.called(lab, bound)} in a bad year"


def _has_plan(lab: Lab) -> bool:
    return "projection" in lab.study.report.sections and projection.can_run(lab)


def _chances(lab: Lab) -> dict[str, str]:
    """That each mix's money lasts, if the report has a plan that draws on it."""
    runs = projection.futures(lab) if _has_plan(lab) and timeline(lab).draws else {}
    return {mix: say_futures.lasts(run) for mix, run in runs.items()}


def _spending(lab: Lab) -> dict[str, float]:
    """What each mix can pay a year, if the report has a plan that is about spending."""
    is_about_it = _has_plan(lab) and (timeline(lab).draws or timeline(lab).retire_in)
    has_years = is_about_it and timeline(lab).retire_in < timeline(lab).years
    return {mix: projection.affordable_amount(projection.spending(lab, mix)) for mix in record.mixes(lab) if has_years}


def costs(lab: Lab) -> pd.DataFrame:
    """As printed: a column per mix."""
    mixes, table = record.mixes(lab), figures.of_mixes(lab)

    def row(text: Callable[[str], str]) -> list[str]:
        return [text(mix) for mix in mixes]

    def change(share: float) -> str:
        if pd.isna(share):
            return formats.DASH
        separator = " " if len(mixes) <= _MOST_WITH_ONE_LINE else "\n"
        amount = money(lab, estimated_amount(lab, share), signed=True)
        return f"{amount}{separator}({percent(share, 0, signed=True)})"

    rows = {when[0].upper() + when[1:]: list(map(change, found[mixes])) for when, found in _changes(lab).items()}
    if bound := lab.study.limit:
        risks = limit.risks(lab, bound)
        rows[f"Your limit: {_limit(lab, bound)}"] = row(lambda mix: "Within it" if risks[mix][1] else "Beyond it")
    rows["Return assumed for an average year"] = row(lambda mix: percent(table.at[mix, "expected_return"], 1))
    if chances := _chances(lab):
        rows[f"{say_futures.LASTS} {say_dates.to_the_end(lab)}"] = row(chances.__getitem__)
    if spending := _spending(lab):
        rows[say_futures.can_spend(lab)] = row(lambda mix: say_dates.affordable(lab, spending[mix]))
    own, proposal = record.own_mixes(lab), record.proposal(lab)
    if any(funds.yearly(lab, mix).funds or lab.study.fee_of(mix) for mix in own):
        rows["Funds and advice cost a year"] = row(lambda mix: say_funds.yearly(lab, mix) if mix in own else "")
    if proposal and (lab.study.statement or lab.study.costs.tax_rate) and trades.orders(lab):
        rows["Tax on the trades, once"] = row(
            lambda mix: say_tax.amount(lab, mix) if tax.is_traded_to(lab, mix) else ""
        )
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
    if has_fee(lab):
        parts.append(f"The bad year is after {fees(lab)}; the other returns are before it.")
    parts.append(say_trades.new_money(lab))
    return " ".join(filter(None, parts))


def what_changes(lab: Lab, proposal: str) -> list[str]:
    """A sentence for what gets better and one for what gets worse."""
    effects = [*_losses(lab, proposal), *_returns(lab, proposal), *_costs(lab, proposal)]
    better, worse = ([words for is_better, words in effects if is_better == side] for side in (True, False))
    said = [f"With {proposal}, {listed(better, len(better))}."] * bool(better)
    said += [f"{'Against that' if better else f'With {proposal}'}, {listed(worse, len(worse))}."] * bool(worse)
    return said or [f"{proposal} changes none of these figures."]


def _losses(lab: Lab, proposal: str) -> Iterator[Effect]:
    for when, changes in _changes(lab, proposal).items():
        now, then = (estimated_amount(lab, changes[mix]) for mix in (lab.study.first, proposal))
        if now == then or math.isnan(then):  # the proposal may have no replay
            continue
        gap = money(lab, abs(then - now))
        if max(now, then) < 0:
            yield then > now, f"you would lose about {gap} {'less' if then > now else 'more'} in {when}"
        else:
            yield then > now, f"you would be about {gap} {'better' if then > now else 'worse'} off in {when}"


def _returns(lab: Lab, proposal: str) -> Iterator[Effect]:
    pair = lab.study.first, proposal

    def moves(what: str, values: list[float], printed: list[str]) -> Iterator[Effect]:
        if len(set(printed)) == 2:
            rises = values[1] > values[0]
            yield rises, f"{what} {'rises' if rises else 'falls'} from {printed[0]} to {printed[1]}"

    earned = [outlook.expected_return(lab, mix) for mix in pair]
    yield from moves("the return assumed for an average year", earned, [percent(one, 1) for one in earned])
    if chances := _chances(lab):
        lasting = [-projection.futures(lab)[mix].ran_out_rate for mix in pair]
        yield from moves("the chance that the money lasts", lasting, [chances[mix] for mix in pair])
    if spending := _spending(lab):
        amounts = [spending[mix] for mix in pair]
        yield from moves("what you can spend a year", amounts, [money(lab, amount) for amount in amounts])


def _costs(lab: Lab, proposal: str) -> Iterator[Effect]:
    now, then = (funds.yearly(lab, mix) for mix in (lab.study.first, proposal))
    # An unknown cost could turn the comparison either way, so then only the fees are compared.
    are_known = not (now.unknown or then.unknown)
    gap = (then.fee - now.fee + are_known * (then.funds - now.funds)) * lab.study.value
    if abs(gap) >= 1:
        what = "funds and advice cost" if are_known else "advice costs"
        yield gap < 0, f"{what} about {about(lab, abs(gap))} {'less' if gap < 0 else 'more'} a year"
    if tax.due(lab, proposal):
        yield False, f"the trades cost about {say_tax.amount(lab, proposal)} in tax"
    elif lab.study.statement and say_tax.amount(lab, proposal) != money(lab, 0):
        yield False, "the trades may cost tax that is not counted here"


def what_it_takes(lab: Lab) -> str:
    return "" if trades.trades(lab).empty else f"{say_trades.summary(lab)} {say_trades.largest(lab)}".strip()
