"""The plan and the report's details in a saved study."""

from ..plan import Projection, Sum
from ..report import Report
from .spelling import FLAG, NUMBER, TABLE, TEXT, WHOLE, Key, many, optional, record

_SUM = record(
    Sum,
    name=Key("name", TEXT),
    amount=Key("amount", NUMBER),
    start=Key("from", WHOLE),
    end=Key("until", optional(WHOLE)),
    once=Key("once", FLAG),
    indexed=Key("rises_with_inflation", FLAG),
)
PLAN = record(
    Projection,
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
