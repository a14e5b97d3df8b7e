"""σ through time, what it is likely to be next, and how well that has been forecast."""

from functools import partial

import pandas as pd
import streamlit as st

from core import rolling
from core.charts import grids, lines, spread
from core.charts.base import GREY, PALETTE
from study import sentences, volatility, words
from study.analysis import Analysis
from study.measures import MEASURES, Measure
from ui import controls, frame, show


def side_by_side(analysis: Analysis, name: str, window: int) -> None:
    usual = list(dict.fromkeys([name, *analysis.mixes, *analysis.measured[:2]]))
    names = controls.viewed(
        st.multiselect, "Lines", f"lines:{name}", usual, options=analysis.subjects, max_selections=8
    )
    sigmas = volatility.rolling_sigmas(analysis, names, window)
    if sigmas.empty:
        raise ValueError(f"Pick at least one line that has {volatility.window_name(analysis, window)} of returns.")
    show.chart(volatility.rolling_chart(analysis, sigmas))
    short = [line for line in names if line not in sigmas]
    too_short = f"Too short for this window: {words.listed(short)}." if short else ""
    show.note(sentences.rolling_key(analysis, window), too_short)


def in_depth(analysis: Analysis, name: str, window: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        windows = volatility.windows(analysis, len(analysis.series(name)))
        usual = list(dict.fromkeys([window, windows[-1]]))
        options = {
            "options": windows,
            "format_func": partial(words.count, noun=analysis.window.period),
            "selection_mode": "multi",
        }
        chosen = controls.viewed(st.pills, "Windows", "windows", usual, **options)
        help_text = "A fitted model in which shocks, and falls above all, raise σ for a while. It takes a few seconds."
        with_garch = controls.viewed(st.toggle, f"Add {volatility.GARCH}", "garch", False, help=help_text)
    sigmas = volatility.estimates(analysis, name, sorted(chosen))
    with st.container(), show.explained():
        if with_garch:
            with st.spinner("Fitting the model"):
                sigmas[volatility.GARCH] = volatility.garch(analysis, name)
    colours = tuple(zip(sigmas, PALETTE, strict=False))
    returns = analysis.series(name)
    bands = volatility.crisis_bands(analysis, returns.index)
    show.chart(lines.volatility_stack(sigmas, colours, returns, analysis.drawdowns([name])[name], bands))
    show.note(
        "Scroll over the top chart to zoom, drag to move, and double-click to reset.",
        "EWMA is a σ in which recent returns count more.",
    )


def cone(analysis: Analysis, name: str) -> None:
    shade = analysis.look.colours([name])[0][1]
    show.text("The coloured line is the latest σ for each window, against all that such a window has shown before.")
    show.chart(spread.cone(volatility.cone(analysis, name), shade, analysis.window.period))
    show.note("The dashed line is the middle. The bands hold half of the past, 8 tenths of it, and all of it.")


def together(analysis: Analysis, window: int) -> None:
    with st.container(), show.explained():
        pair_correlation(analysis, window)
    if analysis.mixes:
        show.heading("Shares of risk through time", MEASURES["risk_share"].help)
        mix = controls.which_mix(analysis.mixes)
        shares = volatility.risk_shares(analysis, mix, window)
        show.chart(lines.lines(shares, analysis.look.colours(shares), "Share of risk"))
        show.note(sentences.few_of(shares.shape[1], len(analysis.weights[mix]), "those with the most risk"))


def pair_correlation(analysis: Analysis, window: int) -> None:
    assets = analysis.measured
    if len(assets) < 2:
        raise ValueError("A correlation needs two assets. Add one in the sidebar.")
    with st.container(horizontal=True):
        first = controls.choose("Correlation of", "first", assets, width=260)
        second = controls.choose("With", "second", [asset for asset in assets if asset != first], width=260)
    shared = analysis.share_dates([first, second])
    line = rolling.rolling_correlation(shared[first], shared[second], window).dropna().to_frame("Correlation")
    if line.empty:
        raise ValueError(
            f"These two need {volatility.window_name(analysis, window)} of shared returns in which both move."
        )
    bands = volatility.crisis_bands(analysis, line.index)
    show.chart(lines.lines(line, (("Correlation", PALETTE[2]),), "Correlation", "number", shaded=bands, height=260))


def forecast(analysis: Analysis, name: str) -> None:
    with st.spinner("Fitting the forecast"):
        _, made = volatility.outlook(analysis, name)
        beside = analysis.mixes if name in analysis.mixes else []
        figures = volatility.forecast_figures(analysis, list(dict.fromkeys([name, *beside])))
    show.paired_figures(figures)
    show.note(f"Method: {made.method}.", made.fallback)
    show.heading("How well has it done on this data?")
    horizons = volatility.horizons(analysis.periods_per_year)
    ahead = controls.switch("Looking ahead one", "horizon", list(horizons), format_func=str.capitalize)
    bar = st.progress(0.0, "Replaying past forecasts")
    try:
        card = volatility.scores(
            analysis, name, horizons[ahead], partial(bar.progress, text="Replaying past forecasts")
        )
    finally:
        bar.empty()
    show.text(sentences.track_record(card))
    errors = card.losses.sort_values().rename({card.default: f"{card.default} (used here)"}).to_frame("Error")
    show.chart(grids.bars(errors, (("Error", GREY),), "Average error (QLIKE); shorter is better", "number"))


def checked_var(analysis: Analysis, name: str) -> None:
    with st.container(horizontal=True):
        level = controls.switch("Confidence", "var level", [0.99, 0.95], format_func=words.share)
        help_text = "Filtered history scales past returns to how rough the market is now."
        methods = volatility.VAR_METHODS
        method = controls.switch("Method", "var method", list(methods), format_func=methods.get, help=help_text)
    with st.spinner("Checking past forecasts"):
        check = volatility.var_check(analysis, name, level)
    show.text(sentences.breaches(analysis, check.table.loc[method], level))
    returns = analysis.series(name)[check.forecasts.index]
    drawn = pd.DataFrame({"Return": returns, "VaR": check.forecasts[method]})
    colours = (("Return", GREY), ("VaR", PALETTE[2]))
    show.chart(
        lines.lines(drawn, colours, f"Return in a {analysis.window.period}", marked=returns[check.breached[method]])
    )
    show.note("Red dots are breaches: returns below the VaR that was forecast from earlier dates alone.")
    columns = {
        "expected": Measure("Expected", "number", "Breaches that a correct VaR would have.", digits=1),
        "seen": Measure("Seen", "count"),
        "rate": Measure("Breach rate", "percent"),
        "p_value": Measure("Kupiec's p", "number", "Below 0.05, the gap is too large to be luck.", digits=3),
    }
    verdicts = [volatility.var_verdict(row) for _, row in check.table.iterrows()]
    show.table(check.table[list(columns)].assign(Verdict=verdicts).rename(methods), "Method", columns)


def body(analysis: Analysis) -> None:
    with show.explained():
        top = st.container()
        with st.container(horizontal=True):
            name = controls.choose("Show", "subject", analysis.subjects, width=320)
            windows = volatility.windows(analysis, len(analysis.series(name)))
            window = controls.choose(
                "Window",
                f"window:{analysis.periods_per_year}",
                windows,
                volatility.usual_window(analysis, windows),
                format_func=partial(words.count, noun=analysis.window.period),
                help="How many returns each point looks back over. Shorter reacts sooner, and is noisier.",
                width=200,
            )
        with top:
            latest = volatility.rolling_sigmas(analysis, [name], window)[name]
            show.answer(sentences.latest_sigma(analysis, name, latest, window))
        frame.caveats(analysis)
        controls.tabs(
            "rolling",
            {
                "Through time": partial(side_by_side, analysis, name, window),
                "In depth": partial(in_depth, analysis, name, window),
                "Usual range": partial(cone, analysis, name),
                "Moving together": partial(together, analysis, window),
                "Forecast": partial(forecast, analysis, name),
                "Value at risk, checked": partial(checked_var, analysis, name),
            },
        )


frame.page("Rolling σ", body)
