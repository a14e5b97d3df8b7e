"""Who needs a call? One client's row of the list."""

import logging
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from data import InputError
from data.market.outcomes import identifier_kind

from ..study.assumptions import Scenario
from ..study.clients import Client
from ..study.issuing import valued_on
from ..study.kinds import name_of
from . import kinds, limit, outlook, projection, replays, review, trades, what_ifs
from .lab import Lab
from .timeline import timeline

MOST_DRIFT = 0.05


@dataclass(frozen=True)
class Standing:
    """Returns and shares are fractions, and NaN where they do not apply."""

    bad_year: float = math.nan
    risk: float = math.nan  # in the limit's own terms: a loss, or σ
    limit: float = math.nan
    is_past_limit: bool = False
    drift: float = math.nan
    company: str = ""
    company_share: float = math.nan
    chance: float = math.nan  # that the money lasts, or that the goal is reached
    is_short: bool = False  # that chance is below the plan's own
    valued: date | None = None
    doubt: str = ""  # the gravest warning about these figures
    problem: str = ""

    @property
    def has_drifted(self) -> bool:
        return self.drift > MOST_DRIFT

    @property
    def needs_call(self) -> bool:
        return self.is_past_limit or self.has_drifted or self.is_short

    @property
    def urgency(self) -> tuple[float, ...]:
        """The larger, the sooner. A row with no figures must not sink out of sight."""
        over = self.risk / max(self.limit, 1e-9) if self.is_past_limit else 0.0
        return over, self.is_short, self.drift if self.has_drifted else 0.0, bool(self.problem)


def of_lab(lab: Lab) -> Standing:
    study = lab.study
    first, bound = study.first, study.limit
    risk, is_inside = limit.risk_of(lab, first, bound) if bound else (math.nan, True)
    companies = {symbol: trades.held(lab, first)[symbol] for symbol in kinds.single_companies(lab, first)}
    company = max(companies, key=companies.__getitem__, default="")
    chance = _chance(lab)
    return Standing(
        outlook.bad_year(lab, first),
        risk,
        bound.amount if bound else math.nan,
        not is_inside,
        review.drift(lab),
        name_of(study, company) if identifier_kind(company) else company,
        companies.get(company, math.nan),
        chance,
        chance < study.projection.confidence,
        valued_on(study),
    )


def _chance(lab: Lab) -> float:
    try:
        return projection.chance(lab, lab.study.first) if timeline(lab).draws or lab.study.projection.goal else math.nan
    except InputError:  # such as ages that are half typed
        return math.nan


def _lab(client: Client, by_series: dict[Any, Any]) -> Lab:
    """Without the benchmark, on which no figure of a row depends."""
    return Lab(replace(client.desk.study, yardstick=None), by_series=by_series)


def of_client(client: Client, doubt: Callable[[Lab], str], by_series: dict[Any, Any]) -> Standing:
    """Only the row is kept, since a Lab for every client would not fit in memory."""
    if "standing" not in client.results:
        try:
            lab = _lab(client, by_series)
            client.results["standing"] = replace(of_lab(lab), doubt=doubt(lab))
        except InputError as reason:
            client.results["standing"] = Standing(problem=str(reason))
        except Exception:  # one study's fault must not cost the others their rows
            logging.getLogger(__name__).exception("A client's figures failed")
            client.results["standing"] = Standing(problem="Its figures could not be worked out.")
    standing: Standing = client.results["standing"]
    return standing


def change_in(event: str | Scenario, client: Client, by_series: dict[Any, Any]) -> float:
    """The return of what is held, in a dated crisis or a shock. NaN if that cannot be worked out."""
    if event not in client.results:
        lab, first = _lab(client, by_series), client.desk.study.first
        with suppress(InputError):
            if isinstance(event, str):
                client.results.update(replays.of_mix(lab, first))
            else:
                client.results[event] = what_ifs.damage(lab, first, event).sum(skipna=False)
    return float(client.results.setdefault(event, math.nan))
