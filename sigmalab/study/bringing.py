"""Portfolios that the user names: typed, well known or their own models. And stand-ins that must be fetched."""

from dataclasses import replace

from data import InputError, match_symbol
from data.reference.classes import CLASSES
from data.wording import listed

from . import holdings
from .adjusting import as_held, with_less, with_more, with_set
from .desk import Desk, loaded_sample, with_what_is_held
from .ledgers import brought_up_to_date, with_account
from .leverage import parts_of
from .mixes import free_name, pinned, with_mix, without_mix
from .model import Holding, Mix, Study, with_costs
from .parts import Table
from .portfolios import WELL_KNOWN
from .prices import Prices, with_histories, without_unheld
from .samples import DEFAULT
from .sources import held_from_sample, is_placeholder, sample_tickers
from .typed import EXAMPLES, Typed


def typeable(study: Study) -> list[str]:
    """The names that the box takes as they are."""
    return [*study.history.returns.columns, *holdings.symbols(study)]


def with_typed(desk: Desk, prices: Prices, typed: Typed, name: str) -> Desk:
    """The mix of this name becomes what was typed, or is changed by it. A new name adds a mix."""
    study = desk.study
    currency = typed.currency(study.currency)
    if currency != study.currency and (typed.adds or name != study.first):
        raise InputError(f"That amount is in {currency}, and the portfolio is in {study.currency}. Convert it first.")
    if typed.adds:
        desk = _adjusted(desk, prices, typed, name)
        return desk if name == study.first else desk.having(replace(desk.study, advised=name))
    if name == study.first:
        desk = with_account(desk, None)
        study = with_costs(without_placeholders(replace(desk.study, statement=None)), bases={}, new_money=0.0)
        study = replace(study, value=typed.total, currency=currency) if typed.in_money else study
    advised = own_proposal(study) or (name if name != study.first else "")
    desk = _holding(desk.having(study), prices, name, typed.weights)
    desk = desk.having(replace(desk.study, advised=advised))
    # With no numbers, a word that Yahoo does not know was more likely an order than a holding.
    if not typed.total and (unknown := holdings.waiting(desk.study, name)):
        raise InputError(f"No holding is called {listed(unknown)}. {EXAMPLES}")
    return without_unheld(desk) if name == study.first else desk


def own_proposal(study: Study) -> str | None:
    """Not a sample's."""
    name = study.proposal
    return name if name and not is_placeholder(study, study.mix(name)) else None


def _adjusted(desk: Desk, prices: Prices, typed: Typed, name: str) -> Desk:
    study = desk.study
    before, whole = (
        study.weights(name if name == study.first else own_proposal(study) or study.first),
        study.value if typed.in_money else 1.0,
    )
    shares = {_spelled(study, symbol): size / whole for symbol, size in typed.amounts.items()}
    if typed.removes:
        into = as_held(before, _spelled(study, typed.into)) if typed.into else ""
        return _holding(desk, prices, name, with_less(study, before, shares, into))
    if typed.sets:
        return _holding(desk, prices, name, with_set(study, before, shares, typed.direction))
    added = {as_held(before, symbol): share for symbol, share in shares.items()}
    if not (typed.in_money and name == study.first):
        return _holding(desk, prices, name, with_more(before, added))
    # Money that is added to the portfolio is new money. In any other mix it is a share of the same value.
    total, grown = sum(before.values()) or 1.0, 1 + sum(added.values())
    desk = desk.having(replace(study, value=study.value + typed.total))
    after = {one: (before.get(one, 0.0) / total + added.get(one, 0.0)) / grown for one in (*before, *added)}
    return _holding(desk, prices, name, after)


def mix_for(study: Study, typed: Typed, *, is_own: bool) -> str:
    """Where a typed line goes. `is_own` says that a whole portfolio is the one held now."""
    is_new_money = typed.adds and typed.in_money and not (typed.removes or typed.sets or study.statement)
    if is_own and (is_new_money or not typed.adds):
        return study.first
    # What is held is a fact, so a what-if changes the proposal, unless that would belie a model's name.
    name, known = study.proposal, (*study.models, *(one.mix for one in WELL_KNOWN.values()))
    if name and (not own_proposal(study) or (typed.adds and study.mix(name) not in known)):
        return name
    return free_name(study)


def without_placeholders(study: Study) -> Study:
    """A sample's proposal says nothing about the user's own portfolio."""
    for mix in study.mixes[1:]:
        study = without_mix(study, mix.name) if is_placeholder(study, mix) else study
    return study


def with_portfolio(desk: Desk, prices: Prices, mix: Mix, *, proposed: bool = False) -> Desk:
    name = free_name(desk.study, mix.name)
    desk = _holding(desk.having(pinned(desk.study)), prices, name, mix.weights)
    return desk.having(replace(desk.study, advised=name)) if proposed else desk


def _spelled(study: Study, symbol: str) -> str:
    """BRK.B is the BRK/B that a mix already holds."""
    return match_symbol(symbol, holdings.symbols(study)) or symbol


def _holding(desk: Desk, prices: Prices, name: str, weights: Table) -> Desk:
    study = desk.study
    spelled = {_spelled(study, symbol): weight for symbol, weight in weights.items()}
    known = {*holdings.symbols(study), *holdings.series_names(study), *CLASSES}
    levered = {
        symbol: parts[1] for symbol in spelled if symbol not in study.history.returns and (parts := parts_of(symbol))
    }
    new = [Holding(symbol, ticker=symbol) for symbol in spelled if symbol not in known and symbol not in levered]
    outdated = sample_tickers(study.source, study.history)
    renewed = [
        replace(one, ticker=one.ticker or one.symbol)
        for one in map(study.holding, spelled)
        if one.series in outdated and not one.stand_in
    ]
    desk = desk.having(holdings.described(with_mix(study, name, spelled), [*new, *renewed]))
    if not study.is_dated and not set(spelled) <= set(holdings.series_names(study)):
        if name != study.first:
            raise InputError("This data has no dates, so nothing from outside it can be set beside it.")
        desk = desk.using([loaded_sample(DEFAULT)], keep_mixes=True)
    # Mixes are measured on the same dates, so the others cannot stay behind on the sample.
    beside = held_from_sample(desk.study) if renewed else []
    beside += [of for of in levered.values() if of not in study.history.returns or of in outdated]
    desk = with_histories(desk, prices, [one.symbol for one in (*new, *renewed)], also=beside)
    if levered:
        desk = with_what_is_held(desk := desk.using(desk.loaded, keep_mixes=True), desk.loaded)
        if lacking := [of for symbol, of in levered.items() if symbol not in desk.study.history.returns]:
            raise InputError(f"A multiple resets every day, and no daily prices could be had for {listed(lacking)}.")
    waiting = holdings.waiting(desk.study, name)
    if waiting and len(waiting) == sum(map(bool, spelled.values())):
        problems = {desk.study.holding(symbol).problem: symbol for symbol in reversed(waiting)}
        raise InputError(
            " ".join(f"{symbol}: {problem or 'it has no history.'}" for problem, symbol in problems.items())
        )
    return desk


def with_stand_in(desk: Desk, prices: Prices, symbol: str, choice: str) -> Desk:
    """`choice` is a series, a reference class, or a ticker to fetch."""
    names = [*holdings.series_names(desk.study), *CLASSES]
    series = match_symbol(choice, names)
    if series is None:
        part, fetched = prices.load([choice.strip().upper()], desk.study.currency)
        if part is None:
            raise InputError(" ".join(f"{asked}: {why.reason}" for asked, why in fetched.failures.items()))
        series = str(part.history.returns.columns[0])
        desk = with_histories(desk, prices, [], also=[series])
    elif series not in holdings.series_names(desk.study):
        raise InputError("This data has no dates, so a reference class cannot be set beside it.")
    return with_histories(desk.having(holdings.with_stand_in(desk.study, symbol, series)), prices, [])


def with_ticker(desk: Desk, prices: Prices, symbol: str, ticker: str) -> Desk:
    """The user corrects which listing a holding is."""
    before = desk.study.holding(symbol)
    asked = replace(before, ticker=ticker.strip().upper(), series=None, stand_in=False, guessed=False, left_out=False)
    desk = with_histories(desk.having(holdings.described(desk.study, [asked])), prices, [symbol])
    after = desk.study.holding(symbol)
    if after.problem:
        raise InputError(f"{asked.ticker}: {after.problem}")
    desk = desk.having(holdings.as_stated(desk.study)) if before.left_out else desk
    return brought_up_to_date(desk, prices)


def is_uneven(study: Study, typed: Typed) -> bool:
    """Whether a whole mix in the study's money totals more or less than is held, beyond rounding."""
    is_whole_money = typed.in_money and not typed.adds and typed.currency(study.currency) == study.currency
    return is_whole_money and abs(typed.total - study.value) >= 1
