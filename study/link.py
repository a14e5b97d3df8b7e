"""A study on a sample or on tickers, as the query of an address. Nothing uploaded, no name and no amount goes in."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from urllib.parse import urlencode

from data import CASH, History

from .changes import sample_study, with_history
from .model import CURRENCIES, Label, Source, Study
from .samples import SAMPLES

KEYS = {"sample", "tickers", "currency", "omit", "from", "to", "frequency", "rate", "rebalance", "fee"}
KEYS |= {"current", "proposed"}


def ticker_source(tickers: list[str], currency: str) -> Source:
    credit = f"Total-return prices from Yahoo Finance through yfinance, in {currency}."
    return Source("Tickers", credit, tickers=tuple(tickers), currency=currency)


def to_query(study: Study) -> str:
    source = study.source
    if study.positions or not (source.sample or source.tickers):
        raise ValueError(
            "A link can only carry a study built on a sample or on tickers. This one uses a file of yours, which "
            "never goes into an address. Send the saved study instead."
        )
    origin = {"sample": source.sample} if source.sample else {"tickers": ",".join(source.tickers)}
    values = origin | {
        "currency": source.currency,
        "omit": [name for name in study.history.returns.columns if name not in study.assets],
        "from": study.start,
        # Pinned, since tickers gain a new price every day.
        "to": study.end or (study.extent[1] if source.tickers else None),
        "frequency": study.frequency,
        "rate": _typed(study.risk_free),
        "rebalance": study.rebalance,
        "fee": _typed(study.fee) if study.fee else None,
        "current": [f"{asset}:{_typed(weight)}" for asset, weight in study.current.items()],
        "proposed": [f"{asset}:{_typed(weight)}" for asset, weight in study.proposed.items()],
    }
    return urlencode({key: value for key, value in values.items() if value}, doseq=True, safe=":,")


def _typed(fraction: float) -> str:
    return f"{100 * fraction:.8g}"


def from_query(query: Mapping[str, list[str]], fetch: Callable[[list[str], str], History]) -> Study:
    """Raises a ValueError if the link is mangled or its tickers cannot be fetched."""
    single = {key: values[-1] for key, values in query.items() if values}
    if single.get("sample") in SAMPLES:
        study = sample_study(single["sample"])
    elif single.get("tickers") and single.get("currency", "USD") in CURRENCIES:
        tickers, currency = single["tickers"].split(","), single.get("currency", "USD")
        study = with_history(None, fetch(tickers, currency), ticker_source(tickers, currency))
        study = replace(study, currency=currency)
    else:
        raise ValueError("It names no known sample and no tickers.")

    names = list(study.history.returns.columns)
    try:
        if "current" in query:
            mixes = {mix: _weights(query.get(mix, []), names) for mix in ("current", "proposed")}
            assets = tuple(name for name in names if name not in query.get("omit", []))
            study = replace(study, assets=assets, current=mixes["current"], proposed=mixes["proposed"])
        return replace(
            study,
            start=_label(single.get("from")),
            end=_label(single.get("to")),
            frequency=int(single.get("frequency", study.frequency)),
            risk_free=float(single.get("rate", _typed(study.risk_free))) / 100,
            rebalance=single.get("rebalance", study.rebalance),
            fee=float(single.get("fee", 0)) / 100,
        )
    except ValueError as error:
        raise ValueError("Its dates, weights or settings are damaged, or do not fit its data.") from error


def _weights(entries: list[str], names: list[str]) -> dict[str, float]:
    weights = {asset: float(weight) / 100 for asset, _, weight in (entry.rpartition(":") for entry in entries)}
    if not set(weights) <= {*names, CASH}:
        raise ValueError("A weight names an unknown asset.")
    return weights


def _label(text: str | None) -> Label | None:
    return None if text is None else int(text) if text.isdigit() else date.fromisoformat(text)
