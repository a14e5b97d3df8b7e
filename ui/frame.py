"""What every page has around it: the menu, the sidebar, messages and the title."""

from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path

import pandas as pd
import streamlit as st
from starlette.formparsers import MultiPartParser

from study import cautions, words
from study.analysis import Analysis
from study.changes import as_table
from study.model import CURRENCIES, Study

from . import controls, show, state

PAGES = {
    "dashboard.py": ("Start", "home"),
    "pages/historical.py": ("Historical σ", "monitoring"),
    "pages/mix.py": ("Portfolio mix", "pie_chart"),
    "pages/scenarios.py": ("Scenarios", "alt_route"),
    "pages/rolling.py": ("Rolling σ", "timeline"),
    "pages/classroom.py": ("Classroom", "school"),
    "pages/report.py": ("Report", "description"),
}
_STYLE = f"<style>{Path(__file__).with_name('style.css').read_text('utf-8')}</style>"

# The web server would spool an upload above 1 MB to a temporary file. Clients' data stays in memory.
MultiPartParser.spool_max_size = 2**31
# Our only strings are a few labels, which plain Python handles faster than Arrow does.
pd.set_option("mode.string_storage", "python")


def page(title: str, body: Callable[[Analysis], None]) -> None:
    st.set_page_config(f"{title} · Sigma Lab" if title != "Sigma Lab" else title, layout="wide")
    st.session_state["page"] = title
    st.html(_STYLE)
    st.title(title, anchor=False)
    with st.container():
        analysis = state.analysis()  # a link's tickers are fetched here, behind a progress bar
    with st.sidebar:
        for path, (label, icon) in PAGES.items():
            st.page_link(path, label=label, icon=f":material/{icon}:")
        _settings(analysis.study)
    _body(body, _in_sidebar(analysis))


@st.fragment
def _body(body: Callable[[Analysis], None], in_sidebar: Hashable) -> None:
    """A control in here redraws this part alone, unless it changed something that the sidebar shows."""
    analysis = state.analysis()
    if _in_sidebar(analysis) != in_sidebar:
        st.rerun()
    # One slot, filled or not, so that a message never shifts what follows and makes the browser redraw it.
    messages = state.take_messages()
    with st.container(key="messages" if messages else None):
        for text, problem in messages:
            (st.error if problem else st.success)(show.literal(text))
    body(analysis)


def _in_sidebar(analysis: Analysis) -> Hashable:
    study = analysis.study
    return analysis.window.choices, study.source, study.risk_free, study.value, study.currency


def _assets(study: Study) -> None:
    names = list(study.history.returns.columns)
    controls.bound(
        st.multiselect,
        "Assets",
        "assets",
        list(study.assets),
        lambda chosen: state.change(assets=tuple(chosen)),
        options=names,
        label_visibility="collapsed",
    )
    unchosen = [name for name in names if name not in study.assets]
    show.note(f"Not chosen: {words.listed(unchosen)}." if unchosen else "")


def _settings(study: Study) -> None:
    loaded = words.count(study.history.returns.shape[1], "asset")
    show.note(f"Data: {study.source.label} ({len(study.assets)} of {loaded} chosen)")
    controls.fold("Assets", "assets", partial(_assets, study))
    controls.date_range("start", "end", fill=True)
    if study.start or study.end:
        st.button("Use all dates", on_click=state.change, kwargs={"start": None, "end": None}, type="tertiary")
    frequencies = study.history.frequencies()
    controls.setting(
        st.selectbox,
        "Frequency",
        "frequency",
        options=frequencies,
        format_func=lambda periods: words.frequency(periods).capitalize(),
        disabled=len(frequencies) == 1,
        help="Returns are compounded into longer periods, and incomplete ones are left out."
        if len(frequencies) > 1
        else "This data cannot be compounded into longer periods.",
    )
    controls.rate("Risk-free rate, % a year", "risk_free", help="What CASH earns, and what Sharpe is measured against.")
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        controls.amount("Portfolio value", "value", step=10_000.0)
        controls.setting(st.selectbox, "Currency", "currency", options=list(CURRENCIES), width=84)


def caveats(analysis: Analysis, *, with_totals: bool = True) -> None:
    """What makes the mixes' figures other than they seem, with the remedy at hand."""
    with st.container():
        if analysis.mixes:
            show.note(cautions.stand_ins(analysis), cautions.left_out(analysis))
            show.warning(cautions.thin_history(analysis), cautions.unconverted(analysis))
            if with_totals:
                totals(analysis)


def totals(analysis: Analysis) -> None:
    for mix, total in analysis.totals.items():
        if sentence := cautions.uneven_total(analysis, mix):
            show.warning(sentence)
            if total >= 0.01:
                rescaled = {mix.lower(): as_table(analysis.typed[mix] / total)}
                st.button(f"Rescale {mix} to 100%", on_click=state.change, kwargs=rescaled)
