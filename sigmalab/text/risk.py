"""Where a mix's risk comes from."""

from core.charts import grids
from core.charts.base import Chart

from ..analysis import Lab, risk
from .formats import percent, points
from .measures import MEASURES
from .phrases import few_of, look


def main_source(lab: Lab, mix: str) -> str:
    table = risk.sources(lab, mix).table
    if table["risk_share"].isna().all():
        return f"The {mix} mix has no risk to share out: its value never swung."
    return (
        f"In the {mix} mix, {percent(table['risk_share'].iloc[0], 0)} of the risk comes from {table.index[0]}, "
        f"which holds {percent(table['weight'].iloc[0], 0)} of the money."
    )


def cards(lab: Lab, mix: str) -> list[tuple[str, str, str]]:
    sources = risk.sources(lab, mix)
    return [
        ("Average of the σs", percent(sources.average_sigma), "σ a year if the holdings all moved as one."),
        ("Saved by diversifying", points(sources.diversification), "What their different movements take away."),
        (f"True σ of {mix}", percent(sources.sigma), "σ a year at the target weights: √(wᵀΣw)."),
    ]


def chart(lab: Lab, mix: str) -> Chart:
    shares = risk.money_and_risk(lab, mix).rename(columns=lambda key: MEASURES[key].label)
    return grids.money_and_risk(shares, mix, look(lab))


def chart_note(lab: Lab, mix: str) -> str:
    return few_of(len(risk.money_and_risk(lab, mix)), len(risk.sources(lab, mix).table), "those with the most risk")
