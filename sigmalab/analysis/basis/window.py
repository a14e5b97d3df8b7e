"""The user's series as they are: what each is, and their own returns on the sidebar's dates and frequency."""

import hashlib
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from core import calendars
from core.checks import Floats
from core.estimation.expected_returns import Exposure
from core.estimation.unsmoothing import smoothing_of, unsmoothed
from core.estimation.younger import CASH as BILLS
from core.portfolio.alignment import limiting_assets, shared_returns
from data import CASH, History, InputError
from data.placing import placed
from data.reference.classes import CLASSES
from data.wording import listed, period_name

from ..lab import Lab, remembered
from . import market
from .model import Basis, Span

Role = Literal["own", "class", "cash"]

_FLAT_ROWS, _FLAT_BAND = 0.8, 0.005  # a money-market fund's price stands on most days, and never strays further
_LEFT_BY_A_COLLAPSE, _YEARS_OF_A_COLLAPSE = 0.1, 5


@dataclass(frozen=True)
class Facts:
    """About one loaded series, from its own returns and the market alone."""

    role: Role  # a series that never moves is cash, and a copy of a class is that class
    life: Span
    exposure: Exposure | None = None  # None if it shares too few periods with the market
    collapsed_from: pd.Timestamp | None = None  # where its usual life ends, if it lost nearly everything
    is_bills: bool = False
    smoothing: float = 0.0  # the share of each period's return that only repeats the last


@remembered
def history(lab: Lab) -> History:
    """All that is loaded, with monthly prices in the months that they close."""
    return placed(lab.study.history) if market.has_calendar(lab) else lab.study.history


@remembered
def facts(lab: Lab) -> dict[str, Facts]:
    loaded = history(lab)
    if not market.has_calendar(lab):
        return {name: Facts("own", Span()) for name in loaded.returns}
    months = as_months(lab, loaded).returns
    view, known = market.of(lab), {}
    for name, column in loaded.returns.items():
        own, by_month = column.dropna(), months[name].dropna()
        content = b"".join(part.to_numpy().tobytes() for part in (own, own.index, by_month, by_month.index))
        key = name, view, market.has_days(lab), loaded.periods_per_year, hashlib.blake2b(content).digest()
        if key not in lab.by_series:
            lab.by_series[key] = _facts(lab, own, months[name])
        known[name] = lab.by_series[key]
    return known


def _facts(lab: Lab, returns: pd.Series, months: pd.Series) -> Facts:
    if returns.empty:
        return Facts("own", Span())
    periods, view = lab.study.history.periods_per_year, market.of(lab)
    life, levels = Span.of(returns.index, periods), calendars.log_growth(returns.to_numpy()).cumsum()
    if np.mean(returns.to_numpy() == 0) >= _FLAT_ROWS and np.ptp(np.append(0.0, levels)) < _FLAT_BAND:
        return Facts("cash", life)
    labelled = returns if periods > 12 else months
    if returns.name in CLASSES and market.is_copy(lab, labelled, returns.name):
        return Facts("class", life, view.long_run.exposure(months))
    collapsed_from = _collapsed_from(returns.index, levels, periods)
    smoothing = 0.0 if collapsed_from else smoothing_of(months - view.predictors[BILLS], view.periods)
    exposure = view.long_run.exposure(unsmoothed(months, smoothing))
    return Facts("own", life, exposure, collapsed_from, market.is_copy(lab, labelled, BILLS), smoothing)


def smoothed(lab: Lab, names: Iterable[str]) -> list[str]:
    """Those whose prices lag behind their worth, as appraised ones do."""
    return [name for name in names if name in facts(lab) and facts(lab)[name].smoothing]


def _collapsed_from(dates: pd.Index, levels: Floats, periods: int) -> pd.Timestamp | None:
    """From its last peak; but one that fell within its first year has only the fall to go by."""
    recent = np.append(0.0, levels)[-_YEARS_OF_A_COLLAPSE * periods - 1 :]
    if recent[-1] - recent.max() >= math.log(_LEFT_BY_A_COLLAPSE):
        return None
    peak = len(levels) - len(recent) + recent.argmax()
    return dates[peak if peak >= periods else -1]


def having_role(lab: Lab, role: Role, names: Iterable[str]) -> list[str]:
    """Those of `names` that have it. What is not loaded is cash or a class."""
    loaded = facts(lab)
    roles = {name: loaded[name].role if name in loaded else "cash" if name == CASH else "class" for name in names}
    return [name for name, its_role in roles.items() if its_role == role]


def is_all_cash(lab: Lab, names: Collection[str]) -> bool:
    return len(having_role(lab, "cash", names)) == len(names)


def only(loaded: History, names: Iterable[str]) -> History:
    """These series, on the rows on which one of them has a return, so that no other series leaves a trace."""
    table = loaded.returns[list(names)]
    has_return = ~np.isnan(table.to_numpy()).all(axis=1)
    starts = {name: loaded.starts[name] for name in table if name in loaded.starts}
    return History(
        table if has_return.all() else table[has_return], loaded.periods_per_year, loaded.kind, starts=starts
    )


def at_frequency(loaded: History, periods: int) -> History:
    """In a daily file of returns, a day on which only others have one is a series' holiday, and no unknown."""
    if periods == loaded.periods_per_year or loaded.kind == "prices" or loaded.periods_per_year < 252:
        return loaded.at_frequency(periods)
    groups = [loaded.returns.columns[columns] for _, columns in calendars.shared_calendars(loaded.returns.to_numpy())]
    parts = [only(loaded, names).at_frequency(periods) for names in groups]
    table = pd.concat([part.returns for part in parts], axis=1, sort=True)[loaded.returns.columns]
    return History(table, periods, loaded.kind)


def as_months(lab: Lab, loaded: History) -> History:
    """At the market's frequency, and labelled as the market is: by each period's last day."""
    months = at_frequency(loaded, market.of(lab).periods)
    ends = market.ends_of(lab, months.returns.index)
    return History(months.returns.set_axis(ends)[~ends.duplicated()], months.periods_per_year, months.kind)


def chosen(lab: Lab) -> Span:
    """The sidebar's dates."""
    ends = lab.study.start, lab.study.end
    return Span(*(end and pd.Timestamp(end) for end in ends)) if lab.study.is_dated else Span(*ends)


@remembered
def returns_within(lab: Lab, span: Span, periods: int) -> pd.DataFrame:
    """The chosen assets' own returns. One whose price never moves earns what cash does."""
    assets = lab.study.assets
    table = at_frequency(only(history(lab), assets).between(*span), periods).returns
    for name in having_role(lab, "cash", assets):
        table = table.assign(**{name: market.cash(lab, table.index, periods).where(table[name].notna())})
    return table


@remembered
def returns(lab: Lab) -> pd.DataFrame:
    """Those on the sidebar's dates and at its frequency."""
    if not lab.study.assets:
        raise InputError("No asset is chosen. Pick at least one under Assets in the sidebar.")
    table = returns_within(lab, chosen(lab), lab.study.frequency)
    most = table.count().max()
    if most < 2:
        raise InputError(
            f"σ needs at least 2 whole {period_name(lab.study.frequency)}s, and these dates hold {most}. "
            "Widen the dates or choose a finer frequency in the sidebar."
        )
    return _titled(table, lab.study.frequency)


def _titled(table: pd.DataFrame, periods: int) -> pd.DataFrame:
    return table if calendars.is_dated(table) else table.rename_axis(period_name(periods).capitalize())


@remembered
def of_assets(lab: Lab, names: tuple[str, ...]) -> Basis:
    """The real returns of one asset, or of several on the dates that they share."""
    table, periods = returns(lab)[list(names)], lab.study.frequency
    table = table.dropna() if len(names) == 1 else on_shared_dates(lab, table, periods)
    return Basis(table, pd.DataFrame(False, table.index, table.columns), periods, "record", {}, is_priced(lab))


def has_returns(lab: Lab) -> bool:
    try:
        return not returns(lab).empty
    except InputError:
        return False


def is_priced(lab: Lab) -> bool:
    return lab.study.history.kind == "prices"


def pace(lab: Lab, dates: pd.Index, periods: int) -> float:
    """Returns a year on these dates: `periods`, unless prices are missing and each return spans the gap."""
    return calendars.pace(dates, periods) if is_priced(lab) else periods


def cash(lab: Lab, dates: pd.Index, periods: int) -> pd.Series:
    return market.cash(lab, dates, periods, pace(lab, dates, periods))


def earning_bills(lab: Lab, names: Iterable[str]) -> list[str]:
    """Cash while no rate is typed, and any loaded series that is the Treasury bills themselves."""
    cash = having_role(lab, "cash", names) if market.uses_bills(lab) else []
    return [*cash, *(name for name in names if name in facts(lab) and facts(lab)[name].is_bills)]


def longest_closure(lab: Lab, periods: int) -> float:
    """How many blanks in a row the next return spans. Longer runs are returns that nobody knows."""
    return math.inf if is_priced(lab) else calendars.LONGEST_HOLIDAY if periods >= 252 else 0


def on_shared_dates(lab: Lab, table: pd.DataFrame, periods: int) -> pd.DataFrame:
    """The rows on which every series has a return. With fewer than 2, an InputError names the series at fault."""
    shared = shared_returns(table, longest_closure(lab, periods))
    if len(shared) < 2:
        raise too_few(limiting_assets(table) or list(table))
    return _titled(shared, periods)


def too_few(culprits: Iterable[str]) -> InputError:
    cause = f"These assets share fewer than 2 returns in the chosen dates, because of {listed(culprits, 4)}."
    return InputError(f"{cause} Widen the dates, or leave that out.")


@remembered
def coverage(lab: Lab) -> pd.DataFrame:
    """For each loaded series, whatever is chosen: its first and last return, their number n, and its gaps."""
    rows = {}
    for name, column in history(lab).returns.items():
        known = column.dropna().index
        first, last = (known[0], known[-1]) if len(known) else (None, None)
        gaps = len(column.loc[first:last]) - len(known) if len(known) else 0
        rows[name] = {"first": first, "last": last, "n": len(known), "gaps": gaps}
    return pd.DataFrame.from_dict(rows, orient="index")
