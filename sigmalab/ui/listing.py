"""The jobs that change the list of clients."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import streamlit as st

from data import Holdings, InputError
from data.errors import check_clients

from ..study import files, practice
from ..study.clients import Client, Damaged
from ..study.saved import save_study
from ..text import changes
from ..text import clients as say
from ..text.formats import count
from . import state


def open_client(key: str, page: str = "") -> None:
    state.set_clients(state.clients().opening(key))
    if page:
        st.session_state["go to"] = page


def new_client() -> None:
    state.set_clients(state.clients().joined([Client(files.for_another_client(state.study()))]))
    st.session_state["go to"] = "start"


def remove(key: str) -> None:
    if name := state.clients().names().get(key):
        state.set_clients(state.clients().without(key))
        state.tell(f"Removed {name}.")


def bring_back() -> None:
    if state.clients().removed:
        state.set_clients(state.clients().with_last_removed())
        state.tell(f"{state.clients().open.name} is back.")


def drop_damaged() -> None:
    state.set_clients(replace(state.clients(), damaged=()))


def _room_for(more: int) -> None:
    check_clients(sum(not one.is_blank for one in state.clients().members) + more)


def open_saved(dropped: Sequence[tuple[str, bytes]]) -> None:
    """Each study joins the list, unless the very same one is in it."""
    _room_for(len(dropped))
    found: list[Client | Damaged] = []
    for name, content in state.each(dropped, "Opening the studies"):
        try:
            saved = practice.from_saved(name, content)
            _room_for(len(found) + len(saved))
            found += state.each(saved, "Opening the clients")
        except InputError as error:
            state.tell(f"{name}: {error}", problem=True)
    match found:
        case [Damaged(label, reason)]:
            state.tell(f"{label}: {reason}", problem=True)
        case [Client()]:
            _join(found)
            state.tell(f"Opened the saved study {dropped[0][0]}. {changes.age(state.desk(), date.today())}")
        case [_, *_]:
            _join(found)


def open_listed(listed: Mapping[str, Holdings | InputError]) -> None:
    before = state.clients().names()
    _room_for(len(listed.keys() - before.values()))
    made = list(
        state.each(practice.from_holdings(listed, state.clients(), state.prices_for), "Reading them", len(listed))
    )
    renewed = [one for one in made if isinstance(one, Client) and one.key in before]
    state.set_clients(state.clients().having(*renewed))
    state.tell(say.renewed([one.name for one in renewed]))
    _join(one for one in made if one not in renewed)
    st.session_state["go to"] = "clients"


def _twin(client: Client, others: Iterable[Client]) -> Client | None:
    study = client.desk.study
    alike = (one for one in others if one.name == client.name and one.desk.study.value == study.value)
    return next((one for one in alike if save_study(one.desk.study) == save_study(study)), None)


def _join(arrived: Iterable[Client | Damaged]) -> None:
    found, firm = list(arrived), state.study()
    opened = [
        replace(one, desk=one.desk.having(files.with_models_of(one.desk.study, firm)))
        for one in found
        if isinstance(one, Client)
    ]
    members = state.clients().members
    twins = {one.key: twin for at, one in enumerate(opened) if (twin := _twin(one, (*members, *opened[:at])))}
    damaged = [one for one in found if isinstance(one, Damaged)]
    clients = state.clients().joined([one for one in opened if one.key not in twins], damaged)
    state.set_clients(clients.opening(twins[opened[0].key].key) if opened and opened[0].key in twins else clients)
    if len(found) > 1:
        known = f" {len(twins)} of them {'was' if len(twins) == 1 else 'were'} here already." * bool(twins)
        state.tell(f"Opened {count(len(opened), 'client')}.{known}")
        st.session_state["go to"] = "clients"


def update_all() -> None:
    members = state.clients().members
    outcomes = practice.all_updated(members, partial(state.prices_for, refresh=True))
    done = list(state.each(outcomes, "Valuing the clients", len(members)))
    failed = {client.name: reason for client, reason in done if reason}
    state.set_clients(state.clients().having(*(client for client, _ in done)))
    state.tell(say.all_updated(len(done) - len(failed), failed), problem=bool(failed))
