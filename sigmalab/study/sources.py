"""A study carried over to other data. No mix is dropped, and no choice is left pointing at data that has gone."""

from dataclasses import replace
from datetime import date

from data import History

from .costs import Costs
from .holdings import linked, with_held_chosen
from .mixes import by_series
from .model import CURRENT, PROPOSED, SIXTY_FORTY, Mix, Source, Study
from .parts import Label
from .plan import Glide
from .samples import CAVEAT, SAMPLES, sample_history

_SAMPLE_MIXES = {mix for sample in SAMPLES.values() for mix in sample.mixes}


def sample_source(key: str) -> Source:
    sample = SAMPLES[key]
    return Source(sample.title, f"{sample.credit} {CAVEAT}", sample=key, sample_tickers=sample.tickers)


def ticker_source(tickers: list[str], currency: str, fetched: date | None = None) -> Source:
    credit = f"Total-return prices from Yahoo Finance through yfinance, in {currency}."
    return Source("Tickers", credit, tickers=tuple(tickers), currency=currency, fetched=fetched)


def sample_tickers(source: Source, history: History) -> list[str]:
    """The series that are named like tickers, but have a sample's old prices."""
    return [name for name in source.sample_tickers if name in history.returns and name not in history.details]


def held_from_sample(study: Study) -> list[str]:
    held = {series for mix in study.own_names for series in by_series(study, mix)}
    return [name for name in sample_tickers(study.source, study.history) if name in held]


def sample_study(key: str) -> Study:
    return with_history(None, sample_history(key), sample_source(key))


def is_placeholder(study: Study, mix: Mix) -> bool:
    """Whether the mix came with the data, and the user has not touched it."""
    names = study.history.returns.columns
    is_equal_split = mix == Mix(CURRENT, dict.fromkeys(names, 1 / len(names)))
    return (is_equal_split and not study.holdings) or (bool(study.source.sample) and mix in _SAMPLE_MIXES)


def is_untouched(study: Study) -> bool:
    return not study.statement and all(is_placeholder(study, mix) for mix in study.mixes)


def is_sample(study: Study) -> bool:
    """Whether what is held is a sample's own mix, with nothing of the user's."""
    return bool(study.source.sample) and is_untouched(study) and not study.report.client.strip()


def with_history(study: Study | None, history: History, source: Source, *, keep_mixes: bool | None = None) -> Study:
    """The study on other data. Mixes that came with the old data, untouched, give way to the new data's."""
    history = without_names(history, (CURRENT, PROPOSED, SIXTY_FORTY.name, *(study.own_names if study else ())))
    names, sample = list(history.returns.columns), SAMPLES.get(source.sample)
    if keep_mixes is None:
        keep_mixes = study is not None and not is_untouched(study)
    before = study or Study(history, source, (), history.periods_per_year)
    old = set(before.history.returns.columns if study else ())
    unchosen = old - set(before.assets) if keep_mixes else set()
    unchosen |= set(sample.unselected) - (old if keep_mixes else set()) if sample else set()
    after = _moved(before, history, source, [name for name in names if name not in unchosen], keep_mixes)
    if not keep_mixes:
        mixes = sample.mixes if sample else (Mix(CURRENT, dict.fromkeys(names, 1 / len(names))),)
        plan = replace(after.projection, means={}, sigmas={}, glide=Glide())
        after = replace(
            after,
            mixes=mixes,
            holdings=(),
            statement=None,
            marked="",
            advised=None,
            projection=plan,
            costs=Costs(),
            issued=(),
            account=None,
        )
    after = linked(after, arrived=set(names) - old)
    return after if after.holdings == before.holdings else with_held_chosen(after)


def _moved(study: Study, history: History, source: Source, assets: list[str], keep_dates: bool) -> Study:
    """Dates and a chosen frequency stay where the new data has them."""
    bare = Study(history, source, (), history.periods_per_year)
    first, last = bare.extent
    keeps = keep_dates and bare.is_dated == study.is_dated

    def kept(label: Label | None) -> Label | None:
        return label if keeps and label is not None and first <= label <= last else None  # type: ignore[operator]

    is_chosen = study.frequency != study.history.periods_per_year and study.frequency in history.frequencies()
    assumed = study.assumptions
    return replace(
        study,
        history=history,
        source=source,
        assets=tuple(assets),
        start=kept(study.start),
        end=kept(study.end),
        frequency=study.frequency if keeps and is_chosen else history.periods_per_year,
        observation_weights=study.observation_weights if keeps else {},
        assumptions=replace(assumed, own_start=kept(assumed.own_start), own_end=kept(assumed.own_end)),
    )


def without_names(history: History, taken: tuple[str, ...]) -> History:
    """Mixes and series share tables and legends, so a series gives up a name that a mix has."""
    clashes = {name: f"{name} (asset)" for name in taken if name in history.returns.columns}
    return history.renamed(clashes) if clashes else history
