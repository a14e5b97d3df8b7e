"""The holdings of a study's mixes: which series stands for each, and which are left out."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date

import pandas as pd

from data import CASH, Holdings, InputError, stand_in_caution, suggest_stand_in
from data.holdings import common_fund
from data.reference.classes import CLASSES, SHIPPED_CLASSES
from data.symbols import plain_symbol

from .mixes import as_table, by_series, with_mix, with_new_money
from .model import CURRENCIES, VALUE, Holding, Statement, Study, with_costs

_ROUNDING = 1e-3
_IN_DOLLARS = re.compile(r"(?i)\b(?:US|USD|U\.S|United States|dollar|treas)|\$")


def series_names(study: Study) -> list[str]:
    """All that a holding can point to."""
    classes = CLASSES if study.is_dated else ()
    return list(dict.fromkeys([*study.history.returns.columns, *classes, CASH]))


def symbols(study: Study) -> list[str]:
    """Every holding of the user's mixes and of the statement."""
    stated = study.statement.weights if study.statement else {}
    return list(dict.fromkeys([*(symbol for mix in study.mixes for symbol in mix.weights), *stated]))


def described(study: Study, holdings: Iterable[Holding]) -> Study:
    """With these holdings in place of those of the same symbols."""
    known = {holding.symbol: holding for holding in (*study.holdings, *holdings)}
    return replace(study, holdings=tuple(known.values()))


def linked(study: Study, arrived: Collection[str] = ()) -> Study:
    """Each holding pointed at its own series, or else at its stand-in if that is still there.

    A stand-in that the user chose gives way only to a series that has just `arrived`.
    """
    names, details = series_names(study), study.history.details
    exact, spelled = set(names), {plain_symbol(name): name for name in reversed(names)}
    known = {holding.symbol: holding for holding in study.holdings}

    def own_series(holding: Holding) -> str | None:
        for word in filter(None, (holding.ticker, holding.symbol)):
            found = word if word in exact else spelled.get(plain_symbol(word))
            # SAN in Madrid is not the SAN that was fetched from New York.
            is_namesake = found in details and holding.ticker not in ("", word)
            if found and not is_namesake:
                return found
        return None

    def link(holding: Holding) -> Holding:
        own = own_series(holding)
        stands = holding.stand_in and holding.series in exact
        is_decided = holding.left_out or (stands and not holding.guessed)
        if own and (own in arrived or not is_decided):
            return replace(holding, series=own, stand_in=False, guessed=False, left_out=False, problem="")
        return holding if stands else replace(holding, series=None, stand_in=False, guessed=False)

    holdings = (link(known.get(symbol) or Holding(symbol)) for symbol in symbols(study))
    return replace(study, holdings=tuple(one for one in holdings if one != Holding(one.symbol, one.symbol)))


def _own_class(holding: Holding) -> str | None:
    """The class that this very fund gives in the fetched market."""
    return next((name for name, one in CLASSES.items() if list(one.funds) == [holding.ticker or holding.symbol]), None)


def _guess(holding: Holding, currency: str) -> str | None:
    """Bonds at home must not borrow the dollar's rise in a crisis."""
    found = _own_class(holding) or suggest_stand_in(holding.ticker or holding.symbol, holding.name, holding.kind)
    is_at_home = currency != "USD" and not common_fund(holding.symbol) and not _IN_DOLLARS.search(holding.name)
    return "Hedged bonds" if found == "US Treasuries" and is_at_home else found


def with_guesses(study: Study, among: Collection[str], fallback: Collection[str] = ()) -> Study:
    """Holdings that wait get the reference class that their description suggests, as a guess.

    Those of `fallback` get one whatever it says: the class that most of the others suggest.
    """
    unlinked = [one for one in study.holdings if one.series is None and not one.left_out and one.symbol in among]
    guesses = {one.symbol: _guess(one, study.currency) for one in unlinked}
    suggested = [guess for guess in guesses.values() if guess not in (None, CASH)]
    usual = max(dict.fromkeys(suggested), key=suggested.count, default=SHIPPED_CLASSES[0])
    guesses |= {symbol: usual for symbol, guess in guesses.items() if guess is None and symbol in fallback}
    guessed = [replace(one, series=guesses[one.symbol], stand_in=True, guessed=True) for one in unlinked]
    return described(study, (one for one in guessed if one.series))


def with_statement(study: Study, found: Holdings) -> Study:
    """The file's holdings become the first mix. What was decided for a symbol before still holds."""
    currency = found.currency if found.currency in CURRENCIES else study.currency
    notes, warnings = tuple(map(str, found.notes)), tuple(map(str, found.warnings))
    # Values with no currency take any label, unless shares tie them to the prices of this one.
    stated = currency if found.currency or len(found.shares) else ""
    number = 1 + max([study.statement.number if study.statement else 0, *(one.statement for one in study.issued)])
    day = found.day if found.day and found.day <= date.today() else None
    statement = Statement(as_table(found.weights), found.value, notes, found.positions, warnings, stated, day, number)
    known = {holding.symbol: holding for holding in study.holdings}
    holdings = [
        replace(known.get(one.symbol) or Holding(one.symbol, ticker=one.ticker), name=one.name, kind=one.kind)
        for one in found.positions
        if one.symbol != CASH
    ]
    study = with_costs(study, new_money=0.0)  # a new statement shows what was paid in
    return as_stated(described(replace(study, statement=statement, currency=currency), holdings))


def as_stated(study: Study) -> Study:
    """The statement becomes the first mix. Money that is left out leaves the portfolio value too."""
    assert study.statement
    stated, worth, out = study.statement.weights, study.statement.value, left_out(study)
    weights = {symbol: weight for symbol, weight in stated.items() if symbol not in out}
    kept = sum(weights.values()) / sum(stated.values())
    if kept <= 0:
        raise InputError("That would leave nothing of the portfolio. Pick a stand-in instead.")
    study = with_mix(study, study.first, {symbol: weight / kept for symbol, weight in weights.items()})
    value = round(worth * kept, 2) if worth else study.value - study.costs.new_money
    bare = with_costs(replace(study, value=max(value, VALUE[0])), new_money=0.0)
    return with_new_money(bare, study.costs.new_money) if study.costs.new_money else bare


def is_edited(study: Study) -> bool:
    """Whether the first mix or the value is no longer what the statement says."""
    if study.statement is None:
        return False
    stated = as_stated(study)
    now, then = (pd.Series(dict(one.weights(study.first)), dtype=float) * one.value for one in (study, stated))
    return bool(now.sub(then, fill_value=0.0).abs().sum() > _ROUNDING * stated.value)


def with_held_chosen(study: Study) -> Study:
    """Every loaded series that a mix holds is among the chosen assets."""
    chosen = {*study.assets, *(series for name in study.own_names for series in by_series(study, name))}
    return replace(study, assets=tuple(name for name in study.history.returns.columns if name in chosen))


def with_stand_in(study: Study, symbol: str, series: str) -> Study:
    before = study.holding(symbol)
    study = described(study, [replace(before, series=series, stand_in=True, guessed=False, left_out=False)])
    return as_stated(study) if before.left_out and study.statement else study


def leaving_out(study: Study, *absent: str) -> Study:
    """The rest of each mix takes their place. Their money leaves the portfolio value."""
    mixes, value = [], study.value
    for mix in study.mixes:
        rest = {symbol: weight for symbol, weight in mix.weights.items() if symbol not in absent}
        kept = sum(rest.values()) / (sum(mix.weights.values()) or 1.0)
        if len(rest) == len(mix.weights):
            kept = 1.0
        elif kept <= 0:
            raise InputError(f"That would leave nothing of the {mix.name} mix. Pick a stand-in instead.")
        if mix.name == study.first:
            value = max(round(value * kept, 2), VALUE[0])
        mixes.append(replace(mix, weights={symbol: weight / kept for symbol, weight in rest.items()}))
    gone = (
        replace(study.holding(symbol), series=None, stand_in=False, guessed=False, left_out=True) for symbol in absent
    )
    return linked(replace(described(study, gone), mixes=tuple(mixes), value=value))


def written_off(study: Study, series: str) -> Study:
    """Without the holdings of a series that is worth nothing, and without their money."""
    return leaving_out(study, *(symbol for symbol in symbols(study) if study.holding(symbol).series == series))


def with_guesses_confirmed(study: Study) -> Study:
    return described(study, (replace(holding, guessed=False) for holding in study.holdings))


def with_warnings_read(study: Study) -> Study:
    """The statement's warnings stay among its notes."""
    return replace(study, statement=study.statement and replace(study.statement, warnings=()))


def waiting(study: Study, mix: str) -> dict[str, float]:
    """The mix's holdings that have no series yet, largest first."""
    unlinked = {holding.symbol for holding in study.holdings if holding.series is None}
    weights = {symbol: weight for symbol, weight in study.weights(mix).items() if symbol in unlinked and weight}
    return dict(sorted(weights.items(), key=lambda item: -item[1]))


def sizes(study: Study) -> dict[str, float]:
    """Each holding's largest weight in a mix or the statement, largest first."""
    tables = [*(mix.weights for mix in study.mixes), study.statement.weights if study.statement else {}]
    largest = {symbol: max((table.get(symbol, 0.0) for table in tables), key=abs) for symbol in symbols(study)}
    return dict(sorted(largest.items(), key=lambda item: -abs(item[1])))


def left_out(study: Study) -> dict[str, float]:
    """Each one's share of the money in the statement."""
    stated = study.statement.weights if study.statement else {}
    return {one.symbol: stated[one.symbol] for one in study.holdings if one.left_out and one.symbol in stated}


def with_shelters(study: Study, accounts: Collection[str]) -> Study:
    """The user says which accounts pay no tax on gains."""
    assert study.statement
    positions = [
        replace(one, tax="sheltered" if one.account in accounts else "taxable") for one in study.statement.positions
    ]
    return replace(study, statement=replace(study.statement, positions=tuple(positions)))


def too_calm(holding: Holding) -> str:
    """Why its stand-in, if that is a broad class, makes it look safer than it is; else empty."""
    described = holding.ticker or holding.symbol, holding.name, holding.kind
    is_broad = holding.stand_in and (
        holding.series in (*CLASSES, suggest_stand_in(*described)) or holding.kind == "option"
    )
    return stand_in_caution(*described) if is_broad and holding.series != _own_class(holding) else ""
