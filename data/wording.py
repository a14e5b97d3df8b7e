"""The names of frequencies, and lists, as every sentence of the product writes them."""

from collections.abc import Iterable

# Periods in a year: what one period is called, and what returns at that frequency are.
FREQUENCIES = {
    365: ("day", "daily, 7 days a week"),
    252: ("day", "daily"),
    52: ("week", "weekly"),
    12: ("month", "monthly"),
    4: ("quarter", "quarterly"),
    1: ("year", "annual"),
}


def period_name(periods_per_year: int) -> str:
    return FREQUENCIES[periods_per_year][0] if periods_per_year in FREQUENCIES else "period"


def frequency_name(periods_per_year: int) -> str:
    if periods_per_year in FREQUENCIES:
        return FREQUENCIES[periods_per_year][1]
    return f"{periods_per_year} a year"


def listed(names: Iterable[str], most: int = 8) -> str:
    """A, B and C: each name once, cut short when there are more than `most`."""
    items = list(dict.fromkeys(names))
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
