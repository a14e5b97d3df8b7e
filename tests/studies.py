"""Studies for the tests to start from."""

from dataclasses import replace
from datetime import date

import numpy as np

import data
from core.tolerance import RiskLimit
from study.changes import sample_study, with_history
from study.model import Positions, Projection, Report, Scenario, Source
from tests.samples import market

ODD_NAMES = ["Fund ($) vs Index ($)", "VOD.L", "a[0]", "![x](y)", "=1+1", "@x", '#read("x")', "$a$", "Société", "a\\b'"]


def study_of(returns, periods_per_year=252, kind="prices", **fields):
    return replace(with_history(None, data.History(returns, periods_per_year, kind), Source("test.csv")), **fields)


def odd_study():
    """Awkward names, market holidays, a late starter and cash."""
    returns = market(len(ODD_NAMES), 700).set_axis(ODD_NAMES, axis=1)
    returns.iloc[[50, 90], 1] = np.nan
    returns.iloc[:200, 2] = np.nan
    return study_of(returns, proposed={"=1+1": 0.3, "@x": 0.3, "VOD.L": 0.2, "CASH": 0.2})


def full_study():
    """Every field differs from its default."""
    return replace(
        sample_study("asset-classes"),
        assets=("US stocks", "US Treasuries", "US TIPS", "Precious metals", "Asia ex-Japan stocks"),
        start=date(2002, 1, 31),
        end=date(2023, 12, 31),
        frequency=4,
        risk_free=0.03,
        value=500_000.0,
        currency="EUR",
        positions=Positions(
            {"VTI": 0.54, "BND": 0.36, "ODD": 0.1},
            555_555.56,
            ("A note.",),
            {"VTI": "US stocks", "BND": "US Treasuries"},
            ("ODD",),
        ),
        rebalance="quarterly",
        fee=0.005,
        limit=RiskLimit("loss", 0.06),
        cap=0.5,
        expected_means={"US stocks": 0.06},
        expected_sigmas={"US TIPS": 0.07},
        half_life=2.0,
        observation_weights={"2008-12-31": 3.0},
        own_start=date(2015, 7, 1),
        own_end=date(2016, 3, 31),
        what_if=Scenario("Draft", {"US TIPS": -0.1}, 1.5, 0.25),
        scenarios=(Scenario("Crash $a$", {"US stocks": -0.4}, 2.0, 0.5),),
        projection=Projection(
            25,
            -20_000.0,
            0.03,
            300_000.0,
            "student_t",
            2000,
            7,
            False,
            True,
            {"Current": 0.05},
            {"Proposed": 0.08},
            1.25,
            0.1,
        ),
        report=Report(
            'Société #read("x")', "$a$ *household*", "Line one\n= Line two", "Letter", ("trades", "scenarios")
        ),
    )
