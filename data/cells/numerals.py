"""From text cells to numbers. The decimal mark is decided for a whole column, never for one cell."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.checks import Array

from .grid import Cells, Figures, Grid, encoded, matches
from .vocabulary import CURRENCY_CODES

_MONEY = rf"(?:[A-Z]{{0,2}}\$|[€£¥₹₩₺₽₪¢]|{CURRENCY_CODES}|GBp|[kK]r\.?|zł|Kč|Ft|Fr\.|Rs\.?)"
_GAP = "[ \t\u00a0\u202f\u2009]"
_GROUP_MARK = "[ \u00a0\u202f\u2009'’]"
_GROUPED = rf"[0-9]{{1,3}}(?:,[0-9][0-9])*(?:(?:[.,]|{_GROUP_MARK})[0-9]{{3}})+"  # 1,234,567 or the Indian 12,34,567
_DIGITS = rf"(?:(?:[0-9]+|{_GROUPED})(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
NUMBER = rf"""^(?:'|=")?(?:(?:[-+−–—‑(%]|{_MONEY}){_GAP}*){{0,3}}{_DIGITS}(?:{_GAP}*(?:[-−)%p]|{_MONEY})){{0,3}}"?$"""
MISSING = (
    r"(?i)^(?:\$? *[-–—.?]*|#?n[/. ]?a[.n]?|#n/a.*|<na>|nat|null|none|nil|n/?d|n\.d\.|k\.a\.|#nv|#n/d|missing|no data)$"
)
_BLOCK_CELLS = 100_000
_MISSING_CODES = [-99.99, -999.0, -999.99, -9999.0]
_NUMBER, _MISSING = re.compile(NUMBER), re.compile(MISSING)
_OTHER_MARK = {".": ",", ",": "."}
# A mark that does not sit before a group of three digits, or that follows the other mark, is the decimal mark.
_PROOF = r"^(?:\d*[M](?:\d{0,2}|\d{4,})|(?:0?|\d{4,})[M]\d+|[\dO]*[O]\d{3}[M]\d*|\d+(?:[O]\d{3}){2,})(?:[eE][-+]?\d+)?$"
_VALID = r"^(?:(?:\d+|[1-9]\d{0,2}(?:[O]\d{2,3})*[O]\d{3})(?:[M]\d*)?|[M]\d+)(?:[eE][-+]?\d+)?$"


@dataclass(frozen=True)
class Numbers:
    values: Array  # as written, so 5% is 5; NaN where missing or unreadable
    unreadable: Array
    percent: Array  # which cells have a % sign
    money: bool = False
    doubt: str = ""  # set when the column can be read in two ways


def is_number(cell: str) -> bool:
    return len(cell) < 60 and bool(_NUMBER.match(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.match(cell))


def has_money_sign(cell: str) -> bool:
    return is_number(cell) and bool(re.search(_MONEY, cell))


def decimal_mark(cells: Cells) -> str | None:
    """The mark that most of these cells prove, if any does."""
    return _proven_mark(_bare(cells.filter(matches(cells, NUMBER))))


def parse_numbers(cells: Cells, mark: str | None, *, likely: str | None = None) -> Numbers:
    """`mark` is the decimal mark that the rest of the file proves; `likely` decides when nothing proves one."""
    numbers = _parse_plain(cells, mark) if mark or not likely else None
    return numbers or _parse_dressed(cells, mark, likely)


def parse_columns(body: Grid, columns: list[int], mark: str | None) -> list[Numbers]:
    """All at once while the cells are bare numbers, a few rows at a time; otherwise column by column."""
    if body.figures is not None and columns:
        return _take_figures(body, body.figures, columns, mark)
    table, nowhere = np.empty((len(columns), len(body))), np.zeros(len(body), dtype=bool)
    step = _BLOCK_CELLS // (len(columns) + 1)
    for rows in (slice(start, start + step) for start in range(0, len(body), step)):
        plain = _parse_plain(body.take(rows).block(np.array(columns)), mark) if mark and columns else None
        if plain is None:
            return [parse_numbers(body.column(column), mark) for column in columns]
        table[:, rows] = plain.values.reshape(-1, len(columns)).T
    return [Numbers(values, nowhere, nowhere) for values in table]


def _take_figures(body: Grid, figures: Figures, columns: list[int], mark: str | None) -> list[Numbers]:
    """A workbook's own numbers, for each column whose other cells all mean missing."""
    places = body.places(np.array(columns)).T
    table, nowhere = np.ascontiguousarray(figures.values[places]), np.zeros(len(body), dtype=bool)
    has_text, in_percent = np.isnan(table), np.ascontiguousarray(figures.in_percent[places])
    codes, texts = encoded(body.cells.take(places[has_text]))
    has_text[has_text] = ~matches(pa.array(texts, pa.string()), MISSING)[codes]
    return [
        parse_numbers(body.column(column), mark) if is_text.any() else Numbers(values, nowhere, signs)
        for column, values, is_text, signs in zip(columns, table, has_text, in_percent, strict=True)
    ]


def blank_missing_codes(values: Array) -> list[str]:
    """Replace codes such as -99.99 with NaN, and return those that were found."""
    coded = values <= _MISSING_CODES[0]
    if not coded.any():
        return []
    coded[coded] = np.isin(values[coded], _MISSING_CODES)
    found = [f"{code:g}" for code in np.unique(values[coded])]
    values[coded] = np.nan
    return found


def _parse_plain(cells: Cells, mark: str | None) -> Numbers | None:
    """The quick way, for a column of bare numbers."""
    if mark == ",":
        if pc.any(pc.match_substring(cells, ".")).as_py():
            return None
        cells = pc.replace_substring(cells, ",", ".")
    short = cells.filter(pc.less(pc.binary_length(cells), pa.scalar(5, pa.int32()))).unique()
    if len(short) and len(blanks := short.filter(matches(short, MISSING))):
        cells = pc.if_else(pc.is_in(cells, blanks), pa.scalar(None, pa.string()), cells)
    try:
        pc.cast(cells[:100], pa.float64())  # failing is slow, so fail on a few
        values = pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    if np.isinf(values).any() or (mark is None and _leaps(values)):
        return None
    nowhere = np.zeros(len(values), dtype=bool)
    return Numbers(values, nowhere, nowhere)


def _parse_dressed(cells: Cells, file_mark: str | None, likely: str | None) -> Numbers:
    numeric = matches(cells, NUMBER)
    bare = _bare(pc.if_else(numeric, cells, ""))
    signs = np.where(matches(cells, r"^[^0-9]*[-−–—‑(]|[-−]$"), -1.0, 1.0)
    percent = numeric & matches(cells, "%")
    mark, doubt = _proven_mark(bare) or file_mark, ""
    if mark is None:
        mark, doubt = _likelier_mark(bare, None if percent.any() else likely)
    values = _values(bare, mark) * signs
    values[np.isinf(values)] = np.nan
    money = bool((numeric & matches(cells, _MONEY)).any())
    return Numbers(values, np.isnan(values) & ~matches(cells, MISSING), percent, money, doubt)


def _likelier_mark(bare: Cells, likely: str | None) -> tuple[str, str]:
    """Every mark stands before exactly three digits, so it could be a decimal mark or a thousands mark."""
    marked = bare.filter(matches(bare, "[.,]"))
    if not len(marked):
        return ".", ""
    example = marked[0].as_py()
    written = "," if "," in example else "."
    if likely:
        thousands = written != likely
    else:  # 998 then 1,002
        thousands = _leaps(_values(bare, written)) > 0 and not _leaps(_values(bare, _OTHER_MARK[written]))
    if written == "." and not thousands:
        return ".", ""
    meaning = example.replace(written, "" if thousands else ".")
    return (_OTHER_MARK[written] if thousands else written), f"Numbers such as {example} were read as {meaning}."


def _leaps(values: Array) -> int:
    """How often a value is hundreds of times its neighbour."""
    return int((np.abs(np.diff(np.log(values[values > 0]))) > np.log(300)).sum())


def _bare(cells: Cells) -> Cells:
    """Digits, marks and exponent only."""
    return pc.replace_substring_regex(cells, rf"^(?:{_MONEY}|[^0-9.,])+|[^0-9]+$|{_GROUP_MARK}", "")


def _with_mark(pattern: str, mark: str) -> str:
    return pattern.replace("M", mark).replace("O", _OTHER_MARK[mark])


def _proven_mark(bare: Cells) -> str | None:
    points, commas = (matches(bare, _with_mark(_PROOF, mark)).sum() for mark in ".,")
    return None if not points and not commas else "." if points >= commas else ","


def _values(bare: Cells, mark: str) -> Array:
    valid = pc.if_else(matches(bare, _with_mark(_VALID, mark)), bare, pa.scalar(None, pa.string()))
    plain = pc.replace_substring(pc.replace_substring(valid, _OTHER_MARK[mark], ""), mark, ".")
    values: Array = pc.cast(plain, pa.float64()).to_numpy(zero_copy_only=False)
    return values
