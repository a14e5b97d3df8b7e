"""The settings that apply to every page with figures."""

from functools import partial

import streamlit as st

from data.wording import frequency_name

from ..analysis import Lab
from ..study.model import CURRENCIES, Study
from ..text import market, outlook, sources
from . import controls, fields, loading, show, state


def shown(study: Study) -> object:
    """All that the sidebar shows, to tell when it must be drawn again."""
    window = study.history, study.assets, study.start, study.end, study.frequency, study.market
    return window, study.source, study.value, study.currency, study.assumptions.risk_free, state.address()


def settings(lab: Lab) -> None:
    study = lab.study
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        fields.amount("Portfolio value", "value")
        controls.setting(st.selectbox, "Currency", "currency", options=list(CURRENCIES), width=84)
    controls.fold("Data and dates", "data", partial(_data, lab))
    show.note(sources.in_use(study), market.edition(study.market) if study.is_dated else "")
    button = partial(st.button, type="tertiary")
    with st.container(gap=None):
        if state.desk().tickers or study.market.is_fetched:
            help_text = "Keeps every mix and setting, and values the shares held at the newest prices."
            update = partial(state.later, loading.update_prices)
            button("Update prices", on_click=update, help=help_text, icon=":material/refresh:")
        if study.is_dated and not study.market.is_fetched:
            fetch = partial(state.later, loading.fetch_market)
            button("Fetch the market", on_click=fetch, help=market.FETCH_HELP, icon=":material/download:")
        if state.address():
            help_text = "Clears it from this tab and from the server's memory. Saved files are not touched."
            button("Forget this study", on_click=state.forget, help=help_text, icon=":material/delete:")


def _data(lab: Lab) -> None:
    study, frequencies = lab.study, lab.study.history.frequencies()
    fields.date_range("start", "end", fill=True)
    if study.start or study.end:
        st.button("Use all dates", on_click=state.change, kwargs={"start": None, "end": None}, type="tertiary")
    controls.setting(
        st.selectbox,
        "Frequency",
        "frequency",
        labels={periods: frequency_name(periods).capitalize() for periods in frequencies},
        disabled=len(frequencies) == 1,
        help="Returns are compounded into longer periods, and incomplete ones are left out."
        if len(frequencies) > 1
        else "This data cannot be compounded into longer periods.",
    )
    help_text = f"What cash earns, and what Sharpe is measured against. {outlook.rate(lab)}"
    placeholder = outlook.rate_placeholder(lab)
    fields.rate("Risk-free rate, % a year", "assumptions.risk_free", help=help_text, placeholder=placeholder)
    names = list(study.history.returns.columns)
    controls.bound(st.multiselect, "Assets", "assets", list(study.assets), _choose, options=names)
    show.note(sources.not_chosen(study))


def _choose(assets: list[str]) -> None:
    state.change(assets=assets)
