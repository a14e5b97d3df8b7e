"""Side-by-side timing."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    work: str
    against: str
    ours: float
    theirs: float
    target: float | None
    unit: str = "ms"

    def __str__(self) -> str:
        ratio = self.ours / self.theirs
        target = "–" if self.target is None else f"{self.target:g} ×"
        amounts = " | ".join(f"{amount:,.{int(amount < 100)}f} {self.unit}" for amount in (self.ours, self.theirs))
        shown = f"{ratio:.{2 if ratio > 0.1 else 3}f} ×"
        is_over = self.target is not None and ratio > self.target
        return f"| {self.work} | {self.against} | {amounts} | {f'**{shown}**' if is_over else shown} | {target} |"


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def race(ours: Callable[[], object], theirs: Callable[[], object], turns: int = 7) -> tuple[float, float]:
    """Median milliseconds of each, taking turns, after one turn to warm up."""
    times = [(milliseconds(ours), milliseconds(theirs)) for _ in range(turns + 1)][1:]
    return statistics.median(pair[0] for pair in times), statistics.median(pair[1] for pair in times)
