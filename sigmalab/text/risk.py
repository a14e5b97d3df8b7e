"""Where a mix's risk comes from."""

from contextlib import suppress

import pandas as pd

from core.charts import grids
from core.charts.base import Chart
from core.estimation.expected_returns import CREDIT, OWN
from data import InputError
from data.wording import listed

from ..analysis import Lab, record, risk
from ..analysis.lab import remembered
from .formats import percent, points
from .measures import MEASURES
from .phrases import few_of, look

BY_MARKET_HELP = (
    "Credit is the risk that borrowers do not pay. The risk of single holdings is what no broad market explains, "
    "such as one company's fortunes. A share below 0 offsets the rest."
)
_SOURCES = {CREDIT: "lending to companies and countries", OWN: "what happens to single holdings"}
_LEAST_NAMED, _LEAST_CHARTED, _MOST_NAMED = 0.03, 0.005, 3


@remembered
def main_source(lab: Lab, mix: str) -> str:
    table = risk.sources(lab, mix).table
    if table["risk_share"].isna().all():
        return f"The {mix} mix has no risk to share out: its value never swung."
    return (
        f"In the {mix} mix, {percent(table['risk_share'].iloc[0], 0)} of the risk comes from "
        f"{table.index[0]}, which holds {percent(table['weight'].iloc[0], 0)} of the money."
    )


@remembered
def by_market(lab: Lab, mix: str) -> str:
    shares = risk.by_market(lab, mix)
    named = shares[shares >= _LEAST_NAMED].head(_MOST_NAMED)
    parts = [
        f"{percent(min(share, 1), 0)} from {_SOURCES.get(source, source.lower())}" for source, share in named.items()
    ]
    parts[0] = parts[0].replace(" from ", f" of the {mix} mix's risk comes from ", 1)
    return f"Over the long run, {listed(parts)}."


@remembered
def by_market_chart(lab: Lab) -> Chart:
    """Every mix that can be traced, without the sources that none of them has."""
    shares = {}
    for mix in record.mixes(lab):
        with suppress(InputError):
            shares[mix] = risk.by_market(lab, mix).to_dict()
    if not shares:
        raise InputError("No mix's risk could be traced to the markets.")
    rows = {source: [one[source] for one in shares.values()] for source in next(iter(shares.values()))}
    shown = {source: row for source, row in rows.items() if max(map(abs, row)) >= _LEAST_CHARTED}
    names = ["Single holdings" if source == OWN else source for source in shown]
    return grids.bars(pd.DataFrame(shown.values(), names, list(shares)), look(lab).colours(shares), "Share of risk")


def diversification(lab: Lab, mix: str) -> str:
    sources = risk.sources(lab, mix)
    return (
        f"If all moved as one, σ would be {percent(sources.average_sigma)}. Their different movements take away "
        f"{points(sources.diversification)}, which leaves {percent(sources.sigma)}."
    )


@remembered
def chart(lab: Lab, mix: str) -> Chart:
    shares = risk.money_and_risk(lab, mix).rename(columns=lambda key: MEASURES[key].label)
    return grids.money_and_risk(shares, mix, look(lab))


def estimated_correlations(lab: Lab, shown: list[str]) -> str:
    marks = record.assets(lab).is_estimate[shown].any()
    return f"Partly estimated: {listed(marks.index[marks], 6)}." if marks.any() else ""


def chart_note(lab: Lab, mix: str) -> str:
    count = len(record.shares(lab)[mix])
    return few_of(min(count, record.MOST_CHARTED), count, "those with the most risk")
