"""Decide what the numbers are: prices or returns, percent or fractions."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ..cells.vocabulary import fold, role
from ..history import Kind
from ..notes import Notes
from ..periods import Array
from ..wording import listed
from .headings import PRICE_ROLES
from .series_values import Panel, Series

# By frequency: the steady return, in percent, that nothing earns period after period,
# and the typical step, as a share of the level, that prices stay under.
_LIMITS = {252: (0.5, 0.1), 52: (1.5, 0.15), 12: (4.0, 0.2), 4: (10.0, 0.3), 1: (30.0, 0.35)}
_SAMPLE = 250
_YIELD = re.compile(r"(?i)(?<!high[ -])(?<!dividend )\byields?\b|interest rate|^(DGS|GS|DTB|TB)\d|^FEDFUNDS|^SOFR")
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
        kind = max(kinds, key=settled.count)
    elif kind is None:
        kind = "prices" if np.mean([verdict.kind == "prices" for verdict in verdicts]) >= 0.5 else "returns"
        notes.guess("kind", f"The numbers could be prices or returns. They were read as {kind}, which is a guess.")
    for column, (series, verdict) in enumerate(zip(panel.series, verdicts, strict=True)):
        if kind == "prices" and settled[column] != "returns":
            _check_prices(series.name, panel.values[:, column], verdict.size, notes)
    if len(kinds) > 1:
        return _keep_one_kind(panel, settled, kind, notes), kind
    if returns and kind == "returns":
        for series, verdict in zip(panel.series, verdicts, strict=True):
            if verdict.kind == "prices" and verdict.size > 1:
                notes.warn(f"{series.name} was read as returns like the rest, but may be prices.", "doubtful columns")
    return panel, kind


def _check_prices(name: str, values: Array, size: float, notes: Notes) -> None:
    """Numbers that only pass for prices."""
    if size < 20 and _YIELD.search(name):
        doubt = "an interest rate, whose changes are not an investor's returns"
    elif abs(size - 1) < 0.2 and len(values := _known(values)) > 20 and np.diff(values).std() > 1.1 * values.std():
        doubt = "1 + return. If so, subtract 1 from each value"  # a price would stay near its last value
    else:
        return
    notes.warn(f"{name} was read as prices, but looks like {doubt}.", "doubtful columns")


def find_close(panel: Panel, name: str, notes: Notes) -> Panel:
    """Open, high, low and close under headings in an unknown language, or none, are told by their order of size."""
    if not 4 <= len(panel.series) <= 12 or panel.days is None:
        return panel
    bars = panel.values[~np.isnan(panel.values[:, :4]).any(axis=1), :4]
    if len(bars) < 8 or bars.min() <= 0 or np.median(bars.max(axis=1) / bars.min(axis=1)) > 1.2:
        return panel
    high, low = (np.flatnonzero((bars == edge(axis=1)[:, None]).all(axis=0)) for edge in (bars.max, bars.min))
    if len(high) != 1 or len(low) != 1:
        return panel
    first, second = (column for column in range(4) if column not in (high[0], low[0]))
    # Each open lies near the previous close, and the two keep changing places.
    forward, backward = (np.abs(bars[1:, a] - bars[:-1, b]).mean() for a, b in ((first, second), (second, first)))
    if (
        min(forward, backward) > 0.7 * max(forward, backward)
        or not 0.15 < np.mean(bars[:, first] > bars[:, second]) < 0.85
    ):
        return panel
    close = panel.keep([second if forward < backward else first])
    (series,) = close.series
    notes.warn(
        f"The columns look like one asset's open, high, low and close, so only {series.name} was read, as the close."
    )
    return replace(close, series=[replace(series, name=name or series.name)])


def _known(values: Array) -> Array:
    unknown = np.isnan(values)
    return values[~unknown] if unknown.any() else values


def _typical(values: Array) -> float:
    """The median size of the values that are not zero, from an even sample of them."""
    sizes = np.abs(values[:: len(values) // _SAMPLE + 1])
    sizes = np.sort(sizes[sizes > 0])
    return float(sizes[(len(sizes) - 1) // 2]) if len(sizes) else 0.0


def _judge(series: Series, values: Array, frequency: int | None, title: str) -> _Verdict:
    column, size = series.column, _typical(values)
    losses = np.count_nonzero(values < 0) / len(values)
    if series.percent_signs or column.role in ("log return", "cumulative"):
        return _Verdict("returns", True, size)
    # Returns worked out from a Close column often keep its heading.
    is_headed_price = column.role in PRICE_ROLES and not column.percent and losses < (0.35 if size > 3 else 0.05)
    if series.money_signs or is_headed_price:
        return _Verdict("prices", True, size)
    ceiling, largest_step = next(limits for least, limits in _LIMITS.items() if (frequency or 1) >= least)
    recent = values[-_SAMPLE:]
    steps = np.sort(np.abs(np.diff(np.log(recent[recent > 0]))))
    step = (steps[len(steps) // 2] + steps[(len(steps) - 1) // 2]) / 2 if len(steps) else np.inf
    is_level = size > ceiling and step < largest_step * (2 if size > 50 else 1)
    if losses:
        mistyped_prices = is_level and (losses <= 0.05 or (losses < 0.35 and size > 30))
        return _Verdict("prices" if mistyped_prices else "returns", True, size)
    if is_level and (size > 30 or len(values) > 30):
        return _Verdict("prices", True, size)
    words = re.findall(r"[^\W_]+", fold(f"{column.heading} {title}"))
    says_returns = column.percent or any(role(word) in _RETURN_ROLES for word in words)
    if is_level:
        return _Verdict("prices", not says_returns, size)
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
    left_out = listed(series.name for column, series in enumerate(panel.series) if column not in kept)
    notes.warn(f"The table mixes prices and returns. It was read as {kind}, without {left_out}.")
    return panel.keep(kept)


def decide_percent(panel: Panel, frequency: int | None, percent: bool | None, notes: Notes) -> Array:
    """Which series of returns are in percent. A % sign in the cells always means so."""
    signed = np.array([series.percent_signs for series in panel.series])
    headed = np.array([series.column.percent for series in panel.series])
    if percent is not None or signed.all():
        return np.where(signed, True, bool(percent))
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
        sure = (
            bool(impossible or swing > 8)
            if percent
            else swing < (0.4 if (frequency or 1) > 12 else 0.6) and not headed.any()
        )
        if not percent and _may_be_calm_percent(columns, frequency or 1, swing, gain):
            sure = False
    example = _example(columns)
    unit, shown = ("percent", example) if percent else ("fractions", example * 100)
    sentence = f"Returns were read as {unit}, so {example:g} is {shown:g}%."
    if not sure:
        notes.guess("percent", f"{sentence} That is a guess.")
    else:
        notes.say(sentence)
    for column, values, size in zip(np.flatnonzero(~signed), columns, sizes, strict=True):
        if percent and size < sizes.max() / 40 and np.mean(values < 0) > 0.2:
            name = panel.series[column].name
            notes.warn(f"{name} is far smaller than the rest: it may be in fractions, not percent.", "doubtful columns")
    return np.where(signed, True, percent)


def _may_be_calm_percent(columns: list[Array], frequency: int, swing: float, gain: float) -> bool:
    """Cash in percent is as large as shares in fractions. But shares sometimes lose, and need more decimals."""
    is_coarse = frequency > 12 and swing > 0.15 and all((values == values.round(3)).all() for values in columns)
    return is_coarse or (frequency > 1 and gain > 0.15 and max(map(len, columns)) > 12)


def _example(columns: list[Array]) -> float:
    return next((float(value) for values in columns for value in values[:50] if value), 0.0)
