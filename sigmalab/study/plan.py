"""The years ahead: what is paid in and out, and how the futures are drawn."""

from dataclasses import dataclass

from core.models import METHODS, MOST_YEARS

from .assumptions import CORRELATION, MEAN, SIGMA, VOLATILITY
from .parts import Settings, Table, one_of, within

MOST_PATHS = 20_000  # fewer than core allows, since every visitor's draws are kept in memory


@dataclass(frozen=True)
class Projection(Settings):
    years: int = within(1, MOST_YEARS, 20)
    cash_flow: float = within(-1e12, 1e12, 0.0)
    inflation: float = within(-0.05, 0.25, 0.025)
    goal: float = within(0.0, 1e13, 0.0)  # 0 is no goal
    method: str = one_of(METHODS, "bootstrap")
    paths: int = within(100, MOST_PATHS, 10_000)
    seed: int = within(0, 999_999, 0)
    todays_money: bool = True
    uncertain_mean: bool = False
    means: Table = within(*MEAN)  # by mix, in place of the history's
    sigmas: Table = within(*SIGMA)
    volatility: float = within(*VOLATILITY, 1.0)
    correlation: float = within(*CORRELATION, 0.0)
