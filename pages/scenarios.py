"""The mixes in money: the range of futures, past crises, and the user's own shocks."""

from functools import partial

from sigmalab.analysis import Lab
from sigmalab.ui import controls, frame
from sigmalab.ui.screens import crises, futures, start_years, what_ifs


def body(lab: Lab) -> None:
    frame.caveats(lab)
    tabs = {
        "Where might I end up?": partial(futures.tab, lab),
        "What if it happens again?": partial(crises.tab, lab),
        "What if …?": partial(what_ifs.tab, lab),
        "Would it have lasted?": partial(start_years.tab, lab),
    }
    controls.tabs("scenarios", tabs)


frame.page("Scenarios", body)
