"""One-click mends of uploaded prices."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest

import data
from data.faults.mending import apply_remedy
from data.notices import Remedy, remedy_of
from tests.yahoo_faults import scaled, sound

SOUND = sound()
DAY = "2022-06-15"
SPLIT = scaled(SOUND, DAY, None, 1 / 4).prices
MONTHLY = SOUND.prices.resample("ME").last()


def upload(prices, name="A", **options):
    return data.read_history(prices.rename(name).rename_axis("Date").to_csv().encode(), **options)


def mended(history):
    (remedy,) = filter(None, map(remedy_of, history.warnings))
    return apply_remedy(history, remedy)


@pytest.mark.parametrize(
    ("prices", "label"),
    [
        (SPLIT, "Adjust for the split"),
        (scaled(SOUND, DAY, None, 2 / 3).prices, "Adjust for the split"),
        (scaled(SOUND, DAY, None, 25).prices, "Adjust for the split"),
        (scaled(SOUND, DAY, "2022-09-01", 100).prices, "Use one unit"),
        (scaled(SOUND, DAY, DAY, 1.32).prices, "Remove the spike"),
    ],
)
def test_a_fault_is_kept_until_the_click_and_comes_back_with_the_undo(prices, label):
    history = upload(prices)
    (warning,) = history.warnings
    assert DAY in warning
    assert warning.remedy.label == label
    after = mended(history)
    truth = SOUND.prices.mask((SOUND.prices.index == DAY) & (label == "Remove the spike")).ffill()
    np.testing.assert_allclose(after.returns["A"], truth.pct_change().iloc[1:], atol=1e-12)
    assert after.warnings == ()
    assert apply_remedy(after, warning.remedy) is after  # a second click
    (undo,) = filter(None, map(remedy_of, after.notes))
    again = apply_remedy(after, undo)
    np.testing.assert_allclose(again.returns["A"], prices.pct_change().iloc[1:], atol=1e-12)
    assert (again.notes, again.warnings) == (history.notes, history.warnings)


def test_a_missed_split_in_adjusted_closes_is_remarked():
    assert upload(SPLIT, "Adj Close").warnings[0].remedy.fault == "split"


def test_every_split_in_a_wide_file_has_its_own_mend():
    table = pd.DataFrame({f"S{number}": SPLIT * number for number in range(1, 13)}).rename_axis("Date")
    history = data.read_history(table.to_csv().encode())
    assert [remedy.series for remedy in filter(None, map(remedy_of, history.warnings))] == [(name,) for name in table]


def test_a_mend_lands_in_its_month_after_combining():
    after = mended(data.combine([upload(MONTHLY, "B"), upload(SPLIT)]))
    np.testing.assert_allclose(after.returns["A"], MONTHLY.pct_change().iloc[1:], atol=1e-12)


def test_a_mend_follows_its_series_when_names_clash():
    after = mended(data.combine([upload(SOUND.prices), upload(SPLIT)]))
    for name in ("A", "A (2)"):
        np.testing.assert_allclose(after.returns[name], SOUND.prices.pct_change().iloc[1:], atol=1e-12)


@pytest.mark.parametrize(
    "cut",
    [
        lambda: upload(SPLIT).between("2022-07-01", None),
        lambda: upload(SPLIT).between(None, "2022-06-01"),
        lambda: upload(SPLIT["2022-06-06":]).at_frequency(12),  # June is covered in part, and dropped
    ],
)
def test_a_mend_of_a_date_that_is_gone_changes_no_return(cut):
    history = cut()
    pd.testing.assert_frame_equal(mended(history).returns, history.returns)


def test_prices_without_dates_are_mended_by_their_count():
    history = data.read_history(b"A\n100\n101\n100\n50.5\n50\n51\n50", kind="prices", periods_per_year=12)
    assert mended(history).returns["A"].iloc[2] == pytest.approx(0.01)
    with pytest.raises(data.InputError, match="on its own"):
        mended(history.at_frequency(4))


def test_a_remedy_survives_json():
    history = upload(SPLIT)
    stored = json.loads(json.dumps(dataclasses.asdict(history.warnings[0].remedy), allow_nan=False))
    reopened = Remedy(**{name: tuple(value) if isinstance(value, list) else value for name, value in stored.items()})
    assert apply_remedy(history, reopened).returns["A"].min() > -0.05
