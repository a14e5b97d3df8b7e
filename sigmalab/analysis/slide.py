"""What would a part of the change do? σ and the bad year on the way from the first mix to the proposal."""

import numpy as np
import pandas as pd

from . import figures, record
from .lab import Lab, remembered

STEPS = 20


@remembered
def on_the_way(lab: Lab, proposal: str) -> pd.DataFrame:
    """A row of sigma_annual and bad_year for each share of the way, from 0 to 1."""
    shares = record.shares(lab)
    # A series that a mix does not name is not held.
    ends = pd.DataFrame({0: shares[lab.study.first], 1: shares[proposal]}).fillna(0.0)
    moved = np.linspace(0, 1, STEPS + 1)
    return figures.of_weights(lab, ends @ pd.DataFrame([1 - moved, moved], columns=moved))
