"""The link that opens this study."""

from urllib.parse import urlencode

import streamlit as st

from ...study import link
from ...study.model import Study
from ...text.link import left_out
from .. import controls, copying, places, show, tabs


def panel(study: Study) -> None:
    query = link.to_query(study)
    show.text("It carries the data's source, the mixes and the assumptions, but no name and no amount.")
    show.warning(*left_out(study))
    titles = {page: title for page, (title, _) in places.PAGES.items() if page != "clients"}
    page = controls.choose("Opens on", "link page", list(titles), format_func=titles.get)
    view = places.views() | ({"tab": tabs.last(page)} if tabs.last(page) else {})
    query = "&".join(filter(None, [query, urlencode(view)]))
    with st.container(horizontal=True, vertical_alignment="center"):
        copying.button("Copy link", f"./{'' if page == 'start' else page}?{query}", "study")
    if page == "classroom":
        show.note("To send a lesson's own numbers, use Copy link on the lesson.")
