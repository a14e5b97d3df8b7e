"""The tax on the trades, and risk against tax."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

import core
from sigmalab.analysis import Lab, figures, projection, start_years, tax
from sigmalab.study.mixes import with_proposal
from sigmalab.study.model import with_costs
from sigmalab.study.plan import Projection
from sigmalab.text import tax as say
from tests.analysis.test_trades import BONDS, STOCKS, TIPS, household
from tests.by_hand import MONTHLY
from tests.studies import changed

ASIA, OIL, JUNK = "Asia ex-Japan stocks", "Commodities", "High-yield bonds"


def client(rows, aim, rate=0.25):
    study = changed(with_proposal(household(rows), aim), means="history", projection=Projection(paths=200))
    return with_costs(study, tax_rate=rate)


ROWS = [("Brokerage", STOCKS, 600_000.0, 200_000.0), ("Brokerage", OIL, 100_000.0, 120_000.0)]
ROWS += [("IRA", ASIA, 300_000.0, 100_000.0)]
AIM = {STOCKS: 0.3, BONDS: 0.7}


def test_the_tax_is_the_rate_on_the_net_gain_and_leaves_the_proposals_plan_alone():
    taxed, free = Lab(client(ROWS, AIM)), Lab(client(ROWS, AIM, 0.0))
    assert tax.due(taxed, "Proposed") == approx(0.25 * (200_000 - 20_000))
    for mix, share in (("Current", 1), ("Proposed", 0.955), ("60/40", 1)):
        ends = [projection.futures(lab)[mix].final_values for lab in (taxed, free)]
        assert ends[0] == approx(share * ends[1])
        assert projection.spending(taxed, mix) == approx(share * projection.spending(free, mix))
        assert start_years.starts(taxed, mix).values.iloc[0, 0] == approx(share * 1_000_000)
    assert say.in_the_plan(taxed).startswith("Proposed starts $45,000 lower") and say.in_the_plan(free) == ""


def test_what_is_unknown_is_never_taken_as_zero():
    assert say.amount(Lab(client(ROWS, AIM, None)), "Proposed") == "Not known"
    study = client([(*ROWS[0][:3], None), *ROWS[1:]], AIM)
    lab = Lab(study)
    assert say.amount(lab, "Proposed") == "Not known" and "US stocks is not counted" in say.of_trades(lab)
    assert "is not known, and is not taken out" in say.in_the_plan(lab)
    assert all(STOCKS not in point.sold for point in tax.curve(lab, "Proposed"))
    assert say.amount(Lab(with_costs(study, bases={STOCKS: 200_000.0})), "Proposed") == "$45,000"


def test_a_net_loss_owes_nothing():
    lab = Lab(client(ROWS, {STOCKS: 0.6, BONDS: 0.4}, None))
    assert say.amount(lab, "Proposed") == "$0" and "a net taxable loss of about $20,000" in say.of_trades(lab)


def bad_year(weights):
    return core.year_outcomes(
        returns := MONTHLY[list(weights)] @ list(weights.values()), 12, [0.05], mean=12 * returns.mean()
    ).item()


@pytest.mark.parametrize("seed", range(4))
def test_the_curve_against_brute_force(seed):
    rng, sold = (
        np.random.default_rng(seed),
        [STOCKS, "Emerging-market bonds", (OIL, JUNK, TIPS, "Precious metals")[seed]],
    )
    values, costs = 1e6 * rng.dirichlet([4, 4, 4]), [*rng.uniform(0.1, 0.9, 2), rng.uniform(0.5, 1.3)]
    rows = [("Brokerage", name, value, value * cost) for name, value, cost in zip(sold, values, costs, strict=True)]
    points = tax.curve(Lab(client(rows, {BONDS: 0.6, "World stocks": 0.4})), "Proposed")
    grid = []
    for parts in product(np.linspace(0, 1, 9), repeat=3):
        sales = values * parts
        weights = dict(zip(sold, (values - sales) / 1e6, strict=True))
        weights |= {BONDS: 0.6 * sales.sum() / 1e6, "World stocks": 0.4 * sales.sum() / 1e6}
        grid.append((sales @ (1 - np.array(costs)), bad_year(weights)))
    gains, years = np.transpose(grid)
    for at, point in enumerate(points):
        sales = values - 1e6 * point.weights.reindex(sold, fill_value=0.0).to_numpy()
        assert point.gains.realised == approx(sales @ (1 - np.array(costs)), abs=2)
        assert point.bad_year == approx(bad_year(dict(point.weights)))
        allowed = points[-1].gains.realised * at / 20
        assert point.gains.realised <= allowed + 2
        assert point.bad_year >= years[gains <= allowed + 2].max() - 0.001
    assert points[-1].bad_year >= years.max() - 0.001
    assert np.diff([point.bad_year for point in points]).min() > -1e-9


def test_a_point_becomes_the_proposal_with_its_own_figures_and_the_same_curve():
    lab = Lab(replace(client(ROWS, AIM), fee=0.01))
    point = tax.curve(lab, "Proposed")[8]
    after = Lab(with_proposal(lab.study, point.weights, say.LESS_TAX, toward="Proposed"))
    assert figures.of_mixes(after).at[say.LESS_TAX, "bad_year"] == approx(point.bad_year)
    assert tax.due(after, say.LESS_TAX) == approx(0.25 * point.gains.realised)
    assert tax.start_value(after, "Proposed") == approx(955_000)  # or going all the way would look free
    assert tax.aim(after) == "Proposed" and tax.curve(after, "Proposed")[8].bad_year == point.bad_year


def test_where_selling_adds_risk_the_mildest_needs_no_tax():
    lab = Lab(client([("Brokerage", BONDS, 1000.0, 500.0)], {ASIA: 1.0}))
    assert max(point.weights.get(ASIA, 0) for point in tax.curve(lab, "Proposed")) < 0.15
