"""The tables of a web page, which many sites save as .xls. They are stacked in one grid."""

import email
import email.policy
import re
from html.parser import HTMLParser

from ..errors import InputError, check_cells, check_rows
from .decoding import SAVE_AS, tidy
from .grid import Grid

_START = re.compile(r"(?i)\s*<(?:[?!]|html)")
_TABLE = re.compile(r"(?i)<table[\s>]")
_UNSEEN = ("script", "style", "title", "xml", "sup")
_BLOCKS = ("p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_WIDEST_SPAN = 1000


def is_markup(text: str) -> bool:
    head = text[:1000].lstrip()
    is_fragment = head.startswith("<") and _TABLE.search(text)  # a heading such as <DATE> is not
    return bool(_START.match(head) or is_fragment) or _is_page_archive(text)


def _is_page_archive(text: str) -> bool:
    """What Excel calls a single file web page."""
    return text.startswith("MIME-Version:")


def page_grid(text: str) -> Grid:
    if _is_page_archive(text):
        message = email.message_from_bytes(text.encode(), policy=email.policy.default)
        pages = (part for part in message.walk() if part.get_content_type() == "text/html")
        text = "\n".join(page.get_content() for page in pages)
    page = _Page()
    page.feed(text)
    page.close()
    page.end_row()
    if not page.has_table:
        raise InputError(f"This file is a web page or XML with no table in it. {SAVE_AS}")
    return Grid.from_rows(page.rows)


class _Page(HTMLParser):
    """Text outside the tables becomes rows of one cell, as titles. End tags are often missing."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.has_table = False
        self._row: list[str] = []
        self._words: list[str] = []
        self._spans: tuple[int, int] | None = None  # the columns and rows of the open cell
        self._from_above: dict[int, tuple[str, int]] = {}  # by column: the text, and rows to go
        self._unseen = ""
        self._cell_count = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._end_cell()
            self._unseen = ""
            self._spans = _span(dict(attrs).get("colspan")), _span(dict(attrs).get("rowspan"))
        elif tag in _UNSEEN:
            self._unseen = tag
        else:
            self._break_at(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
        elif tag == self._unseen:
            self._unseen = ""
        else:
            self._break_at(tag)

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._words.append(data)

    def _break_at(self, tag: str) -> None:
        if tag in ("tr", "table") or (tag in _BLOCKS and not self._spans and not self._row):
            self.end_row()
        elif tag in _BLOCKS:
            self._words.append(" ")
        if tag == "table":
            self._from_above.clear()
            if self.rows and self.rows[-1]:
                self.rows.append([])

    def _end_cell(self) -> None:
        text = tidy(" ".join("".join(self._words).split()))
        self.has_table |= bool(self._spans and text)
        if self._spans or text:
            columns, rows = self._spans or (1, 1)
            self._fill_from_above()
            for cell in [text, *[""] * (columns - 1)]:
                if rows > 1:
                    self._from_above[len(self._row)] = cell, rows - 1
                self._row.append(cell)
        self._words, self._spans = [], None

    def _fill_from_above(self) -> None:
        while (column := len(self._row)) in self._from_above:
            text, rows = self._from_above.pop(column)
            if rows > 1:
                self._from_above[column] = text, rows - 1
            self._row.append(text)

    def end_row(self) -> None:
        self._end_cell()
        if self._row:
            self._fill_from_above()
            self.rows.append(self._row)
            self._cell_count += len(self._row)
            self._row = []
            check_rows(len(self.rows))
            check_cells(self._cell_count)


def _span(written: str | None) -> int:
    return min(max(int(written[:9]), 1), _WIDEST_SPAN) if written and written.isdecimal() else 1
