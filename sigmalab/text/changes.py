"""What a change to the study did, said once, beside the button that undoes it."""

from collections.abc import Iterable
from datetime import date

import pandas as pd

from data.wording import listed

from ..study.desk import Desk
from ..study.mixes import by_series
from ..study.model import CURRENCIES, Study
from ..study.prices import FRESH_DAYS, fetched_on
from ..study.sources import sample_tickers
from ..study.typed import Typed
from . import formats
from .mixes import contents

NOT_RESTORED = (
    "The study at this address could not be restored. It belongs to another browser, is over 12 hours old, or the "
    "app was restarted. If you saved it, drop that file on the Start page."
)
_LEAST_DRIFT, _MOST_DRIFTS = 0.001, 3


def _money(study: Study, amount: float) -> str:
    return formats.money(amount, CURRENCIES[study.currency])


def typed(before: Study, after: Study, what: Typed, mix: str) -> str:
    if what.adds and not (what.total or what.removes):
        return f"Added {listed(what.amounts)} to {mix}. Type a weight for it under Weights, on Portfolio mix."
    value = f" The portfolio value is {_money(after, after.value)}." if after.value != before.value else ""
    is_what_if = what.adds and mix != after.first
    stays = f" {after.first} stays as it was." if is_what_if else ""
    stays += f" {after.proposal} is still the proposal." if mix not in (after.first, after.proposal) else ""
    renewed = set(sample_tickers(before.source, before.history)) & set(after.history.details)
    prices = " Current prices took the place of the sample's." if renewed else ""
    return f"{mix} is now {contents(after, mix)}.{stays}{value}{prices}"


def left_out(before: Study, after: Study, symbols: Iterable[str]) -> str:
    if before.value == after.value:
        return ""
    gone = _money(after, before.value - after.value)
    return f"Left out {listed(symbols, 4)}, worth {gone}. The figures are for the other {_money(after, after.value)}."


def unheld_series(before: Study, after: Study) -> list[str]:
    """Those that have just come, and that no mix holds."""
    held = {series for mix in after.own_names for series in by_series(after, mix)}
    return [name for name in after.history.returns if name not in before.history.returns and name not in held]


def not_held(labels: list[str], series: list[str]) -> str:
    return f"{listed(labels)} brought {listed(series, 4)}, which no mix holds. The portfolio is as it was."


def added(study: Study) -> str:
    name = study.own_names[-1]
    approximate = [one.symbol for one in study.holdings if one.stand_in and one.symbol in study.weights(name)]
    how = f" With no prices for {listed(approximate)}, reference classes approximate it." if approximate else ""
    return f"Added {name}{' as the proposal' * (name == study.proposal)}: {contents(study, name)}.{how}"


def data_brought(before: Desk, after: Desk, labels: list[str]) -> str:
    """Nothing to say when a sample merely gave way."""
    old = [part.source.label for part in before.loaded if not part.is_ours and part.source.label not in labels]
    stayed = {part.source.label for part in after.loaded}
    if gone := [label for label in old if label not in stayed]:
        return f"{listed(labels)} took the place of {listed(gone)}."
    if again := [part.source.label for part in before.loaded if part.source.label in labels]:
        return f"{listed(again)} took the place of the earlier data of that name."
    return f"{listed(labels)} joined {listed(old)}." if old else ""


def sample_opened(title: str) -> str:
    return f"Your data and mixes gave way to the sample {title}. Undo brings them back."


def age(desk: Desk, today: date) -> str:
    """Of the fetched prices, or else of the data."""
    if not desk.study.is_dated:
        return ""
    returns = (desk.tickers.history if desk.tickers else desk.study.history).returns
    last = returns.apply(pd.Series.last_valid_index).quantile(0.5, interpolation="lower").date()  # of most series
    days = max((today - last).days, 0)
    ago = formats.duration(days, 365) + " ago" if days else "today"
    return f"The {'prices' if fetched_on(desk) else 'data'} end{'' if desk.tickers else 's'} on {_day(last)}, {ago}."


def _day(day: date) -> str:
    return formats.when(day, 365)


def market_end(study: Study) -> str:
    return f"The market runs to {_day(study.market.last_date.date())}." if study.market.is_fetched else ""


def updated(before: Study, after: Desk) -> str:
    study = after.study
    plan, currency = study.projection, before.statement.currency if before.statement else ""
    has_amounts = currency not in ("", study.currency) and (plan.cash_flow or plan.spending or plan.sums)
    check = f" The plan's amounts were not converted: check that they are in {study.currency}." if has_amounts else ""
    if after.tickers is None and currency in ("", study.currency) and before.source.currency == study.source.currency:
        return market_end(study)
    if after.tickers is None:
        returns = "returns and the " if study.source.currency == study.currency else ""
        return f"The {returns}amounts are now in {study.currency}.{check}"
    text = f"Prices now run to {_day(after.tickers.history.returns.index[-1].date())}. {market_end(study)}".rstrip()
    if not (study.statement and study.statement.value):
        return f"{text} No shares are known, so the weights and the value stay as typed."
    was = formats.money(before.value, CURRENCIES[currency or before.currency])
    old, new = before.weights(before.first), study.weights(study.first)
    moved = sorted(
        (one for one in new if abs(new[one] - old[one]) >= _LEAST_DRIFT), key=lambda one: -abs(new[one] - old[one])
    )
    drifts = [
        f"{one} from {formats.percent(old[one], 1)} to {formats.percent(new[one], 1)}" for one in moved[:_MOST_DRIFTS]
    ]
    drift = f"Drifted most: {listed(drifts)}." if drifts else "No weight has drifted."
    return f"{text} The portfolio is worth {_money(study, study.value)}; it was {was}. {drift}{check}"


def whose(study: Study, what: str, noun: str) -> str:
    """`noun` is "client" or "portfolio"."""
    if noun == "portfolio":
        return f"{what}: is this the same portfolio, or a new one?"
    return f"{what}: are these the holdings of {study.report.client.strip() or 'the same client'}, or of a new client?"


def old_file(study: Study) -> str:
    """For a holdings file that is older than the prices at hand."""
    valued, last = study.statement and study.statement.valued, study.extent[1]
    if not (valued and isinstance(last, date) and study.history.details and (last - valued).days > FRESH_DAYS):
        return ""
    return f"The holdings are valued as on {_day(valued)}, the date of their file."


def assumed_currency(study: Study) -> str:
    if not (study.statement and study.statement.value) or study.statement.currency:
        return ""
    return f"The file names no currency, so its amounts are shown in {study.currency}. The sidebar can change that."


def more_warnings(count: int) -> str:
    return f"{formats.count(count, 'more warning')} about these figures"
