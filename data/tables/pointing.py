"""Follow the user who points at the columns of dates and of values."""

from collections import Counter

from ..cells.dates import form_of
from ..cells.grid import Grid
from ..errors import InputError
from ..notes import Notes, quoted
from .layouts import Block, arrange, further_keys, join_parts
from .locating import HEAD, Key, find_counter, find_key
from .settings import Settings


def blocks_to_read(grid: Grid, settings: Settings, notes: Notes) -> list[Block]:
    if not settings.columns:
        return arrange(grid, notes)
    if (last := max(settings.columns)) >= grid.width:
        raise InputError(f"There is no column {last + 1}: the table has {grid.width}.")
    values = settings.value_columns
    key = find_key(grid) if settings.date_column is None else _key_at(grid, settings.date_column)
    if key is None or (settings.date_column is None and key.column in (values or ())):
        counter = find_counter(grid)
        return [Block(grid, None if counter and counter.column in (values or ()) else counter, values)]
    if key.form == "year" and (joined := join_parts(grid, key)):
        return [Block(joined, Key(0, "written"), values and tuple(column + 1 for column in values))]
    if values is None:
        return arrange(grid, notes, key)
    if settings.date_column is not None:
        return [Block(grid, key, values)]
    # Of tables side by side, each column goes with the nearest dates to its left.
    keys, chosen = [key, *further_keys(grid, key)], dict[Key, list[int]]()
    for column in values:
        own = next((one for one in reversed(keys) if one.column < column), key)
        chosen.setdefault(own, []).append(column)
    return [Block(grid, own, tuple(columns)) for own, columns in chosen.items()]


def _key_at(grid: Grid, column: int) -> Key:
    cells = [cell for cell in grid.take(slice(HEAD)).column(column).to_pylist() if cell]
    if forms := Counter(filter(None, map(form_of, cells))):
        return Key(column, forms.most_common(1)[0][0])
    if find_counter(grid) == Key(column, "count"):
        return Key(column, "count")
    found = f"holds {quoted(cells[len(cells) // 2])}, which is not a date" if cells else "is empty"
    raise InputError(f"Column {column + 1} {found}. Choose another, or write dates like 2024-01-31.")
