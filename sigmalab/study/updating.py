"""Newer prices for a study, and what its holdings are then worth."""

from dataclasses import replace

import data
from data import InputError
from data.errors import MAX_TICKERS
from data.holdings.exchange import Rate, outside_rate
from data.market.outcomes import failure_sentences
from data.wording import listed

from .desk import Desk, Loaded, in_own_currency
from .issuing import before_renewal, valued_on
from .ledgers import brought_up_to_date
from .model import Study, with_assumptions, with_costs
from .prices import FRESH_DAYS, Prices, fetched_on, with_histories, with_market
from .revaluing import revalued
from .sources import held_from_sample, ticker_source


def updated(desk: Desk, prices: Prices) -> Desk:
    """The newest prices, in the study's currency. The first mix and the value follow the shares held."""
    desk = desk.having(before_renewal(desk.study, prices.today, FRESH_DAYS))
    uploads = (replace(one, day=one.day or valued_on(desk.study)) for one in desk.statements)
    desk = replace(desk, statements=tuple(uploads))
    new, statement = in_own_currency(refreshed(desk, prices)), desk.study.statement
    if desk.tickers or desk.study.market.is_fetched:
        new = with_market(new, prices, refresh=True)
    study, rate = new.study, None
    stated = (statement.currency if statement and statement.value else "") or study.currency
    if desk.tickers and new.tickers:
        # Valued in the file's own currency first, so that one rate then converts shares, cash and costs.
        at_home = new.tickers
        if stated != study.currency:
            at_home = refreshed(new.having(replace(study, currency=stated)), prices, again=False).tickers or at_home
            rate = _rate_between(at_home, new.tickers)
        study = revalued(study, desk.tickers.history, at_home.history)
    if stated != study.currency:
        study = _converted(study, rate or outside_rate(stated, study.currency, None, prices.rates))
    new = new.having(with_costs(study, profiles={}))  # they come again when they are next needed
    new = brought_up_to_date(new, prices)
    if outdated := held_from_sample(study):
        new = with_histories(new, prices, [], also=outdated)
        if not new.tickers and stated == study.currency:
            raise InputError(f"No newer prices could be had for {listed(outdated)}. Check the internet connection.")
    return new


def refreshed(desk: Desk, prices: Prices, *, again: bool = True) -> Desk:
    """The newest prices, and no other change. A series that cannot be had keeps its old ones.

    Without `again`, prices that have just been fetched serve.
    """
    old, currency = desk.tickers, desk.study.currency
    if old is None:
        return desk
    names = list(old.history.returns.columns)
    batches = [names[at : at + MAX_TICKERS] for at in range(0, len(names), MAX_TICKERS)]
    answers = [prices.load(batch, currency, refresh=again) for batch in batches]
    arrived = [part.history for part, _ in answers if part]
    lost = [name for name in names if not any(name in history.returns for history in arrived)]
    if not arrived or (lost and old.source.currency != currency):
        raise InputError(" ".join(one for _, fetched in answers for one in failure_sentences(fetched.failures)))
    kept = [old.history.without([name for name in names if name not in lost])] if lost else []
    history = data.combine([*arrived, *kept])
    # With no network the saved copies come back, and must not pass for new.
    is_newer = history.returns.index[-1] > old.history.returns.index[-1]
    source = ticker_source(list(history.returns.columns), currency, prices.today if is_newer else fetched_on(desk))
    return desk.using([Loaded(source, history) if one is old else one for one in desk.loaded], keep_mixes=True)


def _rate_between(base: Loaded, quote: Loaded) -> Rate | None:
    """The rate at which the latest of these prices was converted."""
    found = [
        (one.date, other.last_price / one.last_price)
        for name, one in base.history.details.items()
        if (other := quote.history.details.get(name)) and other.date == one.date and other.last_price and one.last_price
    ]
    if not found:
        return None
    day, value = max(found)
    return Rate(base.source.currency, quote.source.currency, value, f"as were the prices of {day}")


def _converted(study: Study, found: Rate | None) -> Study:
    """A file's amounts, in the currency that the user has chosen since."""
    statement = study.statement
    assert statement and statement.value
    if found is None:
        raise InputError(f"There is no exchange rate from {statement.currency} to {study.currency}.")
    rate = found.value
    positions = [
        replace(one, value=one.value and one.value * rate, cost=one.cost and one.cost * rate)
        for one in statement.positions
    ]
    statement = replace(
        statement,
        value=statement.value * rate,
        positions=tuple(positions),
        currency=study.currency,
        notes=(*statement.notes, f"Converted at {found}."),
    )
    most_loss = study.assumptions.most_loss
    study = with_assumptions(study, most_loss=most_loss and round(most_loss * rate, 2))
    bases = {symbol: paid * rate for symbol, paid in study.costs.bases.items()}
    study = with_costs(study, bases=bases, new_money=study.costs.new_money * rate)
    return replace(study, statement=statement, value=round(study.value * rate, 2))
