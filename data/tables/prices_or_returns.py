"""Decide from the verdicts on its columns whether a table holds prices or returns."""

import re

import numpy as np

from core.checks import Array

from ..history import Kind
from ..notes import Notes
from ..wording import listed
from .column_kind import Verdict, judge
from .magnitudes import known
from .series_values import Panel

_YIELD = re.compile(r"(?i)(?<!high[ -])(?<!dividend )\byields?\b|interest rate|^(DGS|GS|DTB|TB)\d|^FEDFUNDS|^SOFR")
_HIGHEST_YIELD = 20
_FAR_LARGER = 10  # times the largest returns
_NEAR_ONE = 0.2
_ENOUGH_ROWS = 20
_RESTLESS = 1.1  # σ of the steps over σ of the values; 1.41 for independent draws


def decide_kind(panel: Panel, frequency: int | None, kind: Kind | None, title: str, notes: Notes) -> tuple[Panel, Kind]:
    """The series that are of the file's kind, and that kind."""
    verdicts = [
        judge(series, known(values), frequency or 1, title)
        for series, values in zip(panel.series, panel.values.T, strict=True)
    ]
    settled = _settle(verdicts, has_signs=any(series.percent_signs for series in panel.series))
    kinds = list(dict.fromkeys(found for found in settled if found))
    if kind is None:
        kind = max(kinds, key=settled.count) if kinds else _guess(verdicts, notes)
    for column, (series, verdict) in enumerate(zip(panel.series, verdicts, strict=True)):
        if kind == "prices" and settled[column] != "returns":
            _check_prices(series.name, panel.values[:, column], verdict.size, notes)
        elif kinds == [kind] == ["returns"] and verdict.kind == "prices" and verdict.size > 1:
            doubt = f"{series.name} was read as returns like the rest, but may be prices."
            notes.warn(doubt, "doubtful columns")
    return (_keep_one_kind(panel, settled, kind, notes) if len(kinds) > 1 else panel), kind


def _settle(verdicts: list[Verdict], has_signs: bool) -> list[Kind | None]:
    """Each column's kind, or None where it stays in doubt."""
    returns = [verdict.size for verdict in verdicts if verdict.sure and verdict.kind == "returns"]

    def stands_out(verdict: Verdict) -> bool:
        """Beside plain returns, a doubtful column of far larger numbers is a price after all."""
        if not returns or verdict.kind != "prices":
            return False
        return has_signs or verdict.size > _FAR_LARGER * max(returns)

    return [verdict.kind if verdict.sure or stands_out(verdict) else None for verdict in verdicts]


def _guess(verdicts: list[Verdict], notes: Notes) -> Kind:
    like_prices = sum(verdict.kind == "prices" for verdict in verdicts)
    kind: Kind = "prices" if like_prices >= len(verdicts) / 2 else "returns"
    notes.guess(
        "kind",
        f"The numbers could be prices or returns. They were read as {kind}, which is a guess.",
    )
    return kind


def _check_prices(name: str, values: Array, size: float, notes: Notes) -> None:
    """Numbers that only pass for prices."""
    if size < _HIGHEST_YIELD and _YIELD.search(name):
        doubt = "an interest rate, whose changes are not an investor's returns"
    elif abs(size - 1) < _NEAR_ONE and _is_restless(known(values)):
        doubt = "1 + return. If so, subtract 1 from each value"
    else:
        return
    notes.warn(f"{name} was read as prices, but looks like {doubt}.", "doubtful columns")


def _is_restless(values: Array) -> bool:
    """A price would stay near its last value."""
    return len(values) > _ENOUGH_ROWS and bool(np.diff(values).std() > _RESTLESS * values.std())


def _keep_one_kind(panel: Panel, settled: list[Kind | None], kind: Kind, notes: Notes) -> Panel:
    differs = [found not in (kind, None) for found in settled]
    first = differs.index(True)
    # After a block of returns and a matching block of balances, what follows is worked out from them.
    rest_is_derived = kind == "returns" and first > 1 and differs[first : 2 * first] == [True] * first
    candidates = range(first if rest_is_derived else len(differs))
    kept = [column for column in candidates if not differs[column]]
    left_out = listed(one.name for column, one in enumerate(panel.series) if column not in kept)
    notes.warn(f"The table mixes prices and returns. It was read as {kind}, without {left_out}.")
    return panel.keep(kept)
