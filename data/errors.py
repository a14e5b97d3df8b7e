"""What the package raises, and the limits beyond which it refuses a file."""

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 1_000_000
MAX_SERIES = 500
MAX_CELLS = 30_000_000
MAX_TICKERS = 100
MAX_CLIENTS = 300


class InputError(ValueError):
    """Input that cannot be used. The message gives the cause, the place and what to do."""


class HoldingsFileError(InputError):
    """A list of positions was given where a history was expected."""


class LimitError(InputError):
    """The input is too large, so no other way of reading it is worth trying."""


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise LimitError(f"The file has more than {MAX_ROWS:,} rows. Keep fewer dates or fewer series.")


def check_series(count: int) -> None:
    if count > MAX_SERIES:
        raise LimitError(f"There are {count:,} series, and the limit is {MAX_SERIES}. Keep only those you need.")


def check_clients(count: int) -> None:
    if count > MAX_CLIENTS:
        raise LimitError(f"That would be {count:,} clients, and a list holds up to {MAX_CLIENTS}. Split it in two.")


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise LimitError(
            f"The table spreads over more than {MAX_CELLS:,} cells. Delete stray cells, or keep fewer dates or series."
        )
