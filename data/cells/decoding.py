"""From a path or bytes to text."""

import codecs
import os
import re
import unicodedata
from pathlib import Path
from typing import IO

from ..errors import MAX_BYTES, InputError, LimitError
from ..notes import Notes
from .vocabulary import role

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_NOT_TABLES = {
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"RIFF"): "a picture",
    (b"%PDF",): "a PDF",
    (b"\x1f\x8b",): "a compressed archive",
}
_OTHER_SCRIPTS = ["cp932", "gb18030", "cp950", "cp949", "cp1251"]
_CODE_PAGES = ["cp1252", "cp1250", "cp1253", "cp1254", "mac_roman", "cp850", *_OTHER_SCRIPTS]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e]")
_FULL_WIDTH = re.compile("[０-９．－／％]+")
SAVE_AS = "Save the table as CSV or as an Excel workbook (.xlsx), or paste it."


def load(source: Source) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        content = bytes(source)
    elif hasattr(source, "read"):
        try:
            read = source.read(MAX_BYTES + 1)
            content = read.encode() if isinstance(read, str) else read
        except (OSError, ValueError) as error:
            raise InputError('The open file could not be read. Open it in the mode "rb", or give its path.') from error
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"The source must be a path, an open file or its bytes, not {type(source).__name__}.")
    else:
        try:
            with Path(source).open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(f"The file {str(source)[:200]} could not be opened. Check its name and folder.") from error
    if len(content) > MAX_BYTES:
        raise LimitError(f"The file is larger than {MAX_BYTES // 10**6} MB. Keep fewer dates or fewer series.")
    return content


def decode(content: bytes, notes: Notes) -> str:
    """The text, with plain line ends."""
    for signatures, what in _NOT_TABLES.items():
        if content.startswith(signatures):
            raise InputError(f"This file is {what}, not a table. {SAVE_AS}")
    text = tidy(_text(content, notes).rstrip("\x00\x1a"))
    if "\x00" in text:  # fixed-width exports pad their cells with it
        text = re.sub(r'(?<!\x00)\x00+(?=[,;\t\r\n"])', "", text)
    if _CONTROL.search(text, 0, 10_000):
        raise InputError(f"This file holds control characters, so it is neither text nor a workbook. {SAVE_AS}")
    if not text or text.isspace():
        raise InputError("The file is empty. Choose one that holds a table.")
    return re.sub(r"\r+\n?", "\n", text.replace("\r\n", "\n")) if "\r" in text else text


def tidy(text: str) -> str:
    """Without invisible marks, and with ordinary digits."""
    if text.isascii():
        return text
    return _FULL_WIDTH.sub(lambda found: unicodedata.normalize("NFKC", found[0]), _INVISIBLE.sub("", text))


def _text(content: bytes, notes: Notes) -> str:
    for marks, encoding in _MARKS.items():
        if content.startswith(marks):
            return content.decode(encoding, errors="replace")
    head = content[:1000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 3:
            return content.decode(encoding, errors="replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        encoding = _declared_encoding(head) or _code_page(content)
    notes.say(f"The text is not plain UTF-8 and was read as {encoding}. If names look wrong, save it as CSV UTF-8.")
    return content.decode(encoding, errors="replace")


def _declared_encoding(head: bytes) -> str | None:
    """The code page that XML or a web page names at its top."""
    found = re.search(rb"""(?i)<[^<>]*(?:encoding|charset)=["']?([\w-]+)""", head)
    try:
        name = codecs.lookup(found[1].decode()).name if found else ""
    except LookupError:
        return None
    # As in browsers, a name stands for the larger code page that took its place.
    name = {"iso8859-1": "cp1252", "gb2312": "gb18030", "shift_jis": "cp932"}.get(name, name)
    return name if name.startswith(("cp", "iso8859", "gb", "big5", "euc", "koi8")) else None


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    # Digits say nothing about a code page, so only the words are shown to the detector.
    words = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]+", content[:100_000]))
    unicode = words.decode(errors="replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", unicode)) > 2 * unicode.count("\ufffd"):  # only a stray byte
        return "utf-8"
    if page := _page_of_headings(content):
        return page
    western = words.decode("cp1252", errors="replace")
    # On a few words the detector is erratic; Western text is the likeliest, if it looks like Western text.
    if not re.search(r"[^\x00-\x7fÀ-ÿ€£¥–—’“”®™°\xa0]|[À-ÿ]{3}|[a-z][À-Þ’“”–—€][a-z]{2}", western):
        return "cp1252"
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _page_of_headings(content: bytes) -> str | None:
    """The code page of another script, if it turns the top of the file into headings that we know."""

    def known(page: str) -> int:
        cells = re.split(r'[,;\t\r\n"]', content[:5000].decode(page, errors="replace"))
        return sum(bool(role(cell)) for cell in cells if not re.search("[A-Za-z]", cell))

    best = max(_OTHER_SCRIPTS, key=known)
    return best if known(best) else None


def is_statement(content: bytes) -> bool:
    return bool(re.search(rb"(?i)OFXHEADER|<OFX>", content[:2000]))
