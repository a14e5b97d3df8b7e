"""Invented daily prices for common symbols, of unequal ages, that follow the sample asset classes month by month.

Nothing here is a real price. A fund is a blend of the classes plus noise of its own, so 2008 and 2020 are in it.
"""

import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import data
from data.market import Share
from data.market.edition import BILLS, TEN_YEARS
from data.reference import classes as class_table

CLASSES = {
    "us": "US stocks",
    "world": "World stocks",
    "asia": "Asia ex-Japan stocks",
    "treasury": "US Treasuries",
    "tips": "US TIPS",
    "credit": "Investment-grade bonds",
    "junk": "High-yield bonds",
    "emerging": "Emerging-market bonds",
    "commodity": "Commodities",
    "gold": "Precious metals",
    "cash": "Cash",
}
YOUNG = "NEWF"  # always two years old
_SAMPLE = Path(__file__).parents[1] / "data" / "samples" / "asset_classes_monthly.csv"
_FIRST_DAY, _HORIZON = "1999-12-31", "2039-12-31"  # a fixed span, so that a later last day only adds prices
_HOLIDAYS = (101, 704, 1225)
_TREASURY_DURATION = 5.56  # so SHY, IEF and TLT have 1.5, 7.8 and 15.6
DOLLARS_PER = {"USD": 1.0, "EUR": 1.1, "GBP": 1.3, "CHF": 1.05, "CAD": 0.75, "AUD": 0.7, "JPY": 0.008}


@dataclass(frozen=True)
class Fund:
    name: str
    born: str
    blend: dict  # class: exposure; the rest is cash
    noise: float  # its own σ, a year
    price: float  # at the end of 2025
    instrument: str = "ETF"
    currency: str = "USD"
    zone: str = "America/New_York"
    edge: float = 0.0  # growth a year beyond the blend's


def _stock(name, born, beta, noise, price, edge, **where):
    return Fund(name, born, {"us": beta}, noise, price, "EQUITY", edge=edge, **where)


_OLD, _US = _FIRST_DAY, {"us": 1}
_ABROAD, _BONDS = {"world": 1.7, "us": -0.9, "asia": 0.2}, {"treasury": 0.6, "credit": 0.3}
FUNDS = {
    "VTI": Fund("Vanguard Total Stock Market ETF", "2001-06-15", {"us": 1.02}, 0.012, 335),
    "ITOT": Fund("iShares Core S&P Total U.S. Stock Market ETF", "2004-01-23", {"us": 1.02}, 0.012, 148),
    "SPY": Fund("SPDR S&P 500 ETF Trust", _OLD, _US, 0.003, 680),
    "VOO": Fund("Vanguard S&P 500 ETF", "2010-09-09", _US, 0.003, 625),
    "IVV": Fund("iShares Core S&P 500 ETF", "2000-05-19", _US, 0.003, 685),
    "QQQ": Fund("Invesco QQQ Trust", _OLD, {"us": 1.2}, 0.1, 615, edge=0.01),
    "IWM": Fund("iShares Russell 2000 ETF", "2000-05-26", {"us": 1.15}, 0.1, 245),
    "VBR": Fund("Vanguard Small-Cap Value ETF", "2004-01-30", {"us": 1.12}, 0.08, 210),
    "VTV": Fund("Vanguard Value ETF", "2004-01-30", {"us": 0.92}, 0.05, 190),
    "SCHD": Fund("Schwab U.S. Dividend Equity ETF", "2011-10-20", {"us": 0.82}, 0.06, 27),
    "VNQ": Fund("Vanguard Real Estate ETF", "2004-09-29", {"us": 0.95, "credit": 0.5}, 0.13, 88),
    "VT": Fund("Vanguard Total World Stock ETF", "2008-06-26", {"world": 0.9, "asia": 0.1}, 0.01, 140),
    "VXUS": Fund("Vanguard Total International Stock ETF", "2011-01-28", _ABROAD, 0.02, 75),
    "VEA": Fund("Vanguard FTSE Developed Markets ETF", "2007-07-26", {"world": 2, "us": -1}, 0.02, 62),
    "EFA": Fund("iShares MSCI EAFE ETF", "2001-08-27", {"world": 2, "us": -1}, 0.02, 96),
    "VWO": Fund("Vanguard FTSE Emerging Markets ETF", "2005-03-10", {"asia": 0.9, "commodity": 0.1}, 0.05, 54),
    "EEM": Fund("iShares MSCI Emerging Markets ETF", "2003-04-14", {"asia": 0.9, "commodity": 0.12}, 0.05, 55),
    "AAXJ": Fund("iShares MSCI All Country Asia ex Japan ETF", "2008-08-15", {"asia": 1}, 0.02, 93),
    "IWD": Fund("iShares Russell 1000 Value ETF", "2000-05-26", {"us": 0.95}, 0.05, 210),
    "XLE": Fund("Energy Select Sector SPDR Fund", _OLD, {"us": 0.85, "commodity": 0.7}, 0.15, 45),
    "IYR": Fund("iShares U.S. Real Estate ETF", "2000-06-19", {"us": 0.95, "credit": 0.5}, 0.12, 94),
    "BND": Fund("Vanguard Total Bond Market ETF", "2007-04-10", _BONDS, 0.006, 74),
    "AGG": Fund("iShares Core U.S. Aggregate Bond ETF", "2003-09-29", _BONDS, 0.006, 100),
    "BNDX": Fund("Vanguard Total International Bond ETF", "2013-06-04", {"treasury": 0.4, "credit": 0.25}, 0.02, 48),
    "TLT": Fund("iShares 20+ Year Treasury Bond ETF", "2002-07-30", {"treasury": 2.8}, 0.035, 87),
    "IEF": Fund("iShares 7-10 Year Treasury Bond ETF", "2002-07-30", {"treasury": 1.4}, 0.01, 96),
    "SHY": Fund("iShares 1-3 Year Treasury Bond ETF", "2002-07-30", {"treasury": 0.27}, 0.006, 83),
    "BIL": Fund("SPDR Bloomberg 1-3 Month T-Bill ETF", "2007-05-30", {}, 0.002, 91),
    "TIP": Fund("iShares TIPS Bond ETF", "2003-12-05", {"tips": 1}, 0.005, 110),
    "LQD": Fund("iShares iBoxx $ Investment Grade Corporate Bond ETF", "2002-07-30", {"credit": 1.15}, 0.015, 110),
    "HYG": Fund("iShares iBoxx $ High Yield Corporate Bond ETF", "2007-04-11", {"junk": 1}, 0.025, 80),
    "EMB": Fund("iShares J.P. Morgan USD Emerging Markets Bond ETF", "2007-12-19", {"emerging": 1}, 0.02, 96),
    "MUB": Fund("iShares National Muni Bond ETF", "2007-09-10", {"credit": 0.45, "treasury": 0.25}, 0.03, 107),
    "GLD": Fund("SPDR Gold Shares", "2004-11-18", {"gold": 0.9}, 0.03, 395),
    "IAU": Fund("iShares Gold Trust", "2005-01-28", {"gold": 0.9}, 0.03, 81),
    "DBC": Fund("Invesco DB Commodity Index Tracking Fund", "2006-02-06", {"commodity": 1.1}, 0.06, 22),
    "FXAIX": Fund("Fidelity 500 Index Fund", "2011-05-04", _US, 0.002, 238, "MUTUALFUND"),
    "VFIAX": Fund("Vanguard 500 Index Admiral", "2000-11-13", _US, 0.002, 630, "MUTUALFUND"),
    "VTSAX": Fund("Vanguard Total Stock Market Index Admiral", "2000-11-13", {"us": 1.02}, 0.012, 163, "MUTUALFUND"),
    "VTIAX": Fund("Vanguard Total International Stock Index Admiral", "2010-11-29", _ABROAD, 0.02, 40, "MUTUALFUND"),
    "VBTLX": Fund("Vanguard Total Bond Market Index Admiral", "2001-11-12", _BONDS, 0.006, 9.8, "MUTUALFUND"),
    YOUNG: Fund("Invented New Growth ETF", _OLD, {"us": 1.3}, 0.14, 31),
    "^GSPC": Fund("S&P 500", _OLD, _US, 0.001, 6850, "INDEX", edge=-0.018),
    "AAPL": _stock("Apple Inc.", _OLD, 1.25, 0.26, 270, 0.14),
    "MSFT": _stock("Microsoft Corporation", _OLD, 1.1, 0.2, 485, 0.04),
    "NVDA": _stock("NVIDIA Corporation", _OLD, 1.8, 0.42, 185, 0.2),
    "AMZN": _stock("Amazon.com, Inc.", _OLD, 1.35, 0.32, 230, 0.09),
    "TSLA": _stock("Tesla, Inc.", "2010-06-29", 1.7, 0.5, 450, 0.18),
    "JNJ": _stock("Johnson & Johnson", _OLD, 0.5, 0.15, 205, 0.03),
    "BRK-B": _stock("Berkshire Hathaway Inc.", _OLD, 0.65, 0.15, 500, 0.04),
    "7203.T": _stock("Toyota Motor Corporation", _OLD, 0.7, 0.22, 3350, 0.02, currency="JPY", zone="Asia/Tokyo"),
    "VOD.L": _stock("Vodafone Group Plc", _OLD, 0.7, 0.22, 98, -0.05, currency="GBp", zone="Europe/London"),
    "SAP.DE": _stock("SAP SE", _OLD, 1.1, 0.24, 208, 0.0, currency="EUR", zone="Europe/Berlin"),
}


def _profile(percent, stocks=0.0, bonds=0.0, other=0.0, largest=None):
    shares = tuple(Share(symbol, FUNDS[symbol].name, share) for symbol, share in (largest or {}).items())
    return data.Profile(round(percent / 100, 6), stocks, bonds, round(1 - stocks - bonds - other, 6), other, shares)


_TOTAL = {"NVDA": 0.065, "AAPL": 0.06, "MSFT": 0.055, "AMZN": 0.035, "TSLA": 0.018, "BRK-B": 0.014, "JNJ": 0.007}
_LARGE = {"NVDA": 0.075, "AAPL": 0.07, "MSFT": 0.06, "AMZN": 0.04, "TSLA": 0.02, "BRK-B": 0.016, "JNJ": 0.008}
_GROWTH = {"NVDA": 0.09, "AAPL": 0.085, "MSFT": 0.08, "AMZN": 0.05, "TSLA": 0.035}
_WORLD = {"NVDA": 0.04, "AAPL": 0.038, "MSFT": 0.035, "AMZN": 0.022, "TSLA": 0.011}
_VALUE, _FOREIGN = {"BRK-B": 0.032, "JNJ": 0.02}, {"SAP.DE": 0.01, "7203.T": 0.008}
# Each fund's cost in percent, beside what its group holds. DBC's 0 is Yahoo's way of not knowing.
_GROUPS = [
    ({"VTI": 0.03, "ITOT": 0.03, "VTSAX": 0.04}, {"stocks": 0.995, "largest": _TOTAL}),
    ({"SPY": 0.09, "VOO": 0.03, "IVV": 0.03, "FXAIX": 0.015, "VFIAX": 0.04}, {"stocks": 0.998, "largest": _LARGE}),
    ({"QQQ": 0.2}, {"stocks": 0.999, "largest": _GROWTH}),
    ({"VT": 0.06}, {"stocks": 0.99, "largest": _WORLD}),
    ({"VTV": 0.04, "IWD": 0.18}, {"stocks": 0.995, "largest": _VALUE}),
    ({"VXUS": 0.05, "VTIAX": 0.09, "VEA": 0.03, "EFA": 0.32}, {"stocks": 0.98, "largest": _FOREIGN}),
    ({"IWM": 0.19, "VBR": 0.07, "SCHD": 0.06, "XLE": 0.08, "VNQ": 0.13, "IYR": 0.38}, {"stocks": 0.995}),
    ({"VWO": 0.07, "EEM": 0.72, "AAXJ": 0.72}, {"stocks": 0.98}),
    ({"BND": 0.03, "AGG": 0.03, "VBTLX": 0.04, "BNDX": 0.07, "MUB": 0.05, "TIP": 0.18}, {"bonds": 0.99}),
    ({"TLT": 0.15, "IEF": 0.15, "SHY": 0.15, "LQD": 0.14, "HYG": 0.49, "EMB": 0.39}, {"bonds": 0.99}),
    ({"BIL": 0.14}, {}),
    ({"GLD": 0.4, "IAU": 0.25}, {"other": 1.0}),
    ({"DBC": 0}, {"other": 0.5}),
]
PROFILES = {symbol: _profile(percent, **held) for costs, held in _GROUPS for symbol, percent in costs.items()}


def _random(name):
    return np.random.default_rng(zlib.crc32(name.encode()))


@cache
def _classes():
    """Each class's daily log returns. A month's add up to the sample's; past its end, to a month drawn from it."""
    sample = pd.read_csv(_SAMPLE, index_col=0)[list(CLASSES.values())].set_axis(list(CLASSES), axis=1)
    logs = np.log1p(sample.fillna({"asia": sample["world"]})).to_numpy()
    days = pd.date_range(_FIRST_DAY, _HORIZON)[1:]
    days = days[(days.day_of_week < 5) & ~np.isin(days.month * 100 + days.day, _HOLIDAYS)]
    month = ((days.year - 2000) * 12 + days.month - 1).to_numpy()
    random = _random("classes")
    months = np.vstack([logs, logs[random.integers(len(logs), size=month[-1] + 1 - len(logs))]])
    # Days are wilder in and after a month in which stocks moved far.
    stress = pd.Series(months[:, 0] ** 2).ewm(alpha=0.4).mean().to_numpy() / (logs[:, 0] ** 2).mean()
    wiggle = random.normal(size=(len(days), len(CLASSES))) @ np.linalg.cholesky(np.cov(logs.T) / 21).T
    wiggle = pd.DataFrame(wiggle * np.sqrt(0.3 + 0.7 * stress)[month, None], days, list(CLASSES)).assign(cash=0.0)
    return wiggle - wiggle.groupby(month).transform("mean") + (months / np.bincount(month)[:, None])[month]


def fund_prices(symbol, last_day):
    fund, classes = FUNDS[symbol], _classes()
    blend = pd.Series(fund.blend | {"cash": 1 - sum(fund.blend.values())})
    own = _random(symbol).normal(0, fund.noise / 252**0.5, len(classes))
    own += fund.edge / 252 - own[classes.index.year <= 2025].mean()
    growth = (np.log1p(np.expm1(classes[blend.index]) @ blend) + own).cumsum()
    born = last_day - pd.DateOffset(years=2) if symbol == YOUNG else fund.born
    return (fund.price * np.exp(growth - growth["2025-12-31"])).loc[born:last_day]


def prices_of(symbols):
    return pd.concat({symbol: fund_prices(symbol, pd.Timestamp(_HORIZON)) for symbol in symbols}, axis=1, sort=True)


def bill_yields(last_day):
    """In percent, as Yahoo quotes ^IRX."""
    return (_classes()["cash"] * 252 * 100).loc[:last_day]


def ten_year_yields(last_day):
    """In percent, as Yahoo quotes ^TNX. It falls as Treasuries gain, and drifts back to a level set by the bills."""
    classes = _classes()
    surprises = classes["treasury"] - classes["cash"]
    moves = -(surprises - surprises[:"2025"].mean()) / _TREASURY_DURATION
    moves.iloc[0], memory = 0.0, 500  # days
    level = 0.025 + 0.6 * 252 * classes["cash"].ewm(alpha=1 / memory).mean()
    return 100 * (level + memory * moves.ewm(alpha=1 / memory, adjust=False).mean()).loc[:last_day]


def exchange_rates(unit, currency, last_day):
    """Units of `currency` for one of `unit`."""
    base, quote = (
        DOLLARS_PER[code] * wandering(code, 0.08 * (code != "USD"), "2003-12-01", last_day) for code in (unit, currency)
    )
    return base / quote


@cache
def market(last_day="2026-06-30", *, without=(), currency="USD"):
    """As `data.fetch_market` gives it on the day after `last_day`, had the symbols in the tuple `without` failed."""
    last_day = pd.Timestamp(last_day)
    prices = prices_of(fund for fund in class_table.FUNDS if fund not in without).loc[:last_day]
    funds = prices.pct_change().iloc[1:].dropna(axis=1, how="all").round(7)
    quoted = {"^IRX": (BILLS, bill_yields), "^TNX": (TEN_YEARS, ten_year_yields)}
    yields = {name: percent(last_day) / 100 for symbol, (name, percent) in quoted.items() if symbol not in without}
    dollar = {} if currency == "USD" else {currency: exchange_rates("USD", currency, funds.index[-1])}
    tables = (
        funds,
        pd.DataFrame(yields, funds.index).round(7),
        pd.DataFrame(dollar, None if dollar else funds.index[:0]),
    )
    return data.Market.from_json(data.Market(*tables, (last_day + pd.Timedelta(days=1)).date()).to_json())


def wandering(name, sigma, first_day, last_day, *, weekends=False):
    """A random walk that stands at 1 at the end of 2025."""
    days = pd.date_range(_FIRST_DAY, _HORIZON)
    days = days if weekends else days[days.day_of_week < 5]
    steps = _random(name).normal(0, sigma / (365 if weekends else 252) ** 0.5, len(days))
    walk = pd.Series(steps - steps[days.year <= 2025].mean(), days).cumsum()
    return np.exp(walk - walk["2025-12-31"]).loc[first_day:last_day]
