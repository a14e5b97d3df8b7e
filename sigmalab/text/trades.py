"""The orders that lead from the mix held now to the proposal."""

import math
from typing import Any

import pandas as pd

from data import CASH, InputError
from data.wording import listed

from ..analysis import Lab, record, trades
from ..study.model import CURRENCIES, Study
from . import formats, names
from .phrases import money


def called(symbol: str, name: str) -> str:
    if symbol == CASH:
        return "Cash"
    return name if name and names.is_code(symbol) else f"{name} ({symbol})" if name else symbol


def action(symbol: str, trade: float, after: float) -> str:
    if symbol == CASH:
        return "Add" if trade > 0 else "Use" if after > -0.5 else "Borrow"
    if trade > 0:
        return "Buy"
    return "Sell" if after >= 0.5 else "Sell all" if after > -0.5 else "Sell short"


def table(lab: Lab) -> pd.DataFrame:
    """The trades with their Action. Says why if there are none."""
    orders = trades.trades(lab)
    if orders.empty:
        proposal = record.proposal(lab)
        until = f"{proposal} differs from {lab.study.first}" if proposal else "you type or choose a proposal"
        raise InputError(f"There is nothing to trade until {until}.")
    orders = pd.DataFrame([part for _, order in orders.iterrows() for part in _parts(order)]).reset_index(drop=True)
    return orders.assign(
        Action=list(map(action, orders["symbol"], orders["trade"], orders["after"])),
        gain=orders["gain"].mask(orders["symbol"] == CASH),
        Shares=list(map(_shares, orders.itertuples())),
    )


def _parts(order: pd.Series) -> list[dict[str, Any]]:
    """Selling all that is held and selling short are two orders."""
    if not order["now"] >= 0.5 > -0.5 >= order["after"]:
        return [dict(order)]
    share = order["now"] / -order["trade"]
    sale = {"trade": -order["now"], "after": 0.0, "shares": order["shares"] * share}
    short = {"trade": order["after"], "now": 0.0, "shares": order["shares"] * (1 - share), "gain": math.nan}
    return [dict(order) | sale, dict(order) | short]


def _shares(order: Any) -> str:
    """A sale with no price is given as a part of the holding."""
    if not math.isnan(order.shares):
        return formats.number(order.shares, 0 if order.shares >= 10 else 1)
    if order.symbol == CASH or order.trade > 0 or order.now <= 0:
        return ""
    return "All" if abs(order.after) < 0.5 else f"{formats.percent(-order.trade / order.now, 1)} of them"


def summary(lab: Lab) -> str:
    return (
        f"Going from {lab.study.first} to {lab.study.proposal} takes {formats.count(trades.orders(lab), 'trade')} "
        f"and moves {money(lab, trades.moved(lab))}."
    )


def largest(lab: Lab) -> str:
    net = trades.trades(lab).groupby("symbol")["trade"].sum().drop(CASH, errors="ignore")
    sides = {"sells": net[net < 0].sort_values(), "buys": net[net > 0].sort_values(ascending=False)}
    parts = [f"{verb} {listed(side.index, 4)}" for verb, side in sides.items() if len(side)]
    return f"It {', and '.join(parts)}." if parts else ""


def method(lab: Lab) -> str:
    lots, orders, parts = trades.lots(lab), trades.trades(lab), []
    if len({lot.account for lot in lots}) > 1:
        parts.append(
            "No money moves between accounts. The least taxed lots are sold, and sheltered accounts buy bonds."
        )
    if orders["gain"].notna().any():
        parts.append("Gains use each holding's average cost, and an account of unknown kind counts as taxable.")
    if orders["shares"].notna().any():
        parts.append("Shares are approximate, at the last prices known.")
    if lab.study.statement and (classes := trades.classes_bought(lab)):
        parts.append(f"Asset classes cannot be bought by name, so a fund is still to be chosen for {listed(classes)}.")
    if left := trades.untraded(lab):
        parts.append(f"Not among the chosen assets, and so left as it is: {listed(left)}.")
    return " ".join([*parts, "Tax and trading costs are still to be paid."])


def new_money(lab: Lab) -> str:
    amount = lab.study.costs.new_money
    return f"{lab.study.first} includes {money(lab, amount)} of new money, as cash." if amount else ""


def more_or_less(study: Study, total: float) -> tuple[str, str]:
    """For a mix typed in money that does not total the value: the question, and the answer that keeps its sums."""
    typed, held, gap = (
        formats.money(one, CURRENCIES[study.currency]) for one in (total, study.value, abs(total - study.value))
    )
    if total > study.value:
        return f"That adds up to {typed}, and {held} is held. Is the other {gap} new money?", "It is new money"
    return f"That adds up to {typed}, and {held} is held. What about the other {gap}?", "Keep it as cash"
