import csv
import io
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import data

FIXTURES = Path(__file__).parents[1] / "fixtures"
FILES = [path.read_bytes()[:1500] for path in sorted(FIXTURES.glob("[lh][ao][yl]*/*.csv"))]
PIECES = [
    *'0123456789,,;;\t|\n\n\n"%$-./() ',
    *(
        "Date",
        "Year",
        "Month",
        "Close",
        "Ticker",
        "Weight",
        "Jan",
        "Q1",
        "2024",
        "2024-01-02",
        "1e308",
        "nan",
        "é",
        "²",
    ),
]
NUMBER_STYLES = {
    "plain": ("", "."),
    "grouped": (",", "."),
    "comma": ("", ","),
    "german": (".", ","),
    "french": ("\u202f", ","),
}


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    names=st.lists(st.sampled_from(["A", "Fund, B", 'C "x"', "Société", "a[0]", "E;F"]), min_size=1, unique=True),
    calendar=st.sampled_from([("B", 252), ("D", 365), ("W-FRI", 52), ("ME", 12), ("QE", 4), ("YE", 1)]),
    date_style=st.sampled_from(
        ["%F", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%y", "%b %d, %Y", "%d-%b-%y", "%Y%m%d", "%F 16:00"]
    ),
    number_style=st.sampled_from(sorted(NUMBER_STYLES)),
    unit=st.sampled_from(["price", "money", "fraction", "percent", "percent sign"]),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    missing=st.sampled_from(["", "null", "#N/A", "."]),
    newest_first=st.booleans(),
    titled=st.booleans(),
)
def test_random_tables_in_random_dialects_read_back(
    seed,
    names,
    calendar,
    date_style,
    number_style,
    unit,
    separator,
    quoting,
    line_end,
    encoding,
    missing,
    newest_first,
    titled,
):
    rng = np.random.default_rng(seed)
    days = pd.date_range("1995-01-03", periods=25, freq=calendar[0])
    moves = rng.normal(0, 0.2 / calendar[1] ** 0.5, (len(days), len(names)))
    is_price = unit in ("price", "money")
    scale = 100 if unit.startswith("percent") else 1
    written = pd.DataFrame(900 * np.exp(moves.cumsum(axis=0)) if is_price else moves * scale, days, names).round(4)
    written.iloc[: rng.integers(3), -1] = np.nan
    group, mark = NUMBER_STYLES[number_style]

    def cell(value):
        digits = f"{value:,.4f}".translate({ord(","): group, ord("."): mark})
        return missing if np.isnan(value) else {"money": "€ {}", "percent sign": "{}%"}.get(unit, "{}").format(digits)

    rows = [[day.strftime(date_style), *map(cell, row)] for day, row in written.iterrows()]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end)
    writer.writerows([["Report of 2024"], []] * titled + [["Date", *names], *rows[:: -1 if newest_first else 1]])
    history = data.read_history(text.getvalue().encode(encoding))

    expected = (written.pct_change() if is_price else written / scale).dropna(how="all")
    assert (history.kind, history.periods_per_year) == ("prices" if is_price else "returns", calendar[1])
    pd.testing.assert_frame_equal(
        history.returns, expected, check_names=False, check_freq=False, check_index_type=False
    )


@st.composite
def damaged_files(draw):
    content = bytearray(draw(st.sampled_from(FILES)))
    for _ in range(draw(st.integers(1, 5))):
        at = draw(st.integers(0, len(content)))
        content[at : at + draw(st.integers(0, 30))] = draw(st.sampled_from(PIECES)).encode()
    return bytes(content)


@settings(max_examples=400)
@given(
    st.one_of(st.binary(), st.lists(st.sampled_from(PIECES), min_size=5).map("".join).map(str.encode), damaged_files())
)
def test_any_bytes_give_a_sound_result_or_an_input_error(content):
    with suppress(data.InputError):
        history = data.read_history(content)
        values = history.returns.to_numpy()
        assert not np.isinf(values).any()
        assert np.nanmin(values) >= -1
        assert history.returns.index.is_monotonic_increasing
        assert history.returns.index.is_unique
        assert history.returns.columns.is_unique
        for frequency in history.frequencies():
            assert history.at_frequency(frequency).returns.columns.equals(history.returns.columns)
    with suppress(data.InputError):
        assert np.isfinite(data.read_holdings(content).weights).all()
