"""Roster photos, which help an enumerator to tell namesakes apart."""

import hashlib
import io
import re
import unicodedata
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import IO

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from PIL import Image, ImageOps

from solver.errors import InputError
from surveyplan.files import size_limits
from surveyplan.models import Enumerator, Study
from surveyplan.models.phone import Photo
from surveyplan.studies.audit import audit
from surveyplan.studies.bulk import slices
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import current_people, roster_for

SIDE = 192
MOST_FILES = 5000
MOST_BYTES = 30 * 1024**2
MOST_PIXELS = 64_000_000
SUFFIX = re.compile(r"\.(jpe?g|png|webp)$", re.IGNORECASE)


@dataclass(frozen=True)
class PhotoImport:
    #: People who got a photo from this upload.
    photos: int
    #: The names of files that belong to no one, and of those that are not usable pictures.
    unmatched: list[str]
    unreadable: list[str]


def import_photos(
    study: Study, uploads: Iterable[tuple[str, IO[bytes]]], by: User | None
) -> PhotoImport:
    """Store pictures, or zips of them, named by a person's `photo` column or else by their id."""
    by_id: dict[str, list[int]] = {}
    by_column = defaultdict(list)
    rows = current_people(study).values_list("pk", "roster_id", "attributes")
    for pk, roster_id, attributes in rows:
        by_id[unicodedata.normalize("NFC", roster_id)] = [pk]
        if attributes.get("photo"):
            by_column[_stem(attributes["photo"]).casefold()].append(pk)
    images: dict[int, bytes] = {}
    unmatched, unreadable = [], []
    for name, data in _files(uploads):
        people = by_column.get(_stem(name).casefold()) or by_id.get(_stem(name))
        if not people:
            unmatched.append(name)
        elif image := _shrink(data):
            images |= dict.fromkeys(people, image)
        else:
            unreadable.append(name)
    return PhotoImport(_store(study, images, by) if images else 0, unmatched, unreadable)


def remove_photos(study: Study, by: User | None) -> None:
    """Delete all the study's photos, here and from phones at their next sync."""
    with changing(study, roster=True) as revision:
        count = study.people.filter(photo__isnull=False).update(revision=revision)
        Photo.objects.filter(person__study=study).delete()
        audit(study, by, "photos.remove", photos=count)


def photos_for(enumerator: Enumerator, numbers: Sequence[int]) -> QuerySet[Photo]:
    """The photos of those of these people whom the enumerator's device may list."""
    people = roster_for(enumerator).filter(number__in=numbers)
    return Photo.objects.filter(person__in=people).select_related("person")


def _store(study: Study, images: dict[int, bytes], by: User | None) -> int:
    with changing(study, roster=True) as revision:
        # Someone may have withdrawn while the pictures were being read.
        kept = sorted(images.keys() & set(current_people(study).values_list("pk", flat=True)))
        for part in slices(kept):
            Photo.objects.filter(pk__in=part).delete()
            Photo.objects.bulk_create(
                Photo(pk=pk, image=images[pk], version=hashlib.sha256(images[pk]).hexdigest()[:16])
                for pk in part
            )
            study.people.filter(pk__in=part).update(revision=revision)
        audit(study, by, "photos.import", photos=len(kept))
        return len(kept)


def _stem(path: str) -> str:
    # macOS writes accents decomposed.
    return unicodedata.normalize("NFC", SUFFIX.sub("", re.split(r"[/\\]", path)[-1]))


def _files(uploads: Iterable[tuple[str, IO[bytes]]]) -> Iterator[tuple[str, bytes]]:
    for name, stream in uploads:
        if name.lower().endswith(".zip"):
            yield from _unzip(name, stream)
        else:
            yield name, stream.read(MOST_BYTES + 1)


def _unzip(name: str, stream: IO[bytes]) -> Iterator[tuple[str, bytes]]:
    """One picture at a time, since a zip of camera photos may not fit in memory."""
    try:
        with zipfile.ZipFile(stream) as archive:
            entries = [
                entry
                for entry in archive.infolist()
                if not entry.is_dir() and not re.search(r"(^|/)(\.|Thumbs\.db)", entry.filename)
            ]
            size_limits.check(name, len(entries), MOST_FILES, gettext_noop("files"))
            unpacked = sum(entry.file_size for entry in entries)
            size_limits.check_bytes(name, unpacked, size_limits.UNPACKED_BYTES, unpacked=True)
            for entry in entries:
                with archive.open(entry) as file:
                    yield entry.filename, file.read(MOST_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError) as error:
        problem = _("%(name)s is damaged, has a password or is not a zip. Zip the photos again.")
        raise InputError(problem % {"name": name}) from error


def _shrink(data: bytes) -> bytes | None:
    """An upright square JPEG, without the place and time that a camera records."""
    try:
        with Image.open(io.BytesIO(data), formats=["JPEG", "PNG", "WEBP"]) as image:
            image.draft("RGB", (2 * SIDE, 2 * SIDE))
            if len(data) > MOST_BYTES or image.width * image.height > MOST_PIXELS:
                return None
            upright = ImageOps.exif_transpose(image).convert("RGBA")
            # Faces sit above the middle of a portrait.
            square = ImageOps.fit(upright, (SIDE, SIDE), centering=(0.5, 0.3))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    clean, output = Image.new("RGB", square.size, "white"), io.BytesIO()
    clean.paste(square, mask=square)
    clean.save(output, "JPEG", quality=70, optimize=True)
    return output.getvalue()
