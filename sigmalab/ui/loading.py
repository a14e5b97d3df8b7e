"""The jobs that bring portfolios, files and prices into the study. One that fails leaves it as it was."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import streamlit as st

import data
from data import InputError
from data.errors import LimitError
from data.market.edition import SHIPPED
from data.wording import listed

from ..study import bringing, files, holdings, ledgers, practice, typed
from ..study.clients import Client
from ..study.desk import Desk, Loaded, Upload, loaded_sample
from ..study.mixes import funded, rescaled, without_mix
from ..study.model import Mix
from ..study.prices import with_histories, with_market, without_unheld
from ..study.samples import SAMPLES
from ..study.sources import is_untouched
from ..study.updating import updated
from ..text import account as say_account
from ..text import changes
from ..text import market as say_market
from ..text.caution import Place
from . import listing, state

_COMPARED = Place("Compare them", "mix", "changes")
_LIVED = Place("See its history", "backtest", "account")


@dataclass(frozen=True)
class Arrival:
    """New holdings, while the user says whose they are. They were typed, or else read from `uploads`."""

    label: str
    text: str = ""
    uploads: tuple[Upload, ...] = ()
    beside: tuple[Loaded, ...] = ()  # histories that were dropped with them


@contextmanager
def _reported(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        state.tell(f"{name}: {error}", problem=True)


def arrival() -> Arrival | None:
    return st.session_state.get("arrival")


def unread() -> Upload | None:
    """The last file that has a table, but that no reader understood."""
    return st.session_state.get("unread")


def dismiss(what: str) -> None:
    st.session_state.pop(what, None)


def load_sample(key: str | None) -> None:
    if key is None:
        return
    before = state.desk()
    state.set_desk(ledgers.with_account(before, None).using([loaded_sample(key)], keep_mixes=False).resting_on(SHIPPED))
    if not (is_untouched(before.study) and all(part.is_ours for part in before.loaded)):
        state.tell(changes.sample_opened(SAMPLES[key].title))


def type_portfolio(text: str, box: str) -> None:
    """A what-if goes to the proposal. `box` is Start's or the Mix page's, and is cleared if it works."""
    desk = state.desk()
    study, what = desk.study, typed.parse(text, bringing.typeable(desk.study))
    if box == "add" and len(what.amounts) == 1 and not what.total:
        what = replace(what, adds=True)
    name = bringing.mix_for(study, what, is_own=box == "portfolio")
    if name == study.first and not what.adds and files.is_someones(study):
        st.session_state["arrival"] = Arrival("What you typed", text=text)
    elif name != study.first and bringing.is_uneven(study, what):
        st.session_state["uneven"] = what
    else:
        dismiss("uneven")
        state.view().pop("subject", None)
        state.set_desk(bringing.with_typed(desk, state.prices(), what, name))
        is_elsewhere = box == "portfolio" and name != study.first
        state.tell(changes.typed(study, state.study(), what, name), offer=_COMPARED if is_elsewhere else None)
    st.session_state[f"control:{box}"] = ""


def uneven() -> typed.Typed | None:
    """A mix that was typed in money and does not total the value, while the user says what was meant."""
    return st.session_state.get("uneven")


def settle_uneven(keep_amounts: bool) -> None:
    if (what := uneven()) is None:
        return
    before = state.study()
    name, total = bringing.mix_for(before, what, is_own=False), what.total / before.value
    desk = bringing.with_typed(state.desk(), state.prices(), what, name)
    if keep_amounts:
        desk = desk.having(holdings.linked(funded(rescaled(desk.study, name, 1 / total), name, total)))
    state.set_desk(desk)
    state.tell(changes.typed(before, state.study(), what, name))
    dismiss("uneven")


def add_portfolio(mix: Mix, *, proposed: bool = False) -> None:
    state.set_desk(bringing.with_portfolio(state.desk(), state.prices(), mix, proposed=proposed))
    state.tell(changes.added(state.study()))


def remove_mix(name: str) -> None:
    desk = state.desk()
    state.set_desk(without_unheld(desk.having(holdings.linked(without_mix(desk.study, name)))))


def load_files(dropped: list[tuple[str, bytes]]) -> None:
    """Each may be a history, a broker's positions, a saved study or a saved list."""
    dismiss("unread")
    if saved := [file for file in dropped if practice.is_saved(*file)]:
        listing.open_saved(saved)
    uploads = []
    for name, content in (file for file in dropped if not practice.is_saved(*file)):
        with _reported(name):
            uploads.append(Upload(name, content, data.file_kind(content)))
    _load(uploads)


def _load(uploads: Sequence[Upload]) -> None:
    histories, statements = [], []
    for upload in uploads:
        try:
            if upload.kind == "history":
                histories.append(files.read_history(upload))
            elif upload.kind == "transactions":
                ledgers.read([upload])
                statements.append(upload)
            elif several := data.read_clients(upload.content, rates=state.market_rates, **upload.options):
                listing.open_listed(several)
            else:
                files.read_holdings([upload], state.study().currency, state.market_rates)
                statements += [upload, *files.as_transactions(upload)]
        except LimitError as error:
            state.tell(f"{upload.name}: {error}", problem=True)
        except InputError as error:
            state.tell(f"{upload.name}: {error}", problem=True)
            if upload.kind != "transactions":
                st.session_state["unread"] = upload
    if statements:
        new = Arrival(
            listed(dict.fromkeys(one.name for one in statements)), uploads=tuple(statements), beside=tuple(histories)
        )
        st.session_state["arrival"] = new
        if not files.has_work(state.study()):
            take_arrival("same")
    elif histories:
        labels, before = [part.source.label for part in histories], state.desk()
        with _reported(listed(labels)):
            state.set_desk(files.with_files(before, histories))
            state.tell(changes.data_brought(before, state.desk(), labels))
            if unheld := changes.unheld_series(before.study, state.study()):
                offer = Place(f"Show {unheld[0]}", "historical", "swings", show=unheld[0])
                state.tell(changes.not_held(labels, unheld), offer=offer)


def take_arrival(whose: str) -> None:
    """`whose` is "same" client, "new" client, or "more" accounts of the same household."""
    if (new := arrival()) is None:
        return
    with _reported(new.label):
        if whose == "new":
            desk = _arrived(files.for_another_client(state.study()), new, whose)
            state.set_clients(state.clients().joined([Client(desk)]))
        else:
            state.set_desk(_arrived(state.desk(), new, whose))
        state.view().pop("subject", None)
        state.tell(changes.assumed_currency(state.study()))
        if state.study().account and any(one.kind == "transactions" for one in new.uploads):
            state.tell(say_account.arrived(state.study()), offer=_LIVED)
    dismiss("arrival")


def _arrived(desk: Desk, new: Arrival, whose: str) -> Desk:
    if new.text:
        what = typed.parse(new.text, bringing.typeable(desk.study))
        return bringing.with_typed(desk, state.prices(), what, desk.study.first)
    uploads, positions = files.told_apart(new.uploads), None
    if whose != "again":
        uploads = files.together(desk, uploads, are_more=whose == "more")
    if whose == "more" and all(one.kind == "holdings" for one in uploads):
        found = files.read_holdings(new.uploads, desk.study.currency, state.market_rates)
        positions = files.beside_stated(desk, found, state.prices())
    desk = files.with_files(desk, new.beside) if new.beside else desk
    return files.with_uploads(desk, state.prices(), uploads, positions)


def read_again(upload: Upload) -> None:
    """A file with the user's corrections, in the place of its earlier self, whichever kind that was."""
    desk = state.desk()
    at = next((at for at, part in enumerate(desk.loaded) if part.upload and part.upload.is_same_file(upload)), None)
    others = [one for one in desk.statements if not one.is_same_file(upload)]
    with _reported(upload.name):
        if upload.kind == "history":
            if len(others) < len(desk.statements):  # it was read as holdings, which now go
                rest = Arrival(upload.name, uploads=tuple(others))
                desk = _arrived(desk, rest, "again") if others else desk.using(desk.loaded, keep_mixes=False)
            new = files.read_history(upload)
            desk = files.with_files(desk, [new]) if at is None else files.read_again(desk, at, new)
        elif upload.is_same_file(unread()):
            dismiss("unread")
            _load([upload])
            return
        else:
            desk = desk if at is None else files.without_source(desk, at)
            uploads = (
                [upload if one.is_same_file(upload) else one for one in desk.statements]
                if at is None
                else [*others, upload]
            )
            desk = files.as_corrected(desk, _arrived(desk, Arrival(upload.name, uploads=tuple(uploads)), "again"))
        state.set_desk(desk)
        dismiss("unread")


def settle_word(word: str, kind: str | None) -> None:
    """The user says what a word in the transactions means."""
    meanings = {**ledgers.meanings_in(state.desk().statements), word: kind}
    settle_transactions(meanings={said: meant for said, meant in meanings.items() if meant})


def settle_transactions(**options: object) -> None:
    desk = state.desk()
    uploads = [files.with_options(one, **options) if one.kind == "transactions" else one for one in desk.statements]
    state.set_desk(files.as_corrected(desk, _arrived(desk, Arrival("", uploads=tuple(uploads)), "again")))


def remove(at: int) -> None:
    state.set_desk(files.without_source(state.desk(), at))


def fetch_missing() -> None:
    desk = state.desk()
    wanted = [one.symbol for one in desk.study.holdings if one.guessed or not (one.series or one.left_out)]
    state.set_desk(ledgers.brought_up_to_date(with_histories(desk, state.prices(), wanted), state.prices()))


def stand_in(symbol: str, choice: str) -> None:
    state.set_desk(bringing.with_stand_in(state.desk(), state.prices(), symbol, choice))


def correct_ticker(symbol: str, ticker: str) -> None:
    if ticker.strip():
        state.set_desk(bringing.with_ticker(state.desk(), state.prices(), symbol, ticker))


def leave_out(*symbols: str) -> None:
    desk = state.desk()
    state.set_desk(with_histories(desk.having(holdings.leaving_out(desk.study, *symbols)), state.prices(), []))
    state.tell(changes.left_out(desk.study, state.study(), symbols))


def update_prices() -> None:
    before = state.desk()
    with _reported("The prices were not updated"):
        state.set_desk(updated(before, state.prices()))
        state.tell(changes.updated(before.study, state.desk()))


def fetch_market() -> None:
    dismiss("market failed")
    desk = with_market(state.desk(), state.prices())
    if not desk.study.market.is_fetched:
        raise InputError(say_market.NOT_FETCHED)
    state.set_desk(desk)
    state.tell(changes.market_end(desk.study))
