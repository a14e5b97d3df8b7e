"""Tell a column of dates from any other, and read it. The order of day and month is decided for a whole column."""

import datetime as dt
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.calendars import as_days, infer_frequency, is_weekend, period_ends
from core.checks import Array

from ..errors import InputError
from ..notes import Notes, quoted
from .grid import Cells, Grid, encoded, matches
from .numerals import is_number
from .vocabulary import fold, month_number, names_time, shortened_month

# Dates that are also plain numbers. Only a heading or an even spacing tells them from prices.
NUMERIC_FORMS = {
    "yyyymmdd": r"^(?:18|19|20)\d\d[01]\d[0-3]\d(?:\.0+|[T ].*)?$",
    "yyyymm": r"^(?:18|19|20)\d\d[01]\d(?:\.0+)?$",
    "year": r"^(?:1[789]|2[01])\d\d(?:\.0+|\*+)?$",
    "serial": r"^[1-7]\d{4}(?:[.,]\d+)?$",
    "epoch": r"^-?(?:\d{9,13}|\d{15,16})(?:\.0+)?$",
    "dotted month": r"^(?:(?:18|19|20)\d\d[.,]\d\d?|\d\d?\.(?:18|19|20)\d\d)$",
}
_ANY_EPOCH = r"^(?:-?\d{3,16}|0)(?:\.0+)?$"  # within three years of 1970 they are shorter
_QUARTER_HOUR = 900
_LATEST_SECOND = 10**10  # in the year 2286; larger times count thousandths or millionths
_LONGEST_GAP = 8 * 10**7  # over two years in seconds, but under a day in thousandths
_ISO = r"^(?:18|19|20)\d\d-\d\d-\d\d$"
_TIME = r"^'|(?:T|,?\s+(?:at\s+)?)\d\d?:\d\d.*$|\s\d\d?\.\d\d\.\d\d$|(?:Z|[-+]\d\d:\d\d)$"
_THREE_NUMBERS = re.compile(r"(\d{4}|\d\d?) ?[-/. 年] ?(\d\d?) ?[-/. 月] ?(\d{4}|\d\d?)[.日]?", re.ASCII)
_YEAR_MONTH = re.compile(r"(?P<year>\d{4}) ?[-/ m年:] ?m?(?P<part>\d\d?)月?", re.ASCII)
_MONTH_YEAR = re.compile(r"(?P<part>\d\d?)[-/](?P<year>\d{4})", re.ASCII)
_QUARTERS = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})[-/ :]?[qtk](?P<part>[1-4])",
        r"[qtk](?P<part>[1-4])[-/ ']{0,2}(?P<year>\d{4}|\d\d)",
        r"(?P<part>[1-4])\.? ?(?:q|t|quartal)[-/ ']{0,2}(?P<year>\d{4}|\d\d)",
    )
]
_WEEK = re.compile(r"([12]\d{3})[- ]?w(0[1-9]|[1-4]\d|5[0-3])", re.ASCII)
_FISCAL_YEAR = re.compile(r"[fc]y ?(\d{4})", re.ASCII)
_KOREAN_MARKS = str.maketrans("년월일", "年月日")
_LAST_DAY = -1

# Year, month and day; or, when the flag is set, three numbers in the order written.
Parts = tuple[int, int, int, bool]
_ORDERS = {"month first": (2, 0, 1), "day first": (2, 1, 0), "year first": (0, 1, 2)}
_JUDGED_CELLS = 60
_DIGIT = re.compile("[0-9]")


@dataclass(frozen=True)
class Dates:
    days: Array
    day_first: bool | None = None
    timed: bool = False  # the cells tell moments of one day apart


def is_written_date(cell: str) -> bool:
    return len(cell) < 70 and _parts(re.sub(_TIME, "", cell)) is not None


def form_of(cell: str) -> str | None:
    """One of NUMERIC_FORMS, "written", or None for what cannot be a date."""
    for form, pattern in NUMERIC_FORMS.items():
        if re.match(pattern, cell, re.ASCII):
            return form
    if re.fullmatch(r"-?[1-9]\d{5,7}", cell, re.ASCII) and int(cell) % _QUARTER_HOUR == 0:
        return "epoch"
    return "written" if not is_number(cell) and is_written_date(cell) else None


def date_rows(cells: Cells, form: str) -> Array:
    if form in NUMERIC_FORMS:
        return matches(cells, _ANY_EPOCH if form == "epoch" else NUMERIC_FORMS[form])
    found = matches(cells, _ISO)
    codes, texts = encoded(pc.replace_substring_regex(cells.filter(~found), _TIME, ""))
    found[~found] = np.array([_parts(text) is not None for text in texts], dtype=bool)[codes]
    return found


def parse_dates(body: Grid, column: int, form: str, day_first: bool | None, notes: Notes) -> Dates:
    """The dates of a column in which `date_rows` accepted every row."""
    cells = body.column(column)
    if form == "written" and matches(cells, _ISO).all():
        with suppress(pa.ArrowInvalid):  # the long way names the row
            return Dates(cells.cast(pa.date32()).to_numpy(zero_copy_only=False))
    codes, texts = encoded(pc.replace_substring_regex(cells, _TIME, ""))
    if form == "written":
        dates = _written_dates(texts, body.separator, day_first, notes)
    else:
        dates = Dates(_numeric_dates(texts, form))
    days = dates.days[codes]
    if np.isnat(days).any():
        row = int(np.isnat(days).argmax())
        order = {True: " with the day first", False: " with the month first", None: ""}[dates.day_first]
        raise InputError(
            f"{body.place(row)}: {quoted(cells[row].as_py())} is not a valid date{order}. "
            "Correct it, and write all dates the same way, such as 2024-01-31."
        )
    return Dates(days, dates.day_first, timed=len(pc.unique(cells)) > 1.2 * len(np.unique(dates.days)))


def days_in(cells: list[str], form: str, notes: Notes, row_numbers: Array | None = None) -> Array:
    """`parse_dates` for cells that are not in a grid."""
    return parse_dates(Grid.from_rows([[cell] for cell in cells], row_numbers), 0, form, None, notes).days


def _parts(text: str) -> Parts | None:
    if len(text) > 45:
        return None
    text = fold(text if text.isascii() else _plain_east_asian(text))
    if found := _THREE_NUMBERS.fullmatch(text):
        return int(found[1]), int(found[2]), int(found[3]), len(found[1]) < 4
    if found := _YEAR_MONTH.fullmatch(text) or _MONTH_YEAR.fullmatch(text):
        return int(found["year"]), int(found["part"]), _LAST_DAY, False
    if found := next(filter(None, (pattern.fullmatch(text) for pattern in _QUARTERS)), None):
        return int(found["year"]), 3 * int(found["part"]), _LAST_DAY, False
    if found := _FISCAL_YEAR.fullmatch(text):
        return int(found[1]), 12, _LAST_DAY, False
    if found := _WEEK.fullmatch(text):
        friday = dt.date.fromisocalendar(int(found[1]), 1, 5) + dt.timedelta(weeks=int(found[2]) - 1)
        return friday.year, friday.month, friday.day, False
    return _worded_parts(text)


def _plain_east_asian(text: str) -> str:
    """Without a weekday in brackets, and with the year first. Korean marks become Chinese ones."""
    text = re.sub(r"\s*[(（][^()（）]{1,3}[)）]$", "", text).translate(_KOREAN_MARKS)
    return re.sub(r"^(\d\d?月(?: ?\d\d?日?)?),? (\d{4})年?$", r"\2年\1", text)


def _worded_parts(text: str) -> Parts | None:
    numbers = re.findall("[0-9]+", text)
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of)\b", "", text))
    if not 1 <= len(words) <= 2 or any(len(number) not in (1, 2, 4) for number in numbers):
        return None
    if len(numbers) == 3 and len(words) == 1 and (found := _THREE_NUMBERS.search(text)):  # beside a weekday
        return _parts(found[0])
    if not 1 <= len(numbers) <= 2 or (len(numbers), len(words)) == (1, 2) or re.search(r"\d[.,]\d{1,3}\b|[%$;|]", text):
        return None
    *day, year = sorted(numbers, key=lambda number: len(number) == 4)
    # A weekday usually comes first.
    months = (read(word) for read in (month_number, shortened_month) for word in reversed(words))
    month = next(filter(None, months), None) if len(year) > 1 else None
    return (int(year), month, int(day[0]) if day else _LAST_DAY, False) if month else None


def _written_dates(texts: list[str], separator: str, day_first: bool | None, notes: Notes) -> Dates:
    parts = np.array([_parts(text) for text in texts], dtype=np.int64)
    unordered = parts[:, 3].astype(bool)
    if not unordered.any():
        if len(parts) > 1 and ((parts[:, 0] + 1) % 100 == parts[:, 1]).all() and (parts[:, 2] == _LAST_DAY).all():
            notes.warn(f"Years such as {texts[0]} were dated at the end of the later calendar year.")
            parts[:, 0], parts[:, 1] = parts[:, 0] + 1, 12
        yearless = (parts[:, 0] < 100).all() and (parts[:, 2] == _LAST_DAY).all()
        if yearless and len(parts) > 2 and np.mean(np.diff(parts[:, 1]) == 0) > 0.5 and set(parts[:, 1]) != {12}:
            raise InputError(f"Dates such as {quoted(texts[0])} seem to have no year. Write them like 2024-01-31.")
        return Dates(_assemble(parts[:, :3]))
    example = texts[unordered.argmax()]
    readings = {
        order: _assemble(np.where(unordered[:, None], parts[:, columns], parts[:, :3]))
        for order, columns in _ORDERS.items()
    }
    if day_first is None:
        order = _likeliest_order(readings, continental="." in example or separator == ";")
        rivals = [days for other, days in readings.items() if other not in (order, "year first")]
        if any(not np.isnat(days).any() and (days != readings[order]).any() for days in rivals):
            reading = readings[order][unordered.argmax()]
            if not np.isnat(reading):
                notes.guess(
                    "day_first", f"Dates were read {order}, so {example} is {reading.item():%d %B %Y}. That is a guess."
                )
    else:
        order = "day first" if day_first else "month first"
    return Dates(readings[order], None if order == "year first" else order == "day first")


def _likeliest_order(readings: dict[str, Array], continental: bool) -> str:
    """The order with the fewest impossible dates, then the most even spacing, then the local habit."""

    def merit(order: str) -> tuple[float, ...]:
        days = readings[order][~np.isnat(readings[order])]
        habit = 0 if order == "year first" else 1 + (continental == (order == "day first"))
        if len(days) < len(readings[order]) or len(np.unique(days)) < 2:
            return len(days), 0, 0, 0, habit
        gaps = np.diff(days).astype(np.int64)
        frequency, settled = infer_frequency(np.unique(days))
        sizes = np.sort(np.abs(gaps))
        even = settled and sizes[-1] <= max(5, 2 * sizes[len(sizes) // 2]) and (frequency > 1 or order != "year first")
        on_closed_days = frequency > 52 and (is_weekend(days).any() or (days == days.astype("datetime64[Y]")).any())
        in_order = max(np.mean(gaps >= 0), np.mean(gaps <= 0))
        return len(days), even, float(in_order) * (even or order != "year first"), even and not on_closed_days, habit

    return max(readings, key=merit)


def _numeric_dates(texts: list[str], form: str) -> Array:
    if form == "dotted month":
        pairs = [sorted(re.split("[.,]", text), key=len, reverse=True) for text in texts]
        # A spreadsheet shortens October, 2021.10, to 2021.1.
        padded = any(month.startswith("0") for _, month in pairs) and len(re.split("[.,]", texts[0])[0]) == 4
        return _assemble(np.array([(int(y), int(m.ljust(2, "0") if padded else m), _LAST_DAY) for y, m in pairs]))
    numbers = np.array([int(re.split(r"(?!^)\D", text)[0]) for text in texts])
    if form == "serial":
        return as_days(np.datetime64("1899-12-30") + numbers)
    if form == "epoch":
        return _unix_days(numbers)
    if form == "yyyymmdd":
        return _assemble(np.column_stack([numbers // 10_000, numbers // 100 % 100, numbers % 100]))
    months = numbers * 100 + 12 if form == "year" else numbers
    return _assemble(np.column_stack([months // 100, months % 100, np.full(len(months), _LAST_DAY)]))


def _unix_days(times: Array) -> Array:
    """The unit is decided for the whole column, as a time near 1970 is small in any unit."""
    while np.median(np.abs(times)) > _LATEST_SECOND or _usual_gap(times) > _LONGEST_GAP:
        times = times // 1000
    days = as_days(times.astype("datetime64[s]"))
    return np.where(np.abs(times) < _LATEST_SECOND, days, np.datetime64("NaT", "D"))


def _usual_gap(times: Array) -> float:
    return float(np.median(np.diff(np.sort(times)))) if len(times) > 2 else 0.0


def _assemble(parts: Array) -> Array:
    """Dates from rows of year, month and day; NaT for those that do not exist."""
    year, month, day = parts.T
    next_year = dt.date.today().year + 1
    year = np.where(year < 100, next_year - (next_year - year) % 100, year)
    first = as_days(((year - 1970) * 12 + month - 1).astype("datetime64[M]"))
    last = period_ends(first, 12)
    days = np.where(day == _LAST_DAY, last, first + (day - 1))
    valid = (year >= 1700) & (year < 2200) & (month >= 1) & (month <= 12) & (days >= first) & (days <= last)
    return np.where(valid, days, np.datetime64("NaT", "D"))


def date_form(cells: list[str], first: bool = True) -> str | None:
    """How these cells write their dates, if most are dates. Unheaded numbers count only in the `first` column."""
    figures = list(islice((cell for cell in cells if _DIGIT.search(cell)), _JUDGED_CELLS))
    forms = Counter(form for cell in figures if (form := form_of(cell)))
    if not forms:
        return None
    form, count = forms.most_common(1)[0]
    if count < sum(is_number(cell) or is_written_date(cell) for cell in figures) / 2 or count < len(figures) / 5:
        return None
    start = next(row for row, cell in enumerate(cells) if form_of(cell) == form)
    if any(names_time(cell) for cell in cells[max(0, start - 3) : start]):
        return form
    if form == "written":
        return form if count > 1 else None
    return form if first and _evenly_spaced([cell for cell in figures if form_of(cell) == form], form) else None


def _evenly_spaced(cells: list[str], form: str) -> bool:
    try:
        days = days_in(list(dict.fromkeys(cells)), form, Notes())
    except InputError:
        return False
    gaps = np.diff(days).astype(int)
    if len(np.unique(days)) < (2 if form.startswith("y") else 4) or max(np.mean(gaps > 0), np.mean(gaps < 0)) < 0.9:
        return False
    return form == "yyyymmdd" or infer_frequency(np.unique(days))[1]
