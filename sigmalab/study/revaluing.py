"""What a statement's holdings are worth at newer prices. Shares change only by a listed split."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from data import Detail, History, Position
from data.market.outcomes import identifier_kind
from data.wording import listed

from .mixes import with_mix
from .model import VALUE, Study
from .parts import Table

# By what factor shares times the price may differ from the old value grown by its returns. Dividends make it a little.
_DOUBTFUL, _ANOTHER_UNIT = 1.35, 5.0


def revalued(study: Study, old: History, new: History, *, only_dated: bool = False) -> Study:
    """`only_dated` leaves the positions that have no day of their own as they are."""
    statement = study.statement
    if statement is None or not statement.value:
        return study
    own = {one.symbol: one.series for one in study.holdings if one.series and not one.stand_in}
    series = {symbol: own.get(symbol, symbol) for symbol in statement.weights}
    series = {symbol: name for symbol, name in series.items() if name in old.returns and name in new.returns}
    since = {symbol: statement.valued or old.returns[name].last_valid_index() for symbol, name in series.items()}
    growth = {symbol: _growth(new.returns[name], since[symbol]) for symbol, name in series.items()}
    positions, doubts, last = list(statement.positions), [], new.returns.index[-1].date()
    for at, one in enumerate(positions):
        if one.symbol in series and one.value and (one.day or not only_dated):
            name, day = series[one.symbol], one.day or since[one.symbol]
            grown = one.value * _growth(new.returns[name], day)
            one, is_doubtful = _now(one, grown, new.details.get(name, Detail()), day)
            doubts += [one.symbol] * is_doubtful
        positions[at] = replace(one, day=None) if one.day and one.day <= last else one
    is_past = statement.valued is None or statement.valued <= last
    warning = [
        f"The shares of {listed(doubts)} do not fit their earlier value at Yahoo's prices. The file may be older than "
        "it seems, or a split or the listing may be wrong. Check them against a new statement."
    ] * bool(doubts)
    statement = replace(
        statement,
        valued=None if is_past else statement.valued,
        notes=tuple(dict.fromkeys([*statement.notes, *warning])),
        warnings=tuple(dict.fromkeys([*statement.warnings, *warning])),
    )
    return with_positions(replace(study, statement=statement), positions, growth)


def with_positions(study: Study, positions: Sequence[Position], growth: Table) -> Study:
    """The first mix and the value follow the statement's positions. `growth` serves for a holding with no value."""
    statement = study.statement
    assert statement and statement.value
    then, now = _values(statement.positions), _values(positions)
    growth = {**growth, **(now / then.where(then != 0)).dropna().to_dict()}
    stated, stated_factor = _grown(statement.weights, growth)
    held, factor = _grown(study.weights(study.first), growth)
    value = max(round(study.value * factor, 2), VALUE[0])
    statement = replace(
        statement,
        repriced=statement.repriced + value - study.value,
        weights=stated,
        value=max(statement.value * stated_factor, VALUE[0]),
        positions=tuple(positions),
    )
    return replace(with_mix(study, study.first, held), statement=statement, value=value)


def _grown(weights: Table, growth: Table) -> tuple[dict[str, float], float]:
    """The weights as they have drifted, and what the whole has grown by."""
    amounts = {symbol: weight * growth.get(symbol, 1.0) for symbol, weight in weights.items()}
    factor = sum(amounts.values()) / (sum(weights.values()) or 1.0)
    return {symbol: amount / (factor or 1.0) for symbol, amount in amounts.items()}, factor


def _values(positions: Sequence[Position]) -> pd.Series:
    return pd.Series([one.value for one in positions], [one.symbol for one in positions], float).groupby(level=0).sum()


def _now(position: Position, grown: float, detail: Detail, since: date) -> tuple[Position, bool]:
    """And whether its shares are in doubt. Those of another unit or another listing go by their returns."""
    price, shares = detail.last_price, position.shares
    if not (price and shares and grown):
        return replace(position, value=grown), False

    def mismatch(count: float) -> float:
        return math.exp(abs(math.log(abs(count * price / grown))))

    split = shares * detail.split_since(since)
    # A file's date can be misread, so a split that its own price shows to be past is not made again.
    shares = shares if mismatch(shares) < _DOUBTFUL < mismatch(split) else split
    fits = mismatch(shares) <= (_DOUBTFUL if identifier_kind(position.ticker) else _ANOTHER_UNIT)
    return replace(position, shares=shares, value=shares * price if fits else grown), mismatch(shares) > _DOUBTFUL


def _growth(returns: pd.Series, since: date) -> float:
    return float((1 + returns[returns.index > pd.Timestamp(since)]).prod())
