"""Streamlit keeps the callbacks of every control that it ever drew, so none of them may hold a study's data."""

import gc
import weakref
from dataclasses import replace

import pytest

from sigmalab.study import undo
from sigmalab.study.model import Source
from tests.app.driver import Visitor
from tests.studies import changed, full_study, odd_study


@pytest.mark.parametrize("make_study", [full_study, odd_study])
def test_replaced_data_is_let_go(make_study, monkeypatch):
    monkeypatch.setattr(undo, "MOST_BYTES", 0)  # only the last change can then be undone
    visitor = Visitor(with_own_history(make_study()))
    history = weakref.ref(visitor.study.history)
    assert len(list(visitor.screens())) > 20
    visitor.go("dashboard.py").set("sample", "two-portfolios").set("sample", "asset-classes").run()
    gc.collect()
    assert history() is None


def with_own_history(study):
    """A sample's history is shared by the process, so it is never freed."""
    return changed(study, history=replace(study.history), source=Source("own.csv"))
