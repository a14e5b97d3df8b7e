"""What do I hold, and how risky is it? The portfolio at a glance."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

from core.charts import allocation, spread
from core.charts.base import GREY, PALETTE, RED, Chart
from core.stress.crises import CRISIS_OF_2008
from data.wording import listed

from ..analysis import Lab, figures, findings, kinds, outlook, record, replays, risk, trades
from ..analysis.findings import Finding
from ..analysis.lab import remembered
from ..study.kinds import KINDS, OTHER
from ..study.sources import is_sample
from . import basis, formats, limit
from . import replays as say_replays
from .caution import Place
from .figures import meaning, own_pair, spoken_of, too_good
from .formats import percent
from .measures import MEASURES, Paired
from .phrases import about, estimated_amount, gain_or_loss, look, money, worth

KIND_COLOURS = dict(zip(KINDS, (*(PALETTE[at] for at in (4, 2, 1, 5, 0, 3)), GREY, RED), strict=True))
_MOST_ROWS = 7


class Lead(NamedTuple):
    text: str
    place: Place


def title(lab: Lab, otherwise: str) -> str:
    return lab.study.report.client.strip() or otherwise or "Sigma Lab"


def answer(lab: Lab) -> str:
    first, proposal, changes = lab.study.first, record.proposal(lab), figures.of_mixes(lab)["bad_year"]
    is_example = is_sample(lab.study)
    whose = f"this sample portfolio of {worth(lab)}" if is_example else worth(lab)
    amount = estimated_amount(lab, changes[first])
    outcome = f"lose {money(lab, -amount)} or more" if amount < 0 else f"gain as little as {money(lab, amount)}"
    outcome = outcome if amount else "earn nothing, but not lose"
    if proposal and not is_example:
        outcome += f", against a {gain_or_loss(lab, estimated_amount(lab, changes[proposal]))} with {proposal}"
    return f"In a bad year (1 in 20), {whose} could {outcome}.{too_good(lab, first, proposal)}"


def cards(lab: Lab) -> list[Paired]:
    """The three measures of loss, and σ."""
    table, labels = figures.of_mixes(lab).loc[spoken_of(lab)], basis.qualified(lab)

    def card(key: str, label: str = "") -> Paired:
        measure, values = MEASURES[key], table[key].items()
        if measure.unit == "money":
            printed = {mix: money(lab, estimated_amount(lab, value), signed=True) for mix, value in values}
        else:
            printed = {labels.get(mix, mix): measure.text(value) for mix, value in values}
        return Paired(label or measure.label, meaning(lab, key), printed)

    since = ""
    if lab.study.is_dated:
        first, last = record.of(lab, lab.study.first).dates[[0, -1]].year
        since = f"Deepest fall, {first} to {last}" if lab.study.end else f"Deepest fall since {first}"
    return [card("bad_year"), *_repeat(lab), card("max_drawdown", since), card("sigma_annual")]


def _repeat(lab: Lab) -> list[Paired]:
    episode = replays.of_crisis(lab, CRISIS_OF_2008)
    if not (episode and episode.replays):
        return []
    amounts, coarse = say_replays.amounts(lab, episode), say_replays.from_month_ends(lab, episode)
    named = {mix: mix + " (by months)" * (mix in coarse) for mix in spoken_of(lab) if mix in amounts}
    meant = f"What the financial crisis would do to this money. {say_replays.measured_by(lab, episode)}"
    return [Paired(say_replays.repeat_label(episode), meant, {named[mix]: amounts[mix] for mix in named})]


def held_shares(lab: Lab) -> pd.DataFrame:
    """A column for the first mix and one for any proposal: by kind or, where kinds are unknown, by holding."""
    mixes = own_pair(lab)
    by_kind = pd.DataFrame({mix: kinds.of_mix(lab, mix) for mix in mixes}, KINDS).dropna(how="all").fillna(0.0)
    if by_kind.iloc[:, 0].get(OTHER, 0.0) < 0.5:
        return by_kind
    return allocation.largest_parts(pd.DataFrame({mix: trades.held(lab, mix) for mix in mixes}), _MOST_ROWS)


@remembered
def held_chart(lab: Lab) -> Chart:
    shares = held_shares(lab)
    labels = [" → ".join(dict.fromkeys(percent(share, 0) for share in row)) for row in shares.to_numpy()]
    colours = tuple((name, KIND_COLOURS.get(name, shade)) for name, shade in look(lab).colours(shares.index))
    return allocation.by_kind(shares, labels, colours, look(lab).colour(shares.columns[-1]))


def held_key(lab: Lab) -> str:
    proposal = record.proposal(lab)
    guessed = [symbol for symbol in trades.held(lab, lab.study.first).index if kinds.is_estimated(lab, symbol)]
    parts = [
        f"The ticks mark {proposal}." * bool(proposal),
        f"Kind estimated for {listed(guessed, 4)}." * bool(guessed),
    ]
    return " ".join(filter(None, parts))


@remembered
def year_chart(lab: Lab) -> Chart:
    value, bound = lab.study.value, lab.study.limit
    curves = {
        mix: curve.set_axis(curve.index * value) for mix, curve in outlook.curves(lab, tuple(spoken_of(lab))).items()
    }
    change = figures.of_mixes(lab).at[lab.study.first, "bad_year"]
    marks = {f"A bad year: {money(lab, estimated_amount(lab, change), signed=True)}": change * value}
    if bound and bound.kind == "loss":
        marks[f"Limit: −{limit.called(lab, bound)}"] = -bound.amount * value
    return spread.next_year(curves, look(lab).colours(curves), marks)


def leads(lab: Lab, whose: str = "its") -> list[Lead]:
    """A report says "your"."""
    said: dict[str, Callable[[Lab, Finding], Lead]] = {
        "company": _company,
        "twins": _twins,
        "crisis": _crisis,
        "limit": partial(_limit, whose),
        "rates": partial(_rates, whose),
    }
    return [said[one.topic](lab, one) for one in findings.of_first(lab)]


def _company(lab: Lab, finding: Finding) -> Lead:
    first, (series,) = lab.study.first, finding.series
    weight, share = risk.sources(lab, first).table.loc[series, ["weight", "risk_share"]]
    text = (
        f"{kinds.companies(lab, first)[series]} is {percent(weight, 0)} of the money but "
        f"{percent(min(share, 1), 0)} of the risk: about {about(lab, finding.stake * lab.study.value)} of a bad year."
    )
    return Lead(text if share > weight + 0.01 else text.replace(" but ", " and "), Place("See the risk", "mix", "risk"))


def _twins(lab: Lab, finding: Finding) -> Lead:
    weight = record.shares(lab)[lab.study.first][list(finding.series)].sum()
    text = (
        f"{listed(finding.series, 4)} are nearly the same fund, so "
        f"{about(lab, weight * lab.study.value)} is less spread out than it looks."
    )
    return Lead(text, Place("See the correlations", "mix", "risk", "correlations"))


def _crisis(lab: Lab, finding: Finding) -> Lead:
    episode = replays.of_crisis(lab, finding.series[0])
    assert episode
    outcome = say_replays.outcome(lab, episode, lab.study.first)
    text = f"2008 was not the worst for these holdings. “{episode.stretch.name}” would mean {outcome}."
    return Lead(text, Place("See the crises", "scenarios", "crises"))


def _limit(whose: str, lab: Lab, finding: Finding) -> Lead:
    bound = lab.study.limit
    assert bound
    if bound.kind == "sigma":
        sigma = percent(figures.sigma(lab, lab.study.first))
        text = f"The σ of {sigma} is past {whose} limit of {formats.share(bound.amount)}."
    else:  # between the amounts as printed
        loss = -estimated_amount(lab, figures.of_mixes(lab).at[lab.study.first, "bad_year"])
        over = loss - bound.amount * lab.study.value
        by = about(lab, over) if over >= 1 else "just"
        text = f"A bad year goes {by} past {whose} limit of {limit.called(lab, bound)}."
    return Lead(text, Place("Get inside it", "mix", "limit"))


def _rates(whose: str, lab: Lab, finding: Finding) -> Lead:
    loss = about(lab, finding.stake * lab.study.value)
    text = f"{whose.capitalize()} bonds would lose about {loss} if interest rates rose one point."
    return Lead(text, Place("Try the shock", "scenarios", "shocks", "rates"))
