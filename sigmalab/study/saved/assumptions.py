"""The assumptions in a saved study."""

from core.portfolio.limit import RiskLimit

from ..assumptions import Assumptions, Scenario
from .spelling import FLAG, NUMBER, ROW, TABLE, TEXT, Key, by_name, many, optional, record

_LIMIT = record(RiskLimit, kind=Key("kind", TEXT), amount=Key("amount", NUMBER))
_SCENARIO = record(
    Scenario,
    name=Key("name", TEXT),
    shocks=Key("shocks", TABLE),
    volatility=Key("volatility", NUMBER),
    correlation=Key("correlation", NUMBER),
)
ASSUMPTIONS = record(
    Assumptions,
    risk_free=Key("risk_free", optional(NUMBER)),
    estimate=Key("estimates.use", FLAG, absent=True),
    early_years=Key("estimates.stand_ins", by_name(TEXT), absent={}),
    means=Key("expected.from", TEXT, absent="long run"),
    expected_means=Key("expected.means", TABLE),
    expected_sigmas=Key("expected.sigmas", TABLE),
    limit=Key("limit", optional(_LIMIT)),
    cap=Key("cap", NUMBER),
    own_start=Key("replay.from", optional(ROW)),
    own_end=Key("replay.to", optional(ROW)),
    what_if=Key("what_if", _SCENARIO),
    scenarios=Key("scenarios", many(_SCENARIO)),
)
