"""A study on a sample or on tickers, as the query of an address. Nothing uploaded, no name and no amount goes in."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from urllib.parse import urlencode

from data import CASH, History, InputError

from .model import CURRENCIES, CURRENT, PROPOSED, Mix, Study
from .parts import Label
from .samples import SAMPLES
from .sources import sample_study, ticker_source, with_history

Query = Mapping[str, list[str]]
_MIX_KEYS = {CURRENT: "current", PROPOSED: "proposed"}
KEYS = {"sample", "tickers", "currency", "omit", "from", "to", "frequency", "rate", "rebalance", "fee"}
KEYS |= set(_MIX_KEYS.values())


def to_query(study: Study) -> str:
    source, rate = study.source, study.assumptions.risk_free
    if study.statement or not (source.sample or source.tickers):
        raise InputError(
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
        "rate": None if rate is None else _typed(rate),
        "rebalance": study.rebalance,
        "fee": _typed(study.fee) if study.fee else None,
    }
    for mix in study.mixes:
        values[_MIX_KEYS[mix.name]] = [f"{asset}:{_typed(weight)}" for asset, weight in mix.weights.items()]
    return urlencode({key: value for key, value in values.items() if value}, doseq=True, safe=":,")


def _typed(fraction: float) -> str:
    return f"{100 * fraction:.8g}"


def from_query(query: Query, fetch: Callable[[list[str], str], History]) -> Study:
    """Raises an InputError if the link is mangled or its tickers cannot be fetched."""
    single = {key: values[-1] for key, values in query.items() if values}
    if single.get("sample") in SAMPLES:
        study = sample_study(single["sample"])
    elif single.get("tickers") and single.get("currency", "USD") in CURRENCIES:
        tickers, currency = single["tickers"].split(","), single.get("currency", "USD")
        study = with_history(None, fetch(tickers, currency), ticker_source(tickers, currency))
        study = replace(study, currency=currency)
    else:
        raise InputError("It names no known sample and no tickers.")
    try:
        return _with_settings(_with_mixes(study, query), single)
    except ValueError as error:
        raise InputError("Its dates, weights or settings are damaged, or do not fit its data.") from error


def _with_mixes(study: Study, query: Query) -> Study:
    if "current" not in query:
        return study
    names = list(study.history.returns.columns)
    mixes = tuple(Mix(name, _weights(query[key], names)) for name, key in _MIX_KEYS.items() if key in query)
    return replace(study, mixes=mixes, assets=tuple(name for name in names if name not in query.get("omit", [])))


def _with_settings(study: Study, single: dict[str, str]) -> Study:
    if "rate" in single:
        study = replace(study, assumptions=replace(study.assumptions, risk_free=float(single["rate"]) / 100))
    return replace(
        study,
        start=_label(single.get("from")),
        end=_label(single.get("to")),
        frequency=int(single.get("frequency", study.frequency)),
        rebalance=single.get("rebalance", study.rebalance),
        fee=float(single.get("fee", 0)) / 100,
    )


def _weights(entries: list[str], names: list[str]) -> dict[str, float]:
    weights = {asset: float(weight) / 100 for asset, _, weight in (entry.rpartition(":") for entry in entries)}
    if not set(weights) <= {*names, CASH}:
        raise ValueError("A weight names an unknown asset.")
    return weights


def _label(text: str | None) -> Label | None:
    return None if text is None else int(text) if text.isdigit() else date.fromisoformat(text)
