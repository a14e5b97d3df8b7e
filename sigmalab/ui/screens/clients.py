"""The list of clients: its table, its chart, and what is done for all of them."""

from dataclasses import replace
from datetime import date
from functools import partial

import streamlit as st

import data
from core.stress.crises import CRISES
from data.wording import listed

from ...analysis import standing, what_ifs
from ...study.assumptions import Scenario
from ...study.clients import Client
from ...study.issuing import with_issued
from ...study.model import with_costs
from ...study.prices import funds_without_profiles
from ...study.saved.lists import save_list
from ...text import clients as say
from ...text.clients import Row
from ...text.formats import points, share
from .. import controls, downloads, fields, listing, show, state, tables

_SHOCK = "A shock of your own"
_STOCKS = next(iter(what_ifs.MARKETS))


def _members() -> list[Client]:
    return [one for one in state.clients().members if not one.is_blank]


def _saved() -> downloads.File:
    return downloads.File(f"clients-{date.today()}.zip", save_list(_members()), "application/zip")


def _with_profiles(members: list[Client]) -> list[Client]:
    wanted = [funds_without_profiles(one.desk.study) for one in members]
    fetched = data.fetch_profiles({symbol for funds in wanted for symbol in funds.values()}) if any(wanted) else {}

    def completed(client: Client, funds: dict[str, str]) -> Client:
        study, new = client.desk.study, {name: fetched[symbol] for name, symbol in funds.items() if symbol in fetched}
        return replace(client, desk=client.desk.having(with_costs(study, profiles={**study.costs.profiles, **new})))

    return list(map(completed, members, wanted))


def _reports() -> downloads.File:
    from ...exports.many_reports import reports, zipped

    made = list(reports(state.each(_with_profiles(members := _members()), "Making the reports"), date.today()))
    recorded = []
    for before, one in zip(members, made, strict=True):
        recorded.append(
            replace(one.client, desk=one.client.desk.having(with_issued(one.client.desk.study, one.record)))
        )
        recorded[-1].results.update(before.results if before.desk.study.issued else {})  # a first record is a target
    state.set_clients(state.clients().having(*recorded))
    state.keep()
    if failed := [one.client.name for one in made if one.problem]:
        show.warning(f"There is no report for {listed(failed)}, for want of figures.")
    return downloads.File(f"reports-{date.today()}.zip", zipped(made), "application/zip")


def actions() -> None:
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        help_text = "Fetches each ticker once, and values every client's shares at the newest prices."
        update = partial(state.later, listing.update_all)
        st.button("Update all", on_click=update, type="primary", icon=":material/refresh:", help=help_text)
        with st.container(width="content"):
            downloads.button("Save the list", "list", _saved, help="One file. Drop it on Start to open them all again.")
        with st.container(width="content"):
            downloads.button("Download all the PDFs", "reports", _reports)
        ask = partial(st.selectbox, index=None, placeholder="Run a crisis or a shock", label_visibility="collapsed")
        events = [*(crisis.name for crisis in CRISES), _SHOCK]
        controls.viewed(ask, "Run across all", "across", None, options=events, width=260)


def _scenario() -> tuple[str, Scenario]:
    view = state.view()
    stocks, rates = view.get("across stocks", what_ifs.EXAMPLE_MOVE), view.get("across rates", 0.0)
    with st.container(horizontal=True):
        for label, key, value, limits in (
            ("Stocks move, %", "across stocks", stocks, (-1.0, 1.0)),
            ("Interest rates move, points", "across rates", rates, (-0.1, 0.1)),
        ):
            fields.typed(label, key, "percent", value, partial(view.__setitem__, key), limits, width=200)
    parts = [f"stocks {share(stocks)}"] * bool(stocks or not rates) + [f"rates {points(rates, 1, signed=True)}"] * bool(
        rates
    )
    return ", ".join(parts).capitalize(), Scenario(shocks={_STOCKS: stocks} if stocks else {}, rates=rates)


def _across(rows: list[Row]) -> dict[str, list[float]]:
    if not (chosen := state.view().get("across")):
        return {}
    title, event = _scenario() if chosen == _SHOCK else (chosen, chosen)
    change_of = partial(standing.change_in, event, by_series={})
    changes = [change_of(row.client) for row in state.each(rows, "Running it")]
    show.text(say.hardest_hit(rows, changes, title))
    return {title: changes}


def table(rows: list[Row]) -> None:
    with st.container(gap="xsmall"):
        more = _across(rows)
    with st.container(key="list", gap="xsmall"):
        cells, keys = say.table(rows, state.clients(), date.today(), more), {row.name: row.client.key for row in rows}
        tables.printed(cells, "Client", say.MEANINGS, words=[say.CALL], keys=keys)
        show.note("Click a name to open that client.", say.doubted(rows))
        tables.on_choice(lambda key: state.later(listing.open_client, key, "start"))


def chart(rows: list[Row]) -> None:
    with st.container(gap="xsmall"):
        if drawn := say.chart(rows):
            show.heading("Risk against the limit")
            show.chart(drawn)
        show.note(say.chart_key(rows))


def removing() -> None:
    clients = state.clients()
    with st.container(horizontal=True, gap="xsmall"):
        ask = partial(st.selectbox, index=None, placeholder="Remove a client", label_visibility="collapsed", width=260)
        controls.bound(
            ask, "Remove a client", "remove", None, partial(state.later, listing.remove), labels=clients.names()
        )
        if clients.removed:
            label = show.literal(f"Undo: bring back {clients.removed[-1].name}")
            st.button(label, on_click=state.later, args=[listing.bring_back], icon=":material/undo:")
        if clients.damaged:
            st.button("Remove the damaged rows", on_click=listing.drop_damaged)
