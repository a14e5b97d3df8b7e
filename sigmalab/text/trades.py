"""The orders that lead from the mix held now to the proposal."""

import math

import pandas as pd

from data import CASH, InputError
from data.wording import listed

from ..analysis import Lab, record, trades
from . import formats
from .phrases import about, money

NOT_TAX_ADVICE = "This is not tax advice."


def called(symbol: str, name: str) -> str:
    return "Cash" if symbol == CASH else f"{name} ({symbol})" if name else symbol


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
        first, proposal = lab.study.first, record.proposal(lab) or "a second mix"
        raise InputError(f"There is nothing to trade until {proposal} differs from {first}.")
    return orders.assign(Action=list(map(action, orders["symbol"], orders["trade"], orders["after"])))


def shares(count: float) -> str:
    return "" if math.isnan(count) else formats.number(count, 0 if count >= 10 else 1)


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


def gains(lab: Lab) -> str:
    if (found := trades.gains(lab)) is None:
        return ""
    if found.realised:
        kind = "gain" if found.realised > 0 else "loss"
        said = f"Sales in taxable accounts would realise a net {kind} of about {about(lab, abs(found.realised))}."
    else:
        said = "" if found.unknown else "No gain would be realised in a taxable account."
    unknown = f"Any gain on {listed(found.unknown)} is not counted, as no cost is on file." if found.unknown else ""
    return " ".join(filter(None, [said, unknown, NOT_TAX_ADVICE]))


def method(lab: Lab) -> str:
    lots, orders, parts = trades.lots(lab), trades.trades(lab), []
    if len({lot.account for lot in lots}) > 1:
        parts.append("No money moves between accounts. Where there is a choice, tax-sheltered ones sell first.")
    if orders["gain"].notna().any():
        parts.append("Gains use each holding's average cost, and an account of unknown kind counts as taxable.")
    if orders["shares"].notna().any():
        parts.append("Shares are approximate, at the last prices known.")
    if lab.study.statement and (classes := trades.classes_bought(lab)):
        parts.append(f"Asset classes cannot be bought by name, so a fund is still to be chosen for {listed(classes)}.")
    if left := trades.untraded(lab):
        parts.append(f"Not among the chosen assets, and so left as it is: {listed(left)}.")
    return " ".join([*parts, "Taxes and trading costs are not taken out."])
