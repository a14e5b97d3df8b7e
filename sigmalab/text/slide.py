"""The slide from the first mix to the proposal, with its words at each stop."""

import pandas as pd

from core.charts import sliding
from core.charts.base import Chart
from core.charts.sliding import Readout, Slider

from ..analysis import Lab, slide
from ..analysis.lab import remembered
from . import formats
from .phrases import estimated_amount, gain_or_loss, look


@remembered
def chart(lab: Lab, proposal: str) -> Chart:
    found, first = slide.on_the_way(lab, proposal), lab.study.first
    slider = Slider("way", f"% of the way to {proposal}", 0, 100, 100 / slide.STEPS, 50)
    readouts = [
        Readout(
            f"{_place(moved, first, proposal)}: σ {formats.percent(sigma)} a year",
            _bad_year(lab, bad_year),
        )
        for moved, sigma, bad_year in zip(found.index, found["sigma_annual"], found["bad_year"], strict=True)
    ]
    sizes = pd.DataFrame({"σ a year": found["sigma_annual"], "Loss in a bad year": -found["bad_year"]})
    return sliding.bars(slider, sizes, readouts, look(lab).colours([first, proposal]))


def _place(moved: float, first: str, proposal: str) -> str:
    return {0.0: first, 1.0: proposal}.get(moved, f"{formats.percent(moved, 0)} of the way")


def _bad_year(lab: Lab, change: float) -> str:
    if pd.isna(change):
        return "There is too little history to judge a bad year."
    return f"A bad year (1 in 20): a {gain_or_loss(lab, estimated_amount(lab, change))}"
