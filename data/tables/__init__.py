"""A grid to a History: locate the table, read its headings, and decide what its numbers are."""

from .file_kinds import file_kind
from .previews import Preview, preview
from .reading import read_history

__all__ = ["Preview", "file_kind", "preview", "read_history"]
