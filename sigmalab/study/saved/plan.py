"""The plan and the report's details in a saved study."""

from ..plan import Projection
from ..report import Report
from .spelling import FLAG, NUMBER, TABLE, TEXT, WHOLE, Key, many, record

PLAN = record(
    Projection,
    years=Key("years", WHOLE),
    cash_flow=Key("cash_flow", NUMBER),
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
    client=Key("client", TEXT),
    note=Key("note", TEXT),
    paper=Key("paper", TEXT),
    sections=Key("sections", many(TEXT)),
)
