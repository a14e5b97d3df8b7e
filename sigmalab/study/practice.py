"""Work on many clients at once: saved studies and lists, a file that names several, and newer prices for all."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import PurePath

from data import Holdings, InputError, to_fetch

from . import files
from .clients import UNNAMED, Client, Damaged
from .desk import Desk
from .model import Study
from .parts import changed
from .prices import Prices
from .saved import looks_like_study, open_study
from .saved.lists import SavedList, looks_like_list
from .updating import updated

Source = Callable[[Iterable[str]], Prices]  # gives prices that have these tickers at hand
_LONGEST_NAME = 120
_SAVED_NAME = re.compile(r"-?study-\d{4}-\d\d-\d\d.*")  # as the Report page names a file


def is_saved(name: str, content: bytes) -> bool:
    return looks_like_list(content) or looks_like_study(name, content)


def from_saved(name: str, content: bytes) -> SavedList | list[Client | Damaged]:
    """A list that cannot be read raises an InputError, and a damaged study is a row."""
    if looks_like_list(content):
        return SavedList(content)
    label = _SAVED_NAME.sub("", PurePath(name).stem) or UNNAMED
    try:
        return [Client(Desk.of(open_study(content)), label)]
    except InputError as error:
        return [Damaged(name, str(error))]


def from_holdings(
    listed: Mapping[str, Holdings | InputError], firm: Study, source: Source
) -> Iterator[Client | Damaged]:
    prices = source(ticker for found in listed.values() if isinstance(found, Holdings) for ticker in to_fetch(found))
    blank = files.for_another_client(firm)
    for name, found in listed.items():
        try:
            if isinstance(found, InputError):
                raise found
            desk = files.with_holdings(blank, prices, files.in_known_currency(found, blank.study.currency), ())
            yield Client(desk.having(changed(desk.study, "report.client", name[:_LONGEST_NAME])))
        except InputError as error:
            yield Damaged(name or UNNAMED, str(error))


def can_update(client: Client) -> bool:
    return bool(client.desk.tickers or client.desk.study.market.is_fetched)


def all_updated(clients: Iterable[Client], source: Source) -> Iterator[tuple[Client, str]]:
    """Each client, and why it stays as it was if it does."""
    due = list(filter(can_update, clients))
    prices = source(name for one in due if one.desk.tickers for name in one.desk.tickers.history.returns)
    for client in due:
        try:
            yield client.changed(updated(client.desk, prices)), ""
        except InputError as error:
            yield client, str(error)
