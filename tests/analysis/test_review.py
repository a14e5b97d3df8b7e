"""What has happened since the last report, on prices that are simple to follow."""

import math
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from pytest import approx

import data
from sigmalab.analysis import Lab, figures, review
from sigmalab.study import files
from sigmalab.study.clients import Client
from sigmalab.study.desk import Desk
from sigmalab.study.holdings import leaving_out
from sigmalab.study.issuing import with_issued
from sigmalab.study.mixes import with_new_money, with_proposal
from sigmalab.study.model import Mix, with_assumptions
from sigmalab.study.prices import Prices
from sigmalab.study.report import Report
from sigmalab.study.saved import open_study, save_study
from sigmalab.study.sources import sample_study
from sigmalab.study.updating import updated
from sigmalab.text import review as say
from tests.app.driver import pdf_text
from tests.samples import market
from tests.yahoo_standin import Listing

THEN, NOW = date(2025, 3, 31), date(2025, 6, 30)
DAYS = pd.bdate_range(end=NOW, periods=900)


def listed(server, last, moves=(0.2, -0.1), income=0.0):
    """UP and DOWN cost 100 on the first day of the quarter, and move evenly. DOWN's income is in its returns alone."""
    for symbol, move, paid in zip(("UP", "DOWN"), moves, (0.0, income), strict=True):
        before = (1 + market(2, 900).set_axis(DAYS).iloc[:, int(symbol == "UP")][: str(THEN)]).cumprod()
        way = pd.Series(range(1, 66), DAYS[-65:]) / 65
        closes, adjusted = (
            pd.concat([100 * before / before.iloc[-1], 100 * (1 + end) ** way])[: str(last)]
            for end in (move, move + paid)
        )
        server.listings[symbol] = Listing(adjusted, closes=closes, instrument="ETF")
    return Prices(
        lambda tickers, currency, refresh=False: data.fetch_tickers(tickers, currency=currency, refresh=True), last
    )


def stated(desk, prices, **held):
    rows = (f"{symbol},{shares},{price},{shares * price}" for symbol, (shares, price) in held.items())
    found = data.read_holdings("\n".join(["Symbol,Quantity,Price,Value", *rows]).encode())
    return files.with_holdings(desk, prices, found, ())


@pytest.fixture
def reported(server):
    desk = stated(Desk.of(sample_study("asset-classes")), listed(server, THEN), UP=(600, 100), DOWN=(400, 100))
    study = replace(desk.study, yardstick=Mix("Halves", {"UP": 0.5, "DOWN": 0.5}), report=Report(sections=()))
    return desk.having(with_issued(study, review.of_report(Lab(study), THEN)))


def test_an_update_of_prices(server, reported):
    assert review.since(Lab(reported.study)) is None
    lab = Lab(open_study(save_study(updated(reported, listed(server, NOW, income=0.02)).study)))
    past = review.since(lab)
    assert dict(past.gains) == approx({"UP": 12_000, "DOWN": -3200}) and lab.study.value == approx(108_000)
    assert say.answer(lab, past) == (
        "Since the report of 31 Mar 2025, the holdings have gained $8,800, or +8.8%, against +6.0% for Halves."
    )
    assert say.sentences(lab, past)[1:] == [
        "It was moved most by UP (+$12,000) and DOWN (−$3,200).",
        "The value went from $100,000 to $108,000. "
        "About $800, mostly income, is not in it until a new statement shows it.",
        "The holdings are 6.7% away from the mix that was held then. Moving $7,200 would restore it.",
    ]
    assert dict(say.table(lab)["To get there"]) == {"UP": "Sell $7,200", "DOWN": "Buy $7,200"}
    low, high = (
        math.log1p(end) for end in figures.of_mixes(Lab(reported.study)).loc["Current", ["year_low", "year_high"]]
    )
    assert past.stated_range == approx(
        [math.expm1((low + high) / 8 + side * (high - low) / 4) for side in (-1, 1)], abs=1e-3
    )
    text = pdf_text(lab.study)
    assert text.index("your holdings have gained $8,800") < text.index("Sell $7,200") < text.index("could lose")


@pytest.mark.parametrize(("move", "side"), [(0.01, "inside"), (-0.5, "below"), (0.9, "above")])
def test_the_stated_range(server, reported, move, side):
    past = review.since(Lab(updated(reported, listed(server, NOW, (move, move))).study))
    assert say.against_the_range(past).startswith(f"That is {side} the range that was stated, which for 91 days")


@pytest.mark.parametrize(
    ("held", "paid_in"),
    [
        ({"UP": (600, 120), "DOWN": (400, 90)}, 0),
        ({"UP": (600, 120), "DOWN": (900, 90)}, 45_000),
        ({"UP": (600, 120)}, -36_000),
        ({"UP": (900, 120)}, 0),
    ],
)
def test_what_prices_do_not_explain_in_a_new_statement_is_money_in_or_out(server, reported, held, paid_in):
    lab = Lab(stated(reported, listed(server, NOW), **held).study)
    past = review.since(lab)
    assert (past.change, past.paid_in, past.uncounted) == approx((0.08, paid_in, 0), abs=0.01)
    assert ("counts as money" in say.value(lab, past)) == bool(paid_in)


def test_new_money_is_no_return_and_a_proposal_is_the_target(server, reported):
    study = with_new_money(updated(reported, listed(server, NOW)).study, 12_000)
    lab = Lab(with_proposal(with_assumptions(study, risk_free=0.0), {"UP": 0.5, "DOWN": 0.5}))
    assert (review.since(lab).change, review.since(lab).paid_in) == approx((0.08, 12_000))
    assert dict(review.gaps(lab)["trade"]) == approx({"DOWN": 24_000, "UP": -12_000, "CASH": -12_000})


def test_the_next_report_keeps_its_review_and_undo_keeps_its_record(server, reported):
    client = Client(reported).changed(updated(reported, listed(server, NOW)))
    study = client.desk.study
    for _ in range(2):
        study = with_issued(study, review.of_report(Lab(study), NOW))
    assert [one.day for one in study.issued] == [THEN, NOW] and review.since(Lab(study)).then.day == THEN
    back = replace(client, desk=client.desk.having(study)).undone()
    assert back.desk.study.issued == study.issued and review.since(Lab(back.desk.study)) is None
    assert save_study(back.redone().desk.study) == save_study(study)


def test_a_study_with_no_report_is_reviewed_against_its_old_values(server, reported):
    lab = Lab(updated(reported.having(replace(reported.study, issued=())), listed(server, NOW)).study)
    past = review.since(lab)
    assert say.answer(lab, past).startswith("Since 31 Mar 2025, the") and say.against_the_range(past) == ""


def test_a_holding_with_no_prices_is_named_and_never_counted_as_flat(server, reported):
    prices = listed(server, NOW)
    server.faults["DOWN"] = "failing"
    lab = Lab(updated(reported, prices).study)
    past = review.since(lab)
    assert "Too few prices say why" in say.answer(lab, past) and "no prices for DOWN" in say.key(lab, past)


def dated_file(day, *rows):
    return "\n".join(["Symbol,Quantity,Price,Value", *rows, "", f"As of {day}" if day else ""]).encode()


def split_in_may(server, ratio):
    prices = listed(server, NOW)
    old = server.listings["UP"]
    server.listings["UP"] = replace(old, closes=old.closes / ratio, splits={pd.Timestamp("2025-05-15"): ratio})
    return prices


@pytest.mark.parametrize("later", [NOW, None])
def test_accounts_of_different_days_are_each_brought_from_their_own(server, later):
    prices = split_in_may(server, 1.5)
    contents = dated_file(THEN, "DOWN,400,100,40000", "UP,100,100,10000"), dated_file(later, "UP,900,80,72000")
    found = data.household(list(map(data.read_holdings, contents)))
    desk = files.with_holdings(Desk.of(sample_study("asset-classes")), prices, found, ())
    assert [desk.study.value, updated(desk, prices).study.value] == approx([36_000 + 12_000 + 72_000] * 2)


def test_a_dated_file_of_shares_alone_gets_its_split(server):
    found = data.read_holdings(f"Symbol,Quantity\nUP,600\nDOWN,400\n\nAs of {THEN}".encode())
    desk = files.with_holdings(Desk.of(sample_study("asset-classes")), prices := split_in_may(server, 2), found, ())
    assert [desk.study.value, updated(desk, prices).study.value] == approx([108_000] * 2)


def test_more_accounts_a_quarter_later_are_money_in(server, reported):
    prices = listed(server, NOW)
    found = files.beside_stated(reported, data.read_holdings(dated_file(None, "DOWN,100,90,9000")), prices)
    lab = Lab(files.with_holdings(reported, prices, found, ()).study)
    assert (lab.study.value, review.since(lab).paid_in) == approx((117_000, 9000))


def test_an_edited_value_grows_and_income_arrives_with_no_money_in(server, reported):
    study = replace(reported.study, value=200_000.0, issued=())
    desk = reported.having(with_issued(study, review.of_report(Lab(study), THEN)))
    assert review.since(Lab(updated(desk, listed(server, NOW)).study)).paid_in == 0
    desk = updated(reported, listed(server, date(2025, 5, 15), income=0.05))
    desk = desk.having(with_issued(desk.study, review.of_report(Lab(desk.study), date(2025, 5, 15))))
    lab = Lab(stated(desk, listed(server, NOW, income=0.05), UP=(600, 120), DOWN=(400, 90), CASH=(2000, 1)).study)
    assert review.since(lab).paid_in == 0


def test_a_holding_that_is_left_out_is_no_money_out_and_no_drift(server, reported):
    study = updated(reported, listed(server, NOW)).study
    assert review.drift(Lab(replace(study, assets=("UP",)))) == 0
    lab = Lab(leaving_out(study, "DOWN"))
    assert review.drift(lab) == 0 and "cannot be compared" in say.value(lab, review.since(lab))


def test_typed_weights_drift_with_their_prices(server, reported):
    study = replace(reported.study, statement=None, issued=())
    desk = reported.having(with_issued(study, review.of_report(Lab(study), THEN)))
    assert review.drift(Lab(updated(desk, listed(server, NOW)).study)) == approx(72 / 108 - 0.6)


def test_undoing_the_wrong_holdings_takes_their_report_off_the_record(server, reported):
    client = Client(reported).changed(stated(reported, listed(server, NOW), UP=(9000, 120)))
    study = with_issued(client.desk.study, review.of_report(Lab(client.desk.study), NOW))
    back = replace(client, desk=client.desk.having(study)).undone()
    assert back.desk.study.issued == reported.study.issued and back.redone().desk.study.issued == study.issued
