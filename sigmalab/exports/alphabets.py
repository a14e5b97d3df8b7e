"""Names in other writing systems: those that run right to left, and those that need a font of their own."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, lru_cache

import typst

# Unicode's marks for "lay this out on its own, in its own direction".
_ISOLATE, _END = "\u2068", "\u2069"
_LAST_LATIN = "\u024f"
_PROBE = b'#set text(font: "Libertinus Serif")\n#json(bytes(sys.inputs.text))'


def _runs_leftward(text: str) -> bool:
    return any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)


def isolating(names: Iterable[str]) -> Callable[[str], str]:
    """A function that fences off each right-to-left name in a text.

    Unfenced, such a name pulls the figures and names beside it into its own direction, so that a weight
    lands next to the wrong holding.
    """
    leftward = sorted({name.strip() for name in names if _runs_leftward(name)}, key=len, reverse=True)
    if not leftward:
        return str
    pattern = re.compile("|".join(map(re.escape, leftward)))
    return lambda text: pattern.sub(lambda found: f"{_ISOLATE}{found[0]}{_END}", text)


@cache
def fonts() -> typst.Fonts:
    """Typst's own and the machine's. Finding them is slow, so it is done once."""
    return typst.Fonts()


def unprintable(names: Iterable[str]) -> list[str]:
    """Those with a letter that no font on this machine has."""
    unusual = {name: "".join(sorted({letter for letter in name if letter > _LAST_LATIN})) for name in names}
    if has_fonts("".join(sorted(set("".join(unusual.values()))))):
        return []
    return [name for name, letters in unusual.items() if not has_fonts(letters)]


@lru_cache(maxsize=256)
def has_fonts(letters: str) -> bool:
    """Typst prints a missing letter as a box without a word, but refuses to put one in an archival PDF."""
    visible = "".join(letter for letter in letters if unicodedata.category(letter)[0] in "LNSP")
    if not visible:
        return True
    try:
        typst.compile(_PROBE, font_paths=fonts(), sys_inputs={"text": json.dumps(visible)}, pdf_standards="a-2b")
    except typst.TypstError as error:
        return "could not be displayed" not in str(error)
    return True
