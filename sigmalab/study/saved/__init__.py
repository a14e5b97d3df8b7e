"""The saved study: one JSON file that restores every figure. The format is in docs/saved-study.md."""

import json
import re
from typing import Any

from data import InputError

from ..model import Study
from .layout import STUDY
from .migrations import MIGRATIONS
from .spelling import Spelling

FORMAT = "sigmalab-study"
VERSION = 3
# At up to 24 bytes each, this many returns fit the 200 MB that the Start page accepts.
MOST_RETURNS = 8_000_000
# Parsing takes many times a file's size, so one with more of these marks than any study has is not parsed.
_MOST_MARKS = {b"{": 200_000, b"[": 200_000, b",": MOST_RETURNS + 4_000_000, b'"': 8_000_000}
_DECLARED = re.compile(rb'"format"\s*:\s*"%s"' % FORMAT.encode())
_NOT_A_STUDY = "This JSON file is not a Sigma Lab study. Upload returns as CSV or Excel instead."


def save_study(study: Study, spelling: Spelling = STUDY) -> bytes:
    document = {"format": FORMAT, "version": VERSION, **spelling.write(study)}
    return json.dumps(document, allow_nan=False, ensure_ascii=False, separators=(",", ":")).encode()


def looks_like_study(name: str, content: bytes) -> bool:
    return name.lower().endswith(".json") or FORMAT.encode() in content[:200]


def open_study(content: bytes, spelling: Spelling = STUDY) -> Study:
    """Takes any released version. Raises an InputError that names the fault."""
    document = _parsed(content)
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"This study was saved by a newer Sigma Lab (format {version}; this one reads up to {VERSION}). "
            "Update Sigma Lab to open it."
        )
    try:
        if type(version) is not int or version < 1:
            raise InputError("it has no valid version number.")
        for step in range(version, VERSION):
            document = MIGRATIONS[step](document)
        study: Study = spelling.read(document, "the study")
    except KeyError as error:
        raise _damaged(f"{error} is missing") from error
    except ValueError as error:
        raise _damaged(str(error)) from error
    except (TypeError, ArithmeticError) as error:
        raise _damaged("it holds the wrong kind of value") from error
    return study


def _damaged(fault: str) -> InputError:
    return InputError(f"This saved study is damaged: {fault.rstrip('.')}. Save it again.")


def _parsed(content: bytes) -> dict[str, Any]:
    is_declared = FORMAT.encode() in content and _DECLARED.search(content)
    if not is_declared or any(content.count(mark) > most for mark, most in _MOST_MARKS.items()):
        raise InputError(_NOT_A_STUDY)
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError("This saved study is damaged or cut short, and cannot be read. Save it again.") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(_NOT_A_STUDY)
    return document
