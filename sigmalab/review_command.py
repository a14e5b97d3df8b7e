"""`sigmalab review`: the Clients page, for a terminal."""

import argparse
import sys
from datetime import date
from functools import partial
from pathlib import Path

from data import InputError

from .exports.table_csv import to_csv
from .study import practice
from .study.clients import Client, Clients, Damaged
from .study.prices import shared
from .text import clients as say


def run(options: argparse.Namespace) -> None:
    """Every client that can be read gets a row, and then it fails if any could not."""
    today, found = date.today(), [one for file in options.files for one in _opened(Path(file))]
    members, damaged = (
        [one for one in found if isinstance(one, Client)],
        [one for one in found if isinstance(one, Damaged)],
    )
    clients, faults = Clients(tuple(members), "", damaged=tuple(damaged)), {one.label: one.reason for one in damaged}
    if options.update:
        outcomes = list(practice.all_updated(members, partial(shared, today=today, refresh=True)))
        clients = clients.having(*(client for client, _ in outcomes))
        faults |= {client.name: f"The prices were not updated. {reason}" for client, reason in outcomes if reason}
    rows = say.rows(clients)
    faults |= {row.name: row.standing.problem for row in rows if row.standing.problem}
    if options.csv:
        print(to_csv(say.figures(rows, clients)).decode("utf-8-sig").replace("\r\n", "\n"), end="")
    else:
        parts = say.answer(rows, len(damaged)), say.table(rows, clients, today).to_string(), say.doubted(rows)
        print("\n\n".join(filter(None, [*parts, say.old_prices(rows, today)])))
    if options.output:
        faults |= _write_reports(clients, options.output, today)
    for name, reason in faults.items():
        print(f"{name}: {reason}", file=sys.stderr)
    if faults:
        raise InputError(f"{len(faults)} of {len(found)} could not be reviewed in full.")


def _opened(path: Path) -> list[Client | Damaged]:
    try:
        return list(practice.from_saved(path.name, path.read_bytes()))
    except OSError:
        return [Damaged(path.name, "The file could not be opened. Check its name and folder.")]
    except InputError as error:
        return [Damaged(path.name, str(error))]


def _write_reports(clients: Clients, folder: Path, today: date) -> dict[str, str]:
    from .exports.many_reports import reports

    faults = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for made in reports(clients.members, today):
            if made.problem:
                faults[made.client.name] = made.problem
            else:
                (folder / made.name).write_bytes(made.content)
    except OSError as error:
        raise InputError(f"{folder} could not be written: {error.strerror}.") from error
    return faults
