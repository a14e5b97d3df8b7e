"""Tell which currency each value is in, and bring them all into one."""

from collections import Counter
from dataclasses import dataclass, field, replace
from math import isnan, log, nan

import numpy as np

from ..notes import Notes, quoted
from ..wording import listed
from .currencies import DOLLAR, DOLLARS, PENCE, currency_code, currency_in, major
from .exchange import Rate, Rates, outside_rate
from .figures import Line, Parser
from .statement import Statement
from .tickers import listing_currency, ticker_of

_IN_YEN = ("評価額", "評価金額", "時価評価額")
_SAME_PRICE = 0.005  # quantity times price is this near a value in the same currency
_SAME_WEIGHT = 0.0006  # weights are rounded to a tenth of a percent at worst


@dataclass
class Converter:
    """Into the currency in which the file reports. It says once what each rate was."""

    currency: str
    statement: Statement
    own: dict[str, float]
    rates: Rates | None
    wanted: str
    notes: Notes
    is_approximate: bool = False  # a rate from outside was used, so the file's totals can only be neared
    _found: dict[str, float] = field(default_factory=dict)

    def rate(self, currency: str) -> float:
        if currency == PENCE:
            return self.rate("GBP") / 100
        if currency in ("", DOLLAR, self.currency) or not self.currency:
            return 1.0
        if currency not in self._found:
            self._found[currency] = self.between(currency, self.currency) or 1.0
        return self._found[currency]

    def between(self, base: str, quote: str) -> float | None:
        own = {self.currency: 1.0} | self.own
        if base in own and quote in own:
            rate: Rate | None = Rate(base, quote, own[base] / own[quote], "the file's own rate")
        else:
            # Rates that are given by currency are all into the one that is wanted.
            rates = self.rates if callable(self.rates) or self.wanted in ("", quote) else None
            rate, self.is_approximate = outside_rate(base, quote, self.statement.day, rates), True
        if rate is None:
            self.notes.warn(f"There is no rate from {base} to {quote}, so the values in {base} stand unconverted.")
            return None
        (self.notes.warn if rate.is_stale else self.notes.say)(f"Converted at {rate}.")
        return rate.value


def in_one_currency(
    lines: list[Line], statement: Statement, parse: Parser, wanted: str, rates: Rates | None, notes: Notes
) -> tuple[list[Line], Converter]:
    """Values and costs in the currency in which the file reports, or else in `wanted`."""
    lines = _with_quotes(lines, notes)
    lines = _with_value_currencies(lines, statement, parse, notes)
    lines = _with_dollars_named(lines, statement, wanted, notes)
    counts = Counter(major(line.currency) for line in lines if line.currency and not isnan(line.value))
    at_par = _base_of_rates(lines, statement, parse)
    commonest = max(counts, key=lambda code: (counts[code], code == "USD"), default="")
    currency = statement.currency if statement.currency != DOLLAR else ""
    is_reporting = bool(currency or at_par)
    if len(counts) > 1:
        currency = currency or at_par or wanted
    currency = currency or commonest or wanted or _currency_of_costs(lines)
    own = _own_rates(lines, statement, parse, currency) if is_reporting else {}
    converter = Converter(currency, statement, own, rates, wanted, notes)
    return [_converted(line, converter) for line in lines], converter


def _base_of_rates(lines: list[Line], statement: Statement, parse: Parser) -> str:
    """The currency that the file's rates lead to: one whose rate is 1, or else the only one without a rate."""
    rates = [(major(line.quote), line.rate) for line in lines if line.quote and line.rate > 0]
    rates += _listed_rates(statement, parse).items()
    unrated = {major(line.currency) for line in lines if line.currency} - {code for code, _ in rates}
    return next((code for code, rate in rates if rate == 1), unrated.pop() if rates and len(unrated) == 1 else "")


def _listed_rates(statement: Statement, parse: Parser) -> dict[str, float]:
    return dict(zip(statement.rates, parse(list(statement.rates.values())).values.tolist(), strict=True))


def _currency_of_costs(lines: list[Line]) -> str:
    """Where no value names a currency, as when there are only shares."""
    named = Counter(major(_cost_currency(line) or line.quote) for line in lines if line.cost > 0 or line.unit_cost > 0)
    return next((code for code, _ in named.most_common() if code not in ("", DOLLAR)), "")


def _cost_currency(line: Line) -> str:
    role = "cost" if line.row.get("cost") else "unit cost"
    return currency_in(line.row.get(role)) or currency_in(line.row.layout.heading(role))


def _with_quotes(lines: list[Line], notes: Notes) -> list[Line]:
    def quote(line: Line) -> str:
        row = line.row
        stated = currency_code(row.get("currency"))
        marks = [currency_in(row.get("price")), currency_in(row.layout.heading("price"))]
        if PENCE in marks and stated in ("", "GBP"):
            return PENCE
        return stated or next(filter(None, marks), "")

    lines = [replace(line, quote=quote(line)) for line in lines]
    unmarked = [line for line in lines if line.is_worked_out and not line.quote and line.kind != "cash"]
    listings = {line: listing_currency(ticker_of(line.row, line.kind, "")) for line in unmarked}
    if not any(listings.values()):
        return lines
    listings = {line: currency or "USD" for line, currency in listings.items()}
    if len(currencies := sorted(set(map(major, listings.values())))) > 1:
        notes.warn(f"The file names no currencies. By their exchanges, its prices were read as {listed(currencies)}.")
    if london := [line.row.label for line, currency in listings.items() if currency == PENCE]:
        notes.warn(f"London prices were read as pence, though some funds are quoted in pounds: {listed(london)}.")
    return [replace(line, quote=listings.get(line, line.quote)) for line in lines]


def _with_value_currencies(lines: list[Line], statement: Statement, parse: Parser, notes: Notes) -> list[Line]:
    """A column of currencies may be that of the values, or only that of the quotes."""
    stated = {line: _stated_currency(line) for line in lines}
    unsure = [line for line in lines if stated[line] in ("", DOLLAR) and not isnan(line.value)]
    shared = _shared_currency(unsure, statement, parse, notes)
    for line in unsure:
        local = major(line.quote) if line.quote != DOLLAR else ""
        stated[line] = (local if shared is None else shared) or stated[line]
    if not any(line.quote for line in unsure):
        _warn_of_listings(unsure, notes)
    return [replace(line, currency=stated[line]) for line in lines]


def _stated_currency(line: Line) -> str:
    row = line.row
    if line.is_worked_out:
        return line.quote
    heading = row.layout.heading("value")
    if heading in _IN_YEN:
        return "JPY"
    cell = currency_in(row.get("value") or row.get("plain") or row.get("weight"))
    return currency_code(row.get("value currency")) or (cell != DOLLAR and cell) or currency_in(heading) or cell


def _shared_currency(lines: list[Line], statement: Statement, parse: Parser, notes: Notes) -> str | None:
    """The one currency of values whose quotes differ, empty if unnamed. None if each is in its quote's."""
    quoted_lines = [line for line in lines if line.quote not in ("", DOLLAR)]
    quotes = {major(line.quote) for line in quoted_lines}
    ratios = {code: _price_ratio([one for one in quoted_lines if major(one.quote) == code]) for code in quotes}
    at_par = [code for code, ratio in ratios.items() if abs(ratio - 1) < _SAME_PRICE]
    if any(abs(ratio - 1) >= _SAME_PRICE for ratio in ratios.values()):
        return statement.currency or (at_par[0] if len(at_par) == 1 else "")
    if len(quotes) < 2:
        return None
    if _follow_weights(lines):
        return statement.currency or next((major(line.quote) for line in lines if line.rate == 1), "")
    if len(at_par) > 1:
        return None
    layout = quoted_lines[0].row.layout
    totals = parse([one.cell for one in statement.totals]).values
    if "base" in layout.heading("value").lower() or np.isclose(totals, sum(line.value for line in lines)).any():
        return statement.currency
    for heading in (layout.heading("unit cost"), layout.heading("cost")):
        if (code := currency_in(heading)) in quotes:
            notes.say(f"The values were taken to be in {code} already, like the column {quoted(heading)}.")
            return code
    if not any(line.rate > 0 for line in lines):
        notes.warn("Each value was taken to be in the currency on its row. Check that the file had not converted them.")
    return None


def _price_ratio(lines: list[Line]) -> float:
    """Value over quantity times price, but for the powers of ten that pence and bonds bring."""
    ratios = np.array([line.value / (line.shares * line.price or nan) for line in lines if line.kind != "option"])
    ratios = ratios[ratios > 0]
    if not len(ratios):
        return nan
    if lines[0].quote == "JPY":  # which may itself be worth a hundredth
        return float(np.median(ratios))
    return float(np.median(np.where(np.abs(ratios * 100 - 1) < _SAME_PRICE, 1, ratios)))


def _follow_weights(lines: list[Line]) -> bool:
    values, weights = np.array([(line.value, line.weight) for line in lines]).T
    if np.isnan(weights[values != 0]).any():
        return False
    weights = np.nan_to_num(weights)
    return bool(np.allclose(values / values.sum() * weights.sum(), weights, atol=_SAME_WEIGHT, rtol=0))


def _warn_of_listings(lines: list[Line], notes: Notes) -> None:
    """Values that are shares times price, on exchanges of several countries, may never have been converted."""
    local = [line for line in lines if abs(line.shares * line.price - line.value) < _SAME_PRICE * line.value]
    currencies = {major(listing_currency(line.row.label)) or "USD" for line in local if line.kind != "cash"}
    if len(currencies) > 1:
        notes.warn(
            f"The holdings trade in {listed(sorted(currencies))}, and the file names no currencies. "
            "The values were added as they stand: add a column headed Currency if they differ."
        )


def _with_dollars_named(lines: list[Line], statement: Statement, wanted: str, notes: Notes) -> list[Line]:
    if not any(line.currency == DOLLAR for line in lines):
        return lines
    listings = {listing_currency(ticker_of(line.row, line.kind, "")) for line in lines if line.kind != "cash"}
    local = next(iter(listings)) if len(listings) == 1 else ""
    dollar = next(code for code in (statement.currency, wanted, local, "USD") if code in DOLLARS)
    if dollar != "USD" and dollar != statement.currency:
        notes.say(f"The $ sign was read as {dollar}.")
    return [replace(line, currency=dollar) if line.currency == DOLLAR else line for line in lines]


def _own_rates(lines: list[Line], statement: Statement, parse: Parser, currency: str) -> dict[str, float]:
    """Files write a rate either way up. The ECB's shows which."""
    own = _listed_rates(statement, parse)
    for line in lines:
        code = major(line.currency)
        if code and code != currency and code not in own and line.rate > 0:
            known = outside_rate(code, currency, statement.day, None)
            is_to_base = "base" in line.row.layout.heading("rate").lower()
            is_inverse = known and not is_to_base and log(known.value) * log(line.rate) < 0
            own[code] = 1 / line.rate if is_inverse else line.rate
    return {code: rate for code, rate in own.items() if rate > 0}


def _converted(line: Line, converter: Converter) -> Line:
    rate = converter.rate(line.currency) if not isnan(line.value) else nan
    named = _cost_currency(line)
    cost = line.shares * line.unit_cost if isnan(line.cost) else line.cost
    if named == DOLLAR and converter.currency not in DOLLARS:
        named = "USD"
    if isnan(cost):
        factor = nan
    elif named not in ("", DOLLAR):
        factor = converter.rate(named)
    elif not isnan(line.cost):
        factor = converter.rate(major(line.quote)) if isnan(rate) else rate
    elif line.shares * line.price and not isnan(line.price * rate):
        factor = line.value * rate / (line.shares * line.price)  # the price's units: pence, or a foreign currency
    else:
        factor = converter.rate(line.quote)
    return replace(line, value=line.value * rate, cost=cost * factor)
