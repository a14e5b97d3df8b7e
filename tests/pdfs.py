"""The text of a PDF, whatever its line breaks."""

import io

from pypdf import PdfReader


def words(*pages):
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def text_of(pdf):
    return words(*PdfReader(io.BytesIO(pdf)).pages)
