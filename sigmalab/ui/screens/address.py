"""The link that opens this study."""

from urllib.parse import urlencode, urlsplit, urlunsplit

import streamlit as st

from ...study import link
from ...study.model import Study
from ...text.link import left_out
from .. import controls, places, show, tabs


def panel(study: Study) -> None:
    query = link.to_query(study)
    show.text("It carries the data's source, the mixes and the assumptions, but no name and no amount.")
    show.warning(*left_out(study))
    titles = {page: title for page, (title, _) in places.PAGES.items()}
    page = controls.choose("Opens on", "link page", list(titles), format_func=titles.get)
    view = places.views() | ({"tab": tabs.last(page)} if tabs.last(page) else {})
    query = "&".join(filter(None, [query, urlencode(view)]))
    st.code(address_of("" if page == "start" else page, query), None, wrap_lines=True)
    if page == "classroom":
        show.note("To send a lesson's own numbers, use Copy link on the lesson.")


def address_of(page: str, query: str) -> str:
    here = urlsplit(st.context.url or "/report")
    return urlunsplit(here._replace(path=f"{here.path.rpartition('/')[0]}/{page}", query=query))
