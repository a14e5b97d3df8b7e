"""One visitor's studies, of which one is open. That is the only truth: controls show it and write to it."""

import time
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

import data
from data import InputError
from data.market.currencies import RateSource
from data.market.fetching_market import cached_market

from ..analysis import Lab
from ..study import link
from ..study.clients import Clients
from ..study.desk import Desk
from ..study.holdings import linked
from ..study.model import Study, with_costs
from ..study.parts import changed, value_at
from ..study.prices import Prices, shared
from ..study.samples import DEFAULT
from ..study.sources import sample_study
from ..text.caution import Place
from ..text.changes import NOT_RESTORED
from ..text.names import Names
from ..text.names import of as holding_names
from ..text.undoing import described
from . import forgetting, memory
from .shelf import COOKIE, SHELF, Ticket

Item = TypeVar("Item")
TICKET = "study"  # its key in an address
_PROGRESS_SECONDS = 0.3
# Others can hold callbacks, or pasted data.
_KEPT_VIEWS = ("tab", "real", "log", "units", "subject", "crisis", "lessons")
# These say nothing of one study, so they stay when another is opened.
_GENERAL_VIEWS = ("tab", "real", "log", "units", "lessons", "uploads", "logos", "editor", "across")


def study() -> Study:
    if "study" not in st.session_state:
        _put(_first_clients())
    current: Study = st.session_state["study"]
    return current


def desk() -> Desk:
    return clients().open.desk


def clients() -> Clients:
    current = study()
    kept: Clients = st.session_state.get("clients") or Clients.of(Desk.of(current))
    if kept.open.desk.study is not current:
        kept = kept.having(replace(kept.open, desk=kept.open.desk.having(current)))
    st.session_state["clients"] = kept
    return kept


def _put(new: Clients) -> None:
    st.session_state["clients"], st.session_state["study"] = new, new.open.desk.study


def set_clients(new: Clients) -> None:
    if new.open_key != clients().open_key:
        _clear_view()
    st.session_state["is kept"] = True
    _put(new)


def _clear_view() -> None:
    """Pasted text, half-typed boxes and open questions were the last study's."""
    for key in [key for key in view() if not key.startswith(_GENERAL_VIEWS)]:
        del view()[key]
    for key in ("arrival", "unread", "uneven", "lab"):
        st.session_state.pop(key, None)
    for box in ("portfolio", "add"):
        st.session_state[f"control:{box}"] = ""


def noun() -> str:
    """What a study is called. Someone with one portfolio and no firm never meets the other word."""
    return "client" if clients().is_list or study().report.firm else "portfolio"


def _first_clients() -> Clients:
    """The tab's studies from before a reload, or else the link's, or else the sample."""
    if st.query_params.pop(forgetting.DONE, None):
        tell("All is forgotten, with the uploads.")
    if TICKET in st.query_params:
        if kept := SHELF.take(st.query_params[TICKET], st.context.cookies):
            st.session_state["ticket"], st.session_state["is kept"] = kept.ticket.for_a_copy(), True
            view().update(kept.view)
            kept.left()  # Streamlit keeps a session for minutes after its tab has gone
            return kept.clients
        tell(NOT_RESTORED, problem=True)
        del st.query_params[TICKET]
    if query := {key: st.query_params.get_all(key) for key in st.query_params if key in link.KEYS}:
        try:
            return Clients.of(link.from_query(query, prices()))
        except InputError as error:
            tell(f"This link could not be opened, so the usual sample is shown. {error}", problem=True)
    return Clients.of(Desk.of(sample_study(DEFAULT)))


def _ticket() -> Ticket:
    if "ticket" not in st.session_state:
        st.session_state["ticket"] = Ticket.new(st.context.cookies)
    ticket: Ticket = st.session_state["ticket"]
    return ticket


def cookie_script() -> str:
    return f'<script>document.cookie = "{COOKIE}={_ticket().secret}; path=/; SameSite=Strict"</script>'


def address() -> dict[str, str]:
    """What every address of this tab must carry, once there is something to lose."""
    return {TICKET: _ticket().public} if st.session_state.get("is kept") else {}


def keep() -> None:
    """Puts the studies where a reload will find them."""
    memory.in_use(_ticket().family, lab())
    if address():
        choices = {key: value for key, value in view().items() if key.startswith(_KEPT_VIEWS)}
        SHELF.keep(_ticket(), clients(), choices, partial(_let_go, weakref.ref(lab())))
        if st.query_params.get(TICKET) != _ticket().public:
            st.query_params.update(address())


def _let_go(results: Callable[[], Lab | None]) -> None:
    if kept := results():
        kept.let_go()


def forget() -> None:
    SHELF.forget(_ticket())
    st.session_state.clear()
    st.query_params.clear()
    forgetting.clear_caches()
    st.session_state["is forgotten"] = True


def prices() -> Prices:
    return Prices(_fetch, date.today(), market_rates, _fetch_market)


def prices_for(tickers: Iterable[str], *, refresh: bool = False) -> Prices:
    """For many studies at once."""
    with _progress("prices") as report:
        return replace(shared(tickers, date.today(), refresh=refresh, progress=report), rates=market_rates)


def each(items: Iterable[Item], what: str, total: int = 0) -> Iterator[Item]:
    """With a bar of progress, once the work proves slow."""
    slot, shown_at = st.empty(), time.monotonic()
    total = len(items) if isinstance(items, Sized) else total
    for done, item in enumerate(items):
        if time.monotonic() - shown_at > _PROGRESS_SECONDS:
            slot.progress(min(done / total, 1.0), f"{what}: {done} of {total}")
            shown_at = time.monotonic()
        yield item
    slot.empty()


def market_rates(base: str, quote: str) -> pd.Series:
    """Empty if Yahoo has none: the readers turn to the ECB by themselves, and then name it."""
    rate = data.fetch_rates([base], quote).get(base)
    if rate is None or rate.source is RateSource.ECB:
        return pd.Series(dtype=float)
    return pd.Series([rate.value], [pd.Timestamp(rate.date)])


@contextmanager
def _progress(what: str) -> Iterator[Callable[[int, int], object]]:
    bar = st.progress(0.0, f"Fetching {what}")
    try:
        yield lambda done, total: bar.progress(done / total, f"Fetching {what}: {done} of {total}")
    finally:
        bar.empty()


def _fetch(tickers: list[str], *, currency: str, refresh: bool = False) -> data.Fetched:
    with _progress("prices") as report:
        return data.fetch_tickers(tickers, currency=currency, refresh=refresh, progress=report)


def _fetch_market(*, currency: str, refresh: bool = False) -> data.Market:
    """After one failure it waits to be asked for, or every typed ticker would wait for it again."""
    if st.session_state.get("market failed") == date.today() and not refresh:
        return cached_market()
    with _progress("the market") as report:
        market = data.fetch_market(currency=currency, refresh=refresh, progress=report)
    st.session_state["market failed"] = None if market.fetched == date.today() else date.today()
    return market


def fetch_profiles(symbols: Mapping[str, str]) -> None:
    """Those of these series, by their symbols at Yahoo. One that failed is not asked for again until prices change."""
    asked = view().setdefault("profiles asked", {})
    wanted = {name: symbol for name, symbol in symbols.items() if asked.get(symbol) != id(study().history)}
    if not wanted:
        return
    with _progress("what the funds hold") as report:
        fetched = data.fetch_profiles(wanted.values(), progress=report)
    asked.update({symbol: id(study().history) for symbol in wanted.values() if symbol not in fetched})
    profiles = {name: fetched[symbol] for name, symbol in wanted.items() if symbol in fetched}
    note(with_costs(study(), profiles={**study().costs.profiles, **profiles}))


def set_desk(new: Desk) -> None:
    set_clients(clients().changing(new))


def note(new: Study) -> None:
    """For what comes by itself, and so is no step to undo."""
    _put(clients().having(replace(clients().open, desk=desk().having(new))))
    keep()


def go_back() -> None:
    if past := clients().open.past:  # a second click can come before the button has gone
        set_clients(clients().undoing())
        tell(f"Undid {described(past[-1])}.")


def go_forth() -> None:
    if future := clients().open.future:
        set_clients(clients().redoing())
        tell(f"Redid {described(future[-1])}.")


def later(job: Callable[..., object], /, *arguments: Any, **options: Any) -> None:
    """For a control whose work may fetch prices: the job runs at the top of the page, where progress can show."""
    st.session_state["job"] = partial(job, *arguments, **options)


def has_job() -> bool:
    return "job" in st.session_state


def run_job() -> None:
    if (job := st.session_state.get("job")) is None:
        return
    # A click in mid-fetch stops this run by something other than an Exception, and the job then waits for the next.
    try:
        job()
    except InputError as error:
        tell(str(error), problem=True)
    except Exception:
        del st.session_state["job"]
        raise
    if st.session_state.get("job") is job:
        del st.session_state["job"]


def apply(change: Callable[..., Study], /, *arguments: Any, **options: Any) -> None:
    """Replaces the study by `change(study, ...)`. A change that is refused leaves it as it was."""
    try:
        new = change(study(), *arguments, **options)
        set_desk(desk().having(new if new.mixes == study().mixes else linked(new)))
    except InputError as error:
        tell(f"That change was not made: {error}", problem=True)


def change(part: str = "", /, **fields: Any) -> None:
    """Sets fields of the study, or of a part such as "projection" or "assumptions.what_if"."""
    apply(_changed, part, fields)


def _changed(study: Study, part: str, fields: dict[str, Any]) -> Any:
    new = replace(value_at(study, part), **fields)
    return changed(study, part, new) if part else new


def lab() -> Lab:
    kept: Lab | None = st.session_state.get("lab")
    if kept is None or kept.study is not study():
        kept = st.session_state["lab"] = Lab(study(), kept)
    return kept


def names() -> Names:
    return holding_names(lab()) if "study" in st.session_state else {}


def view() -> dict[str, Any]:
    """Choices that change what is looked at, not the figures. They outlive a page switch, but are not saved."""
    choices: dict[str, Any] = st.session_state.setdefault("view", {})
    return choices


def tell(text: str, *, problem: bool = False, offer: Place | None = None) -> None:
    """Leaves a message for the top of the next screen."""
    if text:
        st.session_state.setdefault("messages", []).append((text, problem, offer))


def take_messages() -> list[tuple[str, bool, Place | None]]:
    messages: list[tuple[str, bool, Place | None]] = st.session_state.pop("messages", [])
    return messages
