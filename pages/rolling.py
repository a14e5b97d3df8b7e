"""σ through time, what it is likely to be next, and how well that has been forecast."""

from functools import partial

import pandas as pd
import streamlit as st

from core.charts import grids, lines, spread
from core.charts.base import GREY, PALETTE
from data import InputError
from sigmalab.analysis import Lab, figures, record, volatility
from sigmalab.text import formats
from sigmalab.text import volatility as say
from sigmalab.text.figures import spoken_of
from sigmalab.text.measures import MEASURES, Measure
from sigmalab.text.phrases import few_of, look, period
from sigmalab.ui import controls, frame, show, views

USUAL_LINES = 3  # more would bury one another


def side_by_side(lab: Lab, name: str, size: int) -> None:
    options = volatility.comparable(lab, name, figures.subjects(lab))
    wanted = dict.fromkeys([name, *spoken_of(lab), *views.largest_holdings(lab, name)])
    usual = [other for other in wanted if other in options][:USUAL_LINES]
    names = controls.viewed(st.multiselect, "Lines", f"lines:{name}", usual, options=options, max_selections=8)
    show.chart(say.chart(lab, tuple(names), size))
    show.note(say.key(lab, name, size), say.too_short(lab, names, size))


def in_depth(lab: Lab, name: str, size: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        windows = volatility.windows(lab, name)
        usual = list(dict.fromkeys([size, windows[-1]]))
        options = {
            "options": windows,
            "format_func": partial(formats.count, noun=period(lab, name)),
            "selection_mode": "multi",
        }
        chosen = controls.viewed(st.pills, "Windows", "windows", usual, **options)
        help_text = "A fitted model in which shocks, and falls above all, raise σ for a while. It takes a few seconds."
        with_garch = controls.viewed(st.toggle, f"Add {say.GARCH}", "garch", False, help=help_text)
    sigmas = say.estimates(lab, name, sorted(chosen))
    with st.container(), show.explained():
        if with_garch:
            with st.spinner("Fitting the model"):
                sigmas[say.GARCH] = volatility.garch(lab, name)
    colours = tuple(zip(sigmas, PALETTE, strict=False))
    returns = record.series(lab, name)
    bands = volatility.crisis_bands(lab, returns.index)
    falls, estimated = record.drawdowns(lab, [name])[name], volatility.estimated(lab, name, list(sigmas))
    show.chart(lines.volatility_stack(sigmas, colours, returns, falls, bands, estimated))
    show.note(
        "Scroll over the top chart to zoom, drag to move, and double-click to reset.",
        "EWMA is a σ in which recent returns count more.",
    )


def cone(lab: Lab, name: str) -> None:
    shade = look(lab).colour(name)
    show.text("The coloured line is the latest σ for each window, against all that such a window has shown before.")
    show.chart(spread.cone(volatility.cone(lab, name), shade, period(lab, name)))
    show.note("The dashed line is the middle. From dark to pale, the bands hold 50%, 80% and all of the past.")


def together(lab: Lab, name: str, size: int) -> None:
    with st.container(), show.explained():
        pair_correlation(lab, size, volatility.frequency(lab, name))
    mixes = volatility.comparable(lab, name, record.mixes(lab))
    if mixes:
        show.heading("Shares of risk through time", MEASURES["risk_share"].help)
        mix = controls.which_mix(mixes)
        shares = volatility.risk_shares(lab, mix, size)
        estimated = volatility.estimated(lab, mix, list(shares))
        show.chart(lines.lines(shares, look(lab).colours(shares), "Share of risk", estimated=estimated))
        show.note(few_of(shares.shape[1], len(record.shares(lab)[mix]), "those with the most risk"))


def pair_correlation(lab: Lab, size: int, periods: int) -> None:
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
    show.note(say.METHODS_KEY)


def checked_var(lab: Lab, name: str) -> None:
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
    show.table(check.table[list(columns)].assign(Verdict=verdicts).rename(methods), "Method", columns)


def body(lab: Lab) -> None:
    with show.explained():
        top = st.container()
        with st.container(horizontal=True):
            name = controls.choose("Show", "subject", figures.subjects(lab), width=320)
            windows = volatility.windows(lab, name)
            size = controls.choose(
                "Window",
                f"window:{volatility.frequency(lab, name)}",
                windows,
                volatility.usual_window(lab, name),
                format_func=partial(formats.count, noun=period(lab, name)),
                help="How many returns each point looks back over. Shorter reacts sooner, and is noisier.",
                width=200,
            )
        with top:
            show.answer(say.latest(lab, name, size))
        frame.caveats(lab, ahead=False)
        tabs = {
            "Through time": partial(side_by_side, lab, name, size),
            "In depth": partial(in_depth, lab, name, size),
            "Usual range": partial(cone, lab, name),
            "Moving together": partial(together, lab, name, size),
            "Forecast": partial(forecast, lab, name),
            "Value at risk, checked": partial(checked_var, lab, name),
        }
        controls.tabs("rolling", tabs)


frame.page("Rolling σ", body)
