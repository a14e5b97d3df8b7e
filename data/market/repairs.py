"""The faults in Yahoo's prices: mended where its own reply settles them, and otherwise offered to the user.

yfinance has repairs too, but they do not say what they changed, and they need hourly prices that Yahoo may refuse.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from core.calendars import as_days
from core.checks import Array

from ..faults.jumps import HUNDREDFOLD, PENCE_TOLERANCE, Finding, corrected, find_spikes, noise_around, pence_switches
from ..faults.suspect_returns import suspect_steps
from ..notices import Remedy
from .currencies import has_small_unit, main_unit, rate_faults
from .price_cache import Quotes

_FAIR_EVIDENCE, _CLEAR_EVIDENCE = 1.0, 2.0  # log likelihood ratios: about 3 to 1, and 7 to 1
_HABIT_DAYS = 3 * 252  # one fund's old payouts can be listed rightly and its new ones wrongly
_GAIN_TOLERANCE = 0.1  # of the gain
_NOTABLE_GAIN = 0.01  # of the price
_LARGE_DIVIDEND = 0.1
_LEAST_PAYOUT = 0.0005  # of the price; less is lost in rounding
_DAYS_ASTRAY = 3
_SPLIT_SHARPNESS = 5.0  # multiples of the noise around it
_LARGE_SPLIT = np.log(3.5)  # hardly any real move is this large
_MIDDLING_SPLIT = np.log(1.4)
_BEYOND_A_CRASH = 0.2
# By a split's least size: how many trading days from it one jump may lie, and how many a pair of them.
# The smaller the ratio, the more easily a real move could pass for it.
_SPLIT_REACH = {_LARGE_SPLIT: (60, 100_000), _MIDDLING_SPLIT: (10, 250), _BEYOND_A_CRASH: (1, 30), 0: (1, 1)}
_SURE_SPIKES = ((0.18, 7.0), (0.05, 20.0))  # each a height and a multiple of the noise
_FUND_JUMP = (0.15, 12.0)
_NEWS_VOLUME = 4.0  # multiples of the usual volume
_VOLUME_DAYS = 30
_RECENT_DAYS = 60


@dataclass(frozen=True, eq=False)
class Repaired:
    prices: pd.Series  # adjusted closes
    remedies: tuple[Remedy, ...] = ()  # an undo for each mend, and a mend for each move still suspect
    last_close_scale: float = 1.0  # puts the last close in the unit that Yahoo names


def repair(quotes: Quotes, name: str) -> Repaired:
    """The bars must all have an adjusted close above zero."""
    prices = quotes.bars["adjusted"]
    days = as_days(prices.index)[1:]
    steps = np.diff(np.log(prices.to_numpy()))
    corrections = np.zeros(len(steps))
    remedies, offered, scale = [], np.zeros(len(steps), dtype=bool), 1.0
    for find in (rate_faults,) if quotes.symbol.endswith("=X") else _FINDERS:
        mended = np.where(offered, 0, steps + corrections)  # no step is offered twice
        for finding in find(quotes, mended):
            remedies.append(finding.remedy((name,), mended, days))
            if not finding.settled:
                offered[finding.rows] = True
                continue
            corrections[finding.rows] += finding.corrections
            if finding.fault == "pence":
                scale = _last_close_scale(quotes, finding)
    return Repaired(corrected(prices, corrections), tuple(remedies), scale)


def _payouts(bars: pd.DataFrame) -> tuple[Array, Array]:
    """For each step, the close before it and the share of that which Yahoo's adjustment takes as paid out."""
    closes = bars["close"].where(bars["close"] > 0)
    adjustment = (bars["adjusted"] / closes).to_numpy()
    return closes.to_numpy()[:-1], 1 - adjustment[:-1] / adjustment[1:]


def _double_gains(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    """Yahoo often lists a fund's whole payout as the dividend, and then adjusts for the capital gain as well.

    The price falls by what was really paid. One day's market can hide that, so nearby payouts are weighed together.
    """
    before, paid = _payouts(quotes.bars)
    dividend, gain = (quotes.bars[column].to_numpy()[1:] / before for column in ("dividend", "gain"))
    slack = _GAIN_TOLERANCE * gain
    rows = np.flatnonzero((gain > 0) & (paid >= np.maximum(dividend, gain) + gain - slack))
    corrections = np.log((1 - paid[rows]) / (1 - paid[rows] + gain[rows]))
    noise = np.array([noise_around(steps, row, row) for row in rows.tolist()])
    evidence = _surprise(steps[rows], noise) - _surprise(steps[rows] + corrections, noise)
    evidence += _CLEAR_EVIDENCE * np.isclose(dividend[rows], gain[rows], rtol=0.001, atol=0)  # no coincidence
    habit = (np.abs(rows[:, None] - rows) <= _HABIT_DAYS) @ evidence
    is_double = evidence > np.where(habit > _FAIR_EVIDENCE, -_CLEAR_EVIDENCE, _CLEAR_EVIDENCE)
    is_open = ~is_double & (np.minimum(habit, evidence) > -_CLEAR_EVIDENCE) & (gain[rows] > _NOTABLE_GAIN)
    for chosen, settled in ((is_double, True), (is_open, False)):
        if chosen.any():
            yield Finding("capital gain", rows[chosen], corrections[chosen], settled)


def _wrong_adjustments(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    """A listed payout that the adjusted close ignores, or takes for a hundredth or a hundred times its size.

    The listing is believed unless the falls in price, weighed together, speak against it: it may be the one in error.
    """
    before, paid = _payouts(quotes.bars)
    dividend, gain = (quotes.bars[column].to_numpy()[1:] / before for column in ("dividend", "gain"))
    listed = np.where(dividend >= gain, dividend, dividend + gain)  # the dividend may include the gain
    unlisted = np.pad(np.where(listed > 0, 0, np.nan_to_num(paid)), _DAYS_ASTRAY)
    astray = np.convolve(unlisted, np.ones(2 * _DAYS_ASTRAY + 1), "valid")  # adjusted for, on another day
    is_off = (paid + astray < listed / 2) | (paid > 2 * (dividend + gain))
    rows = np.flatnonzero(is_off & (listed > 0) & (listed < 1) & (np.abs(listed - paid) > _LEAST_PAYOUT))
    corrections = np.log((1 - paid[rows]) / (1 - listed[rows]))
    noise = np.array([noise_around(steps, row, row) for row in rows.tolist()])
    mended = steps[rows] + corrections
    evidence = _surprise(steps[rows], noise) - _surprise(mended, noise)
    habit = (np.abs(rows[:, None] - rows) <= _HABIT_DAYS) @ evidence
    makes_jump = (evidence < 0) & (np.abs(mended) > np.maximum(_SPLIT_SHARPNESS * noise, _LARGE_DIVIDEND))
    is_sure = (np.maximum(habit, evidence) > -_CLEAR_EVIDENCE) & ~makes_jump
    for chosen, settled in ((is_sure, True), (~is_sure & ~makes_jump, False)):
        if chosen.any():
            yield Finding("adjustment", rows[chosen], corrections[chosen], settled)


def _surprise(steps: Array, noise: Array) -> Array:
    """Minus the log density, but for a constant, of Student's t with 4 degrees of freedom: markets have wild days."""
    return 2.5 * np.log1p((steps / noise) ** 2 / 4)


def _bad_splits(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    """Jumps by the ratio of a listed split: one beside it, or pairs where stretches were adjusted wrongly."""
    steps, ratios = steps.copy(), quotes.bars["split"].to_numpy()
    for bar in np.flatnonzero((ratios > 0) & (ratios != 1)).tolist():
        row, size = bar - 1, abs(np.log(ratios[bar]))
        near, far = next(days for least, days in _SPLIT_REACH.items() if size > least)
        jumps = _jumps_of(size, steps, max(0, row - far), row + far)
        is_near = np.abs(jumps - row) <= near
        alternate = (np.diff(np.sign(steps[jumps])) != 0).all()
        if not (alternate and (len(jumps) % 2 == 0 or is_near.any())):
            jumps = _without_strays(jumps, steps, row, near)
        if len(jumps) == 1 and abs(jumps[0] - row) > 1 and _is_news(quotes.bars, jumps):
            continue
        settled = bool(len(jumps)) or size > _LARGE_SPLIT
        jumps = jumps if len(jumps) else _rough_jump(size, steps, row)
        if len(jumps):
            finding = Finding("split", jumps, -np.sign(steps[jumps]) * size, bool(settled))
            steps[jumps] += finding.corrections
            yield finding


def _jumps_of(size: float, steps: Array, first: int, last: int) -> Array:
    misses = np.abs(np.abs(steps[first : last + 1]) - size)
    # Wrong stretches can be so short that their jumps are most of the steps around. Small ones may be a crash.
    background = np.where(np.abs(steps) > max(size * 2 / 3, _BEYOND_A_CRASH), 0, steps)
    jumps = []
    for row in (first + np.flatnonzero(misses < min(size / 3, 0.4))).tolist():
        noise = noise_around(background, row, row)
        if size > _SPLIT_SHARPNESS * noise and misses[row - first] < max(4 * noise, size / 7):
            jumps.append(row)
    return np.array(jumps, dtype=int)


def _rough_jump(size: float, steps: Array, split_row: int) -> Array:
    """A jump on the split's day or the next to it that is only roughly its size, as a wild market would leave it."""
    rows = np.arange(max(0, split_row - 1), min(len(steps), split_row + 2))
    row = int(rows[np.abs(np.abs(steps[rows]) - size).argmin()])
    is_rough = abs(abs(steps[row]) - size) < size / 3 and size > max(_MIDDLING_SPLIT, 2 * noise_around(steps, row, row))
    return np.array([row] if is_rough else [], dtype=int)


def _without_strays(jumps: Array, steps: Array, split_row: int, near: int) -> Array:
    """Jumps that soon come back, and the one nearest to the split among the rest."""
    paired: list[int] = []
    for out, back in pairwise(jumps):
        if out not in paired and steps[out] * steps[back] < 0 and back - out <= _RECENT_DAYS:
            paired += [out, back]
    beside = [row for row in jumps if row not in paired and abs(row - split_row) <= near]
    return np.array(sorted(paired + sorted(beside, key=lambda row: abs(row - split_row))[:1]), dtype=int)


def _unit_switches(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    """Elsewhere than in pence and the like, a fall of 99% that never comes back may be real."""
    if switches := pence_switches(steps):
        has_two_units = has_small_unit(quotes.currency) or quotes.symbol.endswith(".L")
        comes_back = np.sign(switches.corrections).sum() == 0
        yield replace(switches, settled=bool(has_two_units or comes_back))


def _last_close_scale(quotes: Quotes, switches: Finding) -> float:
    """Pence are the higher of the two levels. Long after a switch, only the latest trade can show it to be wrong."""
    back_to_before = float(switches.corrections[-1])
    last_close = quotes.bars["close"].iloc[-1]
    if quotes.market_price > 0 < last_close:
        gap = np.log(quotes.market_price / last_close)
        if abs(gap - back_to_before) < PENCE_TOLERANCE:
            return float(np.exp(back_to_before))
    is_recent = len(quotes.bars) - switches.rows[-1] <= _RECENT_DAYS
    is_wrong = (back_to_before > 0) == (main_unit(quotes.currency)[1] > 1)
    is_settled = is_recent and is_wrong and has_small_unit(quotes.currency)
    return float(np.exp(np.sign(back_to_before) * HUNDREDFOLD)) if is_settled else 1.0


def _phantom_dividends(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    """A large dividend with no fall in the price shows as a gain. It may only be listed on the wrong day."""
    _, paid = _payouts(quotes.bars)
    is_listed = quotes.bars["dividend"].to_numpy()[1:] > 0
    for row in np.flatnonzero(is_listed & (paid > _LARGE_DIVIDEND)).tolist():
        correction = np.log1p(-paid[[row]])
        if steps[row] > max(-0.75 * correction[0], _SPLIT_SHARPNESS * noise_around(steps, row, row)):
            yield Finding("dividend", np.array([row]), correction)


def _wrong_prices(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    sure = [spike.finding(steps) for spike in find_spikes(steps) if spike.reaches(*_SURE_SPIKES)]
    if sure := [finding for finding in sure if not _is_news(quotes.bars, finding.rows)]:
        rows = np.concatenate([finding.rows for finding in sure])
        yield Finding("spike", rows, np.concatenate([finding.corrections for finding in sure]), settled=True)


def _other_suspects(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    for finding in suspect_steps(steps, adjusted=True):
        # A stock that halves on heavy trading is no split, and a button to smooth it away would be a trap.
        if finding.fault != "split" or not _is_news(quotes.bars, finding.rows):
            yield finding


def _fund_jumps(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    """A calm fund does not jump alone as a company can. It may be a payout left out, or a price in another currency."""
    least, sharpness = _FUND_JUMP
    if quotes.instrument in ("ETF", "MUTUALFUND"):
        for row in np.flatnonzero(np.abs(steps) > least).tolist():
            rows = np.array([row])
            if abs(steps[row]) > sharpness * noise_around(steps, row, row) and not _is_news(quotes.bars, rows):
                yield Finding("units", rows, -steps[rows])


def _is_news(bars: pd.DataFrame, rows: Array) -> bool:
    """News brings a burst of trading. A split changes the volume too, but for good, and a wrong price brings none."""
    volume, bar = bars["volume"].to_numpy(), rows[0] + 1
    sides = (volume[max(0, bar - _VOLUME_DAYS) : bar], volume[bar + 1 : bar + 1 + _VOLUME_DAYS])
    usual = max(np.median(side) for side in sides if len(side))
    return bool(usual > 0 and len(sides[1]) and volume[bar] > _NEWS_VOLUME * usual)


# Each sees the steps as those before it have mended them, so the best evidence comes first.
_FINDERS = (
    _double_gains,
    _bad_splits,
    _unit_switches,
    _wrong_adjustments,
    _phantom_dividends,
    _wrong_prices,
    _other_suspects,
    _fund_jumps,
)
