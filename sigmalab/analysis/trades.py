"""What is really held, account by account, and what would have to be bought and sold?"""

import math
from collections import defaultdict
from dataclasses import replace

import pandas as pd

from core.portfolio.trades import SMALLEST_TRADE, Lot, trade_list, without_sales
from data import CASH
from data.holdings import Position
from data.reference.classes import CLASSES

from ..study.kinds import is_taxed_bond, name_of
from . import record
from .lab import Lab, remembered

# A holding whose value is this close to the file's has only been rounded, not edited.
_SAME_VALUE = 1e-4


@remembered
def held(lab: Lab, mix: str) -> pd.Series:
    """The mix's weights by holding, as shares of what its figures cover."""
    study, counted = lab.study, record.shares(lab)[mix].index
    typed = pd.Series(dict(study.weights(mix)), dtype=float)
    kept = typed[[study.holding(symbol).series in counted for symbol in typed.index]]
    return kept[kept != 0] / kept.sum()


@remembered
def _positions(lab: Lab) -> dict[str, list[Position]]:
    found = defaultdict(list)
    for position in lab.study.statement.positions if lab.study.statement else ():
        found[position.symbol].append(position)
    return dict(found)


@remembered
def lots(lab: Lab) -> list[Lot]:
    """The first mix in money, by account where a file gave accounts, the largest first.

    A holding that the sidebar leaves out of the figures stays as it is, and its money is not spread over the others.
    """
    study = lab.study
    typed = study.weights(study.first)
    covered = sum(typed[symbol] for symbol in held(lab, study.first).index)
    total = max(sum(typed.values()), covered)
    found = [lot for symbol in held(lab, study.first).index for lot in _lots(lab, symbol, typed[symbol] / total)]
    accounts: dict[str, float] = defaultdict(float)
    for lot in found:
        accounts[lot.account] += lot.value
    return sorted(found, key=lambda lot: (-accounts[lot.account], lot.account, -lot.value))


def _lots(lab: Lab, symbol: str, share: float) -> list[Lot]:
    costs, value = lab.study.costs, share * lab.study.value
    if symbol != CASH:
        return _with_basis(_as_stated(lab, symbol, value), costs.bases.get(symbol))
    new = min(costs.new_money, max(value, 0.0))
    found = _as_stated(lab, symbol, value - new) if abs(value - new) >= SMALLEST_TRADE else []
    if new:  # it joins the cash of the account that takes it
        account = _open_account(lab)
        there = sum(lot.value for lot in found if lot.account == account)
        found = [*(lot for lot in found if lot.account != account), Lot(CASH, there + new, account)]
    return [replace(lot, cost=lot.value, shares=None) for lot in found]


def _as_stated(lab: Lab, symbol: str, value: float) -> list[Lot]:
    """In the accounts of the file, in proportion if the holding has been edited since."""
    positions = [position for position in _positions(lab).get(symbol, []) if position.value]
    stated = sum(position.value or 0.0 for position in positions)
    if stated * value <= 0:
        return [Lot(symbol, value, _open_account(lab))]
    scale = 1.0 if abs(value / stated - 1) < _SAME_VALUE else value / stated
    return [
        Lot(
            symbol, (one.value or 0.0) * scale, one.account,
            one.shares and one.shares * scale, one.cost and one.cost * scale, one.tax == "sheltered",
        )
        for one in positions
    ]  # fmt: skip


def _with_basis(found: list[Lot], paid: float | None) -> list[Lot]:
    """What the user says was paid, shared out over the lots that need it."""
    unknown = [lot for lot in found if lot.value > 0 and math.isnan(lot.taxed_share)]
    total = sum(lot.value for lot in unknown)
    return [
        replace(lot, cost=paid * lot.value / total) if paid is not None and lot in unknown else lot for lot in found
    ]


@remembered
def _open_account(lab: Lab) -> str:
    """Where new money goes: the largest taxable account, since sheltered ones cap what is paid in."""
    sizes: dict[str, float] = defaultdict(float)
    positions = [one for same in _positions(lab).values() for one in same]
    for one in (one for one in positions if one.tax != "sheltered"):
        sizes[one.account] += one.value or 0.0
    return max(sizes, key=sizes.__getitem__, default="New account" if positions else "")


@remembered
def untraded(lab: Lab) -> list[str]:
    """Holdings of the first mix that are outside its figures."""
    first = lab.study.first
    return [symbol for symbol, weight in lab.study.weights(first).items() if weight and symbol not in held(lab, first)]


def targets(lab: Lab, mix: str) -> pd.Series:
    """The mix's weights, with a holding that it spells another way under the name that is held."""
    study = lab.study
    owned = [study.holding(symbol) for symbol in held(lab, study.first).index]
    wanted = held(lab, mix)
    spelled = {one.series: one.symbol for one in owned if not one.stand_in and one.symbol not in wanted}
    own = {symbol: study.holding(symbol) for symbol in wanted.index if symbol not in held(lab, study.first)}
    names = {symbol: spelled.get(one.series, symbol) for symbol, one in own.items() if not one.stand_in}
    return wanted.rename(names).groupby(level=0, sort=False).sum()


@remembered
def trades(lab: Lab) -> pd.DataFrame:
    """A `trade_list`, with names. Empty until there is a proposal that differs."""
    study, owned = lab.study, lots(lab)
    wanted = targets(lab, record.proposal(lab) or study.first)
    bonds = [symbol for symbol in wanted.index if is_taxed_bond(study, symbol)]
    table = trade_list(owned, wanted, _prices(lab, [*wanted.index, *(lot.symbol for lot in owned)]), bonds)
    return table.assign(name=[name_of(study, symbol) for symbol in table["symbol"]])


@remembered
def toward(lab: Lab) -> str | None:
    """The mix that the proposal is, or goes part of the way to."""
    proposal = record.proposal(lab)
    further = lab.study.mix(proposal).toward if proposal else ""
    return further if further in record.mixes(lab) else proposal


def with_no_sale(lab: Lab, mix: str) -> pd.Series:
    """The weights nearest to the mix that the new money alone can buy."""
    now = pd.Series([lot.value for lot in lots(lab)], [lot.symbol for lot in lots(lab)]).groupby(level=0).sum()
    new = min(lab.study.costs.new_money, now.get(CASH, 0.0))
    after = without_sales(now.sub(pd.Series({CASH: new}), fill_value=0.0), targets(lab, mix), new)
    return after[after.abs() >= SMALLEST_TRADE] / after.sum()


def sells(lab: Lab) -> bool:
    table = trades(lab)
    return bool(((table["trade"] < 0) & (table["symbol"] != CASH)).any())


def classes_bought(lab: Lab) -> list[str]:
    """Reference classes among the purchases, which no broker sells under that name."""
    table = trades(lab)
    return [symbol for symbol in CLASSES if (table["symbol"].eq(symbol) & table["trade"].gt(0)).any()]


def _prices(lab: Lab, symbols: list[str]) -> dict[str, float]:
    """Only a holding's own price will do, and only in the study's currency."""
    study, prices = lab.study, {}
    for holding in map(study.holding, symbols):
        found = None if holding.stand_in else study.history.details.get(holding.series or "")
        if found and found.last_price and found.currency == study.currency:
            prices[holding.symbol] = found.last_price
    return prices


def orders(lab: Lab) -> int:
    return int((trades(lab)["symbol"] != CASH).sum())


def moved(lab: Lab) -> float:
    """The money that changes hands."""
    return float(trades(lab)["trade"].clip(lower=0).sum())
