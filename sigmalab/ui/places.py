"""The app's addresses: a page, a tab, and perhaps a part to open. Every released one still leads to its subject."""

from typing import Any

import streamlit as st

from ..text.caution import Place
from . import state

PAGES = {
    "clients": ("Clients", "group"),
    "start": ("Start", "home"),
    "historical": ("Historical σ", "monitoring"),
    "mix": ("Portfolio mix", "pie_chart"),
    "backtest": ("Backtest", "history"),
    "scenarios": ("Scenarios", "alt_route"),
    "rolling": ("Rolling σ", "timeline"),
    "classroom": ("Classroom", "school"),
    "report": ("Report", "description"),
}
# Tabs once had numbers, counted from 1. Each is now a page, a tab and a part.
_NUMBERED = {
    "historical": [
        ("historical", "swings", ""),
        ("historical", "working", ""),
        ("historical", "swings", "tails"),
        ("backtest", "growth", "lines"),
        ("historical", "working", "weighted"),
    ],
    "mix": [
        ("mix", "risk", ""),
        ("mix", "limit", ""),
        ("mix", "trades", ""),
        ("mix", "weights", ""),
        ("mix", "risk", "correlations"),
        ("backtest", "growth", ""),
    ],
    "scenarios": [
        ("scenarios", "plan", ""),
        ("scenarios", "crises", ""),
        ("scenarios", "shocks", ""),
        ("scenarios", "plan", "start-years"),
    ],
    "rolling": [
        ("rolling", "history", ""),
        ("rolling", "history", "models"),
        ("rolling", "history", ""),
        ("rolling", "together", ""),
        ("rolling", "forecast", ""),
        ("rolling", "forecast", "value-at-risk"),
    ],
}
# Choices of view that change a figure, by their keys in an address.
_VIEWS = {"show": "subject", "real": "real", "crisis": "crisis", "of": "mix"}


def script(page: str) -> str:
    return "dashboard.py" if page == "start" else f"pages/{page}.py"


def link(place: Place, **options: Any) -> None:
    words = {"tab": place.tab, "open": place.part, "show": place.show}
    query = state.address() | {key: word for key, word in words.items() if word}
    st.page_link(script(place.page), label=place.label, query_params=query, **options)


def views() -> dict[str, str]:
    """For a link to this study."""
    chosen = {key: state.view().get(name) for key, name in _VIEWS.items()}
    return {key: "yes" if value is True else str(value) for key, value in chosen.items() if value}


def arrive(page: str) -> None:
    """Takes in what the address asks for, once."""
    query, numbered = st.query_params, {str(at): one for at, one in enumerate(_NUMBERED.get(page, ()), 1)}
    if query.get("tab") in numbered:
        moved_to, query["tab"], query["open"] = numbered[query["tab"]]
        if moved_to != page:
            st.switch_page(script(moved_to), query_params={key: query.get_all(key) for key in query})
    if "open" in query:
        st.session_state["asked for"] = query.pop("open")
    for key, name in _VIEWS.items():
        if key in query:
            word = query.pop(key)
            state.view()[name] = word == "yes" if key == "real" else word


def is_asked_for(part: str) -> bool:
    """True once, if the address led here."""
    return st.session_state.get("asked for") == part and bool(st.session_state.pop("asked for"))
