"""Tell a column of dates from any other."""

import re
from collections import Counter
from itertools import islice

import numpy as np

from core.calendars import infer_frequency

from ..errors import InputError
from ..notes import Notes
from .dates import form_of, is_written_date, parse_dates
from .grid import Grid
from .numerals import is_number
from .vocabulary import names_time

_JUDGED_CELLS = 60
_DIGIT = re.compile("[0-9]")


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
    column = Grid.from_rows([[cell] for cell in dict.fromkeys(cells)], np.arange(len(set(cells))))
    try:
        days = parse_dates(column, 0, form, None, Notes()).days
    except InputError:
        return False
    gaps = np.diff(days).astype(int)
    if len(np.unique(days)) < (2 if form.startswith("y") else 4) or max(np.mean(gaps > 0), np.mean(gaps < 0)) < 0.9:
        return False
    return form == "yyyymmdd" or infer_frequency(np.unique(days))[1]
