import pytest
from streamlit.components.v2.component_manager import BidiComponentManager


@pytest.fixture(autouse=True)
def no_components(monkeypatch):
    """No package has any, and every AppTest would read the metadata of all installed packages to find them."""
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)


@pytest.fixture(autouse=True)
def no_pictures_of_the_report(monkeypatch):
    """They take seconds on each visit. The browser's tests look at them, and those of the exports read the PDF."""
    monkeypatch.setattr("sigmalab.exports.report.report_pages", lambda *_: [])
