"""The user's own shocks and rougher markets."""

from functools import partial

import pandas as pd

from core.charts import grids
from core.charts.base import Chart
from data.wording import listed

from ..analysis import Lab, figures, findings, record, what_ifs
from ..study.assumptions import Scenario
from ..study.model import Study
from ..study.parts import changed
from . import formats
from .caution import Caution, Fix
from .figures import own_pair
from .measures import Paired
from .phrases import about, estimated_amount, gain_or_loss, money, worth
from .replays import by_holding

_MOST_NAMED = 2


def without_shock(study: Study, name: str) -> Study:
    shocks = study.assumptions.what_if.shocks
    return changed(study, "assumptions.what_if.shocks", {one: shocks[one] for one in shocks if one != name})


def outcome(lab: Lab, scenario: Scenario) -> pd.DataFrame:
    """A row per mix: the shock in money, and sigma_annual and the bad year in money under the stress."""
    found, value = what_ifs.outcome(lab, scenario), lab.study.value
    return found.assign(shock=found["shock"] * value, bad_year=formats.rounded(found["bad_year"] * value))


def _rates(lab: Lab, scenario: Scenario) -> list[str]:
    points, is_applied = round(100 * abs(scenario.rates), 4), what_ifs.RATES in what_ifs.applied_shocks(lab, scenario)
    said = f"interest rates {'fell' if scenario.rates < 0 else 'rose'} {points:g} point{'s' * (points != 1)}"
    return [said + ("" if is_applied else " (not applied)")] if scenario.rates else []


def describe(lab: Lab, scenario: Scenario) -> str:
    applied = what_ifs.applied_shocks(lab, scenario)
    parts = [
        f"{asset} {formats.percent(move, 0, signed=True)}" + ("" if asset in applied else " (not applied)")
        for asset, move in scenario.shocks.items()
    ]
    parts += _rates(lab, scenario)
    if scenario.volatility != 1:
        parts.append(f"σ × {scenario.volatility:g}")
    if scenario.correlation:
        parts.append(f"correlations {formats.share(scenario.correlation)} of the way to 1")
    return ", ".join(parts) or "No change"


def no_stress(lab: Lab, correlation: float) -> str:
    if not (calmed := what_ifs.calmed(lab, correlation)):
        return ""
    return (
        f"Higher correlations are no stress for {listed(calmed)}: short holdings then offset the long ones better. "
        "The danger there is that they move apart, so try a sudden move instead."
    )


def _spoken(asset: str) -> str:
    return asset.removesuffix(" (market)").lower().replace("us ", "US ", 1) if asset in what_ifs.MARKETS else asset


def _supposing(lab: Lab, scenario: Scenario) -> str:
    """`describe`, to be read aloud."""
    applied = what_ifs.applied_shocks(lab, scenario)
    parts = [
        f"{_spoken(asset)} {'fell' if move < 0 else 'rose'} {formats.share(abs(move))}"
        + ("" if asset in applied else " (not applied)")
        for asset, move in scenario.shocks.items()
    ]
    parts += _rates(lab, scenario)
    if scenario.volatility != 1:
        parts.append(f"every σ were {scenario.volatility:g} times its usual size")
    if scenario.correlation:
        parts.append(f"correlations moved {formats.share(scenario.correlation)} of the way to 1")
    return listed(parts, len(parts)) if parts else "nothing changed"


def answer(lab: Lab) -> str:
    scenario = what_ifs.in_hand(lab)
    key, cause = ("shock", "") if what_ifs.applied_shocks(lab, scenario) else ("bad_year", "in a bad year ")
    amounts = outcome(lab, scenario)[key].dropna().items()
    parts = listed(
        f"a {gain_or_loss(lab, formats.rounded(amount))} in the {mix} mix"
        for mix, amount in amounts
        if mix in own_pair(lab)
    )
    text = f"If {_supposing(lab, scenario)}, {cause}{worth(lab)} would see {parts}."
    return f"{text} {no_stress(lab, scenario.correlation)}".rstrip()


def cards(lab: Lab) -> list[Paired]:
    """Before beside after."""
    changes = what_ifs.outcome(lab, what_ifs.in_hand(lab))["shock"]
    moves = {mix: formats.percent(change, 1, signed=True) for mix, change in changes.items()}
    ends = {mix: about(lab, (1 + change) * lab.study.value) for mix, change in changes.items()}
    return [
        Paired("Gain or loss", "As a share of the money.", moves),
        Paired(f"{worth(lab)} would become", "Straight after the shock.", ends),
    ]


def contradictions(lab: Lab) -> list[Caution]:
    found = []
    for first, second in what_ifs.contradictions(lab, what_ifs.in_hand(lab))[:_MOST_NAMED]:
        text = (
            f"The moves of {first} and {second} contradict each other: the two are closely tied, and hardly ever part "
            "so far. Both stand as typed, and all else moves no further than either alone would take it."
        )
        found.append(Caution(text, Fix(f"Clear {first}", partial(without_shock, name=first))))
    return found


def damage_chart(lab: Lab) -> Chart:
    scenario, mixes = what_ifs.in_hand(lab), own_pair(lab)
    return by_holding(lab, pd.DataFrame({mix: what_ifs.damage(lab, mix, scenario) for mix in mixes}) * lab.study.value)


def of_bonds(lab: Lab) -> str:
    scenario, first = what_ifs.in_hand(lab), lab.study.first
    if not scenario.rates or (change := findings.of_bonds(lab, first, scenario)) is None:
        return ""
    return f"The bonds of {first} alone would see a {gain_or_loss(lab, estimated_amount(lab, change))}."


def before_and_after(lab: Lab) -> pd.DataFrame:
    """σ and the bad year as usual and under the what-if's stress, as printed."""
    tables = {"usual": figures.of_mixes(lab), "rougher": what_ifs.outcome(lab, lab.study.assumptions.what_if)}
    rows = {f"σ a year, {moment}": table["sigma_annual"].map(formats.percent) for moment, table in tables.items()}
    for moment, table in tables.items():
        rows[f"Bad year, {moment}"] = [money(lab, estimated_amount(lab, change)) for change in table["bad_year"]]
    return pd.DataFrame(rows, record.mixes(lab)).T


def scenario_table(lab: Lab) -> pd.DataFrame:
    """A row per kept scenario: "<mix> shock", "<mix> sigma_annual" and "<mix> bad_year"."""
    rows = {
        scenario.name: {f"{mix} {key}": value for (mix, key), value in outcome(lab, scenario).stack().items()}
        for scenario in lab.study.assumptions.scenarios
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def scenario_notes(lab: Lab) -> list[str]:
    return [
        f"{scenario.name}: {describe(lab, scenario)}. {no_stress(lab, scenario.correlation)}".rstrip()
        for scenario in lab.study.assumptions.scenarios
    ]


def stress_map(lab: Lab, mix: str) -> Chart:
    cells = what_ifs.stress_cells(lab, mix)
    return grids.stress_map(cells.assign(loss=formats.rounded(cells["bad_year"] * lab.study.value)))
