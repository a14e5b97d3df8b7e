"""The tax on the trades, and risk against tax."""

import pandas as pd

from core.charts import sliding
from core.charts.base import PALETTE, Chart
from core.charts.sliding import Readout, Scale, Slider
from data.wording import listed

from ..analysis import Lab, figures, record, tax, trades
from ..analysis.lab import remembered
from ..analysis.tax import Point
from . import formats, funds
from .figures import own_pair
from .measures import MEASURES
from .phrases import about, estimated_amount, gain_or_loss, look, money

NOT_ADVICE = "Tax is the one rate times the net gain, at each holding's average cost. This is not tax advice."
SLIDER = Slider("taxed", "% of the most tax", 0, 100, 100 / (tax.STOPS - 1), 50)
LESS_TAX, NO_SALE = "Part way", "No sale"
_CURVE = "The mildest bad year"


def of_trades(lab: Lab) -> str:
    proposal, rate = record.proposal(lab), lab.study.costs.tax_rate
    if proposal is None or not trades.sells(lab):
        return ""
    gains = tax.gains(lab, proposal)
    if gains.realised:
        kind = "gain" if gains.realised > 0 else "loss"
        due = (
            f", on which {formats.share(rate)} in tax is {about(lab, gains.tax(rate))}"
            if rate and kind == "gain"
            else ""
        )
        said = f"The sales realise a net taxable {kind} of about {about(lab, abs(gains.realised))}{due}."
    else:
        said = "" if gains.unknown else "The sales realise no taxable gain."
    lacks = f"Any tax on selling {listed(gains.unknown, 4)} is not counted, since what was paid is not known."
    return " ".join(filter(None, [said, lacks * bool(gains.unknown and rate != 0)]))


def amount(lab: Lab, mix: str) -> str:
    """For a card or a cell. What is unknown never shows as nothing."""
    due, is_partial = tax.due(lab, mix), tax.gains(lab, mix).unknown and lab.study.costs.tax_rate != 0
    if due is None or (is_partial and not due):
        return "Not known"
    return about(lab, due) + " and more" * bool(is_partial)


def cards(lab: Lab) -> list[tuple[str, str, str, str]]:
    """What the change saves, beside what it costs."""
    first, proposal = own_pair(lab)
    now, then = (estimated_amount(lab, figures.of_mixes(lab).at[mix, "bad_year"]) for mix in (first, proposal))
    label = "Saved in a bad year" if then >= now else "More lost in a bad year"
    way = f"{money(lab, now, signed=True)} becomes {money(lab, then, signed=True)}"
    costs = f"The funds' own costs and the advisor's fee, with {proposal}. {funds.NET}"
    return [
        (label, money(lab, abs(then - now)), MEASURES["bad_year"].help, way),
        ("Tax, once", amount(lab, proposal), "It is taken out of the proposal's plan.", ""),
        ("Cost a year", funds.yearly(lab, proposal), costs, f"{first}: {funds.yearly(lab, first)}"),
    ]


def in_the_plan(lab: Lab) -> str:
    proposal = record.proposal(lab)
    if paid := {mix: due for mix in record.mixes(lab) if lab.study.costs.tax_rate and (due := tax.due(lab, mix))}:
        lower = listed((f"{mix} starts {about(lab, due)} lower" for mix, due in paid.items()), len(paid))
        return f"{lower}, for the tax on the trades. {lab.study.first} pays none, though it may only put that tax off."
    # With no file there may be no tax at all, as for a teacher.
    if proposal and lab.study.statement and amount(lab, proposal) != money(lab, 0):
        return f"The tax on the trades to {proposal} is not known, and is not taken out."
    return ""


def _loss(lab: Lab, change: float) -> str:
    return gain_or_loss(lab, estimated_amount(lab, change))


def _sells(lab: Lab, point: Point) -> str:
    parts = (f"{about(lab, amount)} of {symbol}" for symbol, amount in point.sold.items())
    return f"Sells {listed(parts, 3)}" if len(point.sold) else "Sells nothing"


def choice(lab: Lab, aim: str) -> str:
    points, rate = tax.curve(lab, aim), lab.study.costs.tax_rate or 0.0
    unknown = tax.gains(lab, aim).unknown
    held_back = f" It sells no {listed(unknown, 4)} until you type what was paid." * bool(unknown)
    free, last = points[0], points[-1]
    said = f"Going part of the way to {aim} with no tax, a bad year can be a {_loss(lab, free.bad_year)}"
    if len(points) == 1:
        return f"{said}, and paying tax makes it no milder.{held_back}"
    return f"{said}. For {about(lab, last.gains.tax(rate))} in tax, a {_loss(lab, last.bad_year)}.{held_back}"


@remembered
def chart(lab: Lab, aim: str) -> Chart:
    points, rate, value = tax.curve(lab, aim), lab.study.costs.tax_rate or 0.0, lab.study.value
    spots = [(point.gains.tax(rate), -point.bad_year * value) for point in points]
    losses, first = -figures.of_mixes(lab)["bad_year"] * value, lab.study.first
    mixes = {first: (0.0, losses[first])}
    mixes |= {} if tax.gains(lab, aim).unknown else {aim: (tax.gains(lab, aim).tax(rate), losses[aim])}
    rows = [(stop, _CURVE, *spot, at == stop) for stop in range(len(spots)) for at, spot in enumerate(spots)]
    rows += [(stop, mix, *spot, True) for stop in range(len(spots)) for mix, spot in mixes.items()]
    readouts = [
        Readout(f"{about(lab, due)} in tax: a {_loss(lab, point.bad_year)} in a bad year", _sells(lab, point))
        for point, (due, _) in zip(points, spots, strict=True)
    ]
    colours = ((_CURVE, PALETTE[2]), *look(lab).colours(mixes))
    scales = Scale("Tax paid now", "money"), Scale("Loss in a bad year", "money")
    return sliding.curves(
        SLIDER, pd.DataFrame(rows, columns=["stop", "name", "x", "y", "dot"]), readouts, colours, *scales
    )
