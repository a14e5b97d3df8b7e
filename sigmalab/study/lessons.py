"""What was typed and chosen in the classroom, and its link. It stands apart from the study, so no client is in it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from core.charts.sliding import Slider
from data.wording import FREQUENCIES

from .report import PAPERS

ASSETS = "ABCDE"
MOST_YEARS, MOST_LETTERS = 30, 8000  # many servers refuse a longer address
RETURN_LIMITS, COUNT_LIMITS = (-1, 10), (0, 1000)
PROBLEMS = ("states", "assets", "list", "capm")
STOCKS = ("AAPL", "MSFT", "JPM", "JNJ", "KO", "PG", "WMT", "XOM", "GE")  # of the daily sample
STAGES = ("adding", "beta")
WORKSHEET, MOST_VERSIONS, SHEETS = "worksheet", 40, range(1, 1_000_000)
WORKED = ("b", "a", "correlation", "weighted")
PERIODS, BEYOND = (12, 252), (2, 3, 4)

SLIDERS = {
    slider.key: slider
    for slider in (
        Slider("size", "Returns in each sample, n", 2, 30, 1, 4),
        Slider("echo", "Autocorrelation", -0.6, 0.6, 0.05, 0.3),
        Slider("rho", "Correlation of bonds and stocks", -1, 1, 0.05, 0.2),
        Slider("shared", "Correlation between every pair", 0, 1, 0.05, 0.3),
        Slider("held", "Stocks held", 1, len(STOCKS), 1, 1),
    )
}
Cells = tuple[float | None, ...]


@dataclass(frozen=True)
class Lessons:
    """A field's name is its key in a link. A homework field holds the text as it was typed."""

    projector: bool = False

    years: int = 5
    a: Cells = (0.07, 0.09, 0.08, 0.07, 0.09)
    b: Cells = (0.15, -0.02, 0.2, -0.01, 0.08)
    counts: Cells = ()
    worked: str = WORKED[0]

    size: float = SLIDERS["size"].start
    draw: int = 0
    periods: int = PERIODS[0]
    echo: float = SLIDERS["echo"].start
    many: bool = False
    rho: float = SLIDERS["rho"].start
    shared: float = SLIDERS["shared"].start
    beyond: int = 4
    stage: str = STAGES[0]
    held: float = SLIDERS["held"].start
    stock: str = STOCKS[0]

    problem: str = PROBLEMS[0]
    hide: bool = False
    chances: str = "0.3, 0.5, 0.2"
    outcomes: tuple[str, ...] = ("20, 10, -10",)
    split: str = ""
    means: str = "8, 13"
    sigmas: str = "12, 20"
    correlations: str = "0.3"
    parts: str = ""
    riskless: str = "5"
    returns: str = "2, -3, 4, 1, -1, 3"
    per: int = 12
    population: bool = False
    safe: str = "4"
    market_return: str = "10"
    find_beta: bool = False
    betas: str = "0.8, 1.5"
    stock_sigmas: str = "24, 45"
    market_correlations: str = "0.6, 0.6"
    market_sigma: str = "18"
    forecasts: str = "10, 12"
    stakes: str = ""

    sheet: int = SHEETS[0]
    versions: int = 3
    kinds: str = ",".join(PROBLEMS)
    paper: str = "Letter"

    @property
    def sheet_kinds(self) -> list[str]:
        return [kind for kind in PROBLEMS if kind in self.kinds.split(",")]

    def slider(self, key: str) -> Slider:
        return replace(SLIDERS[key], start=getattr(self, key))


_USUAL = Lessons()
_GIVEN_BETAS, _FOUND_BETAS = ("betas",), ("stock_sigmas", "market_correlations", "market_sigma")
PROBLEM_KEYS = {
    "states": ("chances", "outcomes", "split"),
    "assets": ("means", "sigmas", "correlations", "parts", "riskless"),
    "list": ("returns", "per", "population"),
    "capm": ("safe", "market_return", "find_beta", *_GIVEN_BETAS, *_FOUND_BETAS, "forecasts", "stakes"),
}
_LESSON_KEYS = {
    "1": ("years", "a", "b", "counts", "worked"),
    "2": ("size", "draw"),
    "3": ("periods", "echo"),
    "4": ("many", "rho", "shared"),
    "5": ("beyond",),
    "beta": ("stage", "held", "stock"),
}


def to_query(lessons: Lessons, tab: str) -> str:
    """Only what that tab shows. A problem's link is for the class, so it says nothing of the worksheet."""
    keys = _LESSON_KEYS.get(tab) or ("problem", *PROBLEM_KEYS[lessons.problem], "hide")
    unseen = (*(_GIVEN_BETAS if lessons.find_beta else _FOUND_BETAS), *([] if lessons.projector else ["projector"]))
    return _query(lessons, {"tab": tab}, [key for key in (*keys, "projector") if key not in unseen])


def to_worksheet_query(lessons: Lessons) -> str:
    return _query(lessons, {"tab": "6", "open": WORKSHEET}, ("sheet", "versions", "kinds", "paper"))


def _query(lessons: Lessons, place: dict[str, str], keys: Collection[str]) -> str:
    return urlencode(place | {key: _written(key, getattr(lessons, key)) for key in keys}, True, safe=",/")


def to_address(lessons: Lessons, room: int) -> tuple[dict[str, str | list[str]], bool]:
    """Every tab's choices that are not the usual ones, less the longest if they overfill `room`; and if all fit."""
    changed = {key: _written(key, value) for key, value in vars(lessons).items() if value != getattr(_USUAL, key)}
    fitting = dict(changed)
    while fitting and len(urlencode(fitting, True)) > room:
        del fitting[max(fitting, key=lambda key: len(str(fitting[key])))]
    return fitting, fitting == changed


def _written(key: str, value: Any) -> str | list[str]:
    if key == "outcomes":
        return list(value)
    if isinstance(value, tuple):
        scale = 1 if key == "counts" else 100
        return ",".join("" if cell is None else f"{scale * cell:.12g}" for cell in value)
    return value if isinstance(value, str) else f"{value:.12g}"


def from_query(query: Mapping[str, list[str]], usual: Lessons = _USUAL) -> tuple[Lessons, list[str]]:
    """The lessons, and the keys that were damaged and so keep their usual value."""
    found: dict[str, Any] = {}
    damaged = []
    for key in (key for key in _READERS if query.get(key)):
        try:
            values = tuple(map(_READERS[key], query[key]))
            _check(len(values) <= len(ASSETS))
            found[key] = values if key == "outcomes" else values[-1]
        except ValueError:
            damaged.append(key)
    return replace(usual, **found), damaged


def _check(holds: bool) -> None:
    if not holds:
        raise ValueError("The value is out of range.")


def _one_of(kind: Callable[[str], Any], options: Collection[Any]) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        _check(kind(text) in options)
        return kind(text)

    return read


def _cells(scale: float, limits: tuple[float, float]) -> Callable[[str], Cells]:
    def read(text: str) -> Cells:
        cells = tuple(float(cell) / scale if cell else None for cell in text.split(","))
        _check(all(cell is None or limits[0] <= cell <= limits[1] for cell in cells))
        _check(len(cells) <= MOST_YEARS)
        return cells

    return read


def _flag(text: str) -> bool:
    _check(text in ("0", "1"))
    return text == "1"


def _kinds(text: str) -> str:
    _check(set(_text(text).split(",")) <= {*PROBLEMS, ""})
    return text


def _text(text: str) -> str:
    _check(len(text) <= MOST_LETTERS)
    return text


_READERS: dict[str, Callable[[str], Any]] = {
    **{key: _text for keys in PROBLEM_KEYS.values() for key in keys},
    **{key: _one_of(float, slider.stops) for key, slider in SLIDERS.items()},
    **dict.fromkeys(("many", "hide", "population", "find_beta", "projector"), _flag),
    **dict.fromkeys(("a", "b"), _cells(100, RETURN_LIMITS)),
    "counts": _cells(1, COUNT_LIMITS),
    "years": _one_of(int, range(2, MOST_YEARS + 1)),
    "worked": _one_of(str, WORKED),
    "draw": _one_of(int, range(10**9)),
    "periods": _one_of(int, PERIODS),
    "beyond": _one_of(int, BEYOND),
    "problem": _one_of(str, PROBLEMS),
    "per": _one_of(int, FREQUENCIES),
    "stage": _one_of(str, STAGES),
    "stock": _one_of(str, STOCKS),
    "sheet": _one_of(int, SHEETS),
    "versions": _one_of(int, range(1, MOST_VERSIONS + 1)),
    "kinds": _kinds,
    "paper": _one_of(str, PAPERS),
}
KEYS = set(_READERS)
