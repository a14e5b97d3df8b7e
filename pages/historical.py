"""Historical σ of each asset and mix: the figures, the working, the tails and the ride."""

from functools import partial

import pandas as pd
import streamlit as st

from core.charts import spread
from data import InputError
from sigmalab import text
from sigmalab.analysis import Lab, figures, record, shape
from sigmalab.study.model import Study
from sigmalab.study.parts import limits_of
from sigmalab.text import basis, doubts, formats, formulas
from sigmalab.text import shape as say
from sigmalab.text.measures import MEASURES, Measure
from sigmalab.text.phrases import look, period
from sigmalab.ui import controls, editor, frame, show, state, views
from sigmalab.ui.screens import growth

USUAL_LINES = 3  # more would bury one another
BY_AGE, OWN_WEIGHTS = "Recent periods count more", "My own weights"
COLUMNS = ["sigma_annual", "cagr", "max_drawdown", "sharpe", "sortino", "mean", "sigma", "variance", "cv"]
COLUMNS += ["downside_deviation", "n"]


def overview(lab: Lab) -> None:
    views.risk_and_return(lab)
    show.heading(text.figures.every_figure(lab))
    show.table(figures.of_all(lab)[COLUMNS].rename(basis.qualified(lab)), "Name", download="statistics")
    show.note(basis.unlike(lab))


def the_working(lab: Lab, name: str) -> None:
    steps = shape.working(lab, name)
    show.steps(formulas.sigma_steps(steps))
    columns = {
        "return": Measure("Return", "percent"),
        "deviation": Measure("Deviation", "percent", "The return less the mean."),
        "squared": Measure("Squared, %²", "squared", "The deviation times itself.", digits=4),
    }
    show.table(steps.table, steps.table.index.name or "Date", columns, download="deviations")


def tails(lab: Lab, name: str) -> None:
    help_text = "95% looks at the worst 1 period in 20."
    level = controls.switch("Confidence", "tail level", [0.95, 0.99], format_func=formats.share, help=help_text)
    found = shape.spread(lab, name, level)
    show.text(say.tails(lab, found, level, name))
    shade = look(lab).colour(name)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show.heading("Returns against the bell curve", "The line is the normal curve with the same mean and σ.")
        show.chart(spread.histogram(found, shade, period(lab, name)))
        show.heading("Losses in the tail", f"{MEASURES['value_at_risk'].help} {MEASURES['expected_shortfall'].help}")
        columns = {"historical": Measure("What happened", "percent"), "normal": Measure("Bell curve", "percent")}
        show.table(text.figures.labelled(found.tail), f"In one {period(lab, name)}", columns)
    with right:
        show.heading("Q-Q plot", "Each return against its place in a bell curve. Fat tails bend away from the line.")
        show.chart(spread.quantile_plot(found, shade))
        show.heading("Large moves", "How many returns lay this far from the mean, up or down.")
        columns = {"seen": Measure("Seen", "count"), "expected": Measure("Bell curve", "number")}
        show.table(found.beyond.rename("{}σ".format), "Beyond", columns)
    row = figures.of_all(lab).loc[name]
    show.figures(*(show.card(key, row[key]) for key in ("skew", "excess_kurtosis")), say.normality(found))


def ride(lab: Lab, name: str) -> None:
    """A mix is shown by its holdings, since its own line is on the Mix page."""
    own = [] if name in record.mixes(lab) else [name]
    usual = [] if own else views.largest_holdings(lab, name)[:USUAL_LINES]
    options = [other for other in figures.subjects(lab) if other not in own]
    label = "Compare with" if own else "Holdings"
    names = own + controls.viewed(st.multiselect, label, "beside", usual, options=options, max_selections=7)
    if not names:
        raise InputError("Choose a holding to see how it grew and fell.")
    show.text(say.best_and_worst(lab, names))
    growth.charts(lab, record.values(lab, names), record.drawdowns(lab, names))


def weighted(lab: Lab, name: str) -> None:
    own = controls.switch("Weights", "weighting", [BY_AGE, OWN_WEIGHTS]) == OWN_WEIGHTS
    left, right = st.columns(2, gap="medium")
    with left:
        if own:
            own_weights(lab, name)
        else:
            help_text = "A return this many years old counts half as much as the latest."
            controls.number(st.number_input, "Half-life, years", "half_life", step=0.5, help=help_text)
    with right:
        show.figures(say.weighted_sigma(lab, name, own=own))
    counts = shape.observation_weights(lab, name, own=own)
    show.steps(formulas.weighted_steps(record.series(lab, name), counts, record.of(lab, name).pace))


def own_weights(lab: Lab, name: str) -> None:
    returns = record.series(lab, name)
    rows = pd.DataFrame({"Return": returns, "Weight": shape.observation_weights(lab, name, own=True)})
    rows.index = pd.Index(shape.row_labels(rows.index), name=returns.index.name or "Date")
    limits = limits_of(Study, "observation_weights")
    weight = editor.Column("Weight", limits, "Type or paste. 0 ignores it.", scale=1, digits=4)

    def save(edits: editor.Edits) -> None:
        state.change(observation_weights=editor.applied(state.study().observation_weights, edits.get("Weight", {})))

    editor.edit("observations", rows, {"Return": editor.Column("Return, %", digits=2), "Weight": weight}, save)


def body(lab: Lab) -> None:
    with show.explained():
        subjects = figures.subjects(lab)
        top, picker = st.columns([4, 1], gap="medium")
        with picker:
            name = controls.choose("Show", "subject", subjects)
        row = figures.of_all(lab).loc[name]
        with top:
            show.answer(text.figures.sigma_and_range(lab, name))
        show.figures(
            show.card("sigma_annual", row["sigma_annual"], text.figures.likely_sigma(lab, name)),
            *(show.card(key, row[key]) for key in ("cagr", "sharpe", "max_drawdown")),
        )
        with st.container(gap="xsmall"):
            show.note(basis.dates(lab, name), doubts.smoothing(lab, name))
            frame.caveats(lab, ahead=name in record.mixes(lab))
        tabs = {
            "All assets": partial(overview, lab),
            "Show the working": partial(the_working, lab, name),
            "Bell curve and tails": partial(tails, lab, name),
            "Growth and drawdown": partial(ride, lab, name),
            "Weighted σ": partial(weighted, lab, name),
        }
        controls.tabs("historical", tabs)


frame.page("Historical σ", body)
