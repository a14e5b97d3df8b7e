"""Read the headings: which columns are series, what they are called and what they claim to hold."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..cells.dates import NUMERIC_FORMS
from ..cells.numerals import is_missing, is_number
from ..cells.vocabulary import TIME_ROLES, names_percent, names_time, role
from ..notes import Notes, quoted
from ..wording import listed
from .locating import Table, check_row_lengths

# Of several columns about one asset, the first of these is read.
BEST_FIRST = ("adjusted", "total return", "close", "nav", "price", "return", "log return", "cumulative")
PRICE_ROLES = ("adjusted", "close", "nav", "price")
_DERIVED = re.compile(r"(?i)\b(change|chg|cumulative|ytd|yield to|moving average)\b")
_INDICATOR = re.compile(
    r"(?i)\b[sew]mavg\b|moving av|\b(volume [se]?ma|macd|bollinger)\b|\b([sew]?ma|rsi|atr)[ _(]*([5-9]|\d\d+)\)?$"
    r"|\d+[ -]?(day|week|month) ([se]?ma|avg|average)\b"
)
FLOW_ROLES = ("inflow", "outflow", "flow")
_SIDE_ROLES = ("change", "extra", "payout", *FLOW_ROLES, "probability")
FLOWS_LEFT_IN = "Deposits and withdrawals were not taken out, so in a balance they count as gains and losses."
FIELD_ROLES = (*BEST_FIRST, *_SIDE_ROLES, "value", "range")


@dataclass(frozen=True)
class Column:
    position: int
    label: str
    role: str | None
    owner: str = ""  # the asset, when the label only names a field such as Close
    percent: bool = False  # a heading or title says so

    @property
    def heading(self) -> str:
        return self.label if self.owner in self.label else f"{self.owner} {self.label}"

    @property
    def title(self) -> str:
        return self.label or f"column {self.position + 1}"

    @property
    def is_generic(self) -> bool:
        return not self.label or self.role in FIELD_ROLES


def read_headings(table: Table, notes: Notes) -> list[Column]:
    """Every column but the dates."""
    key = table.key.column if table.key else None
    width = table.body.width
    rows = [table.above.row(row) for row in range(max(0, len(table.above) - 12), len(table.above))]
    if rows and key == 0 and (table.body.lengths == len(rows[-1]) + 1).all():
        unnamed_dates = not names_time(rows[-1][0]) and rows[-1][0] and len(rows[-1]) > 1
        if unnamed_dates and table.body.row(0)[-1]:  # R and pandas leave the corner out
            rows[-1] = ["", *rows[-1]]
    padded = [[" ".join(cell.split()) for cell in cells] + [""] * (width - len(cells)) for cells in rows]
    positions = [column for column in range(width) if column != key]
    main = _main_row(padded, key, positions)
    if main is None:
        check_row_lengths(table.body, int(sorted(table.body.lengths)[len(table.body) // 2]), notes)
        return [Column(column, "", None) for column in positions]
    named = max(column for column, cell in enumerate(padded[main]) if cell) + 1
    if table.chosen:
        named = max(named, max(table.chosen) + 1)
    check_row_lengths(table.body, max(named, min(len(rows[main]), int(table.body.lengths.min()))), notes)
    labels, owners = padded[main], [""] * width
    if table.chosen is None:
        positions = _without_margin(positions, labels, table, notes)
    if table.key and table.key.form in NUMERIC_FORMS and (label := labels[table.key.column]) and not names_time(label):
        notes.say(f"The numbers under {quoted(label)} were read as dates.")
    for other in (main - 1, main + 1):
        if 0 <= other < len(padded) and any(padded[other][column] for column in positions):
            if _names_fields(padded[other], positions) and not _names_fields(labels, positions) and len(positions) > 1:
                labels, owners = padded[other], _spread(labels, key)
            elif _names_fields(labels, positions) and _names_assets(padded[other], labels, key):
                owners = _spread(padded[other], key)
    title_rows = range(max(0, len(table.above) - 30), len(table.above) - len(rows) + main)
    titles = " ".join(" ".join(table.above.row(row)) for row in title_rows)
    in_percent = bool(re.search(r"(?i)\bin (%|per ?cent|prozent)|\(%\)|units?\W+(%|per ?cent)", titles))
    columns = []
    for column in positions:
        percent = in_percent or any(names_percent(cells[column]) for cells in padded[main:])
        columns.append(Column(column, labels[column], role(labels[column]), owners[column], percent))
    return columns if any(owners) else _split_labels(columns)


def _without_margin(positions: list[int], labels: list[str], table: Table, notes: Notes) -> list[int]:
    """Beyond an empty column, figures with no name above them are somebody's workings."""
    first_row = table.body.row(0) + [""] * len(labels)
    named = [column for column in positions if labels[column]]
    gaps = (c for c in positions if named and c > named[0] and not labels[c] and not first_row[c])
    gap = next(gaps, len(labels))
    margin = [c for c in positions if c > gap and not labels[c].isdigit() and is_number(labels[c] or "0")]
    if any(first_row[column] for column in margin):
        notes.say("Figures without a heading, to the right of the table, were left out.")
    return [column for column in positions if column not in margin]


def _main_row(rows: list[list[str]], key: int | None, positions: list[int]) -> int | None:
    """The row that names the columns. Of several alike, the upper: units and codes come below names."""

    def filled(row: int) -> int:
        return sum(bool(rows[row][column]) for column in positions)

    candidates = [row for row in range(len(rows)) if any(not is_missing(rows[row][column]) for column in positions)]
    if not candidates or key is None:
        return candidates[-1] if candidates else None
    if dated := [row for row in candidates if names_time(rows[row][key])]:
        return dated[-1]
    # Labelled rows of figures under the names, such as each fund's fee, are facts about the series.
    facts = [row for row in candidates if rows[row][key] and all(is_number(rows[row][n] or "0") for n in positions)]
    named = (row for row in candidates if row not in facts and filled(row) >= filled(candidates[-1]))
    main = max(named, default=candidates[-1])
    while main - 1 in candidates and filled(main - 1) >= filled(main) and (rows[main][key] or len(positions) > 1):
        upper = [rows[main - 1][column] for column in positions]
        if any(map(is_number, upper)) or rows[main - 1][key].endswith(":"):
            break
        main -= 1
    return main


def _names_fields(cells: list[str], positions: list[int]) -> bool:
    roles = [role(cells[column]) for column in positions if cells[column]]
    return any(found in BEST_FIRST for found in roles) and sum(found in FIELD_ROLES for found in roles) > len(roles) / 2


def _names_assets(cells: list[str], labels: list[str], key: int | None) -> bool:
    corner = "" if key is None else cells[key]
    names = [cell for column, cell in enumerate(cells) if cell and column != key]
    if role(corner) == "id":
        return True
    fields = [label for label in labels if label]
    repeated = len(set(fields)) < len(fields)
    is_free = not corner or (key is not None and corner == labels[key])  # a cell that spans both rows
    return repeated or (is_free and len(set(names)) == 1 and not names_percent(names[0]) and len(names[0]) > 1)


def _spread(cells: list[str], key: int | None) -> list[str]:
    """A merged cell names the blank ones to its right too."""
    names, name = [], ""
    for column, cell in enumerate(cells):
        name = name if column == key else cell or name
        names.append(name)
    return names


def _split_labels(columns: list[Column]) -> list[Column]:
    """AAPL.Open and AAPL.Close are two fields of one asset, where High Yield and Low Yield are two assets."""
    split = [_split_label(column) for column in columns]
    roles = defaultdict(set)
    for column in split:
        roles[column.owner].add(column.role)
    shared = {owner for owner, found in roles.items() if len(found) > 1 and found & set(BEST_FIRST)}
    return [new if new.owner in shared else old for old, new in zip(columns, split, strict=True)]


def _split_label(column: Column) -> Column:
    if column.role or len(column.label) > 100:
        return column
    cuts = [(column.label[: gap.start()], column.label[gap.end() :]) for gap in re.finditer(r"[ ._:,-]+", column.label)]
    for owner, field in [*cuts, *((right, left) for left, right in reversed(cuts))]:
        if role(field) in FIELD_ROLES and role(field) != "value":
            return replace(column, owner=owner.strip("()'\""), role=role(field))
    return column


def choose_series(columns: list[Column], is_numeric: Callable[[Column], bool], notes: Notes) -> list[Column]:
    """One column for each asset."""
    groups = defaultdict(list)
    for column in columns:
        if column.role not in TIME_ROLES:
            groups[column.owner].append(column)
    chosen = sorted((column for group in groups.values() for column in _best_of(group)), key=lambda c: c.position)
    positions = {column.position for column in chosen}
    skipped = [column for column in columns if column.position not in positions]
    unread = [c.title for c in skipped if c.role not in TIME_ROLES and (c.label or is_numeric(c))]
    if unread:
        notes.say(f"Read from {listed(column.title for column in chosen)}; left out {listed(unread)}.")
    if times := [column.title for column in skipped if column.role in TIME_ROLES and is_numeric(column)]:
        notes.say(f"Taken for dates or parts of dates, not for series: {listed(times)}.")
    if any(column.role in ("close", "nav") or (unread and column.role == "price") for column in chosen):
        notes.say("No column is marked as adjusted, so dividends may be missing from the returns.")
    roles = {column.role for column in columns}
    if "payout" in roles and any(column.role == "nav" for column in chosen):
        notes.warn("Distributions were not added back, so each one counts as a fall in value.")
    if roles.intersection(FLOW_ROLES) and not all(column.role in BEST_FIRST for column in chosen):
        notes.warn(FLOWS_LEFT_IN)
    if "probability" in roles:
        notes.warn("The probabilities were not used: every row counts equally.")
    return chosen


def _best_of(group: list[Column]) -> list[Column]:
    roles = {column.role for column in group}
    best = next((candidate for candidate in BEST_FIRST if candidate in roles), None)
    if best in PRICE_ROLES or "extra" in roles:
        group = [column for column in group if not _INDICATOR.search(column.label)]
    if best is None:
        main = [column for column in group if column.role not in _SIDE_ROLES]
        if any(column.label for column in main):
            return main
        return [column for column in group if column.role == "change"] or main
    # In a price download, columns of unknown meaning are statistics of that one asset.
    is_download = "range" in roles or len(roles & set(BEST_FIRST)) > 2 or ("extra" in roles and best in BEST_FIRST[:3])
    others = () if is_download else (None, "value", "id")
    return [c for c in group if c.role == best or (c.role in others and not _DERIVED.search(c.label))]
