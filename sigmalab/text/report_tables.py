"""The client report's longer tables, as printed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from core.portfolio.trades import Lot

from ..analysis import Lab, basis, figures, kinds, record, replays, report, trades
from . import basis as say_basis
from . import formats, what_ifs
from . import replays as say_replays
from . import trades as say_trades
from .case import by_month
from .formats import percent
from .phrases import estimated_amount, fees, has_fee, money, span, worth
from .report import name
from .start import KIND_COLOURS

Row = tuple[str, Sequence[str]]  # its style ("group", "total", a colour to mark it with, or ""), and its cells


@dataclass(frozen=True)
class Grouped:
    header: list[str]
    rows: list[Row]


def _account(account: str, sheltered: bool) -> str:
    return f"{account or 'Other holdings'}{' (tax-sheltered)' if sheltered else ''}"


def _colour(lab: Lab, symbol: str) -> str:
    shares = kinds.of_holding(lab, symbol)
    return KIND_COLOURS[max(shares, key=shares.__getitem__)]


def holdings(lab: Lab) -> Grouped:
    """The first mix by account, the largest first."""
    lots = trades.lots(lab)
    total, accounts = sum(lot.value for lot in lots), list(dict.fromkeys(lot.account for lot in lots))

    def amounts(among: Sequence[Lot]) -> list[str]:
        value = sum(lot.value for lot in among)
        return [money(lab, value), percent(value / total, 1)]

    rows: list[Row] = []
    for account in accounts:
        inside = [lot for lot in lots if lot.account == account]
        if any(accounts):
            rows.append(("group", [_account(account, inside[0].sheltered), *amounts(inside)]))
        rows += [(_colour(lab, lot.symbol), [name(lab, lot.symbol), *amounts([lot])]) for lot in inside]
    return Grouped(["Holding", "Value", "Share"], [*rows, ("total", ["Total", *amounts(lots)])])


def proposed(lab: Lab, proposal: str) -> Grouped:
    total = sum(lot.value for lot in trades.lots(lab))
    held = trades.held(lab, proposal).sort_values(ascending=False, kind="stable")
    rows: list[Row] = [
        (_colour(lab, symbol), [name(lab, symbol), money(lab, share * total), percent(share, 1)])
        for symbol, share in held.items()
    ]
    return Grouped(["Holding", "Value", "Share"], rows)


def orders(lab: Lab) -> Grouped:
    table = say_trades.table(lab)
    columns = {
        "Holding": [name(lab, symbol) for symbol in table["symbol"]],
        "Trade": list(table["Action"]),
        "Amount": [money(lab, abs(amount)) for amount in table["trade"]],
        "Shares, about": list(table["Shares"]),
        "Gain realised": ["" if math.isnan(gain) else money(lab, gain, signed=True) for gain in table["gain"]],
        "Held after": [money(lab, amount) for amount in table["after"]],
    }
    columns = {title: cells for title, cells in columns.items() if any(cells)}
    accounts = list(zip(table["account"], table["sheltered"], strict=True))

    def rows() -> Iterator[Row]:
        for (account, sheltered), places in groupby(range(len(table)), key=accounts.__getitem__):
            if table["account"].any():
                yield "group", [_account(account, sheltered), *[""] * (len(columns) - 1)]
            yield from (("", [cells[place] for cells in columns.values()]) for place in places)

    return Grouped(list(columns), list(rows()))


def crises(lab: Lab) -> pd.DataFrame:
    """A row per stretch: each mix's gain or loss, and how long the first took to make it back."""
    rows, dated = {}, {episode.stretch.name for episode in report.dated_crises(lab)}
    for episode in report.stretches(lab):
        stretch = episode.stretch
        title = stretch.name if stretch.name in {*dated, replays.OWN_DATES} else "Another fall"
        dates = formats.span(stretch.first, stretch.last, by_month(episode))
        marks = "*" * bool(episode.estimates) + "†" * stretch.too_short
        coarse = say_replays.from_month_ends(lab, episode)
        changes = {mix: estimated_amount(lab, found.change) for mix, found in episode.replays.items()}
        rows[f"{title}{marks}" if stretch.name in dated else f"{title}, {dates}{marks}"] = {
            **{mix: say_replays.amount(lab, episode, mix, one) + "‡" * (mix in coarse) for mix, one in changes.items()},
            "Time to recover": say_replays.recovery(episode, lab.study.first),
        }
    table = pd.DataFrame(rows.values(), list(rows), [*record.mixes(lab), "Time to recover"])
    return table.fillna(formats.DASH)


def crises_lead(lab: Lab) -> str:
    return f"This is what {worth(lab)} would gain or lose if markets moved again as they did then."


def crises_key(lab: Lab) -> str:
    shown = report.stretches(lab)
    parts = [
        f"The time to recover is that of {lab.study.first}, from the end of the fall, with nothing paid in or out."
    ]
    if any(episode.estimates for episode in shown):
        parts.append("* Partly estimated: see the note at the end.")
    if any(episode.stretch.too_short for episode in shown):
        parts.append("† Shorter than one period of the data, which can hide the fall.")
    if any(say_replays.from_month_ends(lab, episode) for episode in shown):
        parts.append("‡ From month-ends, which miss the worst days and make a fall look milder.")
    return " ".join(parts)


def scenarios(lab: Lab) -> pd.DataFrame:
    """Only those that the user kept: the what-if in hand may be the one that the page opens with."""
    rows = {}
    for scenario in lab.study.assumptions.scenarios:
        outcome, title = what_ifs.outcome(lab, scenario), scenario.name or "What if"
        if scenario.shocks or scenario.rates:
            rows[f"{title}: {what_ifs.describe(lab, scenario)}"] = outcome["shock"]
        if scenario.volatility != 1 or scenario.correlation:
            how = "" if scenario.shocks or scenario.rates else f" ({what_ifs.describe(lab, scenario)})"
            rows[f"{title}: a bad year in that market{how}"] = outcome["bad_year"]
    return pd.DataFrame(rows).T.map(lambda amount: money(lab, formats.rounded(amount), signed=True))


def record_figures(lab: Lab) -> pd.DataFrame:
    table, mixes, among = figures.compared(lab), record.mixes(lab), basis.compared(lab)
    rows = {"Typical swing in a year (σ)": table["sigma_annual"], "Deepest fall": table["max_drawdown"]}
    rows["Growth a year"] = table["cagr"]
    if any(lucks := [kinds.luck(lab, mix, among) or 0.0 for mix in mixes]):
        rows["Growth without single companies' luck"] = table["cagr"] - lucks
    printed = pd.DataFrame(rows).T.map(lambda share: percent(share, 1))
    return printed.rename(columns=say_basis.qualified(lab, among))


def record_lead(lab: Lab) -> str:
    dates = span(record.of(lab, lab.study.first, basis.compared(lab)))
    fee = f", after {fees(lab)}" if has_fee(lab) else ""
    return (
        f"This is how each mix would have done from {dates}{fee}. It is not your own account's history, "
        "and holdings picked today tend to be those that did well."
    )
