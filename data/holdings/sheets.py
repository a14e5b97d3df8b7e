"""Which sheets of a workbook make up the portfolio. Their names are often accounts', so they are not repeated."""

from dataclasses import replace
from math import isclose, nan

from ..errors import InputError
from ..notes import Notes
from .figures import Parser, lines_of, total_value
from .labels import kind_of
from .statement import Statement


def sheets_to_add(sheets: list[Statement], notes: Notes) -> list[Statement]:
    """One that combines the others; else the first with shares, and those that carry on from it."""
    if len(sheets) == 1:
        return sheets
    if whole := _combining(sheets):
        notes.say(f"{len(sheets)} sheets list holdings. The one that combines the others was read.")
        return [whole]
    first = next((sheet for sheet in sheets if "quantity" in _sizes(sheet)), sheets[0])
    added = [first]
    for sheet in sheets:
        if sheet is not first and all(_carries_on(sheet, other) for other in added):
            # The statement's cash may stand at the head of every sheet.
            stated = {(one.label, one.cell, one.account) for other in added for one in other.cash}
            added.append(replace(sheet, cash=[c for c in sheet.cash if (c.label, c.cell, c.account) not in stated]))
    if len(added) > 1:
        notes.warn(f"The holdings on {len(added)} sheets were added up. If they are not one portfolio, choose a sheet.")
    if len(added) < len(sheets):
        read = f"{len(added)} were" if len(added) > 1 else "the first was" if first is sheets[0] else "one was"
        notes.warn(f"{len(sheets)} sheets list holdings. Only {read} read, as the rest may be other views or dates.")
    return added


def _combining(sheets: list[Statement]) -> Statement | None:
    try:
        lines = [lines_of(sheet.rows, Parser(sheet), Notes()) for sheet in sheets]
    except InputError:
        return None
    values = [total_value([line for line in own if line.row.label]) for own in lines]
    labels = [{label for _, label in _held(sheet)} for sheet in sheets]
    for sheet, value, own in zip(sheets, values, labels, strict=True):
        if value and isclose(2 * value, sum(values), rel_tol=1e-4) and all(other <= own for other in labels):
            return sheet
    return None


def _carries_on(sheet: Statement, other: Statement) -> bool:
    """The same kind of figures on the same day, and no holding twice unless in two named accounts."""
    is_alike = bool(_sizes(sheet)) and _sizes(sheet) == _sizes(other)
    if not is_alike or (sheet.day and other.day and sheet.day != other.day):
        return False
    own, others = _held(sheet), _held(other)
    labels = {label for _, label in own} & {label for _, label in others}
    return not own & others and not any(("", label) in own or ("", label) in others for label in labels)


def _sizes(sheet: Statement) -> set[str]:
    """Weights are none: each sheet of them is a whole portfolio."""
    return {role for row in sheet.rows for role in ("value", "quantity") if row.get(role)}


def _held(sheet: Statement) -> set[tuple[str, str]]:
    rows = (row for row in sheet.rows if row.label and kind_of(row, nan) != "cash")
    return {("".join(row.client) + row.account, row.label.upper()) for row in rows}
