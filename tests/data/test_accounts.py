"""Balances with deposits and withdrawals. Each account below earns RETURNS."""

import numpy as np
import pandas as pd
import pytest

import data

RETURNS = [0.01, -0.02, 0.005, 0.02, -0.01]
FLOWS = [0, 0, 5000, 0, -3000, 0]
DAYS = pd.bdate_range("2024-03-04", periods=6).strftime("%F")


def balances(flows=FLOWS, opening=10_000):
    values = [opening]
    for earned, flow in zip(RETURNS, flows[1:], strict=True):
        values.append((values[-1] + flow) * (1 + earned))
    return np.array(values)


def file(columns, newest_first=False, days=DAYS):
    table = pd.DataFrame({"Date": days, **columns})
    return table[:: -1 if newest_first else 1].to_csv(index=False).encode()


PAID_IN, PAID_OUT = np.maximum(FLOWS, 0), np.minimum(FLOWS, 0)
STATEMENTS = {
    "net": {"Value": balances(), "Cash flow": FLOWS},
    "two columns": {"Deposits": PAID_IN, "Withdrawals": -PAID_OUT, "Account value": balances()},
    "withdrawals with a minus": {"Balance": balances(), "Contributions": PAID_IN, "Withdrawals": PAID_OUT},
    "dressed": {"Balance": balances(), "Deposits/Withdrawals": ["", "-", "$5,000.00", "", "($3,000.00)", ""]},
    "running total": {"Market value": balances(), "Net deposits": 10_000 + np.cumsum(FLOWS)},
    "net asset value": {"NAV": balances(), "Net flows": FLOWS},
    "worded": {"Value": balances(), "Employer contributions": PAID_IN, "Amount withdrawn": -PAID_OUT},
    "in and out": {"Value": balances(), "Net cash in/out": FLOWS},
    "german": {"Depotwert": balances(), "Einzahlung": PAID_IN, "Auszahlung": -PAID_OUT},
    "statement": {
        "Beginning balance": [10_000, *balances()[:-1]],
        "Net contributions": FLOWS,
        "Gain": np.diff(balances(), prepend=10_000) - FLOWS,
        "Ending balance": balances(),
    },
}


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("columns", STATEMENTS.values(), ids=STATEMENTS)
def test_flows_are_neither_gains_nor_losses(columns, newest_first):
    history = data.read_history(file(columns, newest_first))
    np.testing.assert_allclose(history.returns.T, [RETURNS])
    assert (history.warnings, history.guesses) == ((), ())
    assert any("time-weighted" in note for note in history.notes)


@pytest.mark.parametrize(
    ("flows", "words"), [(np.negative(FLOWS), "signs were turned"), (np.roll(FLOWS, -1), "next row")]
)
def test_another_convention_is_followed_when_only_it_fits(flows, words):
    history = data.read_history(file({"Value": balances(), "Flow": flows}))
    np.testing.assert_allclose(history.returns.T, [RETURNS])
    assert words in history.warnings[0]


def test_a_steady_saver_is_not_taken_for_a_running_total():
    history = data.read_history(file({"Balance": balances([100] * 6), "Deposit": [100] * 6}))
    np.testing.assert_allclose(history.returns.T, [RETURNS])


def test_a_funds_price_does_not_move_with_its_flows():
    history = data.read_history(file({"NAV": balances([0] * 6, 20), "Net flows": FLOWS}))
    np.testing.assert_allclose(history.returns.T, [RETURNS])
    assert history.warnings == ()


@pytest.mark.parametrize(
    ("values", "flows", "returns"),
    [
        ([0, 1010, 1111, 999.9, 999.9, 999.9], [0, 1000, 0, 0, 0, 0], [0.01, 0.1, -0.1, 0, 0]),
        ([0, 0, 1000, 1100, 990, 990], [0, 0, 1000, 0, 0, 0], [0.1, -0.1, 0]),
        ([1000, 1010, 0, 0, 510, 459], [0, 0, -1030.2, 0, 500, 0], [0.01, 0.02, 0.02, -0.1]),
        ([1000, 1010, None, 1540.2, 1540.2, 1540.2], [0, 0, 500, 0, 0, 0], [0.01, 0.02, 0, 0]),
    ],
    ids=["opened at 0", "opened late", "emptied and refilled", "flow between balances"],
)
def test_empty_accounts_and_rows(values, flows, returns):
    history = data.read_history(file({"Value": values, "Flow": flows}))
    assert history.returns.iloc[:, 0].dropna().tolist() == pytest.approx(returns)


def test_each_account_of_a_long_table_has_its_own_flows():
    columns = {"Name": ["IRA"] * 6 + ["Joint"] * 6, "Value": [*balances(), *balances([0] * 6)], "Flow": FLOWS + [0] * 6}
    history = data.read_history(file(columns, days=[*DAYS, *DAYS]))
    np.testing.assert_allclose(history.returns[["IRA", "Joint"]].T, [RETURNS, RETURNS])


def test_pointing_at_a_balance_still_takes_the_flows_out():
    content = file({"Hers": balances(), "His": balances() + 1, "Flow": FLOWS})
    assert "not taken out" in data.read_history(content).warnings[0]
    np.testing.assert_allclose(data.read_history(content, value_columns=[1]).returns.T, [RETURNS])


def test_a_large_flow_in_a_long_period_makes_its_return_approximate():
    months = pd.date_range("2024-01-31", periods=6, freq="ME")
    (warning,) = data.read_history(file(STATEMENTS["net"], days=months)).warnings
    assert "2024-03-31 and 2024-05-31" in warning


def test_an_unreadable_flow_is_never_taken_for_none():
    with pytest.raises(data.InputError, match='Row 4, column "Flow": "5k" is not a number'):
        data.read_history(file({"Value": balances(), "Flow": ["", "", "5k", "", "-3000", ""]}))


def test_an_asset_called_deposits_is_a_series():
    history = data.read_history(file({"Portfolio": balances([0] * 6), "Term deposits": balances([0] * 6, 500)}))
    np.testing.assert_allclose(history.returns.T, [RETURNS, RETURNS])


def test_withdrawing_most_of_the_money_is_no_loss_and_no_gain():
    flows = [0, 0, -8000, 0, 0, 0]
    values = np.cumprod([10_000, *np.add(1, RETURNS)])
    values[2:] *= 1 - 8000 / values[2]
    history = data.read_history(file({"Value": values, "Flow": flows}))
    np.testing.assert_allclose(history.returns.T, [RETURNS])
    assert "2024-03-06" in history.warnings[0]
