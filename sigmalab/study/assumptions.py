"""What the user assumes about markets, and the risk that they can bear."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count

from frozendict import frozendict

from core.portfolio.limit import RiskLimit
from data import InputError

from .parts import Label, Part, Settings, Table, one_of, within

MOST_SCENARIOS = 20
NO_STAND_INS: Mapping[str, str] = frozendict()
MEAN, SIGMA = (-0.9, 2.0), (0.0, 2.0)
VOLATILITY, CORRELATION = (0.25, 3.0), (0.0, 1.0)


@dataclass(frozen=True)
class Scenario(Part):
    name: str = ""
    shocks: Table = within(-1.0, 10.0)
    volatility: float = within(*VOLATILITY, 1.0)
    correlation: float = within(*CORRELATION, 0.0)
    rates: float = within(-0.05, 0.05, 0.0)  # the change in the 10-year yield

    @property
    def is_blank(self) -> bool:
        return self == Scenario(self.name)


@dataclass(frozen=True)
class Assumptions(Settings):
    risk_free: float | None = within(-0.05, 0.5, None)  # None is the Treasury bills of each date
    estimate: bool = True  # or else only actual dates are used
    early_years: Mapping[str, str] = NO_STAND_INS  # by series, its stand-in; its own name accepts a poor estimate
    means: str = one_of(("long run", "history"), "long run")
    expected_means: Table = within(*MEAN)
    expected_sigmas: Table = within(*SIGMA)
    limit: RiskLimit | None = None
    most_loss: float | None = within(0.0, 1e12, None)  # a limit in money on a bad year, in place of `limit`
    cap: float = within(0.001, 1.0, 1.0)  # on one holding of a suggested mix
    own_start: Label | None = None  # the user's own stretch to replay
    own_end: Label | None = None
    what_if: Scenario = Scenario()
    scenarios: tuple[Scenario, ...] = ()
    spread: float = within(0.0, 0.2, 0.015)  # what borrowing costs above cash

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.scenarios) > MOST_SCENARIOS:
            raise InputError(f"A study holds up to {MOST_SCENARIOS} scenarios.")


def with_scenario(assumptions: Assumptions, scenario: Scenario, *, replacing: bool = False) -> Assumptions:
    """Keeps it under its name. A name in use is numbered, unless it is `replacing` the scenario of that name."""
    kept, wanted = {one.name: one for one in assumptions.scenarios}, scenario.name.strip()
    numbered = (f"{wanted or 'Scenario'} {number}" for number in count(2 if wanted else 1))
    is_free = wanted and (replacing or wanted not in kept)
    name = wanted if is_free else next(title for title in numbered if title not in kept)
    kept[name] = replace(scenario, name=name)
    return replace(assumptions, scenarios=tuple(kept.values()), what_if=replace(assumptions.what_if, name=""))
