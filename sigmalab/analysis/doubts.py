"""What in the data makes the figures less sure than they look."""

import numpy as np
import pandas as pd

from core.portfolio.alignment import limiting_assets
from core.portfolio.rebalancing import equity_shares
from core.statistics.interval import SerialCorrelation, serial_correlation
from data.placing import is_out_of_step

from . import basis, record
from .basis import market, window
from .lab import Lab, remembered

FEWEST_YEARS = 2
MAINTENANCE = 0.25  # the least equity that US rules allow (FINRA 4210); most brokers ask for more
_MOST_STRETCH = 1.03
_MOST_LAG = pd.Timedelta(days=14)  # longer than any exchange closes for a holiday
_OLD = pd.Timedelta(days=180)


@remembered
def smoothing(lab: Lab, name: str) -> SerialCorrelation:
    return serial_correlation(record.series(lab, name), max(record.of(lab, name).pace, 1))


def _real_rows(lab: Lab) -> pd.DataFrame:
    """The first mix's own returns within the sidebar's dates, at the frequency of its record."""
    behind = record.of(lab, lab.study.first)
    real = window.returns_within(lab, window.chosen(lab), behind.periods_per_year)
    own = [name for name in real if name in behind.returns and not window.having_role(lab, "cash", [name])]
    return real[own].dropna(how="all")


@remembered
def shortening_assets(lab: Lab) -> list[str]:
    """The holdings of the first mix that have fewer dates than its others, if its record has fewer too."""
    real, dates = _real_rows(lab), record.of(lab, lab.study.first).dates
    is_shorter = len(real) and (real.index[0] < dates[0] or real.index[-1] > dates[-1])
    return limiting_assets(real) if is_shorter else []


@remembered
def dropped_periods(lab: Lab) -> int:
    """Those within the first mix's dates on which some holding has no figure."""
    dates = record.of(lab, lab.study.first).dates
    return len(_real_rows(lab).loc[dates[0] : dates[-1]].index.difference(dates))


@remembered
def stretch(lab: Lab) -> float | None:
    """How many of a holding's periods fit in one of the first mix's, where dropped dates make that matter."""
    behind = record.of(lab, lab.study.first)
    real = _real_rows(lab).loc[behind.dates[0] : behind.dates[-1]]
    if real.empty or behind.pace != behind.periods_per_year:  # then a year is counted by the dates
        return None
    fitting = float(np.median(real.count())) / len(behind.dates)
    return fitting if fitting > _MOST_STRETCH and window.longest_closure(lab, behind.periods_per_year) else None


@remembered
def ended(lab: Lab) -> dict[str, pd.Timestamp]:
    """The series held whose prices end long before the market does, or before the other fetched ones."""
    if not market.has_calendar(lab):
        return {}
    fetched, old = lab.study.history.details, market.of(lab).span.last - _OLD
    ends = {name: facts.life.last for name, facts in window.facts(lab).items() if facts.life.last}
    latest = max((end for name, end in ends.items() if name in fetched), default=old)
    own = [name for name in window.having_role(lab, "own", record.held(lab)) if name in ends]
    return {
        name: ends[name] for name in own if ends[name] < old or (name in fetched and ends[name] < latest - _MOST_LAG)
    }


@remembered
def _is_out_of_step(lab: Lab, name: str) -> bool:
    return is_out_of_step(window.history(lab), name)


def out_of_step(lab: Lab) -> list[str]:
    """The series held whose months are not the market's."""
    if not market.has_calendar(lab) or lab.study.history.periods_per_year > 12:
        return []
    own = window.having_role(lab, "own", record.held(lab))
    return [name for name in own if not window.smoothed(lab, [name]) and _is_out_of_step(lab, name)]


def is_thin(lab: Lab) -> bool:
    behind = record.of(lab, lab.study.first)
    return len(behind.dates) < FEWEST_YEARS * behind.pace


@remembered
def margin_calls(lab: Lab, mix: str) -> list[int]:
    """The years in which a mix that borrows would have had one, by its own days or by the outlook's months."""
    held = record.shares(lab)[mix]
    if held.min() >= 0 or not market.has_calendar(lab):
        return []
    bases = basis.replayable(lab, mix)
    shares = (
        equity_shares(one.returns, held, lab.study.rebalance, one.periods_per_year, lab.study.band) for one in bases
    )
    return sorted({year for one in shares for year in one.index[one < MAINTENANCE].year})
