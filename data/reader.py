"""Read a plain table of prices or returns."""

import io
from pathlib import Path

import pandas as pd

from .history import History, Kind
from .periods import as_days, as_index, counted_index, infer_frequency


def read_history(
    source: str | Path | bytes,
    *,
    kind: Kind | None = None,
    percent: bool | None = None,
    periods_per_year: int | None = None,
    day_first: bool | None = None,
    name: str | None = None,
) -> History:
    table = pd.read_csv(io.BytesIO(source) if isinstance(source, bytes) else source, index_col=0, dtype=str)
    percent = bool(table.iloc[:, 0].str.endswith("%").any())
    values = table.apply(lambda column: column.str.rstrip("%")).astype(float) / (100 if percent else 1)
    if table.index[0] == "1":
        return History(values.set_axis(counted_index(range(1, len(values) + 1), 1)), 1, "returns", percent=percent)
    days = as_days([label if "-" in label else f"{label}-12-31" for label in table.index])
    values = values.set_axis(as_index(days))
    frequency = periods_per_year or infer_frequency(days)[0]
    if (kind or ("returns" if (values < 0).any(axis=None) else "prices")) == "returns":
        return History(values, frequency, "returns")
    return History(values.pct_change().iloc[1:], frequency, "prices", starts=dict.fromkeys(values, values.index[0]))
