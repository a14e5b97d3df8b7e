"""A study on a sample or on tickers, as the query of an address. Nothing uploaded, no client and no amount goes in."""

from dataclasses import replace
from urllib.parse import urlencode

from data import InputError
from data.market.outcomes import failure_sentences

from .desk import Desk, loaded_reference, loaded_sample
from .holdings import linked, series_names, symbols
from .leverage import parts_of
from .link_settings import PERCENTS, SETTINGS, Query, with_read, written
from .mixes import by_series
from .model import CURRENCIES, CURRENT, MOST_MIXES, PROPOSED, Holding, Mix, Study, with_assumptions
from .plan import with_age
from .prices import Prices, with_market
from .samples import DEFAULT, SAMPLES
from .sources import with_history

_USUAL_KEYS = {CURRENT: "current", PROPOSED: "proposed"}
_NONE = "none"
KEYS = {
    "sample",
    "tickers",
    "currency",
    "omit",
    "market",
    "benchmark",
    "proposal",
    "mix",
    *_USUAL_KEYS.values(),
    *SETTINGS,
}
KEYS |= {f"w{number}" for number in range(1, MOST_MIXES + 1)}


def to_query(study: Study) -> str:
    """Mixes go by series: a stand-in takes its holding's place, and a holding that waits is not in the link."""
    source = study.source
    if study.statement or not (source.sample or source.tickers):
        raise InputError(
            "A link can only carry a study built on a sample or on tickers. This one uses a file of yours, which "
            "never goes into an address. Send the saved study instead."
        )
    # The end is pinned, since tickers gain a new price every day.
    end = study.end or (study.extent[1] if source.tickers or study.market.is_fetched else None)
    values: dict[str, object] = {
        "sample": source.sample,
        "tickers": ",".join(source.tickers),
        "currency": source.currency,
        "omit": [name for name in study.history.returns.columns if name not in study.assets],
        "market": "fetched" if study.market.is_fetched and not source.tickers else None,
        "benchmark": study.marked or (None if study.yardstick else _NONE),
        "proposal": None if study.proposal == replace(study, advised=None).proposal else study.proposal or _NONE,
        **written(with_assumptions(_without_amounts(replace(study, end=end)), limit=study.limit)),
    }
    are_usual = study.own_names == tuple(_USUAL_KEYS)[: len(study.mixes)]
    values["mix"] = [] if are_usual else study.own_names
    for number, name in enumerate(study.own_names, 1):
        values[_USUAL_KEYS[name] if are_usual else f"w{number}"] = PERCENTS.write(by_series(study, name))
    return urlencode({key: value for key, value in values.items() if value}, doseq=True, safe=":,")


def _without_amounts(study: Study) -> Study:
    """The backtest's sums become those of a portfolio of the usual value, and a glide's ages become years."""
    saving, scale = study.saving, Study.value / study.value
    start = saving.start_value and saving.start_value * scale
    plan = replace(study.projection, glide=with_age(study.projection, None).glide)
    return replace(study, saving=replace(saving, monthly=saving.monthly * scale, start_value=start), projection=plan)


def from_query(query: Query, prices: Prices) -> Desk:
    """Raises an InputError if the link is mangled or none of its tickers can be fetched."""
    single = {key: values[-1] for key, values in query.items() if values}
    sample, currency, failed = single.get("sample", ""), single.get("currency", "USD"), []
    is_converted = sample == DEFAULT and currency in CURRENCIES
    loaded = [loaded_reference(currency) if is_converted else loaded_sample(sample)] if sample in SAMPLES else []
    if single.get("tickers") and currency in CURRENCIES:
        part, fetched = prices.load(single["tickers"].split(","), currency)
        if part is None:
            raise InputError(" ".join(failure_sentences(fetched.failures)))
        loaded.append(part)
        failed = [Holding(symbol, ticker=symbol, problem=why.reason) for symbol, why in fetched.failures.items()]
    if not loaded:
        raise InputError("It names no known sample and no tickers.")
    desk = Desk(with_history(None, loaded[0].history, loaded[0].source), (loaded[0],))
    desk = desk.using(loaded) if len(loaded) > 1 else desk
    study = replace(desk.study, currency=currency) if desk.tickers or is_converted else desk.study
    if desk.tickers or "market" in single:
        desk = with_market(desk.having(study), prices)
        study = desk.study
        if not (desk.tickers or study.market.is_fetched):
            raise InputError("It rests on the fetched market, which could not be had. Check the internet connection.")
    try:
        desk = desk.having(_with_mixes(study, query, failed))
        if any(map(parts_of, symbols(desk.study))):
            desk = desk.using(desk.loaded, keep_mixes=True)
        return desk.having(with_read(_with_roles(desk.study, single), query))
    except ValueError as error:
        raise InputError("Its dates, weights or settings are damaged, or do not fit its data.") from error


def _with_mixes(study: Study, query: Query, failed: list[Holding]) -> Study:
    if "mix" in query:
        keys = {name: f"w{number}" for number, name in enumerate(query["mix"], 1)}
    elif "current" in query:
        keys = {name: key for name, key in _USUAL_KEYS.items() if key in query}
    else:
        return study
    known = {*series_names(study), *(holding.symbol for holding in failed)}
    mixes = tuple(Mix(name, PERCENTS.read(query.get(key, []))) for name, key in keys.items())
    if not all(name in known or parts_of(name) for mix in mixes for name in mix.weights):
        raise ValueError("A weight names an unknown asset.")
    assets = tuple(name for name in study.history.returns.columns if name not in query.get("omit", []))
    study = replace(study, mixes=mixes, assets=assets, holdings=tuple(failed))
    return linked(study)


def _with_roles(study: Study, single: dict[str, str]) -> Study:
    def named(key: str) -> str | None:
        return "" if single.get(key) == _NONE and _NONE not in study.own_names else single.get(key)

    yardstick = None if named("benchmark") == "" else study.yardstick
    return replace(study, yardstick=yardstick, marked=named("benchmark") or "", advised=named("proposal"))
