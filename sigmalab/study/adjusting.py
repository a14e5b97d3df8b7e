"""A mix with something added or taken out."""

from data import InputError
from data.holdings import common_fund
from data.wording import listed

from .kinds import BONDS, COMPANIES, KINDS, OF_CLASS, STOCKS, class_of, kind_of
from .model import LEAST_TOTAL, Study
from .parts import Table

_USUAL_CLASS = {STOCKS: "US stocks", BONDS: "US Treasuries"}


def as_held(weights: Table, name: str) -> str:
    """Gold is the GLD that a mix holds, if that is its one plain fund of the class."""
    funds = {symbol: common_fund(symbol) for symbol, weight in weights.items() if weight}
    alike = [symbol for symbol, fund in funds.items() if fund and fund.reference_class == name and not fund.is_riskier]
    return alike[0] if len(alike) == 1 and not weights.get(name) else name


def with_more(weights: Table, added: Table, *, sets: bool = False) -> dict[str, float]:
    """Each of `added` rises by that share of the mix, or `sets` to it. The others make room in proportion."""
    if not (sets or any(added.values())):  # only rows to type in
        return {symbol: weights.get(symbol, 0.0) for symbol in (*weights, *added)}
    shares = _as_shares(weights)
    raised = {symbol: share + (0.0 if sets else shares.get(symbol, 0.0)) for symbol, share in added.items()}
    left = round(1 - sum(raised.values()), 12)
    rest = sum(share for symbol, share in shares.items() if symbol not in added)
    if left < 0:
        raise InputError(f"That would make {listed(added)} {1 - left:.0%} of the mix, which is more than all of it.")
    scale = left / rest if rest >= LEAST_TOTAL else 1.0
    return _tidy({symbol: share * scale for symbol, share in shares.items()} | raised)


def with_set(study: Study, weights: Table, aims: Table, direction: int) -> dict[str, float]:
    """Each aim is a holding's new share, or a kind's, which its holdings divide as they do now."""
    shares = _as_shares(weights)
    wanted: dict[str, float] = {}
    for name, aim in aims.items():
        symbols = _among(study, shares, name) if name in _USUAL_CLASS else []
        symbols = symbols or [as_held(weights, _USUAL_CLASS.get(name, name))]
        held = sum(shares.get(symbol, 0.0) for symbol in symbols)
        if direction * (aim - held) < 0:
            way = "raise" if aim > held else "lower"
            raise InputError(f"The mix holds {held:.1%} of {listed(symbols)}, so {aim:.1%} would {way} it.")
        wanted |= {symbol: aim * shares[symbol] / held if held else aim for symbol in symbols}
    return with_more(weights, wanted, sets=True)


def with_less(study: Study, weights: Table, taken: Table, into: str) -> dict[str, float]:
    """A share of 0 takes all. What is freed goes `into` one holding, or else to the others in proportion."""
    shares = _as_shares(weights)
    cuts: dict[str, float] = {}
    for name, share in taken.items():
        symbols = _meant(study, shares, name)
        held = sum(shares[symbol] for symbol in symbols)
        if share and share > held + 1e-9:
            raise InputError(f"The mix holds only {held:.1%} of {listed(symbols)}, so {share:.1%} cannot go.")
        cuts |= {symbol: shares[symbol] * (share / held if share else 1.0) for symbol in symbols}
    freed = sum(cuts.values())
    after = {symbol: share - cuts.get(symbol, 0.0) for symbol, share in shares.items()}
    if into:
        return _tidy(after | {into: after.get(into, 0.0) + freed})
    rest = sum(share for symbol, share in shares.items() if symbol not in cuts)
    if rest < LEAST_TOTAL:
        raise InputError("Nothing else is held that could take the money. Say where it goes: replace BND with cash.")
    return _tidy({symbol: share * (1 if symbol in cuts else 1 + freed / rest) for symbol, share in after.items()})


def _among(study: Study, shares: Table, name: str) -> list[str]:
    """A holding, or else every holding of a kind or a class."""
    held = [symbol for symbol, share in shares.items() if share]
    if name in held:
        return [name]
    kinds = (STOCKS, COMPANIES) if name == STOCKS else (name,)
    return [one for one in held if kind_of(study, one) in kinds or class_of(study, one) == name]


def _meant(study: Study, shares: Table, name: str) -> list[str]:
    if symbols := _among(study, shares, name):
        return symbols
    what = name.lower() if name in (*KINDS, *OF_CLASS) and not name.startswith("US") else name
    held = [symbol for symbol, share in shares.items() if share]
    raise InputError(f"The mix holds no {what} to take out. It holds {listed(held, 8)}.")


def _as_shares(weights: Table) -> dict[str, float]:
    total = sum(weights.values())
    return {symbol: weight / total if total >= LEAST_TOTAL else weight for symbol, weight in weights.items()}


def _tidy(weights: Table) -> dict[str, float]:
    return {symbol: round(weight, 12) + 0.0 for symbol, weight in weights.items()}
