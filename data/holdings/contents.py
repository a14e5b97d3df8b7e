"""Find columns by what they hold: valid ISINs, quantity × price = value, a column that sums to its total."""

import re
from itertools import combinations

import numpy as np
import pyarrow as pa

from core.checks import Array

from ..cells.dates import is_written_date
from ..cells.numerals import decimal_mark, is_missing, is_number, parse_numbers
from ..notes import quoted
from ..notices import Notice
from ..symbols import TICKER, is_isin
from .currencies import currency_code
from .vocabulary import LABELS, meaning

Body = list[list[str]]

_MOST = 0.6  # of the rows; the rest may be cash, totals, bonds and options
_ROUNDING = 0.005
_MAX_FIGURE_COLUMNS = 25
_UNITS = re.compile(r"(?i)(?<=[\d)]) ?(\*+|円|元|株|口|股|원|shares?|shs|units?|stk?\.?|stück|pcs)$")


def column_of(body: Body, column: int) -> list[str]:
    return [row[column] if column < len(row) else "" for row in body]


def figure_of(cell: str) -> str:
    """Without a unit or a footnote's star."""
    return _UNITS.sub("", cell)


def by_contents(columns: dict[str, int], headings: list[str], body: Body) -> list[str]:
    """Add to `columns` the roles that the headings left open. Gives what the user should be told."""
    width = max(map(len, body), default=0)
    headings = [*headings, *[""] * width]
    free = [n for n in range(width) if n not in columns.values() and meaning(headings[n]).role in ("", "identifier")]
    _find_labels(columns, free, body)
    if not columns.keys() & {*LABELS, "type"} or columns.keys() >= {"value", "quantity"}:
        return []
    open_roles = ("", "amount", "quantity", "price", "value", "weight")
    candidates = [n for n in range(width) if meaning(headings[n]).role in open_roles or n == columns.get("quantity")]
    figures = figures_in(body, candidates)
    had_size = bool(columns.keys() & {"value", "amount", "weight"})
    unknown = [n for n in figures if n not in columns.values()]
    if products := _products(figures, columns):
        quantity, price, value = _present_product(products, figures)
        is_new = value not in columns.values()
        if columns.get("amount") in (quantity, price):
            del columns["amount"]
        columns |= {"quantity": quantity, "price": price, "value": value}
        told = f"{_called(headings, value)} was read as the value, because it is quantity times price."
        is_sure = len({found[2] for found in products}) == 1 and columns.get("price") not in unknown
        return [told if is_sure else Notice(f"{told} Check that it is not the cost.")] if is_new else []
    if had_size or columns.keys() >= {"quantity", "price"}:
        return []
    summed = [n for n in unknown if _ends_in_total(figures[n])]
    whole = [n for n in unknown if is_whole(figures[n][:-1] if n in summed else figures[n])]
    if money := [n for n in summed if n not in whole]:
        columns["value"] = max(money, key=lambda n: (_follows(figures[n], whole, figures), figures[n][-1]))
        return [Notice(f"{_called(headings, columns['value'])} was read as the value, because it sums to the total.")]
    if whole:
        columns["weight"] = whole[0]
        return [Notice(f"{_called(headings, whole[0])} was read as the weight, because it sums to 100%.")]
    return []


def _find_labels(columns: dict[str, int], free: list[int], body: Body) -> None:
    is_unlabelled = not columns.keys() & set(LABELS)
    for column in free:
        cells = [cell for cell in column_of(body, column) if not is_missing(cell)]
        may_be_currencies = len(set(cells)) < len(cells) or not is_unlabelled
        if mostly([is_isin(cell) for cell in cells]):
            columns.setdefault("isin", column)
        elif may_be_currencies and mostly([cell == cell.upper() and bool(currency_code(cell)) for cell in cells]):
            columns.setdefault("currency", column)
        elif (is_unlabelled or not columns.keys() & set(LABELS[:3])) and len(set(cells)) > max(1, _MOST * len(body)):
            if not mostly([not is_number(cell) and not is_written_date(cell) for cell in cells]):
                continue
            stems = {re.sub(r"\d", "", cell) for cell in cells}
            if mostly([bool(TICKER.fullmatch(cell)) for cell in cells]):
                columns.setdefault("symbol" if is_unlabelled else "short name", column)
            elif is_unlabelled and len(stems) > _MOST * len(set(cells)):  # not Year 1, Year 2
                columns.setdefault("name", column)


def figures_in(body: Body, columns: list[int]) -> dict[int, Array]:
    texts = {column: list(map(figure_of, column_of(body, column))) for column in columns}
    numeric = [n for n in columns if mostly(list(map(is_number, texts[n])))][:_MAX_FIGURE_COLUMNS]
    mark = decimal_mark(pa.array([cell for n in numeric for cell in texts[n]], pa.string()))
    return {n: parse_numbers(pa.array(texts[n], pa.string()), mark).values for n in numeric}


def _products(figures: dict[int, Array], columns: dict[str, int]) -> list[tuple[int, int, int]]:
    """Each quantity, price and value that multiply out, and agree with the headings."""
    found = []
    for first, second in combinations(figures, 2):
        product = figures[first] * figures[second]
        is_telling = (np.abs(product) > 0) & (figures[first] != 1) & (figures[second] != 1)
        for value in figures.keys() - {first, second}:
            fits = np.isclose(product, figures[value], rtol=_ROUNDING, atol=0) & is_telling
            if fits.sum() < max(2, _MOST * is_telling.sum()):
                continue
            # Of the two factors, the quantity is the one more often whole.
            factors = sorted((first, second), key=lambda n: -(figures[n] % 1 == 0).sum())
            for roles in ((*factors, value), (*factors[::-1], value)):
                named = zip(("quantity", "price", "value"), roles, strict=True)
                if all(columns.get(role, column) == column for role, column in named):
                    found.append((roles[0], roles[1], value))
                    break
    return found


def _present_product(products: list[tuple[int, int, int]], figures: dict[int, Array]) -> tuple[int, int, int]:
    """Cost multiplies out too. The value is what the weights follow, and what a gain is counted up to."""
    whole = [n for n in figures if is_whole(figures[n])]

    def merit(product: tuple[int, int, int]) -> tuple[bool, bool, bool, float]:
        value = figures[product[2]]
        gains = [value - figures[other[2]] for other in products if other[2] != product[2]]
        has_gain = any(mostly(np.isclose(gain, some, rtol=_ROUNDING)) for gain in gains for some in figures.values())
        is_largest = np.nansum(value) >= max(np.nansum(figures[other[2]]) for other in products) / 5  # not a gain
        return _follows(value, whole, figures), is_largest, has_gain, float(np.nansum(value))

    return max(products, key=merit)


def _follows(values: Array, weights: list[int], figures: dict[int, Array]) -> bool:
    ratios = [ratio[np.isfinite(ratio)] for ratio in (figures[column] / values for column in weights)]
    return any(len(ratio) > 1 and mostly(np.isclose(ratio, np.median(ratio), rtol=0.02, atol=0)) for ratio in ratios)


def _ends_in_total(values: Array) -> bool:
    parts = values[:-1][np.isfinite(values[:-1])]
    return len(parts) > 1 and mostly(parts > 0) and bool(np.isclose(parts.sum(), values[-1], rtol=1e-4))


def is_whole(values: Array) -> bool:
    return mostly(values >= 0) and bool(np.isclose(np.nansum(values), [1, 100], rtol=0.002).any())


def mostly(flags: list[bool] | Array) -> bool:
    return len(flags) > 0 and bool(sum(flags) >= _MOST * len(flags))


def _called(headings: list[str], column: int) -> str:
    return f"The column {quoted(headings[column])}" if headings[column] else f"Column {column + 1}"
