"""An account's own history, against cases worked by hand and SciPy's root finder."""

import json
from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import data
from core.portfolio.account import time_weighted
from sigmalab.analysis import Lab, account, figures
from sigmalab.study import bringing, files, updating
from sigmalab.study.account import SERIES
from sigmalab.study.desk import Desk, Upload
from sigmalab.study.holdings import with_warnings_read
from sigmalab.study.mixes import with_mix
from sigmalab.study.prices import Prices
from sigmalab.study.saved import open_study, save_study
from sigmalab.study.sources import sample_study
from sigmalab.text import account as say
from tests.yahoo_faults import sound, with_dividend, with_split

HEAD = "Date,Action,Symbol,Quantity,Price,Amount\n"
PRICES = Prices(lambda tickers, **options: data.fetch_tickers(tickers, **options), date(2023, 12, 30))
FIRST, SECOND, SPLIT_DAY = "2021-03-01", "2022-03-01", "2022-06-01"


@pytest.fixture
def price(server):
    """AAAA's closes, in today's shares."""
    server.listings["AAAA"] = sound(0.2)
    return server.listings["AAAA"].closes


def bought(day, shares, each, symbol="AAAA"):
    return f"{day},Deposit,,,,{shares * each}\n{day},Buy,{symbol},{shares},{each},{-shares * each}\n"


def desk_of(rows, positions=""):
    uploads = [Upload("t.csv", (HEAD + rows).encode(), "transactions")]
    uploads += [Upload("p.csv", positions.encode(), "holdings")] * bool(positions)
    return files.with_uploads(Desk.of(sample_study("asset-classes")), PRICES, uploads)


def lab_of(*arguments):
    return Lab(desk_of(*arguments).study)


def test_a_deposit_is_no_return_and_a_withdrawal_no_loss():
    values, paid_in, taken = (
        pd.Series([110.0, 231, 31, 0]),
        pd.Series([100.0, 100, 0, 0]),
        pd.Series([0, 0, -200, -15.5]),
    )
    assert time_weighted(values, paid_in, taken).tolist() == pytest.approx([0.1, 0.1, 0, -0.5])


def test_two_purchases_have_the_funds_own_return_and_σ_and_their_own_irr(price):
    lab = lab_of(bought(FIRST, 10, price[FIRST]) + bought(SECOND, 1, price[SECOND]))
    lived, end = account.own(lab), price.index[-1]
    years = [(end - pd.Timestamp(day)).days / 365 for day in (FIRST, SECOND)]
    paid = [10 * price[FIRST], price[SECOND]]
    irr = brentq(lambda rate: np.dot(paid, (1 + rate) ** np.array(years)) - 11 * price[end], -0.9, 2)
    assert [lab.study.value, lived.values.iloc[-1]] == pytest.approx([11 * price[end]] * 2, abs=0.005)
    assert lived.paid_in.iloc[-1] == pytest.approx(sum(paid))
    assert lived.money_weighted == pytest.approx(irr)
    # On the day of the second deposit, that money waits in cash until the close.
    moves = price[FIRST:].pct_change().dropna()
    moves[SECOND] *= (held := 10 * price.shift()[SECOND]) / (held + price[SECOND])
    assert lived.time_weighted == pytest.approx((1 + moves).prod() ** (1 / years[0]) - 1)
    assert figures.sigma(lab, SERIES) == pytest.approx(moves.std() * 252**0.5, rel=0.02)
    assert lab.study.statement.positions[0].cost == pytest.approx(sum(paid))


def test_a_dividend_counts_once_as_shares_go_by_the_unadjusted_price(server):
    server.listings["AAAA"] = listing = with_dividend(sound(), SECOND, 0.05)
    price, paid = listing.closes, 10 * listing.dividends[SECOND]
    lab = lab_of(bought(FIRST, 10, price[FIRST]) + f"{SECOND},Dividend,AAAA,,,{paid}")
    expected = 10 * price[FIRST:] + paid * (price[FIRST:].index >= SECOND)
    assert account.own(lab).values.tolist() == pytest.approx(expected.tolist())


@pytest.mark.parametrize(
    ("row", "is_listed"),
    [
        *product(["Stock Split,AAAA,30,,", "Split,AAAA,4,,"], [True, False]),
        ("Stock distribution,AAAA,30,,", True),
        ("", True),
    ],
)
def test_a_split_counts_once_whoever_has_it(server, price, row, is_listed):
    server.listings["AAAA"] = (
        with_split(server.listings["AAAA"], SPLIT_DAY, 4) if is_listed else server.listings["AAAA"]
    )
    lab = lab_of(bought(FIRST, 10, 4 * price[FIRST]) + (row and f"2022-06-03,{row}"))
    assert account.own(lab).values.tolist() == pytest.approx((40 * price[FIRST:]).tolist())
    assert lab.study.statement.positions[0].shares == 40


def test_old_trades_that_the_broker_restated_are_not_split_again(server, price):
    server.listings["AAAA"] = with_split(server.listings["AAAA"], SPLIT_DAY, 4)
    assert lab_of(bought(FIRST, 40, price[FIRST])).study.value == pytest.approx(40 * price.iloc[-1], abs=0.005)


@pytest.mark.parametrize("symbol", ["ZZZZ", "BBBB"])
def test_a_holding_with_no_prices_or_anothers_goes_by_its_trades_and_its_share_is_told(server, price, symbol):
    server.listings["BBBB"] = sound(seed=2)  # at about 100
    lab = lab_of(bought(FIRST, 10, price[FIRST]) + bought(FIRST, 50, 5, symbol))
    assert lab.study.statement.value == pytest.approx(10 * price.iloc[-1] + 250)
    share = 250 / (10 * price[FIRST:].mean() + 250)
    assert say.warnings(lab)[0].startswith(f"{share:.0%} of the account") and symbol in say.warnings(lab)[0]


def test_a_benchmark_that_waits_for_a_holdings_history_says_so(price):
    with pytest.raises(data.InputError, match="no history yet for ZZZZ"):
        account.in_the_benchmark(lab_of(bought(FIRST, 10, price[FIRST]) + bought(FIRST, 50, 5, "ZZZZ")))


def test_an_account_that_mostly_has_no_prices_is_given_no_σ(price):
    lab = lab_of(bought(FIRST, 1, price[FIRST]) + bought(FIRST, 500, 5, "ZZZZ") + f"{FIRST},Deposit,,,,9000")
    assert not say.has_sigma(lab)


def test_money_that_comes_days_after_the_purchase_makes_no_leverage(price):
    due = 10 * price[FIRST]
    lab = lab_of(f"{FIRST},Buy,AAAA,10,{price[FIRST]},{-due}\n2021-03-04,Deposit,,,,{due}")
    assert lab.study.account.returns[1:].tolist() == pytest.approx(price[FIRST:].pct_change()[1:].tolist())
    assert say.warnings(lab) == []


def test_an_overdraft_is_a_loan_and_is_told(price):
    due = 10 * price[FIRST]
    lab = lab_of(f"{FIRST},Deposit,,,,{0.8 * due}\n{FIRST},Buy,AAAA,10,{price[FIRST]},{-due}")
    assert lab.study.account.returns.iloc[1] == pytest.approx(price.pct_change()["2021-03-02"] / 0.8)
    assert "overdrawn" in say.warnings(lab)[0]


def test_shares_moved_in_are_money_paid_in(price):
    lab = lab_of(bought(FIRST, 10, price[FIRST]) + f"{SECOND},Transfer in,AAAA,90,,")
    assert lab.study.account.returns[1:].tolist() == pytest.approx(price[FIRST:].pct_change()[1:].tolist())
    assert account.own(lab).paid_in.iloc[-1] == pytest.approx(10 * price[FIRST] + 90 * price[SECOND])


def test_positions_supply_what_was_held_before_the_file(price):
    rows = f"{FIRST},Deposit,,,,100\n{SECOND},Sell,AAAA,5,{price[SECOND]},{5 * price[SECOND]}\n"
    late = lab_of(rows + bought("2022-04-01", 1, price["2022-04-01"]))
    assert "starts after AAAA" in late.study.statement.warnings[0]
    assert "only a part" in say.warnings(Lab(with_warnings_read(late.study)))[0]
    assert "counting what was there at the start" in say.answer(late)
    cash = 100 + 5 * price[SECOND]
    lab = lab_of(rows, f"Symbol,Quantity,Value\nAAAA,20,{20 * price.iloc[-1]:.2f}\nCash,,{cash:.2f}")
    values = account.own(lab).values
    assert values.iloc[[0, -1]].tolist() == pytest.approx([25 * price[FIRST] + 100, 20 * price.iloc[-1] + cash])
    assert say.warnings(lab) == []


def test_an_account_that_holds_only_its_benchmark_matches_it(price):
    study = desk_of(bought(FIRST, 10, price[FIRST]) + f"{SECOND},Transfer in,AAAA,5,,").study
    lab = Lab(replace(with_mix(study, "Same", {"AAAA": 1}), marked="Same"))
    assert account.in_the_benchmark(lab).values.tolist() == pytest.approx(account.own(lab).values.tolist())


def test_it_is_saved_whole_and_follows_new_prices(server, price):
    server.listings["AAAA"] = replace(server.listings["AAAA"], prices=price[:"2023-06"], closes=price[:"2023-06"])
    study = desk_of(bought(FIRST, 10, price[FIRST])).study
    opened = open_study(save_study(study))
    assert say.table(Lab(opened)).equals(say.table(Lab(study)))
    server.listings["AAAA"] = sound(0.2)
    later = updating.updated(Desk.of(opened), PRICES).study
    assert later.account.days["value"].tolist() == pytest.approx((10 * price[FIRST:]).tolist())
    assert later.history.returns[SERIES].last_valid_index() == price.index[-1]
    damaged = json.loads(save_study(study))
    damaged["account"]["days"]["value"].pop()
    with pytest.raises(data.InputError):
        open_study(json.dumps(damaged).encode())


def held(study):
    return {one.symbol: one for one in study.statement.positions}


def test_a_split_that_only_yahoo_has_decides_what_a_sale_leaves_and_what_that_cost(server, price):
    server.listings["AAAA"] = with_split(server.listings["AAAA"], SPLIT_DAY, 4)
    paid = 40 * price[FIRST]
    study = desk_of(bought(FIRST, 10, paid / 10) + f"2023-03-01,Sell,AAAA,30,,{30 * price['2023-03-01']}").study
    assert (held(study)["AAAA"].shares, held(study)["AAAA"].cost) == (10, pytest.approx(paid / 4))
    assert study.statement.warnings == ()


def test_a_spin_off_that_yahoo_calls_a_split_adds_no_shares(server, price):
    server.listings["AAAA"] = with_split(server.listings["AAAA"], SPLIT_DAY, 1.281)
    study = desk_of(bought(FIRST, 100, 1.281 * price[FIRST])).study
    assert held(study)["AAAA"].shares == 100
    assert study.account.days["value"].iloc[[0, -1]].tolist() == pytest.approx(
        [128.1 * price[FIRST], 100 * price.iloc[-1]]
    )


def test_a_reverse_split_leaves_the_whole_shares_that_the_file_has(server, price):
    server.listings["AAAA"] = with_split(server.listings["AAAA"], SPLIT_DAY, 0.1)
    rows = f"{SPLIT_DAY},Reverse Split,AAAA,-105,,\n{SPLIT_DAY},Reverse Split,AAAA,10,,"
    assert held(desk_of(bought(FIRST, 105, price[FIRST] / 10) + rows).study)["AAAA"].shares == pytest.approx(10)


@pytest.mark.parametrize("is_listed", [True, False])
def test_a_split_of_shares_from_before_the_file_is_no_gain(server, price, is_listed):
    if is_listed:
        server.listings["AAAA"] = with_split(server.listings["AAAA"], SPLIT_DAY, 4)
    rows = f"{FIRST},Deposit,,,,1\n{SPLIT_DAY},Stock Split,AAAA,30,,\n" + bought("2023-03-01", 1, price["2023-03-01"])
    study = desk_of(rows, f"Symbol,Quantity,Value\nAAAA,41,{41 * price.iloc[-1]:.2f}\nCash,,1").study
    assert study.account.returns.abs().max() <= price.pct_change().abs().max()


@pytest.mark.parametrize("late", ["", "2022-03-25,Dividend,AAAA,,,60\n", "2022-03-25,Account Fee,,,,-20\n"])
def test_an_emptied_account_has_no_returns_until_it_is_filled_again(price, late):
    sold = 100 * price[SECOND]
    rows = bought(FIRST, 100, price[FIRST]) + f"{SECOND},Sell,AAAA,100,,{sold}\n{SECOND},Withdrawal,,,,{20 - sold}\n"
    lab = lab_of(rows + late + bought("2023-03-01", 100, price["2023-03-01"]))
    assert lab.study.account.returns["2022-03-02":"2023-02-28"].isna().all()
    assert figures.sigma(lab, SERIES) == pytest.approx(price[FIRST:SECOND].pct_change().std() * 252**0.5, rel=0.02)


def test_a_short_sale_is_a_negative_holding_and_gains_as_the_price_falls(server, price):
    server.listings["BBBB"] = sound(seed=2)
    other = server.listings["BBBB"].closes
    study = desk_of(bought(FIRST, 100, price[FIRST]) + f"{SECOND},Sell Short,BBBB,10,,{10 * other[SECOND]}").study
    worth = 100 * price.iloc[-1] + 10 * (other[SECOND] - other.iloc[-1])
    assert [study.value, study.account.days["value"].iloc[-1]] == pytest.approx([worth] * 2, abs=0.02)
    assert study.weights(study.first)["BBBB"] < 0


def test_positions_and_transactions_supply_each_other_and_are_checked(server, price):
    server.listings["BBBB"] = sound(seed=2)
    rows, worth = bought(FIRST, 10, price[FIRST]), round(10 * price.iloc[-1], 2)
    study = desk_of(rows, f"Symbol,Quantity,Value\nAAAA,10,{worth}").study
    assert held(study)["AAAA"].cost == pytest.approx(10 * price[FIRST])
    study = desk_of(rows, f"Symbol,Value\nAAAA,{worth}\nBBBB,20000").study
    assert study.account.days["value"].iloc[-1] == pytest.approx(worth + 20000, abs=0.01)
    study = desk_of(rows + f"{SECOND},Deposit,,,,900", f"Symbol,Quantity,Value\nAAAA,10,{worth}").study
    assert "more cash than the positions have" in study.statement.warnings[0]


def test_a_corrected_ticker_prices_both_the_holding_and_the_history(price):
    desk = bringing.with_ticker(desk_of(bought(FIRST, 10, price[FIRST], "OLDN")), PRICES, "OLDN", "AAAA")
    assert desk.study.value == pytest.approx(10 * price.iloc[-1], abs=0.01)
    assert desk.study.account.days["value"].tolist() == pytest.approx((10 * price[FIRST:]).tolist())
    assert desk.study.statement.warnings == ()


def test_a_list_of_trades_alone_is_saved_and_no_word_of_it(price):
    study = desk_of(f"{FIRST},Buy,AAAA,10,,{-10 * price[FIRST]}").study
    assert say.table(Lab(open_study(save_study(study)))).equals(say.table(Lab(study)))
    rows = "Date,Action,Symbol,Description,Quantity,Amount\n" + f"{FIRST},Buy,AAAA,,10,-900\n{FIRST},,,JANE ROE,,900"
    desk = files.with_uploads(
        Desk.of(sample_study("asset-classes")), PRICES, [Upload("t", rows.encode(), "transactions")]
    )
    assert desk.study.account.unknown and b"ROE" not in save_study(desk.study)


def test_an_account_that_owes_almost_all_that_it_holds_is_refused(price):
    with pytest.raises(data.InputError, match="almost as much owed as held"):
        desk_of(f"{FIRST},Deposit,,,,{50 * price[FIRST]}\n{FIRST},Buy,AAAA,100,,{-100 * price[FIRST]}")
