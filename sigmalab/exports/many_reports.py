"""The reports of many clients."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from data import InputError

from ..analysis import Lab, review
from ..study.clients import Client
from ..study.report import Issued
from ..text.report import file_name
from .report import build_report


@dataclass(frozen=True)
class Made:
    client: Client
    name: str  # of its file, unlike any other
    content: bytes = b""
    record: Issued | None = None
    problem: str = ""


def reports(clients: Iterable[Client], today: date) -> Iterator[Made]:
    taken: set[str] = set()
    for client in clients:
        study = client.desk.study
        named = replace(study, report=replace(study.report, client=client.name))
        kinds = (f"risk-report{f'-{number}' * (number > 1)}" for number in range(1, len(taken) + 2))
        name = next(name for kind in kinds if (name := file_name(named, kind, today, "pdf")).lower() not in taken)
        taken.add(name.lower())
        lab = Lab(study)
        try:
            yield Made(client, name, build_report(lab, today), review.of_report(lab, today))
        except InputError as reason:
            yield Made(client, name, problem=str(reason))


def zipped(made: Iterable[Made]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for one in made:
            if not one.problem:
                archive.writestr(one.name, one.content)
    return packed.getvalue()
