"""What would the proposal change? The mixes side by side."""

import math
from collections.abc import Sequence

import pandas as pd

from core.stress.crises import CRISIS_OF_2008
from data.wording import period_name

from ..analysis import Lab, basis, figures, record, replays
from . import basis as say_basis
from . import formats
from . import replays as say_replays
from .figures import too_good
from .formats import percent
from .measures import MEASURES
from .phrases import estimated_amount, gain_or_loss, money, span, subject, symbol

FOR_CLIENTS = ("bad_year", "max_drawdown", "sigma_annual", "expected_return", "cagr", "sharpe")
FOR_EXPERTS = (*FOR_CLIENTS, "sigma_drifting", "worst_year", "year_low", "year_high")
_AMOUNTS = {"bad_year": 0, "year_low": 1, "year_high": 1}  # a gain or loss, or with the 1 a value


def answer(lab: Lab) -> str:
    table, first, proposal = figures.compared(lab), lab.study.first, record.contender(lab)
    now = table.loc[first]
    before = gain_or_loss(lab, estimated_amount(lab, now["bad_year"]))
    if proposal is None:
        return (
            f"Type or pick another mix to set beside {first}, which has a σ of {percent(now['sigma_annual'])} "
            f"and a {before} in a bad year.{too_good(lab, first)}"
        )
    then = table.loc[proposal]
    after = gain_or_loss(lab, estimated_amount(lab, then["bad_year"]))
    sigmas = percent(then["sigma_annual"]), percent(now["sigma_annual"])
    swing = "less than" if then["sigma_annual"] < now["sigma_annual"] else "more than"
    return (
        f"{proposal} swings {'as much as' if sigmas[0] == sigmas[1] else swing} {first} "
        f"(σ {sigmas[0]} a year against {sigmas[1]}{_measured(lab, proposal)}), "
        f"and a bad year would bring a {after} instead of a {before}.{too_good(lab, first, proposal)}"
    )


def _measured(lab: Lab, proposal: str) -> str:
    first, among = lab.study.first, basis.compared(lab)
    shared = record.of(lab, first, among)
    if proposal in record.unlike_first(lab, among):
        return ", though measured on other dates"
    if shared.is_like(record.of(lab, first)):
        return ""
    return f", both by {period_name(shared.periods_per_year)}s, {span(shared)}"


def table(lab: Lab, keys: Sequence[str] = FOR_CLIENTS) -> pd.DataFrame:
    """As printed: a row per measure and a column per mix, with the change beside the two that it is between."""
    first, proposal, sign = lab.study.first, record.contender(lab), symbol(lab)
    compared, rows = figures.compared(lab), {}
    for key in keys:
        measure, values = MEASURES[key], compared[key].to_dict()
        if key in _AMOUNTS:
            values = {mix: estimated_amount(lab, value + _AMOUNTS[key]) for mix, value in values.items()}
        change = measure.change(values[first], values[proposal or first])
        cells = [measure.text(value, sign) for value in values.values()]
        rows[measure.label] = [*cells, measure.text(change, sign, signed=True)]
        rows |= _repeat(lab) if key == "bad_year" else {}
    title = next(word for word in ("Change", "The change", "What changes") if word not in compared.index)
    order = dict.fromkeys([first, *([proposal, title] if proposal else []), *compared.index])
    printed = pd.DataFrame.from_dict(rows, orient="index", columns=[*compared.index, title])[list(order)]
    return printed.rename(columns=say_basis.qualified(lab, basis.compared(lab)))


def _repeat(lab: Lab) -> dict[str, list[str]]:
    episode = replays.of_crisis(lab, CRISIS_OF_2008)
    if not (episode and episode.replays):
        return {}
    amounts, changes = say_replays.amounts(lab, episode), replays.changes(lab, episode)
    pair = lab.study.first, record.contender(lab) or ""
    are_alike = pair[1] in changes and episode.bases[pair[1]].periods_per_year == episode.periods
    now, then = (formats.rounded(changes[mix]) if are_alike else math.nan for mix in pair)
    cells = [amounts.get(mix, formats.DASH) for mix in record.mixes(lab)]
    return {say_replays.repeat_label(episode): [*cells, money(lab, then - now, signed=True)]}


def month_ends(lab: Lab) -> str:
    episode = replays.of_crisis(lab, CRISIS_OF_2008)
    said = say_replays.measured_by(lab, episode) if episode else ""
    return f"In 2008: {said}" if said else ""


def certainty(lab: Lab, name: str) -> str:
    """Of a mix, as it is compared."""
    low, high = figures.interval(lab, name, basis.compared(lab))
    if math.isnan(high):
        return f"There are too few returns to say how sure the σ of {subject(lab, name)} is."
    return f"The long-run σ of {subject(lab, name)} is likely between {percent(low, 1)} and {percent(high, 1)}."


def beyond_noise(lab: Lab) -> str:
    proposal = record.contender(lab)
    if not (gap := proposal and figures.sigma_gap(lab, proposal)):
        return ""
    ratio, may_be_chance = gap
    if may_be_chance:
        return "The gap between the two mixes' σs is small enough to be chance."
    return f"{proposal} is {'calmer' if ratio < 1 else 'rougher'} than {lab.study.first} by more than chance explains."
