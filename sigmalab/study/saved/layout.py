"""The current version of the format, as docs/saved-study.md describes it."""

from data.holdings import Position

from ..model import Holding, Mix, Source, Statement, Study
from .assumptions import ASSUMPTIONS
from .history import HISTORY
from .plan import PLAN, REPORT
from .spelling import DAY, FLAG, NUMBER, ROW, TABLE, TEXT, WHOLE, Key, many, optional, record

_SOURCE_KEYS = {
    **{name: Key(name, TEXT) for name in ("label", "credit", "sample", "currency")},
    **{name: Key(name, many(TEXT)) for name in ("tickers", "sample_tickers")},
    "fetched": Key("fetched", optional(DAY), None),
}
_SOURCE = record(Source, **_SOURCE_KEYS, unfetched=Key("unfetched", optional(record(Source, **_SOURCE_KEYS))))
MIX = record(Mix, name=Key("name", TEXT), weights=Key("weights", TABLE))
_HOLDING = record(
    Holding,
    symbol=Key("symbol", TEXT),
    series=Key("series", optional(TEXT)),
    stand_in=Key("stand_in", FLAG),
    left_out=Key("left_out", FLAG),
    guessed=Key("guessed", FLAG, False),
    ticker=Key("ticker", TEXT),
    **{name: Key(name, TEXT, "") for name in ("name", "kind", "problem")},
)
_POSITION = record(
    Position,
    **{name: Key(name, TEXT) for name in ("symbol", "name", "account", "tax", "kind", "ticker", "currency", "isin")},
    **{name: Key(name, optional(NUMBER)) for name in ("value", "shares", "cost", "weight")},
)
_STATEMENT = record(
    Statement,
    weights=Key("weights", TABLE),
    value=Key("value", optional(NUMBER)),
    notes=Key("notes", many(TEXT)),
    positions=Key("positions", many(_POSITION)),
    warnings=Key("warnings", many(TEXT), []),
    currency=Key("currency", TEXT, ""),
    valued=Key("valued", optional(DAY), None),
)
STUDY = record(
    Study,
    value=Key("portfolio.value", NUMBER),
    currency=Key("portfolio.currency", TEXT),
    rebalance=Key("portfolio.rebalance", TEXT),
    fee=Key("portfolio.fee", NUMBER),
    mixes=Key("portfolio.mixes", many(MIX)),
    holdings=Key("portfolio.holdings", many(_HOLDING)),
    statement=Key("portfolio.statement", optional(_STATEMENT)),
    marked=Key("benchmark.mix", TEXT),
    yardstick=Key("benchmark.otherwise", optional(MIX)),
    models=Key("models", many(MIX)),
    assets=Key("window.assets", many(TEXT)),
    start=Key("window.from", optional(ROW)),
    end=Key("window.to", optional(ROW)),
    frequency=Key("window.periods_per_year", WHOLE),
    half_life=Key("weighting.half_life", NUMBER),
    observation_weights=Key("weighting.rows", TABLE),
    assumptions=Key("assumptions", ASSUMPTIONS),
    projection=Key("plan", PLAN),
    report=Key("report", REPORT),
    source=Key("source", _SOURCE),
    history=Key("data", HISTORY),
)
