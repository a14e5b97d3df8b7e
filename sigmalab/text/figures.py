"""How risky is it? The headline sentences and figures, and the table that compares the mixes."""

import math

import numpy as np
import pandas as pd

from core.charts import scatter
from core.charts.base import Chart
from core.checks import Floats
from data.wording import listed, period_name

from ..analysis import Lab, basis, figures, outlook, record, younger
from ..analysis.lab import remembered
from . import basis as say_basis
from . import formats
from .formats import percent
from .measures import MEASURES, Paired
from .phrases import (
    estimated_amount,
    few_of,
    gain_or_loss,
    look,
    opening,
    period,
    range_of,
    span,
    subject,
    symbol,
    worth,
)

_HEADLINE = ("sigma_annual", "cagr", "max_drawdown", "worst_year")
_COMPARED = ("sigma_annual", "sigma_drifting", "cagr", "sharpe", "max_drawdown", "worst_year")
_IN_MONEY = ("bad_year", "year_low", "year_high")


def spoken_of(lab: Lab) -> list[str]:
    """The mixes that a sentence has room for. Tables and charts show them all."""
    wanted = (lab.study.first, record.proposal(lab), record.benchmark(lab))
    return [mix for mix in record.mixes(lab) if mix in wanted]


def in_money(lab: Lab, table: pd.DataFrame) -> pd.DataFrame:
    """The bad year as a gain or loss, and the year's range as values, rounded as estimates are."""
    amounts = _amounts(lab, table[list(_IN_MONEY)].to_numpy())
    return table.assign(**dict(zip(_IN_MONEY, amounts.T, strict=True)))


def _amounts(lab: Lab, outcomes: Floats) -> Floats:
    return np.asarray(formats.rounded((outcomes + np.array([0, 1, 1])) * lab.study.value))


def too_good(lab: Lab, *mixes: str | None) -> str:
    """Follows a sentence that would promise a gain even in a bad year. It starts with its own space."""
    names = dict.fromkeys(name for mix in mixes if mix for name in younger.behind_a_sure_gain(lab, mix))
    if not names:
        return ""
    return f" Do not count on a gain: {listed(names, 3)} earned too much for so calm a history, which can hide a risk."


def year_range(lab: Lab, name: str = "", called: str = "") -> str:
    name = name or lab.study.first
    row = figures.of_mixes(lab).loc[name] if name in lab.study.mix_names else outlook.of_asset(lab, name)
    low, high = (formats.rounded((1 + row[end]) * lab.study.value) for end in ("year_low", "year_high"))
    return (
        f"A year from now, {worth(lab)} in {called or subject(lab, name)} is very likely (a 95% chance) "
        f"to stand {range_of(lab, low, high)}.{too_good(lab, name) if name in lab.study.mix_names else ''}"
    )


def sigma_and_range(lab: Lab, name: str) -> str:
    sigma = percent(figures.of_all(lab).at[name, "sigma_annual"])
    return f"{opening(lab, name)} had a σ of {sigma} a year. {year_range(lab, name, 'it')}"


def differences(lab: Lab) -> str:
    first, proposal = lab.study.first, record.proposal(lab)
    if proposal is None:
        return year_range(lab)
    now, then = (figures.compared(lab).loc[mix] for mix in (first, proposal))
    among = basis.compared(lab)
    measured = record.of(lab, first, among)
    how = (
        ""
        if measured.is_like(record.of(lab, first))
        else f", both by {period_name(measured.periods_per_year)}s, {span(measured)}"
    )
    how = ", though measured on other dates" if proposal in record.unlike_first(lab, among) else how
    sigmas = percent(then["sigma_annual"]), percent(now["sigma_annual"])
    swing = "less than" if then["sigma_annual"] < now["sigma_annual"] else "more than"
    bad = [gain_or_loss(lab, estimated_amount(lab, row["bad_year"])) for row in (then, now)]
    return (
        f"{proposal} swings {'as much as' if sigmas[0] == sigmas[1] else swing} {first} "
        f"(σ {sigmas[0]} a year against {sigmas[1]}{how}) "
        f"and grew {percent(then['cagr'])} a year against {percent(now['cagr'])}. "
        f"A bad year would bring a {bad[0]} instead of a {bad[1]}.{too_good(lab, first, proposal)}"
    )


def comparison(lab: Lab) -> pd.DataFrame:
    """As printed: a row per measure and a column per mix, with the change from the first to the proposal."""
    keys = [*_COMPARED, "expected_return", *_IN_MONEY]
    table, sign = figures.compared(lab), symbol(lab)
    values = table.to_numpy()[:, table.columns.get_indexer(keys)]
    values[:, -len(_IN_MONEY) :] = _amounts(lab, values[:, -len(_IN_MONEY) :])
    rows = dict(zip(table.index, values, strict=True))
    measures = [MEASURES[key] for key in keys]
    cells = {
        mix: [one.text(value, sign) for one, value in zip(measures, row, strict=True)] for mix, row in rows.items()
    }
    proposal = record.proposal(lab)
    if proposal:
        pairs = zip(measures, rows[lab.study.first], rows[proposal], strict=True)
        cells["Change"] = [one.text(one.change(now, then), sign, signed=True) for one, now, then in pairs]
    return pd.DataFrame(cells, keys)


def labelled(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(lambda key: MEASURES[key].label)


def meaning(lab: Lab, key: str) -> str:
    """A measure's help text, with the reason if a mix's figure is undefined."""
    measure = MEASURES[key]
    is_undefined = measure.undefined and figures.of_mixes(lab)[key].hasnans
    return measure.help + (f" It is undefined here: {measure.undefined}." if is_undefined else "")


def headline_figures(lab: Lab) -> list[Paired]:
    table = figures.of_mixes(lab).rename(say_basis.qualified(lab))

    def printed(key: str) -> dict[str, str]:
        return {mix: MEASURES[key].text(value) for mix, value in table[key].items()}

    return [Paired(MEASURES[key].label, meaning(lab, key), printed(key)) for key in _HEADLINE]


def likely_sigma(lab: Lab, name: str) -> str:
    low, high = figures.interval(lab, name)
    return f"Likely {percent(low, 1)} to {percent(high, 1)}" if math.isfinite(high) else ""


def certainty(lab: Lab, name: str) -> str:
    """Of a mix, as it is compared."""
    low, high = figures.interval(lab, name, basis.compared(lab))
    if math.isnan(high):
        return f"There are too few returns to say how sure the σ of {subject(lab, name)} is."
    return f"The long-run σ of {subject(lab, name)} is likely between {percent(low, 1)} and {percent(high, 1)}."


def beyond_noise(lab: Lab) -> str:
    proposal = record.proposal(lab)
    if not (gap := proposal and figures.sigma_gap(lab, proposal)):
        return ""
    ratio, may_be_chance = gap
    if may_be_chance:
        return "The gap between the two mixes' σs is small enough to be chance."
    return f"{proposal} is {'calmer' if ratio < 1 else 'rougher'} than {lab.study.first} by more than chance explains."


def drift(lab: Lab) -> str:
    rule = lab.study.rebalance
    parts = [
        f"{percent(row['sigma_drifting'])} for {mix} ({percent(row['sigma_annual'])} if its weights never moved)"
        for mix, row in figures.compared(lab).iterrows()
    ]
    opening = "Never rebalanced" if rule == "never" else f"Rebalanced {rule}"
    return f"{opening}, σ a year was {listed(parts, len(parts))}."


def extremes(lab: Lab) -> str:
    sigmas = figures.of_assets(lab)["sigma_annual"].dropna()
    if sigmas.idxmin() == sigmas.idxmax():
        return ""
    return (
        f"The calmest asset is {sigmas.idxmin()}, with σ {percent(sigmas.min())} a year. "
        f"The roughest is {sigmas.idxmax()}, with {percent(sigmas.max())}."
    )


@remembered
def scatter_chart(lab: Lab) -> Chart:
    return scatter.risk_return(figures.points(lab), look(lab))


@remembered
def scatter_key(lab: Lab) -> str:
    points, charted = figures.points(lab), figures.charted(lab)
    shown = len(points.index.intersection(lab.study.assets))
    absent = [mix for mix in record.mixes(lab) if mix not in points.index]
    parts = [
        f"Further right is riskier, and higher earned more. Every point covers {span(charted)}.",
        f"All are measured by {period_name(charted.periods_per_year)}s."
        * (charted.periods_per_year != lab.study.frequency),
        "A hollow point is partly estimated." * bool(points["estimated"].any()),
        f"{listed(absent)} cannot be measured in the same way, and is left out." * bool(absent),
        few_of(shown, len(figures.measured(lab)), "the largest holdings and those that cover these dates"),
    ]
    return " ".join(filter(None, parts))


def every_figure(lab: Lab) -> str:
    return f"Every figure (mean, variance, CV and downside are per {period(lab)}; an asset's are from its own returns)"


def growth_title(lab: Lab) -> str:
    return f"Growth of {worth(lab)}"
