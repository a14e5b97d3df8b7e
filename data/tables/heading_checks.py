"""Check what the headings claim against the cells and the neighbouring columns: DIA is a fund as well as a day."""

from dataclasses import replace

import numpy as np

from core.checks import Array

from ..cells.dates import date_form, is_written_date
from ..cells.grid import Grid, encoded
from ..cells.numerals import is_missing, is_number, parse_numbers
from ..cells.vocabulary import TIME_ROLES, role
from ..notes import Notes
from ..wording import listed
from .headings import BEST_FIRST, FIELD_ROLES, PRICE_ROLES, Column
from .locating import Table

_SAMPLE_ROWS = 40
_LARGEST_PART = {"year": 0, "date": 0, "quarter": 4, "month": 12, "week": 53, "day": 31}


def sample_of(body: Grid) -> Grid:
    return body.take(np.unique(np.linspace(0, len(body) - 1, _SAMPLE_ROWS).astype(int)))


def is_text(sample: Grid, position: int) -> bool:
    cells = [cell for cell in sample.column(position).to_pylist() if not is_missing(cell)]
    return sum(map(is_number, cells)) < len(cells) / 2


def has_numbers(sample: Grid, column: Column) -> bool:
    return any(map(is_number, sample.column(column.position).to_pylist()))


def confirm_roles(columns: list[Column], sample: Grid, *, dated: bool) -> list[Column]:
    """The same columns, without a role where the heading turns out to be an asset's name."""
    names = {
        column
        for column in columns
        if column.role in TIME_ROLES and (dated or _is_short(column.label)) and not _tells_time(column, sample, dated)
    }
    if not any(column.owner or (column.role == "id" and is_text(sample, column.position)) for column in columns):
        others = [c for c in columns if c.role is None or c in names]
        names.update(_tickers_among([c for c in columns if c.role in FIELD_ROLES], others, sample))
    return [replace(column, role=None) if column in names else column for column in columns]


def _is_short(label: str) -> bool:
    return label.isascii() and label.isalpha() and len(label) < 5


def _numbers(sample: Grid, column: Column) -> Array:
    return parse_numbers(sample.column(column.position), None).values


def _tells_time(column: Column, sample: Grid, dated: bool) -> bool:
    cells = sample.column(column.position).to_pylist()
    if is_text(sample, column.position) or any(map(is_written_date, cells)) or (column.role == "date" and not dated):
        return True
    values = _numbers(sample, column)
    values = values[~np.isnan(values)]
    in_order = (np.diff(values) >= 0).all() or (np.diff(values) <= 0).all()
    if (values % 1).any():
        return bool(in_order and date_form(["Date", *cells]))
    return bool(in_order or ((values >= 0) & (values <= _LARGEST_PART[column.role or ""])).all())


def _tickers_among(fields: list[Column], others: list[Column], sample: Grid) -> list[Column]:
    """LOW, TRI and NAV are tickers beside other tickers, or where the low is nowhere near the price."""
    ranges = [column for column in fields if column.role == "range"]
    if len(fields) == 1 and fields[0].label == "FLOW" and not others:
        return fields
    if len(ranges) > 2 or (len(fields) == 1 and fields[0].role in BEST_FIRST):
        return []
    short = [column for column in fields if _is_short(column.label) and column.label not in ("Flow", "flow")]
    cases = {column.label.isupper() for column in short}
    if len(short) == len(fields) and any(_is_short(c.label) and {c.label.isupper()} == cases for c in others):
        return short
    prices = {column: _numbers(sample, column) for column in fields if column.role in (*PRICE_ROLES, "range")}
    for column in ranges:
        near = sum(np.mean(np.abs(values / prices[column] - 1) < 0.1) > 0.5 for values in prices.values())
        if column in short and column.label.isupper() and near < 2:  # it is near itself
            return [column for column in short if column.label.isupper()]
    return []


def keep_best_field(table: Table, columns: list[Column], notes: Notes) -> tuple[Table, list[Column]]:
    """Where a column says which field a row holds, such as close or volume, keep each asset's best field."""
    sample = sample_of(table.body)
    texts = [column for column in columns[:10] if is_text(sample, column.position)] if table.key else []
    for column in texts:
        codes, fields = encoded(table.body.column(column.position))
        roles = [role(field) for field in fields[:100]]
        like_tickers = column.role == "id" and all(map(_is_short, fields))
        if like_tickers or not set(roles) & set(BEST_FIRST) or sum(r in FIELD_ROLES for r in roles) < len(fields) / 2:
            continue
        ranks = np.array([(*BEST_FIRST, found).index(found) for found in map(role, fields)])[codes]
        owner = min((c for c in texts if c is not column), key=lambda c: c.role != "id", default=None)
        assets = encoded(table.body.column(owner.position))[0] if owner else np.zeros_like(codes)
        best = np.full(assets.max() + 1, len(BEST_FIRST))
        np.minimum.at(best, assets, ranks)
        if best.max() == len(BEST_FIRST):
            continue
        kept = ranks == best[assets]
        read = [fields[code] for code in np.unique(codes[kept])]
        if unread := [fields[code] or "blanks" for code in np.unique(codes[~kept])]:
            notes.say(f"Read from the rows marked {listed(read)}; left out {listed(unread)}.")
        rest = [replace(c, role=BEST_FIRST[best.max()]) if c.role == "value" else c for c in columns if c is not column]
        return replace(table, body=table.body.take(kept)), rest
    return table, columns


def descriptions(columns: list[Column], body: Grid, owners: Array, notes: Notes) -> list[Column]:
    """In a long table, the columns that never change for any asset, such as its code. They are no series."""

    def is_fixed(column: Column) -> bool:
        codes, cells = encoded(body.column(column.position))
        return len(cells) <= count and len(np.unique(owners.astype(np.int64) * len(cells) + codes)) == count

    count = int(owners.max()) + 1
    fixed = [c for c in columns[:40] if (c.role == "id" or (c.role is None and count > 1)) and is_fixed(c)]
    if not fixed or len(fixed) == len(columns):
        return []
    notes.say(f"Left out for being the same on all of an asset's rows: {listed(column.title for column in fixed)}.")
    return fixed
