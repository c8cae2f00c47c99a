"""Writes a document in the format that a file's name asks for."""

from pathlib import Path
from pkgutil import resolve_name

from engine.errors import InputError, StopRequest, check_stop, never
from engine.files.atomic import write_atomically
from hestongui.report.document import Document

# Each is imported when it is needed, since the drawing libraries are slow to load.
_WRITERS = {
    ".html": "hestongui.report.as_html:as_html",
    ".htm": "hestongui.report.as_html:as_html",
    ".pdf": "hestongui.report.as_pdf:as_pdf",
    ".xlsx": "hestongui.report.as_workbook:as_workbook",
}


def check_name(path: Path) -> None:
    """To refuse a name before the work is done."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError("must end in .html, .pdf or .xlsx", place="the report's name", value=path.name)


def write_document(path: Path, document: Document, stop: StopRequest = never) -> None:
    check_name(path)
    data = resolve_name(_WRITERS[path.suffix.lower()])(document)
    check_stop(stop)
    write_atomically(path, data)
