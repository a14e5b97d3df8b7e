"""Who needs a call? The list of clients."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from core.charts import scatter
from core.charts.base import Chart
from data.wording import listed

from ..analysis import Lab, standing
from ..analysis.standing import MOST_DRIFT, Standing
from ..study.clients import Client, Clients
from ..study.model import CURRENCIES
from ..study.prices import FRESH_DAYS
from . import cautions, formats
from .formats import DASH, count, percent

CALL = "Needs a call"
MEANINGS = {
    CALL: f"Past the limit, over {MOST_DRIFT:.0%} from the target, or with a plan less sure than was asked for.",
    "A bad year": "About 1 year in 20 is worse.",
    "From target": "The share of the money that would have to move, to the proposal or else to the last report's mix.",
    "Plan's chance": "That the money lasts or, if none is drawn, that the goal is reached.",
}


@dataclass(frozen=True)
class Row:
    name: str
    client: Client
    standing: Standing

    def money(self, share: float, *, signed: bool = False) -> str:
        study = self.client.desk.study
        return formats.money(formats.rounded(float(share * study.value)), CURRENCIES[study.currency], signed=signed)


def _doubt(lab: Lab) -> str:
    return next((str(one.text) for one in cautions.on_pages(lab) if one.bears_on in (None, "ahead")), "")


def rows(clients: Clients, each: Callable[[list[Client]], Iterable[Client]] = iter) -> list[Row]:
    """Those who need a call first. A study with nothing in it has no row. `each` may show the progress."""
    names, members = clients.names(), [one for one in clients.members if not one.is_blank]
    by_series: dict[Any, Any] = {}
    found = [Row(names[one.key], one, standing.of_client(one, _doubt, by_series)) for one in each(members)]
    return sorted(found, key=lambda row: row.standing.urgency, reverse=True)


def _reasons(one: Standing) -> list[str]:
    applies = {"past the limit": one.is_past_limit, "far from target": one.has_drifted, "plan at risk": one.is_short}
    return [reason for reason, is_so in applies.items() if is_so]


def answer(listing: list[Row], damaged: int) -> str:
    calls, total = [row for row in listing if row.standing.needs_call], count(len(listing) + damaged, "client")
    unknown = damaged + sum(bool(row.standing.problem) for row in listing)
    lacking = f" {unknown} {'has' if unknown == 1 else 'have'} no figures." * bool(unknown)
    if not calls:
        unlimited = sum(math.isnan(row.standing.limit) and not row.standing.problem for row in listing)
        no_limit = f" {unlimited} {'has' if unlimited == 1 else 'have'} no limit yet." * bool(unlimited)
        return f"Of {total}, none is past a limit or far from a target.{no_limit}{lacking}"
    named = listed((f"{row.name} ({_reasons(row.standing)[0]})" for row in calls), 3)
    return f"Of {total}, {len(calls)} need{'s' * (len(calls) == 1)} a call: {named}.{lacking}"


def old_prices(listing: list[Row], today: date) -> str:
    days = [(today - row.standing.valued).days for row in listing if row.standing.valued and row.client.desk.tickers]
    if not (old := [age for age in days if age > FRESH_DAYS]):
        return ""
    return f"The prices of {count(len(old), 'client')} are up to {formats.duration(max(old), 365)} old."


def _limit(row: Row) -> str:
    bound = row.client.desk.study.limit
    return (
        DASH
        if bound is None
        else f"σ {formats.share(bound.amount)}"
        if bound.kind == "sigma"
        else row.money(-bound.amount)
    )


def _cells(row: Row, today: date) -> dict[str, str]:
    one, study = row.standing, row.client.desk.study
    cells = {
        CALL: one.problem or ", ".join(_reasons(one)).capitalize(),
        "Value": formats.money(study.value, CURRENCIES[study.currency]),
    }
    if one.problem:
        return cells
    age = max((today - one.valued).days, 0) if one.valued else None
    return cells | {
        "A bad year": row.money(one.bad_year, signed=True) + "*" * bool(one.doubt),
        "Limit": _limit(row),
        "From target": percent(one.drift, 1),
        "Largest company": f"{one.company} {percent(one.company_share, 0)}" if one.company else DASH,
        "Plan's chance": DASH if math.isnan(one.chance) else formats.chance(one.chance),
        "Prices' age": DASH if age is None else formats.duration(age, 365),
    }


def table(
    listing: list[Row], clients: Clients, today: date, more: Mapping[str, list[float]] | None = None
) -> pd.DataFrame:
    """As printed. `more` are further columns of returns."""
    cells = pd.DataFrame([_cells(row, today) for row in listing], [row.name for row in listing])
    for title, changes in (more or {}).items():
        printed = [
            DASH if math.isnan(change) else f"{row.money(change, signed=True)} ({percent(change, 0, signed=True)})"
            for row, change in zip(listing, changes, strict=True)
        ]
        cells.insert(min(2, cells.shape[1]), title, printed)
    unread = pd.DataFrame({CALL: [one.reason for one in clients.damaged]}, [one.label for one in clients.damaged])
    return pd.concat([unread, cells]).fillna("")


def doubted(listing: list[Row]) -> str:
    is_any = any(row.standing.doubt for row in listing)
    return "* A warning bears on this client's figures. Open the client to read it." * is_any


def hardest_hit(listing: list[Row], changes: list[float], event: str) -> str:
    known = [(change, row) for change, row in zip(changes, listing, strict=True) if not math.isnan(change)]
    if not known:
        return f"{event} cannot be worked out for any client."
    change, row = min(known, key=lambda one: one[0])
    unknown = len(listing) - len(known)
    rest = f" It cannot be worked out for {count(unknown, 'client')}." * bool(unknown)
    size = f"{percent(change, 1, signed=True)}, or {row.money(change, signed=True)}"
    return f"{event}: {row.name} fares worst, at {size}.{rest}"


def chart(listing: list[Row]) -> Chart | None:
    limited = [row for row in listing if not math.isnan(row.standing.limit)]
    points = [(row.name, row.standing.limit, row.standing.risk, row.standing.is_past_limit) for row in limited]
    return scatter.against_limit(pd.DataFrame(points, columns=["name", "limit", "risk", "is_past"])) if points else None


def chart_key(listing: list[Row]) -> str:
    unlimited = sum(math.isnan(row.standing.limit) for row in listing)
    left_out = f"Not shown, for having no limit: {count(unlimited, 'client')}. Set one under Portfolio mix, Risk limit."
    said = "Risk is the loss in a bad year, or σ where the limit is a σ. Above the line it is past the limit. "
    return said * (unlimited < len(listing)) + left_out * bool(unlimited)


def figures(listing: list[Row], clients: Clients) -> pd.DataFrame:
    """Unrounded, for a spreadsheet."""

    def of_row(row: Row) -> dict[str, object]:
        one, study = row.standing, row.client.desk.study
        return {
            "value": study.value,
            "currency": study.currency,
            "bad_year": one.bad_year,
            "limit": one.limit,
            "limit_kind": study.limit.kind if study.limit else "",
            "past_limit": one.is_past_limit,
            "drift": one.drift,
            "largest_company": one.company,
            "company_share": one.company_share,
            "plan_chance": one.chance,
            "prices_as_of": one.valued,
            "needs_call": one.needs_call,
            "warning": one.doubt,
            "problem": one.problem,
        }

    cells = [*map(of_row, listing), *({"problem": one.reason} for one in clients.damaged)]
    names = [*(row.name for row in listing), *(one.label for one in clients.damaged)]
    return pd.DataFrame(cells, pd.Index(names, name="client"))


def all_updated(done: int, failed: Mapping[str, str]) -> str:
    if not failed:
        return f"Updated the prices of {count(done, 'client')}." if done else "No client has prices to update."
    first, reason = next(iter(failed.items()))
    return f"Updated {count(done, 'client')}, but not {listed(failed, 4)}. {first}: {reason}"


def renewed(names: list[str]) -> str:
    said = f"The file's holdings took the place of those of {listed(names, 4)}. Undo, in each study, brings them back."
    return said * bool(names)
