"""A document of blocks to a PDF, or to pictures of its pages, all in memory."""

import io
import json
import threading
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import typst

from .alphabets import fonts, isolating
from .blocks import Block

LOGO_BOX = (6.0, 1.6)  # centimetres
PREVIEW_PPI = 110
_SIZES = ("1", "0.96", "1.04", "0.92", "1.08", "0.88", "1.12")  # of the text after the first page, in the order tried
_LEAST_FILL = 0.38  # of the last page, from its top edge
_RUNS_KEPT = 10
_ONE_AT_A_TIME = threading.Lock()
_PAPERS = {"A4": "a4", "Letter": "us-letter"}


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    firm: str
    footer: str
    paper: str
    logo: bytes | None  # a PNG
    accent: str
    blocks: list[Block]
    names: Iterable[str]  # what users wrote, wherever it comes up


def to_pdf(document: Document) -> bytes:
    pdf = _compile(document, format="pdf")
    assert isinstance(pdf, bytes)
    return pdf


def to_pictures(document: Document) -> list[bytes]:
    pages = _compile(document, format="png", ppi=PREVIEW_PPI)
    return pages if isinstance(pages, list) else [pages]


def from_template(template: Path, content: dict[str, Any], paper: str) -> bytes:
    """A PDF in a layout other than the report's."""
    inputs = {"content": json.dumps(content), "paper": _PAPERS[paper]}
    with _ONE_AT_A_TIME:
        pdf = typst.compile(template.read_bytes(), font_paths=fonts(), sys_inputs=inputs, format="pdf")
        _age_out()
    assert isinstance(pdf, bytes)
    return pdf


def _compile(document: Document, **options: Any) -> Any:
    content = worded(asdict(document) | {"names": None}, isolating(document.names))
    content |= {"paper": _PAPERS[document.paper], "logo": document.logo and _logo(document.logo)}
    template, report, fills = Path(__file__).with_name("report.typ").read_bytes(), json.dumps(content), {}

    def compiler(size: str) -> typst.Compiler:
        return typst.Compiler(template, font_paths=fonts(), sys_inputs={"report": report, "size": size})

    with _ONE_AT_A_TIME:
        for size in _SIZES:
            fills[size] = json.loads(compiler(size).query("<end>", field="value", one=True))
            if fills[size] >= _LEAST_FILL:
                break
        made = compiler(max(fills, key=fills.__getitem__)).compile(**options)
        _age_out()
    return made


def _age_out() -> None:
    """Typst keeps its work for some further runs: about 25 MB a report, with the client's words in it."""
    for _ in range(_RUNS_KEPT + 1):
        typst.compile(b" ", font_paths=fonts(), format="svg")


def worded(content: Any, change: Callable[[str], str]) -> Any:
    """With `change` made to every text. A chart places each of its labels itself."""
    if isinstance(content, dict):
        return {key: value if key == "svg" else worded(value, change) for key, value in content.items()}
    if isinstance(content, list):
        return [worded(item, change) for item in content]
    return change(content) if isinstance(content, str) else content


def _logo(png: bytes) -> dict[str, Any]:
    from PIL import Image

    width, height = Image.open(io.BytesIO(png)).size
    return {"bytes": list(png), "width": min(LOGO_BOX[0], LOGO_BOX[1] * width / height)}
