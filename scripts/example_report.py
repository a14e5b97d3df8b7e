"""Makes the example report: python -m scripts.example_report docs/example-report.pdf

The household and the firm are invented. The returns are those of the monthly sample.
"""

import sys
from dataclasses import replace
from pathlib import Path

import data
from core.portfolio.limit import RiskLimit
from sigmalab.api import Analysis
from sigmalab.study.costs import Costs
from sigmalab.study.holdings import linked, with_statement
from sigmalab.study.mixes import with_proposal
from sigmalab.study.model import Study
from sigmalab.study.plan import Projection, Sum
from sigmalab.study.report import Report
from sigmalab.study.sources import sample_study

POSITIONS = b"""Account,Name,Value,Cost basis
Brokerage,US stocks,410000,220000
Brokerage,Asia ex-Japan stocks,90000,78000
Brokerage,Cash,30000,30000
Rollover IRA,World stocks,260000,170000
Rollover IRA,High-yield bonds,110000,112000
Rollover IRA,US Treasuries,60000,63000
Roth IRA,US stocks,90000,41000
Roth IRA,Commodities,50000,52000
"""
MODEL = {"US stocks": 0.36, "World stocks": 0.14, "US Treasuries": 0.22, "US TIPS": 0.2, "Precious metals": 0.08}


def example_study() -> Study:
    study = with_proposal(with_statement(sample_study("asset-classes"), data.read_holdings(POSITIONS)), MODEL)
    pension = Sum("Pension", 30_000.0, start=67)
    return replace(
        linked(study),
        fee=0.005,
        costs=Costs(tax_rate=0.15),
        assumptions=replace(study.assumptions, limit=RiskLimit("loss", 0.15)),
        projection=Projection(age=55, cash_flow=20_000.0, spending=70_000.0, sums=(pension,)),
        report=Report(
            firm="Example firm",
            client="an example household",
            note="The advisor's own note goes here.",
            disclosure="The firm's own disclosure goes here. The firm and the household in this report are invented.",
        ),
    )


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(Analysis(example_study()).pdf())
