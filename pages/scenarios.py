"""What could happen? The plan, past crises, and the user's own shocks."""

from functools import partial

from sigmalab.analysis import Lab
from sigmalab.ui import frame, tabs
from sigmalab.ui.screens import crises, futures, what_ifs


def body(lab: Lab) -> None:
    frame.warnings(lab, "ahead")
    sections = {
        "plan": ("Plan", partial(futures.tab, lab)),
        "crises": ("Crises", partial(crises.tab, lab)),
        "shocks": ("Shocks", partial(what_ifs.tab, lab)),
    }
    tabs.show("scenarios", sections)


frame.page("scenarios", body)
