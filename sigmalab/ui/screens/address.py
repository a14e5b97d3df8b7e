"""The link that opens this study."""

from urllib.parse import urlsplit, urlunsplit

import streamlit as st

from data import InputError

from ...study import link
from ...study.model import Study
from ...text.holdings import unlinked_holdings
from .. import controls, frame, show


def panel(study: Study) -> None:
    with st.container(border=True):
        show.heading("Link")
        try:
            query = link.to_query(study)
        except InputError as reason:
            show.note(str(reason))
            return
        show.text("It carries the source, the dates, the named mixes and the open tab, but no client and no amount.")
        show.note(*unlinked_holdings(study))
        pages = {label: path.removeprefix("pages/").removesuffix(".py") for path, (label, _) in frame.PAGES.items()}
        page = pages[controls.choose("Opens on", "link page", list(pages), width=240)].replace("dashboard", "")
        if tab := controls.last_tab(page):
            query += f"&tab={tab}"
        st.code(address_of(page, query), None, wrap_lines=True)
        if page == "classroom":
            show.note("To send a lesson's own numbers, use Copy link on the lesson.")


def address_of(page: str, query: str) -> str:
    here = urlsplit(st.context.url or "/report")
    return urlunsplit(here._replace(path=f"{here.path.rpartition('/')[0]}/{page}", query=query))
