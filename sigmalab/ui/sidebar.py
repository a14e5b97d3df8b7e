"""The settings that apply to every page with figures."""

from functools import partial

import streamlit as st

from data.wording import frequency_name

from ..analysis import Lab
from ..study.model import CURRENCIES, Study
from ..text import market, outlook, sources
from . import controls, fields, listing, loading, show, state


def shown(study: Study) -> object:
    """All that the sidebar shows, to tell when it must be drawn again."""
    window = study.history, study.assets, study.start, study.end, study.frequency, study.market
    clients = state.clients()
    return (
        clients.open_key,
        clients.names(),
        clients.is_list,
        state.noun(),
        window,
        study.source,
        study.value,
        study.currency,
        study.assumptions.risk_free,
        state.address(),
    )


def settings(lab: Lab) -> None:
    study, clients = lab.study, state.clients()
    if len(clients.members) > 1:
        choose = partial(state.later, listing.open_client)
        controls.bound(st.selectbox, "Client", "client", clients.open_key, choose, labels=clients.names())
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
            help_text = "This one stays, in a list. Only the firm's details and models pass on."
            new = partial(state.later, listing.new_client)
            button(f"New {state.noun()}", on_click=new, help=help_text, icon=":material/add:")
            _forgetting(len(clients.members))


def _forgetting(count: int) -> None:
    what = "this study" if count == 1 else f"all {count} clients"
    with st.popover(f"Forget {what}", type="tertiary", icon=":material/delete:"):
        show.text(f"This clears {what} from this tab and from the server's memory, and cannot be undone.")
        show.note("Saved files are not touched.")
        st.button("Yes, forget", on_click=state.forget, type="primary")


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
