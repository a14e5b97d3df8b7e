"""The years ahead: what is paid in and out, and how the futures are drawn."""

from dataclasses import dataclass, field, replace

from core.simulation.return_models import LONGEST_PLAN, METHODS
from data import InputError

from .assumptions import CORRELATION, MEAN, SIGMA, VOLATILITY
from .parts import Part, Settings, Table, one_of, within

MOST_PATHS = 20_000  # fewer than core allows, since every visitor's draws are kept in memory
MOST_SUMS = 20
OLDEST = 120
AMOUNT = (-1e12, 1e12)


@dataclass(frozen=True)
class Sum(Part):
    """A pension, a gift, a house: negative if it is taken out. Its times are ages if the plan has an age."""

    name: str = ""
    amount: float = within(*AMOUNT, 0.0)
    start: int = within(-OLDEST, 2 * OLDEST, 0)
    end: int | None = within(-OLDEST, 2 * OLDEST, None)
    once: bool = False
    indexed: bool = True  # it rises with inflation


@dataclass(frozen=True)
class Saving(Settings):
    """The backtest's own money."""

    monthly: float = within(*AMOUNT, 0.0)  # negative if it is taken out
    indexed: bool = False  # it rises with inflation, from the first month on
    start_value: float | None = within(0.0, AMOUNT[1], None)  # None is the portfolio value
    since: int | None = within(1, 9999, None)  # a year; None is all of the record

    @property
    def has_amounts(self) -> bool:
        return bool(self.monthly or self.start_value is not None)


@dataclass(frozen=True)
class Guardrails(Settings):
    """All are shares of the spending."""

    on: bool = False
    gap: float = within(0.02, 0.9, 0.15)  # between what is spent and what can be afforded, before anything changes
    step: float = within(0.01, 0.5, 0.1)
    floor: float = within(0.0, 1.0, 0.75)  # of the first year's


@dataclass(frozen=True)
class Glide(Settings):
    """From one mix to another, by name. Its times are ages if the plan has an age."""

    first: str = ""  # empty for the one held now
    last: str = ""  # empty for no glide
    start: int = within(-OLDEST, 2 * OLDEST, 0)
    end: int = within(-OLDEST, 2 * OLDEST, 10)


@dataclass(frozen=True)
class Projection(Settings):
    """Amounts are a year's, in today's money. Whether the times make sense is judged when the plan is run,
    because a timeline passes through nonsense while it is being typed.
    """

    cash_flow: float = within(*AMOUNT, 0.0)  # until the spending starts
    spending: float = within(0.0, AMOUNT[1], 0.0)
    sums: tuple[Sum, ...] = ()
    goal: float = within(0.0, 1e13, 0.0)  # 0 is no goal
    confidence: float = within(0.5, 0.99, 0.9)
    guardrails: Guardrails = field(default_factory=Guardrails)
    glide: Glide = field(default_factory=Glide)

    years: int = within(1, LONGEST_PLAN, 20)
    retire_in: int = within(0, LONGEST_PLAN, 0)
    age: int | None = within(0, OLDEST, None)  # with it, the two ages below replace the two counts of years
    retire_at: int = within(0, OLDEST, 65)
    until_age: int = within(1, OLDEST, 95)

    since_1928: bool = False  # returns follow the record since then, and not the outlook's years alone
    past_inflation: bool = True  # that of each resampled date, where it is known
    inflation: float = within(-0.05, 0.25, 0.025)
    method: str = one_of(METHODS, "bootstrap")
    paths: int = within(100, MOST_PATHS, 10_000)
    seed: int = within(0, 999_999, 0)
    todays_money: bool = True
    uncertain_mean: bool = True
    means: Table = within(*MEAN)  # by mix, in place of the outlook's
    sigmas: Table = within(*SIGMA)
    volatility: float = within(*VOLATILITY, 1.0)
    correlation: float = within(*CORRELATION, 0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.sums) > MOST_SUMS:
            raise InputError(f"A plan holds up to {MOST_SUMS} other sums.")


def with_age(plan: Projection, age: int | None, before: Projection | None = None) -> Projection:
    """Going from years to ages, or back, keeps everything at its date.

    `before` is the plan whose age was last cleared. What has not been edited since goes back to its age.
    """
    if (age is None) == (plan.age is None):
        return replace(plan, age=age)
    shift = (age or 0) - (plan.age or 0)
    was = dict(zip(with_age(before, None).sums, before.sums, strict=True)) if before and age is not None else {}
    sums = tuple(was.get(one) or _shifted(one, shift) for one in plan.sums)
    is_as_before = before is not None and before.retire_in == plan.retire_in
    has_years = age is not None and plan.retire_in and not is_as_before
    retire_at = min(shift + plan.retire_in, OLDEST) if has_years else plan.retire_at
    glide = replace(plan.glide, start=plan.glide.start + shift, end=plan.glide.end + shift)
    if before and age is not None and with_age(before, None).glide == plan.glide:
        glide = before.glide
    return replace(plan, age=age, sums=sums, retire_at=retire_at, glide=glide if glide.last else plan.glide)


def _shifted(one: Sum, years: int) -> Sum:
    return replace(one, start=one.start + years, end=None if one.end is None else one.end + years)


def simple(plan: Projection, years: int, cash_flow: float) -> Projection:
    """The same assumptions, with one steady cash flow in place of the timeline."""
    return replace(plan, years=years, cash_flow=cash_flow, age=None, retire_in=0, spending=0.0, sums=(), glide=Glide())
