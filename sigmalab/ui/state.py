"""One visitor's study in progress. It is the only truth: controls show it and write to it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

import data
from data import InputError
from data.market.currencies import RateSource
from data.market.fetching_market import cached_market

from ..analysis import Lab
from ..study import link, undo
from ..study.desk import Desk
from ..study.holdings import linked
from ..study.model import Study, with_costs
from ..study.parts import changed, value_at
from ..study.prices import Prices
from ..study.samples import DEFAULT
from ..study.sources import sample_study
from ..text.caution import Place
from ..text.changes import NOT_RESTORED
from ..text.names import Names
from ..text.names import of as holding_names
from .shelf import COOKIE, SHELF, Ticket

TICKET = "study"  # its key in an address
_KEPT_VIEWS = (
    "tab",
    "real",
    "log",
    "units",
    "subject",
    "crisis",
    "lessons",
)  # others can hold callbacks, or pasted data


def study() -> Study:
    if "study" not in st.session_state:
        _put(_first_desk())
    current: Study = st.session_state["study"]
    return current


def desk() -> Desk:
    current, kept = study(), st.session_state.get("desk")
    return kept.having(current) if isinstance(kept, Desk) else Desk.of(current)


def _put(new: Desk) -> None:
    st.session_state["desk"] = new
    st.session_state["study"] = new.study


def _first_desk() -> Desk:
    """The tab's study from before a reload, or else the link's, or else the sample."""
    if TICKET in st.query_params:
        if kept := SHELF.take(st.query_params[TICKET], st.context.cookies):
            st.session_state["ticket"], st.session_state["is kept"] = kept.ticket.for_a_copy(), True
            view().update(kept.view)
            return kept.desk
        tell(NOT_RESTORED, problem=True)
        del st.query_params[TICKET]
    if query := {key: st.query_params.get_all(key) for key in st.query_params if key in link.KEYS}:
        try:
            return link.from_query(query, prices())
        except InputError as error:
            tell(f"This link could not be opened, so the usual sample is shown. {error}", problem=True)
    return Desk.of(sample_study(DEFAULT))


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
    """Puts the study where a reload will find it."""
    if address():
        SHELF.keep(_ticket(), desk(), {key: value for key, value in view().items() if key.startswith(_KEPT_VIEWS)})
        if st.query_params.get(TICKET) != _ticket().public:
            st.query_params.update(address())


def forget() -> None:
    SHELF.forget(_ticket())
    st.session_state.clear()
    st.query_params.clear()
    tell("The study is forgotten, with its uploads.")


def prices() -> Prices:
    return Prices(_fetch, date.today(), market_rates, _fetch_market)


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
    _put(desk().having(with_costs(study(), profiles={**study().costs.profiles, **profiles})))
    keep()


def set_desk(new: Desk, *, is_swap: bool = False) -> None:
    """`is_swap` says that it is another client's study."""
    st.session_state["steps"] = undo.with_step(st.session_state.get("steps", ()), desk(), new.study, is_swap=is_swap)
    st.session_state["is kept"] = True
    _put(new)


def can_undo() -> bool:
    return bool(st.session_state.get("steps"))


def go_back() -> None:
    if can_undo():  # a second click can come before the button has gone
        *earlier, last = st.session_state["steps"]
        st.session_state["steps"] = tuple(earlier)
        _put(undo.undone(last, study()))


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
