"""From a table to numbers: one row for each date, oldest first, and one column for each series."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.checks import Array

from ..cells.dates import Dates, parse_dates
from ..cells.grid import Grid, encoded
from ..cells.numerals import blank_missing_codes, decimal_mark, parse_columns
from ..cells.vocabulary import month_number, names_time, role
from ..errors import MAX_SERIES, InputError, check_cells, check_series
from ..notes import Notes, distinct, quoted
from ..wording import listed
from .accounts import Account, as_pointed, find_accounts, with_worded_flows, without_flows, without_workings
from .heading_checks import confirm_roles, descriptions, has_numbers, is_text, keep_best_field, sample_of
from .headings import Column, choose_series, read_headings
from .locating import Key, Table, counts_in

_SAMPLE_ROWS = 40
_BASIS_POINTS = re.compile(r"(?i)\(bps?\)|\bin bps?\b|basis points")


@dataclass(frozen=True)
class Series:
    name: str
    column: Column
    percent_signs: bool
    money_signs: bool


@dataclass(frozen=True)
class Panel:
    series: list[Series]
    values: Array  # as written, so 5% is 5
    rows: Array  # for each value, its row in `body`
    body: Grid
    days: Array | None
    day_first: bool | None = None
    intraday: bool = False

    def keep(self, columns: list[int]) -> "Panel":
        if len(columns) == len(self.series):
            return self
        series = [self.series[column] for column in columns]
        return replace(self, series=series, values=self.values[:, columns], rows=self.rows[:, columns])

    def place(self, row: int, column: int) -> str:
        return f"{self.body.place(self.rows[row, column])}, {_column_name(self.series[column].column)}"


def read_panel(table: Table, day_first: bool | None, fallback_name: str, notes: Notes) -> Panel:
    table, columns = keep_best_field(table, read_headings(table, notes), notes)
    body, key, sample = table.body, table.key, sample_of(table.body)
    columns = confirm_roles(columns, sample, dated=key is not None)
    dates = parse_dates(body, key.column, key.form, day_first, notes) if key and key.form != "count" else None
    if key is None:
        _report_unread_dates(columns, sample, notes)
    columns = _without_row_numbers(columns, body, notes)
    owner = _find_owner_column(columns, body, sample, dates.days) if dates else None
    codes, owners = _read_owners(body, owner, notes) if owner else (np.zeros(len(body), dtype=int), [""])
    check_series(len(owners))
    labels = [c for c in columns if c is owner or (c.role == "id" and is_text(sample, c.position) and len(columns) > 1)]
    if owner and table.chosen is None:
        labels += descriptions([column for column in columns if column not in labels], body, codes, notes)
    columns = with_worded_flows([column for column in columns if column not in labels], sample)
    accounts = find_accounts(columns)
    if table.chosen is None:
        columns = without_workings(columns, accounts, notes)
        columns = choose_series(columns, lambda column: has_numbers(sample, column), notes)
    else:
        columns, accounts = as_pointed(columns, table.chosen, accounts, notes)
    if len(columns) > MAX_SERIES:
        check_series(sum(has_numbers(sample, column) for column in columns))
    check_cells(len(body) * len(columns))
    mark = decimal_mark(sample.block(np.arange(min(sample.width, 60))))
    series, values = _parse_columns(columns, body, mark, notes)
    times = dates.days if dates else _row_order(body, key)
    for account in accounts:
        _take_out_flows(account, series, values, body, times, codes, mark, notes)
    if accounts and dates:  # rows that only gave a flow have served
        valued = np.flatnonzero(~np.isnan(values).all(axis=1))
        body, values, codes = body.take(valued), values[valued], codes[valued]
        dates = replace(dates, days=dates.days[valued])
    check_series(len(series) * len(owners))
    names = distinct(_names(series, owners, fallback_name), notes)
    series = [replace(one, name=name) for one, name in zip(series * len(owners), names, strict=True)]
    if dates is None:
        return Panel(series, values[times], np.broadcast_to(times[:, None], values.shape), body, None)
    days, rows, intraday = _place_rows(dates, codes, values, body, notes)
    check_cells(rows.size * values.shape[1])
    if len(owners) == 1:
        in_order = np.array_equal(rows[:, 0], np.arange(len(body)))
        values = values if in_order else values.T.take(rows[:, 0], axis=1).T  # keeps each series contiguous
        rows = np.broadcast_to(rows, values.shape)
    else:
        values = np.where(rows[:, :, None] < 0, np.nan, values[rows]).reshape(len(days), -1)
        rows = np.repeat(rows, len(series) // len(owners), axis=1)
    return Panel(series, values, rows, body, days, dates.day_first, intraday)


def _row_order(body: Grid, key: Key | None) -> Array:
    """Rows without dates are oldest first, unless their numbers count down."""
    counts = counts_in(body.column(key.column)[:_SAMPLE_ROWS].to_pylist()) if key else []
    return np.arange(len(body))[:: -1 if np.sign(np.diff(counts)).sum() < 0 else 1]


def _take_out_flows(
    account: Account,
    series: list[Series],
    values: Array,
    body: Grid,
    times: Array,
    owners: Array,
    mark: str | None,
    notes: Notes,
) -> None:
    """Changes `series` and `values` in place."""
    for column, one in enumerate(series):
        if one.column != account.balance or one.percent_signs:
            continue
        for owner in np.unique(owners):
            rows = np.flatnonzero(owners == owner)
            prices = without_flows(account, values[rows, column], body.take(rows), times[rows], mark, notes)
            if prices is not None:
                values[rows, column], series[column] = prices, replace(one, money_signs=True)


def _column_name(column: Column) -> str:
    return f"column {quoted(column.heading) if column.heading else column.position + 1}"


def _report_unread_dates(columns: list[Column], sample: Grid, notes: Notes) -> None:
    for column in columns:
        cells = [cell for cell in sample.column(column.position).to_pylist() if cell]
        datelike = cells and all(re.match(r"\d+[-/:]\d", cell) for cell in cells)
        if datelike or (cells and (column.role == role(column.label) and names_time(column.label))):
            if re.search(r"\d", cells[0]) and not month_number(cells[0].strip("0123456789 -")):
                raise InputError(
                    f"{sample.place(0)}, {_column_name(column)}: {quoted(cells[0])} could not be read as a date. "
                    "Write dates with their year, such as 2024-01-31, or delete the column."
                )
            notes.warn(f"The {_column_name(column)} holds no full dates, so the rows were taken to be oldest first.")
        elif column is columns[0] and cells and is_text(sample, column.position) and not month_number(cells[0]):
            notes.warn(f"Rows such as {quoted(cells[0])} were read as one period after another, not as assets.")


def _without_row_numbers(columns: list[Column], body: Grid, notes: Notes) -> list[Column]:
    """Leave out a first column of 0, 1, 2, as data tools write in front of the dates."""
    if len(columns) > 1 and columns[0].position == 0:
        cells = body.take(slice(_SAMPLE_ROWS)).column(0).to_pylist()
        if all(cell.isdecimal() and len(cell) < 9 for cell in cells):
            counts = set(np.diff([int(cell) for cell in cells])) in ({1}, {-1})
            if counts or columns[0].role == "counter":
                notes.say("The first column was taken for row numbers and left out.")
                return columns[1:]
    return columns


def _find_owner_column(columns: list[Column], body: Grid, sample: Grid, days: Array) -> Column | None:
    """In a long table, the column that says which asset a row is about."""
    if len(columns) < 2:
        return None
    repeats = len(days) - len(pd.unique(days.astype(np.int64)))
    best, fewest = None, (len(days), 0, False)
    for column in sorted(columns[:40], key=lambda column: column.role != "id"):
        cells = sample.column(column.position).to_pylist()
        is_code = all(cell.removeprefix("'").isdigit() for cell in cells) and column.role in ("id", None)
        is_named = column.role == "id" and (is_text(sample, column.position) or (is_code and len(set(cells)) == 1))
        if is_named or (repeats > len(days) / 4 and (is_code or is_text(sample, column.position))):
            codes, names = encoded(body.column(column.position))
            left = len(days) - len(pd.unique(days.astype(np.int64) * len(names) + codes))
            # A company keeps its code when it changes its name; otherwise the name says more.
            merit = left, len(names) if is_named else len(days), is_code
            if merit < fewest and len(names) <= len(days) / 2 and (is_named or left < repeats / 10):
                best, fewest = column, merit
    return best


def _read_owners(body: Grid, column: Column, notes: Notes) -> tuple[Array, list[str]]:
    """Each row's position in a list of the assets, and that list. AAA, aaa and AAA. are one asset."""
    codes, spellings = encoded(body.column(column.position))
    if len(spellings) > 1 and "" in spellings:
        row = int((codes == spellings.index("")).argmax())
        raise InputError(f"{body.place(row)}, {_column_name(column)}: the name is blank. Fill it in on every row.")
    plain = [unicodedata.normalize("NFKC", spelling).casefold().rstrip(".") for spelling in spellings]
    assets, _ = pd.factorize(np.array(plain, dtype=object))
    commonest = {assets[code]: spellings[code] for code in np.argsort(np.bincount(codes))}
    names = [commonest[asset].removeprefix("'") for asset in range(len(commonest))]
    if len(names) < len(spellings):
        merged = (names[asset] for asset in np.flatnonzero(np.bincount(assets) > 1))
        notes.say(f"Spelled in more than one way, but read as one series each: {listed(merged)}.")
    return assets[codes], names


def _parse_columns(columns: list[Column], body: Grid, mark: str | None, notes: Notes) -> tuple[list[Series], Array]:
    """The columns that hold numbers, and those numbers."""
    parsed = list(zip(columns, parse_columns(body, [column.position for column in columns], mark), strict=True))
    series, arrays, faults = [], [], []
    for column, numbers in parsed:
        values = np.require(numbers.values, requirements="W")
        if codes := blank_missing_codes(values):
            notes.say(f"{listed(codes)} was read as a missing value.")
        known, unreadable = np.count_nonzero(~np.isnan(values)), np.count_nonzero(numbers.unreadable)
        if unreadable:
            faults.append(f"{_cell(body, column, numbers.unreadable)} is not a number.")
            example = body.row(int(numbers.unreadable.argmax()))[column.position]
            _report_text(faults[-1], known, unreadable, example, notes)
        elif not known and column.heading:
            notes.warn(f"{column.heading} has no values and was left out.", "empty columns")
        if not known or unreadable > known:
            continue
        if numbers.percent.any() and (unsigned := ~numbers.percent & (np.abs(values) > 0)).any():
            cell = _cell(body, column, unsigned)
            raise InputError(f"{cell} has no % sign, but other cells in that column do. Write them all the same way.")
        in_basis_points = bool(_BASIS_POINTS.search(column.label))
        if in_basis_points:
            notes.say(f"{column.label} was read in basis points, so 100 is 1%.")
        series.append(Series("", column, in_basis_points or bool(numbers.percent.any()), numbers.money))
        arrays.append(values / 100 if in_basis_points else values)
    if not series:
        cause = faults[0] if faults else "No numbers were found beside the dates."
        raise InputError(f"{cause} The table needs a column of prices or returns.")
    if doubt := next((numbers.doubt for _, numbers in parsed if numbers.doubt), None):
        notes.warn(doubt)
    return series, np.array(arrays).T


def _cell(body: Grid, column: Column, faulty: Array) -> str:
    """Where the first faulty cell is, and what it holds."""
    row = int(faulty.argmax())
    return f"{body.place(row)}, {_column_name(column)}: {quoted(body.row(row)[column.position])}"


def _report_text(fault: str, known: np.intp, unreadable: np.intp, example: str, notes: Notes) -> None:
    if unreadable <= known:
        more = f", like {unreadable - 1:,} more in that column" if unreadable > 1 else ""
        notes.warn(f"{fault} It was treated as missing{more}; correct it if it is a typo.", "columns with text")
    elif known or re.search(r"\d", example):
        notes.warn(f"{fault} That column is mostly text and was left out.", "columns with text")
    else:
        notes.say(f"{fault} That column holds only text and was left out.")


def _names(series: list[Series], owners: list[str], fallback: str) -> list[str]:
    columns = [one.column for one in series]
    if len(columns) == 1:
        own = columns[0].owner or (fallback if columns[0].is_generic else "") or columns[0].label or "Series 1"
        return [owner if owner and role(owner) != "value" else own for owner in owners]
    owned = [column.owner for column in columns]
    labels = [
        (column.owner if owned.count(column.owner) == 1 else "") or column.heading or f"Series {number}"
        for number, column in enumerate(columns, 1)
    ]
    return [f"{owner} {label}".strip() for owner in owners for label in labels]


def _place_rows(dates: Dates, codes: Array, values: Array, body: Grid, notes: Notes) -> tuple[Array, Array, bool]:
    """Put the rows in order of date, and settle dates that appear twice.

    Gives the distinct dates, the row for each date and asset (-1 for none), and whether days had several times.
    """
    days = dates.days
    by_owner = np.argsort(codes, kind="stable")
    steps = np.diff(days[by_owner]).astype(np.int64) * (np.diff(codes[by_owner]) == 0)
    newest_first = (steps < 0).sum() > (steps > 0).sum()
    if (against := steps > 0 if newest_first else steps < 0).any():
        row = by_owner[against.argmax() + 1]
        notes.warn(f"{body.place(row)} ({days[row]}) is out of order. The rows were sorted by date: check for a typo.")
    distinct_days, position = np.unique(days, return_inverse=True)
    owner_count = int(codes.max()) + 1
    check_cells(len(distinct_days) * owner_count)
    slots = position * owner_count + codes
    blanks = np.isnan(values).sum(axis=1, dtype=np.int16)
    # Of rows that share a slot the fullest wins, and of those the latest.
    order = np.lexsort((np.arange(len(days)) * (-1 if newest_first else 1), -blanks, slots))
    wins = np.append(np.diff(slots[order]) != 0, True)
    rows = np.full(len(distinct_days) * owner_count, -1)
    rows[slots[order[wins]]] = order[wins]
    losers = order[~wins]
    intraday = dates.timed and len(losers) > len(days) / 5
    if intraday:
        notes.say("There are several times on each day, so the last of each day was used.")
    elif len(losers):
        differs = ((values[losers] != values[rows[slots[losers]]]) & ~np.isnan(values[losers])).any(axis=1)
        loser = losers[differs.argmax()]
        winner = body.place(rows[slots[loser]]).lower()
        twice = f"{days[loser]} appears twice, in {body.place(loser).lower()} and {winner}"
        if differs.sum() > max(2, len(days) / 5):
            raise InputError(
                f"{twice}, and many other dates repeat with different values. "
                "Keep one row for each date, or add a column headed Ticker that says which asset each row is."
            )
        outcome = f"with different values; {winner} was used" if differs.any() else "and was counted once"
        more = f" Duplicate dates removed in all: {len(losers):,}." if len(losers) > 1 else ""
        notes.warn(f"{twice}, {outcome}.{more}")
    return distinct_days, rows.reshape(-1, owner_count), intraday
