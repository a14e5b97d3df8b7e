"""Rows of a table of positions that would count the same money twice: earlier dates, lots and subtotals."""

import re
from dataclasses import replace

import numpy as np

from ..cells.dates import is_written_date, parse_dates
from ..cells.grid import Grid
from ..cells.numerals import is_missing, is_number
from ..cells.vocabulary import fold, month_number
from ..errors import InputError
from ..notes import Notes
from ..periods import Array
from ..tables.locating import date_form
from .headings import LABELS, SIZES
from .locating import Position

_GROUP = re.compile(r"equit(y|ies)|stocks|bonds|funds|etfs|options|alternatives|portfolio|aktien|anleihen")


def latest(positions: list[Position], notes: Notes) -> list[Position]:
    """A holding that is listed on several dates shows that the file has several statements."""
    dated = [position for position in positions if position.label and not is_missing(position.get("as of"))]
    texts = [position.get("as of") for position in dated]
    if len(set(texts)) < 2:
        return positions
    if len({(one.label, one.get("as of")) for one in dated}) == len({one.label for one in dated}):
        notes.say("The rows have different dates, but no holding is on two of them, so all were counted.")
        return positions
    form = date_form(["Date", *texts])
    if form is None or any(date_form(["Date", text]) != form for text in set(texts)):
        raise InputError("The rows have different dates, and not all can be read. Keep only the latest date's rows.")
    column = Grid.from_rows([[text] for text in texts], np.array([int(one.place.split()[-1]) for one in dated]))
    days = parse_dates(column, 0, form, None, notes).days
    earlier = {text for text, day in zip(texts, days, strict=True) if day < days.max()}
    if earlier:
        notes.say(
            f"Only the rows of the latest date, {days.max()}, were read. "
            "If the dates are those of purchases, head that column Date acquired."
        )
    return [position for position in positions if position.get("as of") not in earlier]


def without_lots(positions: list[Position], notes: Notes) -> list[Position]:
    """Dated rows under a holding are its purchases. They count only if the holding has no figure of its own."""
    kept, holding = [], None
    for position in positions:
        if holding is None or not _is_lot(position.label):
            holding = position
            kept.append(position)
            continue
        notes.say("Dated rows under a holding were read as its lots, not as holdings of their own.")
        if not any(is_number(holding.get(size)) for size in ([s for s in SIZES if s in holding.cells] or ["quantity"])):
            kept = [one for one in kept if one is not holding] if kept[-1] is holding else kept
            kept.append(replace(position, cells=position.cells | {label: holding.get(label) for label in LABELS}))
    return kept


def _is_lot(label: str) -> bool:
    text = re.sub(r"^\W*((tax )?lot|acquired|bought|purchased)\b\W*", "", fold(label))
    is_date = is_written_date(text) and all(map(month_number, re.findall("[a-z]+", text)))  # not an option's expiry
    return (is_date and not text.isalnum()) or bool(re.fullmatch(r"(?i)lot #?\d+", label))


def subtotals(positions: list[Position], sizes: Array, is_cash: list[bool], notes: Notes) -> Array:
    """Rows such as Equities, which have no ticker or quantity and equal the sum of the rows just above or below."""
    found = np.zeros(len(positions), dtype=bool)
    if np.isclose(np.nansum(sizes), 1):
        return found
    unlisted = [row for row, one in enumerate(positions) if _is_worded(one) and is_missing(one.get("quantity"))]
    edges = [-1, *unlisted, len(positions)]
    for above, row, below in zip(edges, edges[1:], edges[2:], strict=False):
        words = fold(positions[row].label).split()
        is_named = "total" in words and len(words) < 3
        if is_named or ("symbol" in positions[row].cells and not is_cash[row]):
            groups = (sizes[above + 1 : row][::-1], sizes[row + 1 : below])
            sums = np.concatenate([np.nancumsum(group)[0 if is_named else 1 :] for group in groups])
            found[row] = np.isclose(sums, sizes[row]).any()
        if not found[row] and ("total" in words or row == len(positions) - 1) and not is_cash[row]:
            sums = np.nancumsum(sizes[:row][~found[:row]][::-1])[1:]
            if "total" in words:
                found[row] = np.isclose(sums, sizes[row]).any()
            elif np.isclose(sums[-1:], sizes[row]).any():
                notes.say(
                    f"{positions[row].place} equals the sum of all the rest. It was kept: delete it if it is a total."
                )
    return found


def _is_worded(position: Position) -> bool:
    """Equities or Fixed income, but not RELIANCE.NS, 0700.HK or an ISIN."""
    label = position.label
    is_word = label.isalpha() and label.istitle() and len(label) > 4
    return not label or " " in label or is_word or bool(_GROUP.fullmatch(fold(label)))
