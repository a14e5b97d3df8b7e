"""Files that the user drops: histories, a broker's holdings and saved studies."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

import data
from data import Holdings, InputError
from data.holdings import Rates
from data.holdings.model import add_up
from data.notes import Notes, distinct
from data.transactions import has_transactions

from . import holdings, ledgers
from .bringing import without_placeholders
from .desk import Desk, Loaded, Upload, loaded_sample, with_what_is_held
from .issuing import before_renewal, valued_on
from .model import CURRENCIES, MOST_MODELS, Source, Statement, Study
from .prices import FRESH_DAYS, Prices, are_old, valued, with_histories, with_market, without_unheld
from .report import for_a_new_client
from .revaluing import revalued
from .samples import DEFAULT
from .sources import is_untouched, sample_study
from .updating import refreshed


def read_history(upload: Upload) -> Loaded:
    history = data.read_history(upload.content, name=upload.name, force=True, **upload.options)
    return Loaded(Source(upload.name), history, upload)


def with_files(desk: Desk, new: Sequence[Loaded]) -> Desk:
    """They join the user's own data. A file brought again takes the place of its earlier self."""
    # If nothing in it has changed, the results stay good, and Undo need not keep a second copy.
    new = [next((old for old in desk.loaded if old.upload and old.upload == part.upload), part) for part in new]
    labels, names = {part.source.label for part in new}, {name for part in new for name in part.history.returns}
    is_dated = new[0].is_dated
    kept = [
        part
        for part in desk.loaded
        if part.source.label not in labels and is_dated and desk.study.is_dated
        if not set(part.history.returns) <= names
    ]
    if is_untouched(desk.study):
        return desk.using([*(part for part in kept if not part.is_ours), *new])
    desk = desk.using([*(part for part in kept if not part.is_ours or names.isdisjoint(part.history.returns)), *new])
    return with_what_is_held(desk, desk.loaded)


def with_options(upload: Upload, **settled: Any) -> Upload:
    options = {**upload.options, **settled}
    if options.get("kind") == "prices":
        options.pop("percent", None)
    return replace(upload, options=options)


def read_again(desk: Desk, at: int, new: Loaded) -> Desk:
    return desk.using([*desk.loaded[:at], new, *desk.loaded[at + 1 :]])


def without_source(desk: Desk, at: int) -> Desk:
    return desk.using([*desk.loaded[:at], *desk.loaded[at + 1 :]] or [loaded_sample(DEFAULT)])


def read_holdings(uploads: Sequence[Upload], currency: str, rates: Rates | None = None) -> Holdings:
    """One household, in the files' own currency if the app has it."""
    found = data.household(
        [_dated(one.held or data.read_holdings(one.content, rates=rates, **one.options), one.day) for one in uploads],
        rates=rates,
    )
    return in_known_currency(found, currency, rates)


def _dated(found: Holdings, day: date | None) -> Holdings:
    return replace(found, positions=tuple(replace(one, day=one.day or day) for one in found.positions))


def in_known_currency(found: Holdings, currency: str, rates: Rates | None = None) -> Holdings:
    return found if found.currency in ("", *CURRENCIES) else data.household([found], currency=currency, rates=rates)


def beside_stated(desk: Desk, found: Holdings, prices: Prices) -> Holdings:
    """The study's own statement and `found`, as one household."""
    statement = desk.study.statement
    if statement is None or not statement.positions:
        raise InputError("The holdings that are here came with no accounts, so nothing can be added to them.")
    sizes = {(one.symbol, one.value, one.shares) for one in statement.positions}
    if all((one.symbol, one.value, one.shares) in sizes for one in found.positions):
        raise InputError("These holdings are here already, so they were not added again.")
    day = valued_on(desk.study) if are_old(desk, prices.today) else statement.valued
    return data.household([_dated(_as_read(statement), day), found], rates=prices.rates)


def _as_read(statement: Statement) -> Holdings:
    notes = [data.Notice(note) if note in statement.warnings else note for note in statement.notes]
    return add_up(statement.positions, notes, statement.currency)


def as_upload(study: Study) -> Upload:
    """The accounts of a saved study have no file, and must stay when another file is read again."""
    held = _as_read(study.statement) if study.statement and study.statement.positions else None
    if held is None:
        raise InputError("The holdings that are here came with no accounts, so nothing can be added to them.")
    return Upload("", b"", "holdings", held=held)


def told_apart(uploads: Sequence[Upload]) -> list[Upload]:
    """Brokers give every export one name."""
    names = distinct((one.name for one in uploads), Notes())
    return [replace(one, name=name) for one, name in zip(uploads, names, strict=True)]


def with_holdings(desk: Desk, prices: Prices, found: Holdings, uploads: Sequence[Upload]) -> Desk:
    """They become the first mix, and their histories come with them. The other mixes stay."""
    desk = desk.having(before_renewal(desk.study, prices.today, FRESH_DAYS))
    if are_old(desk, prices.today):
        with suppress(InputError):  # with no network the old prices serve, and the pages say how old they are
            desk = with_market(refreshed(desk, prices), prices)
    if found.unpriced:
        found = valued(found, prices, desk.study.currency)
    study = holdings.with_statement(without_placeholders(desk.study), found)
    if study.statement and not study.statement.valued and are_old(desk, prices.today):
        study = replace(study, statement=replace(study.statement, valued=prices.today))
    desk = replace(desk.having(study), statements=tuple(uploads))
    if not study.is_dated and not set(found.weights.index) <= set(holdings.series_names(study)):
        desk = desk.using([loaded_sample(DEFAULT)], keep_mixes=True)
    desk = without_unheld(with_histories(desk, prices, set(found.weights.index)))
    # Accounts of different days are brought to one, and a file that is read again to where it had been updated.
    is_uneven = found.day is None and any(one.day for one in found.positions)
    if desk.tickers and (is_uneven or any(one.day for one in uploads)):
        return desk.having(revalued(desk.study, desk.tickers.history, desk.tickers.history, only_dated=True))
    return desk


def with_uploads(desk: Desk, prices: Prices, uploads: Sequence[Upload], positions: Holdings | None = None) -> Desk:
    """Files of positions, of transactions, or of both. `positions` are the former, if they are read already."""
    stated, lists = ([one for one in uploads if one.kind == kind] for kind in ("holdings", "transactions"))
    positions = positions or (read_holdings(stated, desk.study.currency, prices.rates) if stated else None)
    if not lists:
        assert positions
        return with_holdings(desk, prices, positions, uploads)
    is_apart = positions is not None and any(one.is_apart for one in uploads)
    found, account = ledgers.valued(lists, None if is_apart else positions, prices, desk.study.currency)
    if positions and is_apart:
        found = data.household([positions, found], rates=prices.rates)
    return ledgers.with_account(with_holdings(ledgers.with_account(desk, None), prices, found, uploads), account)


def as_transactions(upload: Upload) -> list[Upload]:
    """A statement may have them beside its positions."""
    with suppress(InputError):
        if has_transactions(upload.content) and data.read_transactions(upload.content):
            return [replace(upload, kind="transactions", options={})]
    return []


def together(desk: Desk, new: Sequence[Upload], *, are_more: bool) -> list[Upload]:
    """The files that the holdings will rest on. Positions and transactions of one account complete each other."""
    kinds, account = {one.kind for one in new}, desk.study.account
    if not are_more:
        is_needed = "transactions" not in kinds or ("holdings" not in kinds and ledgers.read(new).incomplete)
        return [*(one for one in desk.statements if is_needed and one.kind not in kinds), *new]
    if account and "transactions" in kinds and not any(one.kind == "transactions" for one in desk.statements):
        raise InputError("A saved study cannot tell which of these it has. Drop all the exports together, as the same.")
    old = desk.statements or [as_upload(desk.study)]
    is_apart = kinds != {one.kind for one in old} and len({one.kind for one in old}) == 1
    return told_apart([*old, *(replace(one, is_apart=is_apart) for one in new)])


def as_corrected(before: Desk, after: Desk) -> Desk:
    """A file that is read another way is no new statement."""
    old, new = before.study.statement, after.study.statement
    return after.having(replace(after.study, statement=replace(new, number=old.number))) if old and new else after


def is_someones(study: Study) -> bool:
    """Whether it says whose it is, what they own or what they aim at, so that other holdings may not be theirs."""
    plan, report = study.projection, study.report
    has_plan = (
        study.saving.has_amounts or plan.cash_flow or plan.spending or plan.sums or plan.goal or plan.age is not None
    )
    is_sized = not is_untouched(study) and (study.value != Study.value or study.limit or study.costs.tax_rate)
    return bool(has_plan or is_sized or study.statement or study.issued or report.client.strip() or report.note.strip())


def has_work(study: Study) -> bool:
    """Whether it holds anything that the next client must not inherit."""
    fresh = for_another_client(study).study
    personal = study.projection, study.report, study.limit, study.assumptions.scenarios, study.costs.tax_rate
    is_as_new = personal == (fresh.projection, fresh.report, None, (), None)
    is_uploaded = not (study.source.sample or study.source.tickers)
    return is_uploaded or bool(study.issued) or not (is_as_new and is_untouched(study))


def for_another_client(study: Study) -> Desk:
    """The firm's details and models, and nothing else."""
    report = for_a_new_client(study.report)
    return Desk.of(replace(sample_study(DEFAULT), report=report, models=study.models))


def with_models_of(study: Study, firm: Study) -> Study:
    """The models at hand join a saved study's own."""
    names = {model.name for model in study.models}
    models = (*study.models, *(model for model in firm.models if model.name not in names))
    return replace(study, models=models[:MOST_MODELS])
