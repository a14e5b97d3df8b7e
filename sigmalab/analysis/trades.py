"""What is really held, account by account, and what would have to be bought and sold?"""

from collections import defaultdict
from dataclasses import dataclass, replace

import pandas as pd

from core.portfolio.trades import Lot, trade_list
from data import CASH
from data.holdings import Position
from data.reference.classes import CLASSES

from ..study.kinds import name_of
from . import record
from .lab import Lab, remembered

# A holding whose value is this close to the file's has only been rounded, not edited.
_SAME_VALUE = 1e-4


@dataclass(frozen=True)
class Gains:
    realised: float  # net of losses, outside sheltered accounts
    unknown: list[str]  # sold outside them, with no cost on file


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
    value, name = share * lab.study.value, name_of(lab.study, symbol)
    positions = [position for position in _positions(lab).get(symbol, []) if position.value]
    stated = sum(position.value or 0.0 for position in positions)
    if stated * value <= 0:
        return [Lot(symbol, symbol, value, name)]
    scale = 1.0 if abs(value / stated - 1) < _SAME_VALUE else value / stated

    def scaled(amount: float | None) -> float | None:
        return None if amount is None or symbol == CASH else amount * scale

    return [
        Lot(
            symbol, symbol, (one.value or 0.0) * scale, name, one.account,
            scaled(one.shares), scaled(one.cost), one.tax == "sheltered",
        )
        for one in positions
    ]  # fmt: skip


@remembered
def untraded(lab: Lab) -> list[str]:
    """Holdings of the first mix that are outside its figures."""
    first = lab.study.first
    return [symbol for symbol, weight in lab.study.weights(first).items() if weight and symbol not in held(lab, first)]


@remembered
def trades(lab: Lab) -> pd.DataFrame:
    """A `trade_list`. Empty until there is a proposal that differs."""
    study, owned = lab.study, lots(lab)
    targets = held(lab, record.proposal(lab) or study.first)
    wanted = [study.holding(symbol) for symbol in targets.index]
    by_own_series = {one.series: one.symbol for one in wanted if not one.stand_in}
    real = {*(holding.symbol for holding in study.holdings), *(lot.symbol for lot in owned)}

    def key(lot: Lot) -> str:
        """What the proposal calls it: perhaps another spelling, or, in a suggested mix, the name of its stand-in."""
        holding = study.holding(lot.symbol)
        other = by_own_series.get(holding.series)
        if lot.symbol in targets or other is None or (holding.stand_in and other in real):
            return lot.symbol
        return other

    keyed = [replace(lot, key=key(lot)) for lot in owned]
    table = trade_list(*_in_proportion(keyed, targets), _prices(lab, list(targets.index)))
    return table.assign(name=[name_of(lab.study, symbol) for symbol in table["symbol"]])


def _in_proportion(owned: list[Lot], targets: pd.Series) -> tuple[list[Lot], pd.Series]:
    """Holdings behind one stand-in share its target as they do now. Sold by tax alone, one stock could be left."""
    for key in targets.index[targets > 0]:
        pool = [lot for lot in owned if lot.key == key]
        values = pd.Series([lot.value for lot in pool], [lot.symbol for lot in pool], float).groupby(level=0).sum()
        if len(values) > 1 and values.min() > 0 and key not in values:
            owned = [replace(lot, key=lot.symbol) if lot.key == key else lot for lot in owned]
            targets = pd.concat([targets.drop(key), targets[key] * values / values.sum()])
    return owned, targets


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


def gains(lab: Lab) -> Gains | None:
    """None if no cost is on file at all."""
    if all(lot.cost is None for lot in lots(lab)):
        return None
    table = trades(lab)
    sales = table[(table["trade"] < 0) & ~table["sheltered"].astype(bool) & (table["symbol"] != CASH)]
    return Gains(float(sales["gain"].sum()), list(dict.fromkeys(sales.loc[sales["gain"].isna(), "symbol"])))
