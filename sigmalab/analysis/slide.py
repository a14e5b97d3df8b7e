"""What would a part of the change do? σ and the bad year on the way from the first mix to the proposal."""

import numpy as np
import pandas as pd

from core.portfolio.alignment import shared_returns
from data import InputError

from . import basis, figures, outlook, record
from .basis import window
from .lab import Lab, remembered

STEPS = 20


@remembered
def on_the_way(lab: Lab, proposal: str) -> pd.DataFrame:
    """A row of sigma_annual and bad_year for each share of the way, from 0 to 1."""
    mixes, among, moved = [lab.study.first, proposal], basis.compared(lab), np.linspace(0, 1, STEPS + 1)
    blends = np.column_stack([1 - moved, moved])
    recorded, ahead = record.of(lab, proposal, among), [basis.outlook(lab, mix) for mix in mixes]
    if proposal in record.unlike_first(lab, among):
        raise InputError(f"{lab.study.first} and {proposal} have too few dates in common to go from one to the other.")
    past = pd.DataFrame({mix: record.series(lab, mix, among) for mix in mixes})
    past = shared_returns(past, window.longest_closure(lab, recorded.periods_per_year)).to_numpy()
    sigmas = (blends @ past.T).std(axis=1, ddof=1) * recorded.pace**0.5

    bad_years, dates = np.zeros(len(moved)), ahead[0].dates.intersection(ahead[1].dates)
    if ahead[0].periods_per_year == ahead[1].periods_per_year and len(dates) >= 2:
        now, then = (outlook.with_and_without_interest(lab, outlook.parts(lab, mix).loc[dates]) for mix in mixes)
        histories = np.multiply.outer(1 - moved, now) + np.multiply.outer(moved, then)
        bad_years = outlook.bad_years_of(ahead[0], histories, lab.study.fee_of(proposal))

    # Either mix may have dates that the other lacks, and each end must still be that mix's own figure.
    way = np.column_stack([sigmas, bad_years])
    ends = figures.compared(lab).loc[mixes, ["sigma_annual", "bad_year"]]
    return pd.DataFrame(way + blends @ (ends.to_numpy() - way[[0, -1]]), moved, ends.columns)
