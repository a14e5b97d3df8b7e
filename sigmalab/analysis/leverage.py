"""Why a multiple of each day's return is no multiple of the growth."""

import numpy as np
import pandas as pd

from core.statistics import annual_sigma

from ..study import leverage
from . import record
from .basis import window
from .lab import Lab, remembered


def held(lab: Lab) -> list[str]:
    """The simulated series in the user's mixes."""
    return [name for name in record.held(lab) if name in leverage.simulated(lab.study.history)]


@remembered
def growth_parts(lab: Lab, name: str) -> dict[str, float]:
    """Compound rates a year on the sidebar's dates. The `multiple` of `own`, plus `carry` and `drag`, is `growth`."""
    multiple, series = leverage.parts_of(name) or (1.0, name)
    both = lab.study.history.between(*window.chosen(lab)).returns[[series, name]].dropna()
    own, made = both.to_numpy().T
    years = max((both.index[-1] - both.index[0]) / pd.Timedelta(days=365.25), 1 / 252) if len(both) else np.nan
    grown, growth = (float(np.log1p(one).sum() / years) for one in (own, made))
    carry = float((made - multiple * own).sum() / years)
    sigma = float(annual_sigma(both[series].std(), len(both) / years))
    drag = growth - multiple * grown - carry
    return {"own": grown, "sigma": sigma, "multiple": multiple * grown, "carry": carry, "drag": drag, "growth": growth}
