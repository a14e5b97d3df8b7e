"""What the caller has settled about a file. None means that the reader works it out."""

from dataclasses import dataclass
from numbers import Integral

from ..errors import InputError
from ..history import Kind


@dataclass(frozen=True)
class Settings:
    kind: Kind | None = None
    percent: bool | None = None
    periods_per_year: int | None = None
    day_first: bool | None = None
    name: str = ""
    sheet: str | int | None = None
    table: int | None = None
    date_column: int | None = None
    value_columns: tuple[int, ...] | None = None
    force: bool = False

    def __post_init__(self) -> None:
        if self.kind not in (None, "prices", "returns"):
            raise InputError(f'kind must be "prices", "returns" or None, not {self.kind!r}.')
        for number in (self.table, *self.columns):
            if number is not None and (not isinstance(number, Integral) or int(number) < 0):
                raise InputError(f"Tables and columns are given by number, from 0, not as {number!r}.")
        if self.value_columns == ():
            raise InputError("Choose at least one column of prices or returns.")
        if len(set(self.columns)) < len(self.columns):
            raise InputError("A column was chosen twice. Choose one for the dates, and others for the values.")

    @property
    def columns(self) -> list[int]:
        """Those that were pointed at."""
        return [one for one in (self.date_column, *(self.value_columns or ())) if one is not None]
