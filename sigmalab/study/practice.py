"""Work on many clients at once: saved studies and lists, a file that names several, and newer prices for all."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import PurePath

from data import Holdings, InputError, to_fetch

from . import files
from .clients import UNNAMED, Client, Clients, Damaged
from .desk import Desk
from .parts import changed
from .prices import Prices, are_old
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
    listed: Mapping[str, Holdings | InputError], clients: Clients, source: Source
) -> Iterator[Client | Damaged]:
    """One who is in the list already, under that very name, takes them as a new statement."""
    prices = source(ticker for found in listed.values() if isinstance(found, Holdings) for ticker in to_fetch(found))
    blank, named = files.for_another_client(clients.open.desk.study), Counter(one.name for one in clients.members)
    known = {one.name: one for one in clients.members if named[one.name] == 1 and one.desk.study.report.client}
    for name, found in listed.items():
        try:
            if isinstance(found, InputError):
                raise found
            client = known.get(" ".join(name[:_LONGEST_NAME].split()))
            desk = client.desk if client else blank.having(changed(blank.study, "report.client", name[:_LONGEST_NAME]))
            desk = files.with_holdings(desk, prices, files.in_known_currency(found, desk.study.currency), ())
            yield client.changed(desk) if client else Client(desk)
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
            desk = updated(client.desk, prices)
            is_stuck = are_old(desk, prices.today) and desk.study.extent == client.desk.study.extent
            yield client.changed(desk), "No newer prices could be had. Check the internet connection." * is_stuck
        except InputError as error:
            yield client, str(error)
