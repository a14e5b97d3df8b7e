"""One series beside the bell curve, and among the others."""

from functools import partial

import streamlit as st

from core.charts import spread

from ...analysis import Lab, figures, shape
from ...text import basis, doubts, formats
from ...text import figures as say_figures
from ...text import shape as say
from ...text.measures import MEASURES, Measure
from ...text.phrases import look, period
from .. import controls, show, tables

_LEVELS = (0.95, 0.99)


def tab(lab: Lab, name: str) -> None:
    row = figures.of_all(lab).loc[name]
    show.figures(*(show.card(key, row[key]) for key in ("sigma_annual", "max_drawdown", "cagr", "sharpe")))
    show.note(say_figures.luck(lab, [name]), doubts.smoothing(lab, name))
    left, right = st.columns([2, 3], gap="medium")
    with left, show.explained():
        show.heading("Returns beside the bell curve", "The line is the normal curve with the same mean and σ.")
        show.chart(spread.histogram(shape.spread(lab, name, _LEVELS[0]), look(lab).colour(name), period(lab, name)))
        show.note(basis.dates(lab, name), *basis.limited_by_market(lab))
    with right, show.explained():
        show.heading("Risk against return")
        show.chart(say_figures.scatter_chart(lab))
        show.note(say_figures.extremes(lab), say_figures.scatter_key(lab))
    controls.fold("Fat tails: where the bell curve fails", "tails", partial(_tails, lab, name))


def _tails(lab: Lab, name: str) -> None:
    help_text = "95% looks at the worst 1 period in 20."
    level = controls.switch("Confidence", "tail level", _LEVELS, format_func=formats.share, help=help_text)
    found, row = shape.spread(lab, name, level), figures.of_all(lab).loc[name]
    show.text(say.tails(lab, found, level, name))
    left, right = st.columns(2, gap="medium")
    with left:
        show.heading("Q-Q plot", "Each return against its place in a bell curve. Fat tails bend away from the line.")
        show.chart(spread.quantile_plot(found, look(lab).colour(name)))
    with right:
        show.heading("Losses in the tail", f"{MEASURES['value_at_risk'].help} {MEASURES['expected_shortfall'].help}")
        columns = {"historical": Measure("What happened", "percent"), "normal": Measure("Bell curve", "percent")}
        tables.of_figures(say_figures.labelled(found.tail), f"In one {period(lab, name)}", columns)
        show.heading("Large moves", "How many returns lay this far from the mean, up or down.")
        columns = {"seen": Measure("Seen", "count"), "expected": Measure("Bell curve", "number")}
        tables.of_figures(found.beyond.rename("{}σ".format), "Beyond", columns)
    show.figures(*(show.card(key, row[key]) for key in ("skew", "excess_kurtosis")), say.normality(found))
