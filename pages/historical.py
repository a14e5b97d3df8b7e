"""Historical σ of each asset and mix: the figures, the working, the tails and the ride."""

from functools import partial

import pandas as pd
import streamlit as st

from core.charts import spread
from core.distribution import FEWEST_FOR_TEST, distribution
from core.statistics import working
from study import cautions, formulas, sentences, volatility, words
from study.analysis import Analysis
from study.measures import MEASURES, Measure
from study.model import RANGES
from ui import controls, editor, frame, show, state, views

COLUMNS = ["sigma_annual", "cagr", "max_drawdown", "sharpe", "sortino", "mean", "sigma", "variance", "cv"]
COLUMNS += ["downside_deviation", "n"]


def overview(analysis: Analysis) -> None:
    views.risk_and_return(analysis)
    show.heading(f"Every figure (mean, variance, CV and downside are per {analysis.window.period})")
    show.table(analysis.figures[COLUMNS], "Name", download="statistics")


def the_working(analysis: Analysis, name: str) -> None:
    steps = working(analysis.series(name), analysis.periods_per_year)
    show.steps(formulas.sigma_steps(steps))
    columns = {
        "return": Measure("Return", "percent"),
        "deviation": Measure("Deviation", "percent", "The return less the mean."),
        "squared": Measure("Squared, %²", "squared", "The deviation times itself.", digits=4),
    }
    show.table(steps.table, steps.table.index.name or "Date", columns, download="deviations")


def tails(analysis: Analysis, name: str) -> None:
    level = controls.switch(
        "Confidence", "tail level", [0.95, 0.99], format_func=words.share, help="95% looks at the worst 1 period in 20."
    )
    shape, period = distribution(analysis.series(name), level), analysis.window.period
    show.text(sentences.tails(shape, level, period))
    shade = analysis.look.colours([name])[0][1]
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show.heading("Returns against the bell curve", "The line is the normal curve with the same mean and σ.")
        show.chart(spread.histogram(shape, shade, period))
        show.heading("Losses in the tail", f"{MEASURES['value_at_risk'].help} {MEASURES['expected_shortfall'].help}")
        columns = {"historical": Measure("What happened", "percent"), "normal": Measure("Bell curve", "percent")}
        show.table(shape.tail.rename(lambda key: MEASURES[key].label), f"In one {period}", columns)
    with right:
        show.heading("Q-Q plot", "Each return against its place in a bell curve. Fat tails bend away from the line.")
        show.chart(spread.quantile_plot(shape, shade))
        show.heading("Large moves", "How many returns lay this far from the mean, up or down.")
        columns = {"seen": Measure("Seen", "count"), "expected": Measure("Bell curve", "number")}
        show.table(shape.beyond.rename("{}σ".format), "Beyond", columns)
    chance, figures = shape.normal_p_value, analysis.figures.loc[name]
    verdict = (words.DASH, f"Needs {FEWEST_FOR_TEST} returns")
    if pd.notna(chance):
        verdict = ("No" if chance < 0.05 else "Plausibly", "p < 0.001" if chance < 0.001 else f"p = {chance:.3f}")
    show.figures(
        show.card("skew", figures["skew"]),
        show.card("excess_kurtosis", figures["excess_kurtosis"]),
        ("A bell curve?", verdict[0], "The Jarque-Bera test of normality: p below 0.05 says no.", verdict[1]),
    )


def ride(analysis: Analysis, name: str) -> None:
    others = [other for other in analysis.subjects if other != name]
    usual = [mix for mix in analysis.mixes if mix != name] if name in analysis.mixes else []
    beside = controls.viewed(st.multiselect, "Compare with", "beside", usual, options=others, max_selections=7)
    views.growth_and_drawdown(analysis, [name, *beside])


def weighted(analysis: Analysis, name: str) -> None:
    own = controls.switch("Weights", "weighting", ["Recent periods count more", "My own weights"]) == "My own weights"
    left, right = st.columns(2, gap="medium")
    with left:
        if own:
            own_weights(analysis, name)
        else:
            low, high = RANGES["half_life"]
            help_text = "A return this many years old counts half as much as the latest."
            controls.setting(
                st.number_input,
                "Half-life, years",
                "half_life",
                min_value=low,
                max_value=high,
                step=0.5,
                help=help_text,
            )
    with right:
        sigma = words.percent(volatility.weighted(analysis, name, own=own))
        plain = f"Unweighted: {words.percent(analysis.figures.at[name, 'sigma_annual'])}"
        show.figures(("Weighted σ a year", sigma, "σ in which each return counts by its weight.", plain))
        st.latex(r"\sigma_w = \sqrt{\frac{\sum w (r - \bar r_w)^2}{1 - \sum w^2}}, \quad \sum w = 1")


def own_weights(analysis: Analysis, name: str) -> None:
    returns = analysis.series(name)
    rows = pd.DataFrame({"Return": returns, "Weight": volatility.observation_weights(analysis, name, own=True)})
    rows.index = pd.Index(volatility.row_labels(rows.index), name=returns.index.name or "Date")
    weight = editor.Column("Weight", RANGES["observation_weight"], "Type or paste. 0 ignores it.", scale=1, digits=4)
    editor.edit(
        "observations",
        rows,
        {"Return": editor.Column("Return, %", digits=2), "Weight": weight},
        lambda edits: state.change(
            observation_weights=editor.applied(state.study().observation_weights, edits.get("Weight", {}))
        ),
    )


def body(analysis: Analysis) -> None:
    with show.explained():
        top = st.container()
        name = controls.choose("Show", "subject", analysis.subjects, width=320)
        figures = analysis.figures.loc[name]
        with top:
            show.answer(
                f"{sentences.opening(analysis, name)} had a σ of {words.percent(figures['sigma_annual'])} a year. "
                + sentences.year_range(analysis, name, "it")
            )
        low, high = (words.percent(bound, 1) for bound in analysis.interval(name))
        show.figures(
            show.card("sigma_annual", figures["sigma_annual"], "" if high == words.DASH else f"Likely {low} to {high}"),
            *(show.card(key, figures[key]) for key in ("cagr", "sharpe", "max_drawdown")),
        )
        show.note(cautions.basis(analysis, name), cautions.smoothing(analysis, name))
        frame.caveats(analysis)
        controls.tabs(
            "historical",
            {
                "All assets": partial(overview, analysis),
                "Show the working": partial(the_working, analysis, name),
                "Bell curve and tails": partial(tails, analysis, name),
                "Growth and drawdown": partial(ride, analysis, name),
                "Weighted σ": partial(weighted, analysis, name),
            },
        )


frame.page("Historical σ", body)
