"""What if I held something else? The proposal beside what is held now."""

from functools import partial

from sigmalab.analysis import Lab
from sigmalab.text import comparison
from sigmalab.ui import frame, show, tabs
from sigmalab.ui.screens import changes, limit, mixes, risk, trades, weights


def body(lab: Lab) -> None:
    with show.explained():
        show.answer(comparison.answer(lab))
    frame.warnings(lab, "past", "ahead", "trades")
    mixes.toolbar(lab)
    sections = {
        "changes": ("What changes", partial(changes.tab, lab)),
        "weights": ("Weights", partial(weights.tab, lab)),
        "risk": ("Sources of risk", partial(risk.tab, lab)),
        "limit": ("Risk limit", partial(limit.tab, lab)),
        "trades": ("Trades and costs", partial(trades.tab, lab)),
    }
    tabs.show("mix", sections)


frame.page("mix", body)
