"""Decide what the numbers are: prices or returns, percent or fractions."""

import re
from dataclasses import dataclass

import numpy as np

from .columns import PRICE_ROLES
from .history import Kind
from .notes import Notes, listing
from .panel import Panel, Series
from .periods import Array
from .vocabulary import fold, role

# By frequency: the steady return, in percent, that nothing earns period after period,
# and the typical step, as a share of the level, that prices stay under.
_LIMITS = {252: (0.5, 0.1), 52: (1.5, 0.15), 12: (4.0, 0.2), 4: (10.0, 0.3), 1: (30.0, 0.35)}
_SAMPLE = 500
_RETURN_ROLES = ("return", "total return", "log return", "change")


@dataclass(frozen=True)
class _Verdict:
    kind: Kind
    sure: bool
    size: float


def decide_kind(panel: Panel, frequency: int | None, kind: Kind | None, title: str, notes: Notes) -> tuple[Panel, Kind]:
    """The kind of the file, and the series that are of that kind."""
    verdicts = [
        _judge(series, _known(panel.values[:, column]), frequency, title) for column, series in enumerate(panel.series)
    ]
    returns = [verdict.size for verdict in verdicts if verdict.sure and verdict.kind == "returns"]
    has_signs = any(series.percent_signs for series in panel.series)
    # Beside plain returns, a doubtful column of far larger numbers is a price after all.
    settled = [
        v.kind if v.sure or (returns and v.kind == "prices" and (has_signs or v.size > 10 * max(returns))) else None
        for v in verdicts
    ]
    kinds = list(dict.fromkeys(found for found in settled if found))
    if kind is None and kinds:
        kind = kinds[0]
    elif kind is None:
        kind = "prices" if np.mean([verdict.kind == "prices" for verdict in verdicts]) >= 0.5 else "returns"
        notes.guess("kind", f"The numbers could be prices or returns. They were read as {kind}, which is a guess.")
    if len(kinds) > 1:
        return _keep_one_kind(panel, settled, kind, notes), kind
    if returns and kind == "returns":
        for series, verdict in zip(panel.series, verdicts, strict=True):
            if verdict.kind == "prices" and verdict.size > 1:
                notes.warn(f"{series.name} was read as returns like the rest, but may be prices.", "doubtful columns")
    return panel, kind


def _known(values: Array) -> Array:
    known: Array = values[~np.isnan(values)]
    return known


def _typical(values: Array) -> float:
    """The median size of the values that are not zero, from an even sample of them."""
    sizes = np.abs(values[:: len(values) // _SAMPLE + 1])
    sizes = np.sort(sizes[sizes > 0])
    return float(sizes[(len(sizes) - 1) // 2]) if len(sizes) else 0.0


def _judge(series: Series, values: Array, frequency: int | None, title: str) -> _Verdict:
    column, size = series.column, _typical(values)
    losses = float(np.mean(values < 0))
    if series.percent_signs or column.role in ("log return", "cumulative"):
        return _Verdict("returns", True, size)
    if series.money_signs or (column.role in PRICE_ROLES and losses < 0.35 and not column.percent):
        return _Verdict("prices", True, size)
    ceiling, largest_step = next(limits for least, limits in _LIMITS.items() if (frequency or 1) >= least)
    positive = values[values > 0]
    step = _typical(np.diff(positive)) / size if len(positive) > 1 else np.inf
    is_level = size > ceiling and step < largest_step
    if losses:
        mistyped_prices = is_level and (losses <= 0.05 or (losses < 0.35 and size > 30))
        return _Verdict("prices" if mistyped_prices else "returns", True, size)
    words = re.findall(r"[^\W_]+", fold(f"{column.heading} {title}"))
    says_returns = column.percent or any(role(word) in _RETURN_ROLES for word in words)
    if is_level:
        return _Verdict("prices", size > 30 or len(values) > 30 or not says_returns, size)
    if says_returns and size < 100:
        return _Verdict("returns", column.percent or column.role in _RETURN_ROLES or step > 0.15, size)
    if any(role(word) in PRICE_ROLES for word in words):
        return _Verdict("prices", False, size)
    like_interest = size < 0.02 and (frequency or 1) < 252
    return _Verdict("prices" if size > 50 or (step < 0.15 and not like_interest) else "returns", False, size)


def _keep_one_kind(panel: Panel, settled: list[Kind | None], kind: Kind, notes: Notes) -> Panel:
    other = [found not in (kind, None) for found in settled]
    first = other.index(True)
    # After a block of returns and a matching block of balances, what follows is worked out from them.
    derived = kind == "returns" and first > 1 and other[first : 2 * first] == [True] * first
    kept = [column for column, differs in enumerate(other) if not differs and not (derived and column > first)]
    left_out = listing(series.name for column, series in enumerate(panel.series) if column not in kept)
    notes.warn(f"The table mixes prices and returns. It was read as {kind}, without {left_out}.")
    return panel.keep(kept)


def decide_percent(panel: Panel, frequency: int | None, percent: bool | None, notes: Notes) -> Array:
    """Which series of returns are in percent. A % sign in the cells always means so."""
    signed = np.array([series.percent_signs for series in panel.series])
    headed = np.array([series.column.percent for series in panel.series])
    if percent is not None or signed.all():
        return signed | bool(percent)
    columns = [_known(panel.values[:, column]) for column in np.flatnonzero(~signed)]
    sizes = np.array([_typical(values) for values in columns])
    # Read as fractions: roughly the annual σ of the liveliest series, and the yearly gain of the best.
    swing = 1.5 * sizes.max() * np.sqrt(frequency or 1)
    gain = max(size * (values.min() >= 0) for size, values in zip(sizes, columns, strict=True)) * (frequency or 1)
    impossible = sum(int((values < -1).sum()) for values in columns)
    percent = bool(
        swing > 1.5 or gain > 1 or (impossible and swing > 0.6) or impossible > sum(map(len, columns)) / 50 + 1
    )
    if headed.any() and swing > 0.25:
        percent, sure = True, True
    else:
        sure = bool(impossible or swing > 8) if percent else swing < 0.6 and not headed.any()
    example = _example(columns)
    sentence = f"Returns were read as {'percent' if percent else 'fractions'}, so {example:g} is {example * (1 if percent else 100):g}%."
    if not sure:
        notes.guess("percent", f"{sentence} That is a guess.")
    elif percent:
        notes.say(sentence)
    for column, values, size in zip(np.flatnonzero(~signed), columns, sizes, strict=True):
        if percent and size < sizes.max() / 40 and np.mean(values < 0) > 0.2:
            name = panel.series[column].name
            notes.warn(f"{name} is far smaller than the rest: it may be in fractions, not percent.", "doubtful columns")
    return signed | percent


def _example(columns: list[Array]) -> float:
    return next((float(value) for values in columns for value in values[:50] if value), 0.0)
