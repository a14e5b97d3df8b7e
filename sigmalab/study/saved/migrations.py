"""Each released version of the format, turned into the next. These work on JSON alone, never on the classes."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from data import CASH, match_symbol

from .spelling import TABLE, TEXT, by_name, many

Document = dict[str, Any]

_SAMPLES_1 = {  # each dated sample's key and first series, by its title
    "Asset classes, monthly, 2000–2025": ("asset-classes", "US stocks"),
    "US history, annual, 1928–2025": ("us-history", "US stocks"),
    "US stocks, daily, 2000–2022": ("us-stocks", "S&P 500"),
}
_FETCHED_1 = re.compile(r"([^: ][^:]*?)( and others)?: Prices are from Yahoo Finance, in ([A-Z]{3})")
_FETCHED_CREDIT_2 = re.compile(r"Total-return prices from Yahoo Finance through yfinance, in [A-Z]{3}\.")
_SAMPLE_TICKERS_2 = ["AAPL", "MSFT", "JPM", "JNJ", "KO", "PG", "WMT", "XOM", "GE"]
_NO_DETAIL = dict.fromkeys(("name", "kind", "last_price", "currency", "date", "symbol"))


def _from_1(old: Document) -> Document:
    history, positions = old["history"], old["positions"]
    holdings = _holdings_from_1(positions, list(history["returns"])) if positions is not None else []
    source, tickers = _source_from_1(old["source"], history)
    mixes = [{"name": "Current", "weights": _current_from_1(old, holdings)}]
    if TABLE.read(old["proposed"], "proposed"):  # an empty one followed Current
        mixes.append({"name": "Proposed", "weights": old["proposed"]})
    return {
        "portfolio": {
            **_picked(old, "value", "currency", "rebalance", "fee"),
            "mixes": mixes,
            "holdings": holdings,
            "statement": positions and _picked(positions, "weights", "value", "notes") | {"positions": []},
        },
        "benchmark": {"mix": "", "otherwise": {"name": "60/40", "weights": {"US stocks": 0.6, "US Treasuries": 0.4}}},
        "models": [],
        "window": {
            "assets": old["assets"],
            "from": old["start"],
            "to": old["end"],
            "periods_per_year": old["frequency"],
        },
        "weighting": {"half_life": old["half_life"], "rows": old["observation_weights"]},
        "assumptions": {
            **_picked(old, "risk_free", "limit", "cap", "what_if", "scenarios"),
            "expected": {"means": old["expected_means"], "sigmas": old["expected_sigmas"]},
            "replay": {"from": old["own_start"], "to": old["own_end"]},
        },
        "plan": old["projection"],
        "report": {**old["report"], "sections": _sections_from_1(old["report"]["sections"])},
        "source": source,
        "data": {
            **_picked(history, "periods_per_year", "starts"),
            "read_as": _picked(history, "kind", "percent", "day_first", "guesses"),
            **{key: list(map(_notice_from_1, many(TEXT).read(history[key], key))) for key in ("notes", "warnings")},
            "details": dict.fromkeys(tickers, _NO_DETAIL),
            "returns": {"row_title": history["index_name"], "rows": history["index"], "series": history["returns"]},
        },
    }


def _picked(document: Document, *keys: str) -> Document:
    return {key: document[key] for key in keys}


def _source_from_1(source: Document, history: Document) -> tuple[Document, list[str]]:
    """The source, and the series that were fetched. Beside other data, only a note named the first of those."""
    notes, names = many(TEXT).read(history["notes"], "notes"), list(history["returns"])
    found = next(filter(None, map(_FETCHED_1.search, notes)), None)
    if source["tickers"] or not found or found[1] not in names:
        return source, [name for name in many(TEXT).read(source["tickers"], "tickers") if name in names]
    label, tickers = TEXT.read(source["label"], "label"), names[names.index(found[1]) :]
    sample, first = _SAMPLES_1.get(label.removesuffix(" and Tickers").removeprefix("Tickers and "), ("", ""))
    if not found[2]:
        tickers = tickers[:1]
    elif not label.endswith(" and Tickers"):
        # They run up to the next source. If nothing shows where that is, a file's series must not be fetched over.
        heads = {first} if sample else {note.partition(": ")[0].removesuffix(" and others") for note in notes}
        tickers = tickers[: next((at for at, name in enumerate(tickers) if at and name in heads), 0)]
    rebuilt = {"sample": sample, "tickers": tickers} if sample else {}
    return (source | rebuilt | {"currency": found[3]} if tickers else source), tickers


def _sections_from_1(stored: Any) -> list[str]:
    """The section on where risk comes from also listed the holdings, which now have their own."""
    sections = many(TEXT).read(stored, "sections")
    return [*["holdings"] * ("sources" in sections), *sections]


def _notice_from_1(text: str) -> Document:
    """Version 1 kept only the sentence. One of its warnings had a remedy."""
    is_about_hours = text.endswith("View the returns as weekly to avoid that.")
    return {"text": text, "remedy": {"action": "view weekly"} if is_about_hours else None}


def _holdings_from_1(positions: Document, series: list[str]) -> list[Document]:
    names, holdings = [CASH, *series], []
    stand_ins = by_name(TEXT).read(positions["stand_ins"], "stand_ins")
    left_out = many(TEXT).read(positions["left_out"], "left_out")
    for symbol in TABLE.read(positions["weights"], "weights"):
        own = match_symbol(symbol, names)
        found = own or (stand_ins[symbol] if stand_ins.get(symbol) in names else None)
        is_out = not found and symbol in left_out
        named = {"symbol": symbol, "ticker": "" if symbol == CASH else symbol}
        holdings.append(named | {"series": found, "stand_in": found != own, "left_out": is_out})
    return holdings


def _current_from_1(old: Document, holdings: list[Document]) -> Document:
    """Version 1 kept Current by series. It goes back to the file's own symbols, unless it was edited since."""
    current: Document = TABLE.read(old["current"], "current")
    kept = {one["symbol"]: old["positions"]["weights"][one["symbol"]] for one in holdings if not one["left_out"]}
    share = sum(kept.values()) / sum(old["positions"]["weights"].values()) if kept else 0.0
    if share <= 0:
        return current
    stated = {symbol: weight / share for symbol, weight in kept.items()}
    by_series: dict[str | None, float] = defaultdict(float)
    for holding in holdings:
        if holding["symbol"] in stated:
            by_series[holding["series"]] += stated[holding["symbol"]]
    is_waiting = None in by_series  # then Current was still the mix from before the file
    is_unedited = all(
        math.isclose(by_series.get(name, 0.0), current.get(name or "", 0.0), abs_tol=1e-9)
        for name in {*by_series, *current}
    )
    return stated if is_waiting or is_unedited else current


def _from_2(old: Document) -> Document:
    """Version 2 kept what a source was made of only in the words of its label and credit."""
    source = old["source"]
    label, credit = (TEXT.read(source[key], key) for key in ("label", "credit"))
    source = {**source, "sample_tickers": _SAMPLE_TICKERS_2 if "example data of skfolio" in credit else []}
    rest = re.sub(r"(,| and) Tickers\b|^Tickers(,| and) ", "", label)
    unfetched: Document = source | {
        "label": rest,
        "credit": " ".join(_FETCHED_CREDIT_2.sub("", credit).split()),
        "tickers": [],
        "currency": source["currency"] if rest.startswith("Asset classes, monthly, in ") else "",
        "fetched": None,
    }
    return old | {"source": source | {"unfetched": unfetched if rest != label else None}}


MIGRATIONS: dict[int, Callable[[Document], Document]] = {1: _from_1, 2: _from_2}
