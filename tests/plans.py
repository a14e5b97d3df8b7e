"""Plans and report details for the tests to start from."""

from sigmalab.study.plan import Projection
from sigmalab.study.report import Report


def version_1_plan():
    """Those of tests/fixtures/study-v1.json."""
    projection = Projection(
        years=25,
        cash_flow=-20_000.0,
        inflation=0.03,
        goal=300_000.0,
        method="student_t",
        paths=2000,
        seed=7,
        todays_money=False,
        uncertain_mean=True,
        means={"Current": 0.05},
        sigmas={"Proposed": 0.08},
        volatility=1.25,
        correlation=0.1,
    )
    typed = {"firm": 'Société #read("x")', "client": "$a$ *household*", "note": "Line one\n= Line two"}
    return {"projection": projection, "report": Report(**typed, paper="Letter", sections=("trades", "scenarios"))}
