"""Files as HTTP downloads."""

from collections.abc import Sequence

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from surveyplan.files.writing import CONTENT_TYPES, Rows, write_table


def table_download(name: str, header: Sequence[str], rows: Rows, kind: str = "csv") -> HttpResponse:
    """A table as a "csv" or "xlsx" download. `name` may be a user's text, and has no suffix."""
    return download(name, kind, write_table(header, rows, kind), CONTENT_TYPES[kind])


def download(name: str, suffix: str, content: bytes, content_type: str) -> HttpResponse:
    filename = f"{slugify(name, allow_unicode=True)[:100] or 'download'}.{suffix}"
    response = HttpResponse(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, filename) or "attachment"
    response["Cache-Control"] = "private, no-store"
    return response
