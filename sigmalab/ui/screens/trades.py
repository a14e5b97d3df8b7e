"""The list of trades."""

from ...analysis import Lab
from ...text import trades as say
from ...text.measures import Measure
from .. import show, tables


def tab(lab: Lab) -> None:
    orders = say.table(lab).rename(columns={"name": "Name", "account": "Account"}).set_index("symbol")
    show.text(say.summary(lab), say.gains(lab))
    columns = {
        "trade": Measure("Trade", "money"),
        "shares": Measure("Shares, roughly", "number", "At the last price known.", digits=1),
        "gain": Measure("Gain realised", "money", "On a sale in a taxable account, at the average cost."),
        "now": Measure("Now", "money"),
        "after": Measure("After", "money"),
    }
    # The name is last, or it would push the trade itself off a phone's screen.
    keys = [key for key in ("Account", "Action", *columns, "Name") if key in columns or orders[key].any()]
    tables.of_figures(orders[keys].dropna(axis=1, how="all"), "Holding", columns, download="trades")
    show.note(say.method(lab))
