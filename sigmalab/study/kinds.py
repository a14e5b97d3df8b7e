"""What kind of thing a holding is, as far as its name, its description and its fund's profile tell."""

import re
from dataclasses import replace

from data import CASH, Profile, suggest_stand_in
from data.holdings import common_fund
from data.reference.classes import CLASSES

from .model import Study

COMPANIES, STOCKS, PROPERTY, METALS = "Single companies", "Stock funds", "Property", "Gold, commodities"
BONDS, MONEY, OTHER = "Bonds", "Cash", "Other"
OWED = "Short or borrowed"
KINDS = (COMPANIES, STOCKS, PROPERTY, METALS, BONDS, MONEY, OTHER, OWED)

_OF_CLASS_KIND = {"stocks": STOCKS, "commodities": METALS, "rates": BONDS, "credit": BONDS, "hedged": BONDS}
OF_CLASS = {name: _OF_CLASS_KIND.get(one.kind, OTHER) for name, one in CLASSES.items()}
OF_CLASS |= {"Property": PROPERTY, CASH: MONEY}

_PROPERTY = re.compile(r"real estate|\breits?\b|property|immobil|home prices", re.IGNORECASE)
_MUNICIPAL = re.compile(r"\bmuni|tax.?(exempt|free)", re.IGNORECASE)
_BLEND = re.compile(r"balanced|target|retire|life ?(cycle|path|strategy)|freedom|allocation|multi.asset", re.IGNORECASE)


def _names(study: Study, symbol: str) -> list[str]:
    holding = study.holding(symbol)
    detail = None if holding.stand_in else study.history.details.get(holding.series or "")
    fund = common_fund(holding.ticker or symbol)
    return [name for name in (holding.name, detail and detail.name, fund and fund.name) if name and name != symbol]


def name_of(study: Study, symbol: str) -> str:
    """A holding's full name, from the file or from its prices; empty if it has none but its symbol."""
    return min(_names(study, symbol), key=str.isupper, default="")  # a report need not repeat a broker's capitals


def is_company(study: Study, symbol: str) -> bool:
    holding = study.holding(symbol)
    detail = None if holding.stand_in else study.history.details.get(holding.series or "")
    if common_fund(holding.ticker or symbol):
        return False
    return detail.kind == "Stock" if detail else holding.kind == "stock" or symbol in study.source.sample_tickers


def class_of(study: Study, symbol: str) -> str | None:
    """The asset class that it is or belongs to, or CASH."""
    holding = study.holding(symbol)
    if holding.series in OF_CLASS and not holding.guessed:
        return holding.series
    kind = "stock" if is_company(study, symbol) else holding.kind
    return suggest_stand_in(holding.ticker or symbol, " ".join(_names(study, symbol)), kind)


def kind_of(study: Study, symbol: str) -> str | None:
    """None if it is not known, or is a blend of several."""
    holding, name = study.holding(symbol), " ".join(_names(study, symbol)) or symbol
    if is_company(study, symbol):
        return COMPANIES
    if holding.kind == "option":
        return OTHER
    kind = OF_CLASS.get(class_of(study, symbol) or "")
    if kind in (STOCKS, None) and _PROPERTY.search(name):
        return PROPERTY
    return None if kind == STOCKS and _BLEND.search(name) and not holding.stand_in else kind


def is_taxed_bond(study: Study, symbol: str) -> bool:
    """Its interest is taxed as it comes, so it belongs in a sheltered account. A municipal bond's is not."""
    return kind_of(study, symbol) == BONDS and not _MUNICIPAL.search(" ".join([symbol, *_names(study, symbol)]))


def profile_of(study: Study, symbol: str) -> Profile:
    """As fetched, with the user's own figures in place of its. A stand-in lends none."""
    holding, costs = study.holding(symbol), study.costs
    profile = (not holding.stand_in and costs.profiles.get(holding.series or "")) or Profile()
    profile = replace(profile, cost=costs.fund_costs.get(symbol, profile.cost))
    stocks, bonds = costs.fund_stocks.get(symbol), costs.fund_bonds.get(symbol)
    if stocks is None and bonds is None:
        return profile
    # With one of the two typed, the other takes the rest.
    stocks = 1 - (bonds or 0.0) if stocks is None else stocks
    bonds = 1 - stocks if bonds is None else bonds
    return replace(profile, stocks=stocks, bonds=bonds, cash=1 - stocks - bonds, other=0.0)
