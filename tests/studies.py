"""Studies for the tests to start from."""

from dataclasses import fields, replace
from datetime import date

import numpy as np

import data
from core.portfolio.limit import RiskLimit
from sigmalab.study.assumptions import Assumptions, Scenario
from sigmalab.study.mixes import with_mix, without_mix
from sigmalab.study.model import Holding, Source, Statement
from sigmalab.study.sources import sample_study, with_history
from tests.plans import version_1_plan
from tests.samples import market

ODD_NAMES = ["Fund ($) vs Index ($)", "VOD.L", "a[0]", "![x](y)", "=1+1", "@x", '#read("x")', "$a$", "Société", "a\\b'"]


def changed(study, current=None, proposed=None, **changes):
    """`replace` that also takes the fields of the assumptions, and the two usual mixes. An empty Proposed goes."""
    assumed = {one.name: changes.pop(one.name) for one in fields(Assumptions) if one.name in changes}
    study = replace(study, assumptions=replace(study.assumptions, **assumed), **changes)
    if current is not None:
        study = with_mix(study, "Current", current)
    if proposed is not None:
        study = with_mix(study, "Proposed", proposed) if len(proposed) else without_mix(study, "Proposed")
    return study


def study_of(returns, periods_per_year=252, kind="prices", **changes):
    return changed(with_history(None, data.History(returns, periods_per_year, kind), Source("test.csv")), **changes)


def odd_study():
    """Awkward names, market holidays, a late starter and cash."""
    returns = market(len(ODD_NAMES), 700).set_axis(ODD_NAMES, axis=1)
    returns.iloc[[50, 90], 1] = np.nan
    returns.iloc[:200, 2] = np.nan
    return study_of(returns, proposed={"=1+1": 0.3, "@x": 0.3, "VOD.L": 0.2, "CASH": 0.2})


def full_study():
    """All that tests/fixtures/study-v1.json holds: every field of the first release differs from its default."""
    return changed(
        sample_study("asset-classes"),
        current={"VTI": 0.54 / 0.9, "BND": 0.36 / 0.9},
        assets=("US stocks", "US Treasuries", "US TIPS", "Precious metals", "Asia ex-Japan stocks"),
        start=date(2002, 1, 31),
        end=date(2023, 12, 31),
        frequency=4,
        risk_free=0.03,
        value=500_000.0,
        currency="EUR",
        statement=Statement({"VTI": 0.54, "BND": 0.36, "ODD": 0.1}, 555_555.56, ("A note.",)),
        holdings=(
            Holding("VTI", "US stocks", stand_in=True, ticker="VTI"),
            Holding("BND", "US Treasuries", stand_in=True, ticker="BND"),
            Holding("ODD", left_out=True, ticker="ODD"),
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
        **version_1_plan(),
    )
