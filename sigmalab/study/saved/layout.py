"""The current version of the format, as docs/saved-study.md describes it."""

from core.portfolio.limit import RiskLimit
from data import Market, Profile
from data.holdings import Position
from data.market import Share

from ..assumptions import Assumptions, Scenario
from ..costs import Costs
from ..model import Holding, Mix, Source, Statement, Study
from ..plan import Glide, Guardrails, Projection, Saving, Sum
from ..report import Issued, Report
from .account import ACCOUNT
from .history import RETURNS, history_with
from .spelling import DAY, FLAG, NUMBER, ROW, TABLE, TEXT, WHOLE, Key, Spelling, by_name, many, optional, record

_SOURCE_KEYS = {
    **{name: Key(name, TEXT) for name in ("label", "credit", "sample", "currency")},
    **{name: Key(name, many(TEXT)) for name in ("tickers", "sample_tickers")},
    "fetched": Key("fetched", optional(DAY), None),
}
_SOURCE = record(Source, **_SOURCE_KEYS, unfetched=Key("unfetched", optional(record(Source, **_SOURCE_KEYS))))
MIX = record(
    Mix,
    name=Key("name", TEXT),
    weights=Key("weights", TABLE),
    suggested=Key("suggested", FLAG, absent=False),
    toward=Key("toward", TEXT, absent=""),
)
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
    day=Key("day", optional(DAY), None),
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
    number=Key("number", WHOLE, 1),
    repriced=Key("repriced", NUMBER, 0),
)
_LIMIT = record(RiskLimit, kind=Key("kind", TEXT), amount=Key("amount", NUMBER))
_SCENARIO = record(
    Scenario,
    name=Key("name", TEXT),
    shocks=Key("shocks", TABLE),
    volatility=Key("volatility", NUMBER),
    correlation=Key("correlation", NUMBER),
    rates=Key("rates", NUMBER, absent=0),
)
ASSUMPTIONS = record(
    Assumptions,
    risk_free=Key("risk_free", optional(NUMBER)),
    spread=Key("borrowing_spread", NUMBER, absent=0.015),
    estimate=Key("estimates.use", FLAG, absent=True),
    early_years=Key("estimates.stand_ins", by_name(TEXT), absent={}),
    means=Key("expected.from", TEXT, absent="long run"),
    expected_means=Key("expected.means", TABLE),
    expected_sigmas=Key("expected.sigmas", TABLE),
    limit=Key("limit", optional(_LIMIT)),
    most_loss=Key("limit_in_money", optional(NUMBER), absent=None),
    cap=Key("cap", NUMBER),
    own_start=Key("replay.from", optional(ROW)),
    own_end=Key("replay.to", optional(ROW)),
    what_if=Key("what_if", _SCENARIO),
    scenarios=Key("scenarios", many(_SCENARIO)),
)
_SUM = record(
    Sum,
    name=Key("name", TEXT),
    amount=Key("amount", NUMBER),
    start=Key("from", WHOLE),
    end=Key("until", optional(WHOLE)),
    once=Key("once", FLAG),
    indexed=Key("rises_with_inflation", FLAG),
)
_GUARDRAILS = record(
    Guardrails,
    on=Key("on", FLAG, False),
    gap=Key("gap", NUMBER, 0.15),
    step=Key("step", NUMBER, 0.1),
    floor=Key("floor", NUMBER, 0.75),
)
_GLIDE = record(
    Glide,
    first=Key("from", TEXT, ""),
    last=Key("to", TEXT, ""),
    start=Key("start", WHOLE, 0),
    end=Key("end", WHOLE, 10),
)
_SAVING = record(
    Saving,
    monthly=Key("monthly", NUMBER, 0),
    indexed=Key("rises_with_inflation", FLAG, False),
    start_value=Key("start_value", optional(NUMBER), None),
    since=Key("since", optional(WHOLE), None),
)
PLAN = record(
    Projection,
    guardrails=Key("guardrails", _GUARDRAILS, absent={}),
    glide=Key("glide", _GLIDE, absent={}),
    years=Key("years", WHOLE),
    cash_flow=Key("cash_flow", NUMBER),
    spending=Key("spending", NUMBER, absent=0),
    sums=Key("sums", many(_SUM), absent=[]),
    confidence=Key("confidence", NUMBER, absent=0.9),
    retire_in=Key("retire_in", WHOLE, absent=0),
    age=Key("age", optional(WHOLE), absent=None),
    retire_at=Key("retire_at", WHOLE, absent=65),
    until_age=Key("until_age", WHOLE, absent=95),
    since_1928=Key("since_1928", FLAG, absent=False),
    past_inflation=Key("past_inflation", FLAG, absent=False),
    inflation=Key("inflation", NUMBER),
    goal=Key("goal", NUMBER),
    method=Key("method", TEXT),
    paths=Key("paths", WHOLE),
    seed=Key("seed", WHOLE),
    todays_money=Key("todays_money", FLAG),
    uncertain_mean=Key("uncertain_mean", FLAG),
    means=Key("means", TABLE),
    sigmas=Key("sigmas", TABLE),
    volatility=Key("volatility", NUMBER),
    correlation=Key("correlation", NUMBER),
)
REPORT = record(
    Report,
    firm=Key("firm", TEXT),
    logo=Key("logo", TEXT, absent=""),
    disclosure=Key("disclosure", TEXT, absent=""),
    client=Key("client", TEXT),
    note=Key("note", TEXT),
    paper=Key("paper", optional(TEXT)),
    sections=Key("sections", many(TEXT)),
)
_SHARE = record(Share, symbol=Key("symbol", TEXT), name=Key("name", TEXT), share=Key("share", NUMBER))
_PROFILE = record(
    Profile,
    **{name: Key(name, optional(NUMBER)) for name in ("cost", "stocks", "bonds", "cash", "other")},
    largest=Key("largest", many(_SHARE)),
)
_COSTS = record(
    Costs,
    tax_rate=Key("tax_rate", optional(NUMBER), absent=None),
    new_money=Key("new_money", NUMBER, absent=0),
    profiles=Key("profiles", by_name(_PROFILE), absent={}),
    **{name: Key(name, TABLE, absent={}) for name in ("bases", "fees", "fund_costs", "fund_stocks", "fund_bonds")},
)
_ISSUED = record(
    Issued,
    day=Key("day", optional(DAY)),
    valued=Key("valued", DAY),
    currency=Key("currency", TEXT),
    amounts=Key("amounts", TABLE),
    series=Key("series", by_name(TEXT)),
    stand_ins=Key("stand_ins", many(TEXT)),
    statement=Key("statement", WHOLE),
    repriced=Key("repriced", NUMBER),
    uncounted=Key("uncounted", NUMBER),
    year_low=Key("year_low", optional(NUMBER)),
    year_high=Key("year_high", optional(NUMBER)),
)


def study_with(returns: Spelling, market: Spelling) -> Spelling:
    """A list of clients spells these two its own way, so as not to repeat them."""
    return record(
        Study,
        value=Key("portfolio.value", NUMBER),
        currency=Key("portfolio.currency", TEXT),
        rebalance=Key("portfolio.rebalance", TEXT),
        band=Key("portfolio.band", NUMBER, absent=0.05),
        account=Key("account", optional(ACCOUNT), absent=None),
        saving=Key("backtest", _SAVING, absent={}),
        fee=Key("portfolio.fee", NUMBER),
        mixes=Key("portfolio.mixes", many(MIX)),
        holdings=Key("portfolio.holdings", many(_HOLDING)),
        statement=Key("portfolio.statement", optional(_STATEMENT)),
        advised=Key("portfolio.proposal", optional(TEXT), absent=None),
        costs=Key("costs", _COSTS, absent={}),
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
        issued=Key("reports", many(_ISSUED), absent=[]),
        history=Key("data", history_with(returns)),
        market=Key("market", market, absent=None),
    )


STUDY = study_with(RETURNS, Spelling(Market.to_json, lambda stored, _: Market.from_json(stored)))
