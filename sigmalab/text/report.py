"""The client report's own words."""

TITLE = "Portfolio risk report"
SECTION_TITLES = {
    "comparison": "Current against proposed",
    "sources": "Where the risk comes from",
    "trades": "Trades",
    "scenarios": "Crises and scenarios",
    "projection": "The range of futures",
    "rolling": "Risk through time",
}
