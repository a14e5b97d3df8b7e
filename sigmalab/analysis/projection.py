"""Where might the money end up, and how much can be spent? The mixes in simulated futures."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import core
from core.simulation.draws import Draws, draw_futures, with_drift, with_first_year
from core.simulation.futures import bad_years_by_model, invest
from core.simulation.spending import at_confidence, highest_spending
from data import InputError, reference

from . import basis, outlook, record, start_years, tax, timeline, what_ifs
from .basis import Basis, market, means, weights
from .basis.views import DOLLAR
from .lab import Lab, bulky, remembered

# A history is short if it has fewer years than the horizon, within these bounds.
_FEWEST_YEARS, _ENOUGH_YEARS = 10, 25
FADE_YEARS = 20  # the 10-year yield foretells most of a decade's return, and little beyond
_MOST_CURRENCY_SHARE = 0.75
_UNSEEN = 0.0005  # a difference in a return that rounding hides
_FIRST_YEAR_LEVELS = (0.01, 0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975, 0.99)
_AS_THE_OUTLOOK = {"mean": None, "sigma": None, "volatility": 1.0}


def edge(lab: Lab, mix: str) -> float:
    """What the plan adds to the outlook's return a year. Returns that the user chose are left as they are."""
    if not lab.study.projection.since_1928 or outlook.usual_inflation(lab, mix) is None:
        return 0.0
    is_typed = weights.shares_of(lab, mix).index.isin(lab.study.assumptions.expected_means).any()
    return 0.0 if is_typed or outlook.ruinous(lab, mix) is not None else start_years.longer_edge(lab, mix)


@remembered
def fade(lab: Lab, mix: str) -> float:
    """What the mix's return a year changes by, as today's yields give way to the long run's."""
    held = weights.shares_of(lab, mix)
    if not lab.study.market.is_fetched or mix in lab.study.projection.means or outlook.ruinous(lab, mix):
        return 0.0
    today, later = (means.with_typed(lab, means.usual_means(lab, held, faded=faded)) for faded in (False, True))
    return float((later - today) @ held)


@remembered
def drawn_from(lab: Lab, mix: str) -> Basis:
    """The mix's returns before the fee, as the one column of its outlook."""
    ruinous = outlook.ruinous(lab, mix)
    behind = ruinous or basis.outlook(lab, mix)
    if ruinous:  # kept at its target weights it may have survived, so the path on which it did not is used
        returns = outlook.rebalanced(lab, mix, ruinous)
        returns = returns.mask(returns <= outlook.TOTAL_LOSS, -1.0)
    else:
        returns = (outlook.series(lab, mix) + edge(lab, mix) / behind.rows_a_year).clip(lower=-1.0)
    return replace(behind, returns=returns.to_frame(mix), is_estimate=behind.is_estimate.any(axis=1).to_frame(mix))


def knows_inflation(lab: Lab) -> bool:
    return lab.study.currency == "USD" and lab.study.is_dated


@remembered
def past_inflation(lab: Lab, mix: str) -> pd.Series | None:
    """That of each return's period; None if the typed rate is used."""
    if not (lab.study.projection.past_inflation and knows_inflation(lab)):
        return None
    history, usual = drawn_from(lab, mix), outlook.usual_inflation(lab, mix)
    logs = np.log1p(reference.inflation_over(history.dates))
    if usual is not None:  # a long-run return goes with long-run inflation
        logs += math.log1p(usual) / history.rows_a_year - logs.mean()
    return np.expm1(logs)


def average_inflation(lab: Lab) -> float:
    rises = past_inflation(lab, lab.study.first)
    if rises is None:
        return lab.study.projection.inflation
    return float((1 + rises).prod() ** (drawn_from(lab, lab.study.first).rows_a_year / len(rises)) - 1)


@remembered
def _assumed(lab: Lab, mix: str) -> dict[str, Any]:
    plan = lab.study.projection
    volatility = what_ifs.widening(lab, mix, plan.volatility, plan.correlation)
    return {"mean": plan.means.get(mix), "sigma": plan.sigmas.get(mix), "volatility": volatility}


def _evidence_years(lab: Lab, mix: str) -> float:
    """How many years stand behind the mix's average; 0 for those that it is drawn from."""
    if mix in lab.study.projection.means:
        return 0
    if years := outlook.years_behind_means(lab, mix):
        return years
    history, currency_share = drawn_from(lab, mix), _currency_share(lab, mix)
    if edge(lab, mix):
        return len(reference.annual()) / (1 - currency_share)
    return len(history.dates) / history.rows_a_year / (1 - currency_share) if currency_share else 0


def _currency_share(lab: Lab, mix: str) -> float:
    """Of the mix's variance. A currency is given no drift, so its swings add no doubt about the average."""
    if lab.study.currency == "USD" or basis.outlook(lab, mix).grounds != "markets":
        return 0.0
    with np.errstate(invalid="ignore", divide="ignore"):
        alike = drawn_from(lab, mix).returns[mix].corr(market.of(lab).predictors[DOLLAR])
    return float(min(np.nan_to_num(alike) ** 2, _MOST_CURRENCY_SHARE))


@remembered
@bulky
def draws_of(lab: Lab, mix: str, rows: int | None = None) -> Draws:
    """From only the last `rows` of its outlook, if given, moved to the same average."""
    plan, history, rises = lab.study.projection, drawn_from(lab, mix), past_inflation(lab, mix)
    returns = history.returns[mix]
    if rows:
        returns = (returns.iloc[-rows:] - returns.iloc[-rows:].mean() + returns.mean()).clip(lower=-1.0)
    # Only history itself, unstretched, can repeat a total loss.
    is_ruined = outlook.ruinous(lab, mix) is not None
    model = {} if is_ruined else {"method": plan.method, **_assumed(lab, mix)}
    draws = draw_futures(
        returns,
        history.rows_a_year,
        years=timeline.years(lab),
        paths=plan.paths,
        seed=plan.seed,
        fee=lab.study.fee_of(mix),
        uncertain_mean=plan.uncertain_mean,
        past_inflation=rises,
        pay_at_start=True,
        evidence_years=_evidence_years(lab, mix),
        **model,
    )
    if not is_ruined and _assumed(lab, mix) == _AS_THE_OUTLOOK:
        first_year = outlook.year_outcomes(lab, mix, _FIRST_YEAR_LEVELS)
        draws = with_first_year(draws, first_year.clip(lower=outlook.TOTAL_LOSS))
    if fade(lab, mix):
        draws = with_drift(draws, fade(lab, mix) * np.minimum(np.arange(len(draws.held)) / FADE_YEARS, 1.0))
    return draws.compact()


@remembered
def _future(lab: Lab, mix: str) -> core.Simulation:
    return lived_through(lab, draws_of(lab, mix), tax.start_value(lab, mix))


def lived_through(lab: Lab, draws: Draws, value: float) -> core.Simulation:
    plan, flows = lab.study.projection, timeline.timeline(lab).flows
    return invest(draws, value, 0.0, plan.inflation, plan.goal, todays_money=plan.todays_money, flows=flows)


def futures(lab: Lab) -> dict[str, core.Simulation]:
    """The mixes share a seed, so those whose outlooks have the same dates ride the same draws."""
    return {mix: _future(lab, mix) for mix in basis.with_records(lab)}


def chance(lab: Lab, mix: str) -> float:
    """That the money lasts or, if none is drawn, that the goal is reached."""
    run = _future(lab, mix)
    return 1 - run.ran_out_rate if timeline.timeline(lab).draws else run.success_rate


def assumed_return(lab: Lab, mix: str) -> float:
    """The average a year, stated as the outlook states it unless one was typed for the plan."""
    typed = lab.study.projection.means.get(mix)
    return outlook.expected_return(lab, mix) + edge(lab, mix) if typed is None else typed


def own_return(lab: Lab, mix: str) -> bool:
    """Whether the plan assumes another return than the outlook does."""
    return mix in lab.study.projection.means or abs(edge(lab, mix)) > _UNSEEN


def can_run(lab: Lab) -> bool:
    try:
        return bool(futures(lab))
    except InputError:
        return False


@remembered
def spending(lab: Lab, mix: str) -> float:
    """The most a year, from retirement on, that lasts with the plan's confidence. NaN if nothing does."""
    return spending_in(lab, draws_of(lab, mix), tax.start_value(lab, mix))


def spending_in(lab: Lab, draws: Draws, value: float) -> float:
    plan, times = lab.study.projection, timeline.timeline(lab)
    if times.retire_in >= times.years:
        raise InputError("The plan ends before retirement, so it has no years of spending.")
    highest = highest_spending(
        draws,
        value,
        times.besides_spending,
        start=times.retire_in,
        inflation=plan.inflation,
        leave=plan.goal,
        todays_money=plan.todays_money,
    )
    return at_confidence(highest, plan.confidence)


def affordable_amount(amount: float) -> float:
    """Rounded down to three digits, so that the figure printed is one that lasts."""
    if not amount >= 1:
        return 0.0
    step = 10.0 ** max(math.floor(math.log10(amount)) - 2, 0)
    return amount // step * step


def early_shortfall(lab: Lab, mix: str) -> int | None:
    """The year by whose end 1 future in 20 has run out, or None if fewer ever do."""
    shares = _future(lab, mix).ran_out_by
    return next(iter(shares.index[shares >= 0.05]), None)


@remembered
def bad_years(lab: Lab, mix: str) -> pd.DataFrame:
    """A row per model. Columns 20 and 100: the return that 1 year in so many falls below."""
    history = drawn_from(lab, mix)
    return bad_years_by_model(history.returns[mix], history.rows_a_year, **_assumed(lab, mix))


def short_history(lab: Lab) -> float | None:
    """The fewest years of history behind the futures of the user's mixes, if they are too few for the horizon."""
    years = min(
        min(_future(lab, mix).history_years, outlook.years_behind_means(lab, mix) or math.inf)
        for mix in record.own_mixes(lab)
    )
    wanted = min(max(timeline.years(lab), _FEWEST_YEARS), _ENOUGH_YEARS)
    return years if years < wanted else None
