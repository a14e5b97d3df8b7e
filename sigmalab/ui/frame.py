"""What every page has around it: the menu, the sidebar, messages and the title."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
import streamlit as st

from data.wording import frequency_name

from ..analysis import Lab, record
from ..study.model import CURRENCIES, Study
from ..text import cautions, holdings, mixes, sources
from . import controls, internals, show, state
from .screens import assumptions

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

internals.keep_uploads_in_memory()
# Our only strings are a few labels, which plain Python handles faster than Arrow does.
pd.set_option("mode.string_storage", "python")


def page(title: str, body: Callable[[Lab], None]) -> None:
    st.set_page_config(f"{title} · Sigma Lab" if title != "Sigma Lab" else title, layout="wide")
    st.session_state["page"] = title
    st.html(_STYLE)
    st.title(title, anchor=False)
    with st.container():
        lab = state.lab()  # a link's tickers are fetched here, behind a progress bar
    with st.sidebar:
        for path, (label, icon) in PAGES.items():
            st.page_link(path, label=label, icon=f":material/{icon}:")
        _settings(lab)
    _body(body, _in_sidebar(lab.study))


@st.fragment
def _body(body: Callable[[Lab], None], in_sidebar: object) -> None:
    """A control in here redraws this part alone, unless it changed something that the sidebar shows."""
    lab = state.lab()
    if _in_sidebar(lab.study) != in_sidebar:
        st.rerun()
    # One slot, filled or not, so that a message never shifts what follows and makes the browser redraw it.
    messages = state.take_messages()
    with st.container(key="messages" if messages else None):
        for text, problem in messages:
            (st.error if problem else st.success)(show.literal(text))
    body(lab)


def _in_sidebar(study: Study) -> object:
    window = study.history, study.assets, study.start, study.end, study.frequency
    return window, study.source, study.value, study.currency, assumptions.in_sidebar(study)


def _assets(study: Study) -> None:
    controls.bound(
        st.multiselect,
        "Assets",
        "assets",
        list(study.assets),
        lambda chosen: state.change(assets=chosen),
        options=list(study.history.returns.columns),
        label_visibility="collapsed",
    )
    show.note(sources.not_chosen(study))


def _settings(lab: Lab) -> None:
    study = lab.study
    show.note(sources.in_use(study))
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
        format_func=lambda periods: frequency_name(periods).capitalize(),
        disabled=len(frequencies) == 1,
        help="Returns are compounded into longer periods, and incomplete ones are left out."
        if len(frequencies) > 1
        else "This data cannot be compounded into longer periods.",
    )
    assumptions.sidebar(lab)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        controls.amount("Portfolio value", "value", step=10_000.0)
        controls.setting(st.selectbox, "Currency", "currency", options=list(CURRENCIES), width=84)


def caveats(lab: Lab, *, with_totals: bool = True) -> None:
    """What makes the mixes' figures other than they seem, with the remedy at hand."""
    with st.container():
        if record.mixes(lab):
            show.note(holdings.stand_ins(lab), holdings.left_out(lab))
            assumptions.caveats(lab)
            show.cautions(cautions.on_every_page(lab))
            show.cautions(mixes.uneven_totals(lab) if with_totals else [])
