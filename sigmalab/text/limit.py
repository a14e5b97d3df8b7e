"""The verdict on the risk limit, and the way back inside it."""

from core.tolerance import RiskLimit

from ..analysis import Lab
from ..analysis.limit import Offer, risks
from .formats import percent
from .phrases import estimated_amount, gain_or_loss, holdings

KINDS = {"sigma": "σ a year", "loss": "Loss in a bad year"}


def verdict(lab: Lab, limit: RiskLimit) -> str:
    def amount(risk: float) -> str:
        if limit.kind == "sigma":
            return f"σ {percent(risk)} a year"
        return f"a {gain_or_loss(lab, estimated_amount(lab, -risk))} in a bad year"

    parts = [
        f"{mix} is {'inside' if inside else 'outside'} it, at {amount(risk)}"
        for mix, (risk, inside) in risks(lab, limit).items()
        if mix in lab.study.own_names
    ]
    return f"The limit is {amount(limit.amount)}. {'; '.join(parts)}."


def offered(lab: Lab, offer: Offer) -> str:
    if offer.weights is None:
        return "No mix of these assets is inside this limit, not even with cash."
    lead = "No mix of these assets is inside it without cash. " if offer.needs_cash else ""
    return (
        f"{lead}The nearest mix to {lab.study.first} that is inside moves {percent(offer.moved, 0)} of the money, "
        f"to {holdings(offer.weights)}."
    )
