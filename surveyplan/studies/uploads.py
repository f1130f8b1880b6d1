"""Uploaded files, and their short stay between the preview and its confirmation."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.files.sources import OneSource, listed
from surveyplan.models import Study
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.models.transfer import Upload

#: Room for ten million ties as plain text, and within what one database value can hold.
MOST_BYTES = 256 * 1024**2
KEPT_FOR = timedelta(hours=24)


def contents(files: Sequence["UploadedFile[Any]"]) -> list[tuple[str, bytes]]:
    if not files:
        raise InputError(_("Choose a file first."))
    if sum(file.size or 0 for file in files) > MOST_BYTES:
        raise InputError(
            _("An upload may be at most %(size)s MB. Zip it first.")
            % {"size": MOST_BYTES // 1024**2}
        )
    return [(file.name or "upload", file.read()) for file in files]


def hold(study: Study, kind: str, files: list[tuple[str, bytes]]) -> Upload:
    return study.uploads.create(
        kind=kind,
        name=listed((name for name, _ in files), 3)[:NAME_LENGTH],
        parts=[[name, len(data)] for name, data in files],
        content=b"".join(data for _, data in files),
    )


def held_files(upload: Upload) -> list[OneSource]:
    files: list[OneSource] = []
    content, start = bytes(upload.content), 0
    for name, size in upload.parts:
        files.append((name, content[start : start + size]))
        start += size
    return files


def waiting(study: Study) -> QuerySet[Upload]:
    return recent(study).filter(stored=False)


def recent(study: Study) -> QuerySet[Upload]:
    """The study's uploads, once every study's forgotten ones are gone: they hold names."""
    forgotten = Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).only("pk")
    # Looking first spares an ordinary page view the write lock.
    if forgotten.exists():
        forgotten.delete()
    return study.uploads.select_related("job").defer("content").order_by("created_at")
