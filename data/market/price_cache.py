"""Downloaded prices, kept on disk so that they outlast the connection."""

import contextlib
import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..periods import as_days, as_index

MAX_FILES = 500


@dataclass(frozen=True, eq=False)
class Quotes:
    symbol: str  # as Yahoo spells it
    prices: pd.Series  # adjusted closes by date
    currency: str  # as Yahoo gives it, so GBp is pence; empty when unknown
    time_zone: str
    instrument: str  # such as EQUITY, INDEX or CRYPTOCURRENCY
    fetched: float  # seconds since 1970


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("SIGMALAB_CACHE") or user_cache_path("sigmalab", appauthor=False)) / "prices"


def _path(folder: Path, symbol: str) -> Path:
    return folder / f"{symbol.encode().hex()}.json"  # Windows forbids names such as CON and PRN


def load(folder: Path, symbol: str) -> Quotes | None:
    """None when there is no copy, or it is damaged."""
    try:
        saved = json.loads(_path(folder, symbol).read_bytes())
        prices = pd.Series(saved["prices"], as_index(np.array(saved["days"], dtype="datetime64[D]")), dtype=float)
        currency, time_zone, instrument = (str(saved[field]) for field in ("currency", "time_zone", "instrument"))
        quotes = Quotes(str(saved["symbol"]), prices, currency, time_zone, instrument, float(saved["fetched"]))
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return quotes if len(prices) else None


def store(folder: Path, symbol: str, quotes: Quotes) -> None:
    """Readers see the old copy or the new one, never half of either. A folder that cannot be written is no fault."""
    days = as_days(quotes.prices.index).astype(np.int64).tolist()
    text = json.dumps(vars(quotes) | {"prices": quotes.prices.tolist(), "days": days})
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=folder, suffix=".part", delete=False) as file:
            file.write(text)
        Path(file.name).replace(_path(folder, symbol))
    with contextlib.suppress(OSError):
        files = [path for path in folder.iterdir() if path.suffix in (".json", ".part")]
        if len(files) > MAX_FILES:
            for path in sorted(files, key=lambda path: path.stat().st_mtime)[:-MAX_FILES]:
                path.unlink(missing_ok=True)
