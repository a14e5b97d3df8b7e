"""The verdict on the risk limit, and the way back inside it."""

import pandas as pd

from core.portfolio.limit import RiskLimit

from ..analysis import Lab, figures, record
from ..analysis.limit import Offer, poor_years, risks
from .figures import too_good
from .formats import percent
from .phrases import estimated_amount, gain_or_loss, holdings, money, worth

KINDS = {"sigma": "σ a year", "loss": "Loss in a bad year"}


def question(lab: Lab) -> str:
    """While there is no limit: the figures to set one against."""
    first = lab.study.first
    sigma, change = figures.of_mixes(lab).loc[first, ["sigma_annual", "bad_year"]]
    amount = f"{money(lab, abs(estimated_amount(lab, change)))} ({percent(abs(change), 1)})"
    outcome = f"lose {amount} or more" if change < 0 else f"gain less than {amount}"
    return (
        f"About 1 year in 20, {worth(lab)} in {first} would {outcome}.{too_good(lab, first)} "
        f"Its σ is {percent(sigma)} a year. Type the most that you could bear, "
        "to get the nearest mix that keeps to it."
    )


def ladder(lab: Lab, limit: RiskLimit | None) -> pd.DataFrame:
    """As printed: a column per mix, from a common poor year down to a rare one."""
    rows = {"σ a year": figures.of_mixes(lab)["sigma_annual"].map(percent)}
    for years, changes in poor_years(lab).iterrows():
        rows[f"1 year in {years} is worse than"] = changes.map(
            lambda change: (
                f"{money(lab, estimated_amount(lab, change), signed=True)} ({percent(change, 0, signed=True)})"
            )
        )
    if limit:
        rows["Your limit"] = {mix: "Inside" if inside else "Outside" for mix, (_, inside) in risks(lab, limit).items()}
    return pd.DataFrame(rows).T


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
    return f"The limit is {amount(limit.amount)}. {'. '.join(parts)}.{too_good(lab, *spoken_of)}"


def offered(lab: Lab, offer: Offer) -> str:
    if offer.weights is None:
        return "No mix of these assets is inside this limit, not even with cash."
    lead = "No mix of these assets is inside it without cash. " if offer.needs_cash else ""
    return (
        f"{lead}Moving {percent(offer.moved, 0)} of the money would bring {lab.study.first} inside the limit. "
        f"It would then hold {holdings(offer.weights)}."
    )
