"""Downloaded prices, kept on disk so that they outlast the connection. They are kept unmended."""

import contextlib
import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from core.calendars import as_days, as_index

MAX_FILES = 500
COLUMNS = ["adjusted", "close", "volume", "dividend", "gain", "split"]
_FORMAT = 2  # the first kept adjusted closes alone, which is too little to mend


@dataclass(frozen=True, eq=False)
class Quotes:
    symbol: str  # as Yahoo spells it
    bars: pd.DataFrame  # COLUMNS by date. A gain is a capital gain paid out; a day without an event has 0.
    currency: str  # as Yahoo gives it, so GBp is pence; empty when unknown
    time_zone: str
    instrument: str  # such as EQUITY, INDEX or CRYPTOCURRENCY
    name: str
    market_price: float  # the latest trade, which Yahoo reports apart from the bars; 0 when unknown
    fetched: float  # seconds since 1970


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("SIGMALAB_CACHE") or user_cache_path("sigmalab", appauthor=False)) / "prices"


def path_of(folder: Path, symbol: str) -> Path:
    return folder / f"{symbol.encode().hex()}.json"  # Windows forbids names such as CON and PRN


def load(folder: Path, symbol: str) -> Quotes | None:
    """None when there is no copy, or it is damaged or of another format."""
    try:
        saved = json.loads(path_of(folder, symbol).read_bytes())
        if saved["format"] != _FORMAT:
            return None
        days = as_index(np.array(saved["days"], dtype="datetime64[D]"))
        bars = pd.DataFrame({column: saved["bars"][column] for column in COLUMNS}, days, dtype=float)
        words = {field: str(saved[field]) for field in ("symbol", "currency", "time_zone", "instrument", "name")}
        quotes = Quotes(bars=bars, market_price=float(saved["market_price"]), fetched=float(saved["fetched"]), **words)
        pd.Timestamp(0, tz=quotes.time_zone)  # raises for a zone that this computer does not know
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return quotes if len(bars) and days.is_unique and days.is_monotonic_increasing else None


def write_whole(path: Path, text: str) -> None:
    """Readers see the old copy or the new one, never half of either."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent, suffix=".part", delete=False) as file:
        file.write(text)
    Path(file.name).replace(path)


def store(folder: Path, symbol: str, quotes: Quotes) -> None:
    days = as_days(quotes.bars.index).astype(np.int64).tolist()
    bars = {column: quotes.bars[column].tolist() for column in COLUMNS}
    text = json.dumps(vars(quotes) | {"format": _FORMAT, "bars": bars, "days": days}, separators=(",", ":"))
    keep(folder, symbol, text)


def keep(folder: Path, symbol: str, text: str) -> None:
    """The oldest files make room. A folder that cannot be written is no fault."""
    with contextlib.suppress(OSError):
        write_whole(path_of(folder, symbol), text)
    with contextlib.suppress(OSError):
        files = [path for path in folder.iterdir() if path.suffix in (".json", ".part")]
        if len(files) > MAX_FILES:
            for path in sorted(files, key=lambda path: path.stat().st_mtime)[:-MAX_FILES]:
                path.unlink(missing_ok=True)
