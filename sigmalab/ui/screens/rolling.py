"""σ through time, what moves together, the forecast, and how well it has done."""

from contextlib import nullcontext
from functools import partial

import pandas as pd
import streamlit as st

from core.charts import grids, lines, spread
from core.charts.base import GREY, PALETTE
from data import InputError

from ...analysis import Lab, figures, record, volatility
from ...text import formats
from ...text import volatility as say
from ...text.figures import spoken_of
from ...text.measures import MEASURES, Measure
from ...text.phrases import few_of, look, period
from .. import controls, places, show, state, tables, views

_USUAL_LINES = 3  # more would bury one another


def through_time(lab: Lab, name: str, size: int) -> None:
    left, right = st.columns([2, 1], gap="medium")
    with left, show.explained():
        show.heading("Today against the past")
        _lines(lab, name, size)
    with right, show.explained():
        show.heading("Its usual range")
        show.chart(spread.cone(volatility.cone(lab, name), look(lab).colour(name), period(lab, name)))
        show.note(
            "The coloured line is the latest σ for each window, and the dashed one the middle of the past. "
            "From dark to pale, the bands hold 50%, 80% and all of it."
        )


def _lines(lab: Lab, name: str, size: int) -> None:
    if places.is_asked_for("models"):
        state.view()["models"] = [say.EWMA]
    options = [one for one in volatility.comparable(lab, name, figures.subjects(lab)) if one != name]
    wanted = dict.fromkeys([*spoken_of(lab), *views.largest_holdings(lab, name)])
    usual = [other for other in wanted if other in options][: _USUAL_LINES - 1]
    drawn = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        others = controls.viewed(st.multiselect, "Beside", f"lines:{name}", usual, options=options, max_selections=7)
        pills = partial(st.pills, selection_mode="multi", help=say.MODELS_KEY)
        models = controls.viewed(pills, "Add a model", "models", [], options=[say.EWMA, say.GARCH])
    with drawn:
        with st.spinner("Fitting the model") if say.GARCH in models else nullcontext():
            chart = say.chart(lab, (name, *others), size, tuple(models))
        show.chart(chart)
    show.note(say.key(lab, name, size), say.too_short(lab, [name, *others], size))


def together(lab: Lab, name: str, size: int) -> None:
    with st.container(), show.explained():
        _pair_correlation(lab, size, volatility.frequency(lab, name))
    mixes = volatility.comparable(lab, name, record.mixes(lab))
    if mixes:
        show.heading("Shares of risk through time", MEASURES["risk_share"].help)
        mix = controls.which_mix(mixes)
        shares = volatility.risk_shares(lab, mix, size)
        estimated = volatility.estimated(lab, mix, list(shares))
        show.chart(lines.lines(shares, look(lab).colours(shares), "Share of risk", estimated=estimated))
        show.note(few_of(shares.shape[1], len(record.shares(lab)[mix]), "those with the most risk"))


def _pair_correlation(lab: Lab, size: int, periods: int) -> None:
    assets = views.largest_holdings(lab, lab.study.first)
    if len(assets) < 2:
        raise InputError("A correlation needs two assets. Add one in the sidebar.")
    with st.container(horizontal=True):
        first = controls.choose("Correlation of", "first", assets, width=260)
        second = controls.choose("With", "second", [asset for asset in assets if asset != first], width=260)
    line = volatility.correlation(lab, first, second, size, periods).to_frame("Correlation")
    bands = volatility.crisis_bands(lab, line.index)
    show.chart(lines.lines(line, (("Correlation", PALETTE[2]),), "Correlation", "number", shaded=bands, height=260))


def forecast(lab: Lab, name: str) -> None:
    with st.spinner("Fitting the forecast"):
        beside = volatility.comparable(lab, name, record.mixes(lab)) if name in record.mixes(lab) else []
        cards = say.forecast_cards(lab, list(dict.fromkeys([name, *beside])))
    show.paired_figures(cards)
    show.note(say.forecast_method(lab, name))
    show.heading("How well has it done on this data?")
    horizons = volatility.horizons(lab, name)
    ahead = controls.switch("Looking ahead one", "horizon", list(horizons), format_func=str.capitalize)
    with show.progress(lab, "Replaying past forecasts"):
        card = volatility.scores(lab, name, horizons[ahead])
    show.text(say.track_record(card))
    errors = say.errors(card)
    show.chart(grids.bars(errors, (("Error", GREY),), "Average error; shorter is better", "number"))
    show.note(say.MODELS_KEY, say.ERROR_KEY)
    controls.fold("Value at risk, checked", "value-at-risk", partial(_checked_var, lab, name))


def _checked_var(lab: Lab, name: str) -> None:
    with st.container(horizontal=True):
        level = controls.switch("Confidence", "var level", [0.99, 0.95], format_func=formats.share)
        help_text = "Filtered history scales past returns to how rough the market is now."
        methods = say.VAR_METHODS
        method = controls.switch("Method", "var method", list(methods), format_func=methods.get, help=help_text)
    with st.spinner("Checking past forecasts"):
        check = volatility.var_check(lab, name, level)
    show.text(say.breaches(lab, check.table.loc[method], level, name))
    returns = record.series(lab, name)[check.forecasts.index]
    drawn = pd.DataFrame({"Return": returns, "VaR": check.forecasts[method]})
    colours = (("Return", GREY), ("VaR", PALETTE[2]))
    show.chart(lines.lines(drawn, colours, f"Return in a {period(lab, name)}", marked=returns[check.breached[method]]))
    show.note("Red dots are breaches: returns below the value at risk (VaR) forecast from earlier dates alone.")
    columns = {
        "expected": Measure("Expected", "number", "Breaches that a correct VaR would have.", digits=1),
        "seen": Measure("Seen", "count"),
        "rate": Measure("Breach rate", "percent"),
        "p_value": Measure("Kupiec's p", "number", "Below 0.05, the gap is too large to be luck.", digits=3),
    }
    verdicts = [say.var_verdict(row) for _, row in check.table.iterrows()]
    tables.of_figures(check.table[list(columns)].assign(Verdict=verdicts).rename(methods), "Method", columns)
