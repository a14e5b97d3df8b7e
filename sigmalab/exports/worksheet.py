"""A worksheet as a PDF: each version on pages of its own, and then the answer key."""

from dataclasses import asdict
from pathlib import Path

from ..study.lessons import Lessons
from ..text import worksheet as say
from .typeset import from_template


def build_worksheet(sheet: Lessons) -> bytes:
    content = {
        "title": say.TITLE,
        "instruction": say.INSTRUCTION,
        "note": say.KEY_NOTE,
        "number": sheet.sheet,
        "versions": [[asdict(exercise) for exercise in version] for version in say.versions(sheet)],
    }
    return from_template(Path(__file__).with_suffix(".typ"), content, sheet.paper)
