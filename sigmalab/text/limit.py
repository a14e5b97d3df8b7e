"""The verdict on the risk limit, and the way back inside it."""

from core.charts import grids
from core.charts.base import Chart
from core.portfolio.limit import RiskLimit

from ..analysis import Lab, figures, record
from ..analysis.limit import Offer, risks
from . import formats
from .figures import too_good
from .formats import percent
from .phrases import estimated_amount, gain_or_loss, holdings, look, money, worth

KINDS = {"money": "Money", "loss": "Percent", "sigma": "σ a year"}


def question(lab: Lab) -> str:
    """While there is no limit: the figure to set one against."""
    first = lab.study.first
    change = figures.of_mixes(lab).at[first, "bad_year"]
    amount = f"{money(lab, abs(estimated_amount(lab, change)))} ({percent(abs(change), 1)})"
    outcome = f"lose {amount} or more" if change < 0 else f"gain less than {amount}"
    return (
        f"About 1 year in 20, {worth(lab)} in {first} would {outcome}.{too_good(lab, first)} "
        "Type the most that you could bear, to get the nearest mix that keeps to it."
    )


def called(lab: Lab, limit: RiskLimit) -> str:
    """A sum that was typed is given as it was."""
    typed = lab.study.assumptions.most_loss
    if limit.kind == "sigma":
        return f"σ {formats.share(limit.amount)} a year"
    return money(lab, estimated_amount(lab, limit.amount) if typed is None else typed)


def chart(lab: Lab) -> Chart:
    limit, table = lab.study.limit, figures.of_mixes(lab)
    if limit and limit.kind == "sigma":
        return grids.against_limit(table["sigma_annual"], limit.amount, look(lab), "σ a year", "percent")
    losses = -table["bad_year"].map(lambda change: estimated_amount(lab, change))
    return grids.against_limit(
        losses, limit.amount * lab.study.value if limit else None, look(lab), "Loss in a bad year", "money"
    )


def verdict(lab: Lab, limit: RiskLimit) -> str:
    def amount(risk: float) -> str:
        if limit.kind == "sigma":
            return f"σ {percent(risk)} a year"
        return f"a {gain_or_loss(lab, estimated_amount(lab, -risk))} in a bad year"

    spoken_of = lab.study.first, record.proposal(lab)
    parts = [
        f"{mix} is {'inside' if inside else 'outside'} it, at {amount(risk)}"
        for mix, (risk, inside) in risks(lab, limit).items()
        if mix in spoken_of
    ]
    stated = called(lab, limit) if limit.kind == "sigma" else f"a loss of {called(lab, limit)} in a bad year"
    return f"The limit is {stated}. {'. '.join(parts)}.{too_good(lab, *spoken_of)}"


def offered(lab: Lab, offer: Offer) -> str:
    if offer.weights is None:
        return "No mix of these assets is inside this limit, not even with cash."
    lead = "No mix of these assets is inside it without cash. " if offer.needs_cash else ""
    return (
        f"{lead}Moving {percent(offer.moved, 0)} of the money would bring {lab.study.first} inside the limit. "
        f"It would then hold {holdings(offer.weights)}."
    )
