"""Every page with 200 assets against the same page with 20, on the server's side."""

import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import median

from streamlit.testing.v1 import AppTest

from sigmalab.study.model import Study
from tests.app.driver import FOLDS, PAGES, choose_tab
from tests.samples import ROOT, market
from tests.studies import study_of

from .timing import Row, race


def _study(assets: int) -> Study:
    returns = market(assets, 6300)
    return study_of(returns, proposed=dict.fromkeys(returns.columns[::2], 2 / assets))


def _visit(study: Study, page: str) -> None:
    """A new visitor, for whom nothing is remembered, opens every tab with everything unfolded."""
    app = AppTest.from_file(ROOT / "dashboard.py", default_timeout=300)
    app.session_state["study"] = replace(study)
    switches = [switch for switch in app.switch_page(page).run().button_group if switch.label == "Section"]
    for tab in switches[0].options if switches else [None]:
        if tab:
            choose_tab(app.button_group(switches[0].key), tab)
        for key in FOLDS:
            app.session_state[key] = True
        assert not app.run().exception


def _megabytes(study: Study, page: str) -> float:
    tracemalloc.start()
    _visit(study, page)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak + study.history.returns.to_numpy().nbytes) / 1e6


def rows() -> Iterator[Row]:
    large, small = _study(200), _study(20)
    for page in PAGES:
        name = "/" if page == "dashboard.py" else f"/{page[6:-3]}"
        times = race(partial(_visit, large, page), partial(_visit, small, page), turns=3)
        yield Row(f"{name}, 200 assets × 25 years: time", "20 assets", *times, 3)
        ours, theirs = (median(_megabytes(study, page) for _ in range(3)) for study in (large, small))
        yield Row(f"{name}: peak memory", "20 assets", ours, theirs, 10, "MB")
