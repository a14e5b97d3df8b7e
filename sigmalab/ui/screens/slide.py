"""A slider from the first mix to the proposal, under which σ and the bad year move."""

from ...analysis import Lab, record
from ...text import slide
from .. import show, sliders


def panel(lab: Lab) -> None:
    """Nothing without a proposal."""
    if proposal := record.proposal(lab):
        sliders.prepare()
        with show.explained():
            show.chart(slide.chart(lab, proposal))
