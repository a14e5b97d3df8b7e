"""What would a part of the change do? σ and the bad year on the way from the first mix to the proposal."""

import numpy as np
import pandas as pd

from . import figures, record
from .lab import Lab, remembered

STEPS = 20


@remembered
def on_the_way(lab: Lab, proposal: str) -> pd.DataFrame:
    """A row of sigma_annual and bad_year for each share of the way, from 0 to 1."""
    now, then = (record.shares_of(lab, mix).to_dict() for mix in (lab.study.first, proposal))
    moved = np.linspace(0, 1, STEPS + 1)
    # A series that a mix does not name is not held.
    blends = {name: (1 - moved) * now.get(name, 0.0) + moved * then.get(name, 0.0) for name in now | then}
    return figures.of_weights(lab, pd.DataFrame(np.array(list(blends.values())), list(blends), moved))
