"""What most deserves a look in the mix that is held now."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from core.portfolio.covariance import correlation_of, groups_of
from core.stress.crises import CRISIS_OF_2008

from ..study.assumptions import Scenario
from ..study.kinds import BONDS
from . import kinds, limit, outlook, record, replays, risk, what_ifs
from .basis import window
from .lab import Lab, remembered

MOST_FINDINGS = 3
RISE_IN_RATES = Scenario(rates=0.01)
_MUCH_RISK, _NEARLY_THE_SAME, _LEAST_STAKE = 0.25, 0.97, 0.002
_FEWEST_TO_COMPARE, _FAR_WORSE = 12, 1.5


@dataclass(frozen=True)
class Finding:
    topic: Literal["company", "twins", "limit", "rates", "crisis"]
    stake: float  # the loss that it accounts for, as a share of the portfolio value
    series: tuple[str, ...] = ()  # or the crisis


@remembered
def of_first(lab: Lab) -> list[Finding]:
    """The largest stake first. A limit that is passed is always among them."""
    mix = lab.study.first
    loss = max(-outlook.of_mixes(lab).at[mix, "bad_year"], 0.0)
    passed = list(_limit(lab, mix, loss))
    others = [*_company(lab, mix, loss), *_twins(lab, mix, loss), *_rates(lab, mix), *_crisis(lab, mix, loss)]
    largest = sorted((one for one in others if one.stake >= _LEAST_STAKE), key=lambda one: -one.stake)
    return sorted([*passed, *largest][:MOST_FINDINGS], key=lambda one: -one.stake)


def _limit(lab: Lab, mix: str, loss: float) -> Iterator[Finding]:
    if bound := lab.study.limit:
        taken, is_inside = limit.risks(lab, bound)[mix]
        if not is_inside:
            yield Finding("limit", loss * (1 - bound.amount / taken))


def _company(lab: Lab, mix: str, loss: float) -> Iterator[Finding]:
    shares = risk.sources(lab, mix).table["risk_share"].filter(kinds.companies(lab, mix))
    if shares.max() >= _MUCH_RISK:
        yield Finding("company", loss * min(shares.max(), 1.0), (str(shares.idxmax()),))


def _twins(lab: Lab, mix: str, loss: float) -> Iterator[Finding]:
    """By real returns alone, since an estimate follows its market by design. At stake is all but the largest."""
    behind, table = record.of(lab, mix), risk.sources(lab, mix).table
    funds = [name for name, weight in table["weight"].items() if weight > 0 and name not in kinds.companies(lab, mix)]
    own = window.having_role(lab, "own", funds)
    real = behind.returns[own].mask(behind.is_estimate[own])
    alike = real.corr(min_periods=_FEWEST_TO_COMPARE) if real.isna().any(axis=None) else correlation_of(real.cov())
    groups = [group for group in groups_of(alike, _NEARLY_THE_SAME) if len(group) > 1]
    twins = [Finding("twins", loss * table.loc[group[1:], "risk_share"].sum(), tuple(group)) for group in groups]
    yield from sorted(twins, key=lambda one: -one.stake)[:1]


def _crisis(lab: Lab, mix: str, loss: float) -> Iterator[Finding]:
    """2008 was kind to bonds, so alone it makes a cautious mix look safer than it is."""
    losses = -replays.of_mix(lab, mix).dropna()
    if CRISIS_OF_2008 in losses and losses.max() >= _FAR_WORSE * max(losses[CRISIS_OF_2008], loss):
        yield Finding("crisis", losses.max(), (str(losses.idxmax()),))


def _rates(lab: Lab, mix: str) -> Iterator[Finding]:
    if (change := of_bonds(lab, mix, RISE_IN_RATES)) is not None:
        yield Finding("rates", -change)


def of_bonds(lab: Lab, mix: str, scenario: Scenario) -> float | None:
    """What the mix's bonds add to its return in a shock. None if it has none, or has no place among the markets."""
    bonds = list(kinds.series_of(lab, mix, BONDS))
    return float(what_ifs.damage(lab, mix, scenario)[bonds].sum()) if bonds and what_ifs.knows_rates(lab) else None
