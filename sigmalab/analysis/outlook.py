"""What could happen in a year? The returns to expect, and how far a year could land from them."""

import numpy as np
import pandas as pd

import core
from core.checks import Floats
from core.statistics.distribution import year_quantile
from core.stress.one_year import density, outcomes_of
from data import reference

from ..study.parts import Label
from . import basis
from .basis import Basis, market, means, weights, window
from .lab import Lab, bulky, remembered

LEVELS = {"year_low": 0.025, "bad_year": 0.05, "year_high": 0.975}  # the range holds 19 years in 20
_EVERY_LEVEL = tuple((at + 0.5) / 200 for at in range(200))
TOTAL_LOSS = -1 + 1e-9
_LONGER_BY = pd.Timedelta(days=360)


def parts_of(lab: Lab, behind: Basis, held: pd.Series) -> pd.DataFrame:
    """What each holding adds to a mix's returns, once moved to its assumed average. Undated data keeps its own."""
    returns = behind.returns.to_numpy()
    if behind.grounds != "undated":
        assumed = behind.in_order(means.with_typed(lab, means.usual_means(lab, held)))
        returns = returns - returns.mean(axis=0) + assumed / behind.rows_a_year
    return pd.DataFrame(returns * behind.in_order(held), behind.dates, behind.returns.columns)


@remembered
@bulky
def parts(lab: Lab, mix: str) -> pd.DataFrame:
    return parts_of(lab, basis.outlook(lab, mix), weights.shares_of(lab, mix))


@remembered
def series(lab: Lab, mix: str) -> pd.Series:
    """The mix's returns at its target weights and its expected average, before the fee."""
    return pd.Series(np.maximum(parts(lab, mix).to_numpy().sum(axis=1), -1.0), parts(lab, mix).index)


@remembered
def expected_return(lab: Lab, mix: str) -> float:
    """The average a year that the outlook assumes, before the fee."""
    return float(series(lab, mix).mean() * basis.outlook(lab, mix).rows_a_year)


def with_and_without_interest(lab: Lab, added: pd.DataFrame) -> Floats:
    """Two rows of a mix's returns: as they are, and if its cash earned nothing.

    The rate on bills swings like any return, but cannot fall below nothing, so no year is worse than the second's.
    """
    values = added.to_numpy()
    is_interest = added.columns.isin(window.earning_bills(lab, added.columns)) & (values.sum(axis=0) > 0)
    return np.array([values.sum(axis=1), values[:, ~is_interest].sum(axis=1)])


def years_of(histories: Floats, behind: Basis, levels: tuple[float, ...], fee: float) -> Floats:
    """A return for each level, from one `with_and_without_interest` or from a stack of them.

    Undated data is a textbook's, and keeps its bell curve.
    """
    rows, periods = histories.reshape(-1, histories.shape[-1]), behind.rows_a_year
    if behind.grounds == "undated":
        bell = [year_quantile(rows.mean(axis=1), rows.std(axis=1, ddof=1), periods, level) for level in levels]
        outcomes = np.transpose(bell) * (1 - fee) - fee
    else:
        outcomes = outcomes_of(rows, periods, np.array(levels), fee)
    return np.asarray(outcomes.reshape(*histories.shape[:-1], -1).max(axis=-2))


def bad_years_of(behind: Basis, histories: Floats, fee: float) -> Floats:
    return years_of(histories, behind, (LEVELS["bad_year"],), fee)[..., 0]


def bad_year_at(lab: Lab, behind: Basis, held: pd.Series, fee: float) -> float:
    """The bad year that these weights would have as a mix with this outlook."""
    return float(bad_years_of(behind, with_and_without_interest(lab, parts_of(lab, behind, held)), fee))


@remembered
def year_outcomes(lab: Lab, mix: str, levels: tuple[float, ...]) -> pd.Series:
    """For each level, the return after the fee that this share of years falls below."""
    histories = with_and_without_interest(lab, parts(lab, mix))
    return pd.Series(years_of(histories, basis.outlook(lab, mix), levels, lab.study.fee_of(mix)), levels)


def bad_year(lab: Lab, mix: str) -> float:
    return float(year_outcomes(lab, mix, tuple(LEVELS.values()))[LEVELS["bad_year"]])


@remembered
def of_mixes(lab: Lab) -> pd.DataFrame:
    """A row per mix: year_low, bad_year, year_high and expected_return."""
    levels = tuple(LEVELS.values())
    rows = {mix: [*year_outcomes(lab, mix, levels), expected_return(lab, mix)] for mix in basis.with_records(lab)}
    return pd.DataFrame.from_dict(rows, orient="index", columns=[*LEVELS, "expected_return"])


def years_behind_means(lab: Lab, mix: str) -> float | None:
    """Of the mix's record, where the user has chosen its averages in place of the long run's."""
    if lab.study.assumptions.means != "history" or not lab.study.is_dated:
        return None
    behind = basis.records.own_record(lab, weights.shares_of(lab, mix))
    return len(behind.dates) / behind.pace


@remembered
def longer_bad_year(lab: Lab, mix: str) -> tuple[float, pd.Timestamp] | None:
    """On actual dates only: the mix's bad year with the estimates, and their start, if they reach further."""
    held, actual = weights.shares_of(lab, mix), basis.outlook(lab, mix)
    if actual.grounds != "actual dates":
        return None
    longer = basis.outlooks.long_view(lab, held)
    if (longer.span.last - longer.span.first) - (actual.span.last - actual.span.first) < _LONGER_BY:
        return None
    return bad_year_at(lab, longer, held, lab.study.fee_of(mix)), longer.dates[0]


@remembered
def ruinous(lab: Lab, mix: str) -> Basis | None:
    """The mix's own record or else its outlook, if in that it would have lost everything as it is rebalanced."""
    held, behind = weights.shares_of(lab, mix), basis.outlook(lab, mix)
    if held.min() >= 0 and behind.returns.to_numpy().min() > -1:
        return None
    candidates = basis.records.own_record(lab, held), behind
    return next((one for one in candidates if rebalanced(lab, mix, one).iloc[-1] <= TOTAL_LOSS), None)


def rebalanced(lab: Lab, mix: str, behind: Basis) -> pd.Series:
    """The mix's returns before the fee, up to any total loss."""
    held, rule = weights.shares_of(lab, mix), lab.study.rebalance
    return core.portfolio_returns(
        behind.returns, held, rule, periods_per_year=behind.periods_per_year, band=lab.study.band
    )


def ruin(lab: Lab, mix: str) -> Label | None:
    """The date or row of that loss."""
    behind = ruinous(lab, mix)
    return rebalanced(lab, mix, behind).index[-1] if behind else None


@remembered
def usual_inflation(lab: Lab, mix: str) -> float | None:
    """US inflation a year over the span that the long-run means come from; None if they are not in use."""
    if not basis.outlook(lab, mix).is_tied or lab.study.assumptions.means == "history":
        return None
    ends = market.of(lab).long_run.markets.index
    return float((1 + reference.inflation_over(ends)).prod() ** (market.of(lab).periods / len(ends)) - 1)


@remembered
def curves(lab: Lab, mixes: tuple[str, ...]) -> dict[str, pd.Series]:
    """How likely each return is next year, for each of these mixes."""
    return {mix: density(year_outcomes(lab, mix, _EVERY_LEVEL).to_numpy()) for mix in mixes}
