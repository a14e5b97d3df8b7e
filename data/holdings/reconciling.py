"""Hold what was read against what the file itself states: its totals, its cash and its percentages."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import isnan

import numpy as np

from core.checks import Array

from ..notes import Notes
from .conversion import Converter
from .figures import Line, Parser, total_value
from .labels import names_cash
from .statement import Layout, Row, Stated

_ROUNDING = 0.0005  # of the total
_OTHER_RATES = 0.02  # how far a broker's exchange rates may take its total from ours
_LEAST_LISTED = 0.98
_MOST_BOUNDARIES = 200


@dataclass(frozen=True)
class Amount:
    stated: Stated
    value: float  # in the holdings' currency


def amounts(stated: list[Stated], parse: Parser, converter: Converter) -> list[Amount]:
    values = parse([one.cell for one in stated]).values.tolist()
    return [
        Amount(one, value * one.scale * converter.rate(one.currency))
        for one, value in zip(stated, values, strict=True)
        if value and not isnan(value)
    ]


def stated_cash(lines: list[Line], cash: list[Amount], totals: list[Amount], notes: Notes) -> list[Line]:
    """The cash that the file states outside its table, unless the table has it already."""
    held = total_value(lines)
    choices = list(_by_label(cash).values())
    in_table = [line for line in lines if line.kind == "cash"]
    wholes = [one.value for one in totals] + [sum(one.value for one in same) for same in _by_label(totals).values()]

    def adds_up(chosen: list[Amount]) -> bool:
        added = sum(one.value for one in chosen)
        return any(abs(held + added - whole) < min(abs(added) / 2, _ROUNDING * whole) for whole in wholes)

    def is_listed(one: Amount) -> bool:
        same = [line for line in in_table if one.stated.account in ("", line.row.account)] or in_table
        is_equal = any(
            _is_near(one.value, value, _ROUNDING) for value in (total_value(same), *(line.value for line in same))
        )
        return is_equal or any(names_cash(line.row.label) for line in same)

    unlisted = [one for one in cash if not is_listed(one)]
    rests = [_less_listed(choice, in_table) for choice in (*choices, cash)]
    chosen = next((choice for choice in (*choices, cash, unlisted, *rests) if choice and adds_up(choice)), None)
    if chosen is None:
        chosen = [one for choice in choices[:1] for one in choice if not is_listed(one)]
        swept = _less_listed([one for one in chosen if one.stated.has_sweep], in_table)
        chosen = swept + [one for one in chosen if not one.stated.has_sweep]
    if any(one not in cash for one in chosen):
        notes.say("The cash that the file states was taken to include the cash among its positions.")
    if chosen:
        notes.say(f"Cash of {sum(one.value for one in chosen):,.2f}, stated apart from the positions, was added.")
    accounts = {line.row.account for line in lines}
    only = next(iter(accounts)) if len(accounts) == 1 else None
    cash_lines = []
    for one in chosen:
        row = Row(one.stated.place, {"name": "Cash"}, Layout(), one.stated.account if only is None else only)
        cash_lines.append(Line(row, "cash", one.value))
    return cash_lines


def _less_listed(cash: list[Amount], in_table: list[Line]) -> list[Amount]:
    """What is left of each amount without the rows of cash that fit into it."""
    rows, rests = sorted((line for line in in_table if line.value > 0), key=lambda line: -line.value), []
    for one in cash:
        rest = one.value
        for line in list(rows):
            if one.stated.account in ("", line.row.account) and line.value < rest + 0.005:
                rest -= line.value
                rows.remove(line)
        rests += [Amount(one.stated, rest)] if abs(rest) > 0.005 else []
    return rests


def reconcile(lines: list[Line], totals: list[Amount], converter: Converter, notes: Notes) -> bool:
    """A match is told, and a gap is a warning with both figures. True if the whole is confirmed."""
    lines = sorted((line for line in lines if not isnan(line.value)), key=lambda line: line.row.place)
    whole = total_value(lines)
    if not totals:
        _check_percentages(lines, notes)
        return False
    slack = _OTHER_RATES if converter.is_approximate else _ROUNDING
    parts = _parts(lines, by_type=sum(not one.stated.label for one in totals) > 1)
    groups = _by_label(totals)
    sums = [sum(one.value for one in same) for same in groups.values()]
    match = next((total for total in (*(one.value for one in totals), *sums) if _is_near(whole, total, slack)), None)
    for same, total in zip(groups.values(), sums, strict=True):
        gaps = [one for one in same if not _is_among(one.value, parts, slack)]
        # Once the whole is confirmed, only a larger total can show that something is missing.
        gaps = [one for one in gaps if match is None or one.value > whole]
        if gaps and not (same[0].stated.label and _is_among(total, parts, slack)):
            do_all_miss = len(gaps) == len(same)
            is_by_account = bool(same[0].stated.label) and do_all_miss and len({one.value for one in same}) > 1
            gap = max(gaps, key=lambda one: one.value)
            _warn(total if is_by_account else gap.value, gap.stated, lines, same, notes)
            return False
    if match is not None:
        within = f", to within {abs(match - whole):,.2f}" if abs(match - whole) >= 0.005 else ""
        notes.say(f"The holdings add up to the file's own total of {match:,.2f}{within}.")
    else:
        notes.say(f"The file's subtotals match the holdings. It gives no total for all of them, which is {whole:,.2f}.")
    return match is not None


def _warn(total: float, stated: Stated, lines: list[Line], same: list[Amount], notes: Notes) -> None:
    """A subtotal is set against the rows since the one before it, if those come nearer than the whole."""
    before = [one.stated.place for one in same if one.stated.place < stated.place]
    above = [line for line in lines if line.row.place < stated.place and not (before and line.row.place < max(before))]
    is_part = not stated.label and abs(total_value(above) - total) < abs(total_value(lines) - total)
    read = total_value(above if is_part else lines)
    cause = "Something may be missing" if read < total else "Something may be counted twice"
    notes.warn(
        f"The file gives a total of {total:,.2f} ({str(stated.place).lower()}), but the holdings "
        f"{'above it' if is_part else 'that were read'} add up to {read:,.2f}. {cause}: check them against the file."
    )


def _parts(lines: list[Line], *, by_type: bool) -> Array:
    """What a subtotal could be the sum of: whole sections in a run, an account or a currency; with cash or without."""
    roles = ("type", "class", "currency") if by_type else ()
    keys = [(line.row.section, line.row.account, *map(line.row.get, roles)) for line in lines]
    changes = [at for at, (key, following) in enumerate(pairwise(keys), 1) if key != following]
    edges = np.array([0, *changes[:_MOST_BOUNDARIES], len(lines)])
    values = np.array([line.value for line in lines])
    is_cash = np.array([line.kind == "cash" for line in lines], dtype=bool)
    is_balance = np.array([names_cash(line.row.label) for line in lines], dtype=bool)
    parts = [np.array([values[is_cash].sum()])]
    for counted in (values, values * ~is_cash, values * ~is_balance):
        running = np.concatenate([[0], np.cumsum(counted)])[edges]
        parts.append((running[None, :] - running[:, None])[np.triu_indices(len(edges), 1)])
        for names in ([line.row.account for line in lines], [line.currency for line in lines]):
            parts.append(np.bincount(np.unique(names, return_inverse=True)[1], counted))
    return np.concatenate(parts)


def _check_percentages(lines: list[Line], notes: Notes) -> None:
    weights = [line.weight for line in lines]
    if weights and 0 < sum(weights) < _LEAST_LISTED:
        notes.warn(
            f"The file's own percentages add up to {sum(weights):.1%}, so the {total_value(lines):,.2f} that it lists "
            "may be only a part of the portfolio."
        )


def _by_label(found: list[Amount]) -> dict[str, list[Amount]]:
    groups = defaultdict(list)
    for one in found:
        groups[one.stated.label].append(one)
    return groups


def _is_near(read: float, stated: float, slack: float) -> bool:
    return abs(read - stated) <= slack * abs(stated) + 0.01


def _is_among(stated: float, parts: Array, slack: float) -> bool:
    return _is_near(float(parts[np.abs(parts - stated).argmin()]), stated, slack)
