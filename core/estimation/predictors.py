"""The series from which another's blanks are estimated, each only where it has returns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..calendars import alive
from ..checks import NOISE, Floats, Mask
from .exposure import FEWEST_TO_FIT, Fit, fit
from .shrinkage import believed

FEWEST_DAYS_TO_FIT = 40
ROUGHNESS_RANGE = (0.7, 2.0)
ROWS_PER_BACKDROP = 3  # with fewer, too little of the noise would be left
WORST_ESTIMATE = -0.99  # an estimate must not end a holding that went on to exist


def standing(values: Floats) -> Floats:
    """Over a blank within a series' life its price stands, since the next return spans the blank."""
    return np.where(alive(values) & np.isnan(values), 0.0, values)


def _lives(blank: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each column's first row, and the row after its last. They are equal for one that is all blank."""
    firsts, ends = blank.argmin(axis=0), np.full(blank.shape[1], len(blank))
    if (ended := blank[-1]).any():
        ends[ended] = firsts[ended] + (~blank[:, ended]).sum(axis=0)
    return firsts, ends


def _unrelated(noise: Floats, backdrop: Floats) -> Floats:
    """`noise` with its σ, but with no mean and no covariance with any column.

    It comes from other dates, so whatever it did in a crash is luck, and would add to the error (moment matching).
    """
    columns = np.column_stack([np.ones(len(noise)), backdrop[:, backdrop.any(axis=0)]])
    if len(noise) < ROWS_PER_BACKDROP * columns.shape[1]:
        return noise
    together = columns.T @ columns
    together += NOISE * np.diag(together.diagonal())  # two markets may be one
    left = noise - columns @ np.linalg.solve(together, noise @ columns)
    return np.asarray(left * noise.std() / max(left.std(), NOISE))


@dataclass(frozen=True)
class Segment:
    """Rows that one fit can estimate."""

    rows: Mask
    fit: Fit
    slopes: Floats  # for every predictor
    sample: NDArray[np.intp]  # the rows that were fitted


@dataclass(frozen=True)
class Predictors:
    values: Floats  # blank only before and after a series' life
    cash: Floats
    periods_per_year: int
    stocks: int | None = None
    backdrop: Floats | None = None  # columns without blanks, which recycled noise must not follow by chance

    def segments(self, target: Floats, wanted: Mask) -> Iterator[Segment]:
        """The latest wanted rows first. Where a used predictor runs out or another joins, the rest are fitted anew."""
        fewest = FEWEST_DAYS_TO_FIT if self.periods_per_year > 52 else FEWEST_TO_FIT
        real = np.flatnonzero(~np.isnan(target))
        firsts, ends = _lives(np.isnan(self.values))
        opens, closes = real.searchsorted(firsts), real.searchsorted(ends)  # each life among the real rows
        overlaps = closes - opens
        able = overlaps >= fewest
        left, reach = wanted.copy(), 0
        for first, end in sorted(zip(firsts[able].tolist(), ends[able].tolist(), strict=True)):
            if first > reach:  # no predictor covers the rows between
                left[reach:first] = False
            reach = max(reach, end)
        left[reach:] = False
        while left.any():
            latest = np.flatnonzero(left)[-1]
            present = able & (firsts <= latest) & (latest < ends)
            columns = np.flatnonzero(present & (overlaps >= overlaps[present].max() / 2))
            sample = real[opens[columns].max() : closes[columns].min()]
            if len(sample) < fewest:
                columns = columns[[overlaps[columns].argmax()]]
                sample = real[opens[columns[0]] : closes[columns[0]]]
            cash = self.cash[sample]
            stocks = columns.tolist().index(self.stocks) if self.stocks in columns.tolist() else None
            unbroken = slice(sample[0], sample[-1] + 1) if sample[-1] - sample[0] < len(sample) else sample
            excess = self.values[unbroken][:, columns]
            excess -= cash[:, None]
            found = fit(target[sample] - cash, excess, self.periods_per_year, stocks)
            slopes = np.zeros(len(firsts))
            slopes[columns] = found.slopes
            rows = left.copy()
            rows[: max(firsts[slopes != 0].max(initial=0), ends[able & (ends <= latest)].max(initial=0))] = False
            yield Segment(rows, found, slopes, sample)
            left = left & ~rows

    def explained(self, slopes: Floats, rows: Mask | None = None) -> Floats:
        """What these exposures earned on each row, or on `rows`, with the rest of the money in cash."""
        used = slopes != 0
        span = slice(None) if rows is None else slice(rows.argmax(), len(rows) - rows[::-1].argmax())
        earned = self.cash[span] * (1 - slopes.sum()) + self.values[span, used] @ slopes[used]
        return np.asarray(earned if rows is None else earned[rows[span]])

    def estimate(self, segment: Segment) -> Floats:
        """The segment's rows. A past edge is left out, unless it is a firm loss."""
        drag = believed(segment.fit.edge, segment.fit.edge_error, doubt=0.0)
        noise = self.recycled(segment.fit.noise, segment.sample, segment.rows)
        if self.backdrop is not None:
            noise = _unrelated(noise, self.backdrop[segment.rows])
        explained = self.explained(segment.slopes, segment.rows)
        if self.periods_per_year <= 12 and len(explained) >= FEWEST_TO_FIT and segment.slopes.any():
            # Own noise is larger when markets are rougher, though not in proportion.
            rougher = explained.std() / self.explained(segment.slopes)[segment.sample].std()
            noise *= np.sqrt(np.clip(rougher, *ROUGHNESS_RANGE))
        return np.maximum(explained + drag + noise, WORST_ESTIMATE)

    def recycled(self, noise: Floats, sample: NDArray[np.intp], rows: Mask) -> Floats:
        """The sample's noise, repeated in order over `rows`.

        Series of one age draw on the same dates, so what their noise has in common is kept. The cycle is
        cut to whole months, so that this holds if one of them ends a day early.
        """
        span = sample[-1] - sample[0] + 1
        cycle = np.zeros(span)
        cycle[sample - sample[0]] = noise - noise.mean()
        cycle = cycle[: span - span % max(self.periods_per_year // 12, 1) or span]
        return np.asarray((cycle - cycle.mean())[(np.flatnonzero(rows) - sample[0]) % len(cycle)])
