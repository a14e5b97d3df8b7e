"""The list of trades."""

from itertools import starmap

from data import InputError

from ...analysis import Lab
from ...analysis.trades import trades
from ...text import trades as say
from .. import show


def tab(lab: Lab) -> None:
    orders = trades(lab)
    if orders.empty:
        raise InputError("There is nothing to trade until Proposed differs from Current. Edit it, or press a button.")
    show.text(say.summary(lab))
    rows = orders.assign(Action=list(starmap(say.action, orders["trade"].items())))
    columns = {"trade": show.in_money("Trade"), "current": show.in_money("Now"), "proposed": show.in_money("After")}
    show.table(rows[["Action", *columns]], "Holding", columns, download="trades")
