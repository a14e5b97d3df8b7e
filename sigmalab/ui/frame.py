"""What every page has around it: the menu, the sidebar, messages and the title."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

import pandas as pd
import streamlit as st

from data.wording import frequency_name

from ..analysis import Lab, record
from ..study.model import CURRENCIES, Study
from ..study.prices import are_old
from ..text import cautions, changes, holdings, market, mixes, sources
from ..text.caution import Caution, UpdatePrices
from . import controls, internals, loading, show, state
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
_CSS, *_JS = (Path(__file__).with_name(name).read_text("utf-8") for name in ("style.css", "scrolling.js"))
_STYLE, _SCRIPTS = f"<style>{_CSS}</style>", f"<script>{''.join(_JS)}</script>"

internals.keep_uploads_in_memory()
# Our only strings are a few labels, which plain Python handles faster than Arrow does.
pd.set_option("mode.string_storage", "python")


def page(title: str, body: Callable[[Lab], None]) -> None:
    st.set_page_config(f"{title} · Sigma Lab" if title != "Sigma Lab" else title, layout="wide")
    st.session_state["page"] = title
    internals.fetch_scripts_early()
    st.html(_STYLE)
    st.title(title, anchor=False)
    with st.container():
        state.study()  # a link's tickers are fetched here, behind a progress bar
        state.run_job()
    lab = state.lab()
    with st.sidebar:
        for path, (label, icon) in PAGES.items():
            st.page_link(path, label=label, icon=f":material/{icon}:", query_params=state.address())
        _settings(lab)
        st.html(state.cookie_script() + _SCRIPTS, unsafe_allow_javascript=True)
        _heartbeat()
    _body(body, _in_sidebar(lab.study))


@st.fragment(run_every="30min")
def _heartbeat() -> None:
    """Keeps an open tab's study on the shelf.

    A page with a timer also runs in full when its connection comes back. Without that, after a laptop's sleep,
    every click would go to a fragment that the new session has never drawn, and do nothing.
    """
    state.keep()


@st.fragment
def _body(body: Callable[[Lab], None], in_sidebar: object) -> None:
    """A control in here redraws this part alone, unless it changed something that the sidebar shows.

    A sidebar control reruns it all: rerunning only this would swallow a page switch made at the same moment.
    """
    lab = state.lab()
    if _in_sidebar(lab.study) != in_sidebar or state.has_job():
        st.rerun()
    state.keep()
    # One slot, filled or not, so that a message never shifts what follows and makes the browser redraw it.
    messages = state.take_messages()
    with st.container(key="messages" if messages else None):
        if state.can_undo():
            help_text = "Takes back the last change to the data or the mixes."
            st.button("Undo", key="undo", on_click=state.go_back, icon=":material/undo:", help=help_text)
        for text, problem in messages:
            (st.error if problem else st.success)(show.literal(text))
    body(lab)


def _in_sidebar(study: Study) -> object:
    window = study.history, study.assets, study.start, study.end, study.frequency, study.market
    return window, study.source, study.value, study.currency, study.assumptions.risk_free, state.address()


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
    _market(study)
    if state.desk().tickers or study.market.is_fetched:
        help_text = "Keeps every mix and setting, and values the shares held at the newest prices."
        update = partial(state.later, loading.update_prices)
        st.button("Update prices", on_click=update, help=help_text, type="tertiary", icon=":material/refresh:")
    if state.address():
        help_text = "Clears it from this tab and from the server's memory. Saved files are not touched."
        st.button("Forget this study", on_click=state.forget, help=help_text, type="tertiary", icon=":material/delete:")


def _market(study: Study) -> None:
    if not study.is_dated:
        return
    show.note(market.edition(study.market))
    if not study.market.is_fetched:
        fetch, icon = partial(state.later, loading.fetch_market), ":material/download:"
        st.button("Fetch the market", on_click=fetch, help=market.FETCH_HELP, type="tertiary", icon=icon)


def caveats(lab: Lab, *, with_totals: bool = True, ahead: bool = True) -> None:
    """What makes the mixes' figures other than they seem, with the remedy at hand."""
    found = [*cautions.on_every_page(lab), *(mixes.uneven_totals(lab) if with_totals else [])]
    if are_old(state.desk(), date.today()):
        found.insert(0, Caution(changes.age(state.desk(), date.today()), UpdatePrices()))
    with st.container(gap="xsmall"):
        if record.mixes(lab):
            show.note(holdings.stand_ins(lab), holdings.left_out(lab))
            assumptions.caveats(lab, ahead=ahead)
        show.cautions(found)
