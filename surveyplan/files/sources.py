"""From a path or an upload to the plain files inside it, within the size limits."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Protocol, TypeVar

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.translation import gettext, grouped

#: A path, or a file's name and its bytes. A list of these is read like a zip of them.
OneSource = str | os.PathLike[str] | tuple[str, bytes]
Source = OneSource | list[OneSource]

_GZIP, _ZIP, _XLS = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_ATTACHMENTS = re.compile(
    r"\.(?:jpe?g|png|gif|heic|webp|svg|pdf|docx?|md|m4a|mp[34]|amr|wav|3gpp?|aac|ogg|opus|mov|webm)"
)
_PROGRAMS = {
    "Stata": re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01[\x00-\x01]"),
    "SPSS": re.compile(rb"\$FL[23]"),
}
_FROM_R = gettext_noop(
    'In R, load it and save it as CSV: write.csv(x, "x.csv", row.names = FALSE). For an igraph '
    'network, use write_graph(x, "x.graphml", "graphml").'
)
_UNREADABLE = {
    rb"RD[XAB][23]\n|[XAB]\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n": gettext_noop(
        "%(file)s is an R data file. %(in_r)s"
    ),
    rb"MATLAB \d": gettext_noop(
        "%(file)s is a Matlab file. In Matlab, load it and save the matrix as CSV: "
        'writematrix(full(A), "A.csv").'
    ),
    rb"\0{12}\xc2\xea\x81\x60": gettext_noop(
        "%(file)s is a SAS file. In SAS, save it as CSV with PROC EXPORT."
    ),
    rb"(?s).{40}ASCII SPSS PORT FILE": gettext_noop(
        "%(file)s is an SPSS portable file. In SPSS, save it as .sav."
    ),
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": gettext_noop(
        "%(file)s is packed in a way that cannot be opened here. "
        "Unpack it, or use zip. If it is an R data file: %(in_r)s"
    ),
}
_MAX_WRAPPINGS = 3
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, NotImplementedError, ValueError)


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    is_workbook: bool = False

    @property
    def title(self) -> str:
        return self.name

    @property
    def program(self) -> str | None:
        """The statistics program whose own format this is."""
        return next((name for name, sign in _PROGRAMS.items() if sign.match(self.data)), None)

    @property
    def is_text(self) -> bool:
        return not (self.is_workbook or self.program)


def unpack(source: Source) -> list[File]:
    """The files in `source`. What a file is comes from its first bytes, never from its name."""
    unpacker = _Unpacker()
    parts = source if isinstance(source, list) else [source]
    files = [file for part in parts for file in unpacker.open(*_load(part))]
    if not files:
        raise InputError(gettext("No file was given."))
    return files


def _load(source: OneSource) -> tuple[str, bytes]:
    if isinstance(source, tuple):
        name, data = source
    else:
        path = Path(source)
        name = path.name
        try:
            size_limits.check_bytes(name, path.stat().st_size, size_limits.FILE_BYTES)
            with path.open("rb") as stream:
                # A pipe has no size to check beforehand.
                data = (
                    stream.read() if path.is_file() else _read_up_to(stream, size_limits.FILE_BYTES)
                )
        except FileNotFoundError:
            raise InputError(
                gettext("There is no file %(file)s. Check the name and the folder.")
                % {"file": path}
            ) from None
        except OSError as error:
            raise InputError(
                gettext("%(file)s cannot be read: %(strerror)s.")
                % {"file": path, "strerror": error.strerror}
            ) from None
    size_limits.check_bytes(name, len(data), size_limits.FILE_BYTES)
    if not data:
        raise InputError(gettext("%(file)s is empty.") % {"file": name})
    return name, data


def _read_up_to(stream: io.BufferedIOBase, limit: int) -> bytes:
    """All of `stream`, or enough of it to show that it is over the limit."""
    buffer = io.BytesIO()
    while buffer.tell() <= limit and (piece := stream.read(1 << 22)):
        buffer.write(piece)
    return buffer.getvalue()


class _Unpacker:
    """Keeps one count of unpacked bytes, so that archives inside archives share the limit."""

    def __init__(self) -> None:
        self.unpacked = 0

    def open(self, name: str, data: bytes, depth: int = 0) -> list[File]:
        if not data.startswith((_GZIP, *_ZIP)):
            for sign, what in _UNREADABLE.items():
                if re.match(sign, data):
                    raise InputError(gettext(what) % {"file": name, "in_r": gettext(_FROM_R)})
            return [File(name, data, is_workbook=data.startswith(_XLS))]
        size_limits.check(name, depth, _MAX_WRAPPINGS, gettext_noop("archives inside one another"))
        try:
            if data.startswith(_GZIP):
                return self.open(name.removesuffix(".gz"), self._gunzip(name, data), depth + 1)
            return self._unzip(name, data, depth)
        except InputError:
            raise
        except _DAMAGE:
            raise InputError(
                gettext("%(file)s is damaged or was cut short. Copy or download it again.")
                % {"file": name}
            ) from None

    def _count(self, name: str, size: int) -> None:
        self.unpacked += size
        size_limits.check_bytes(name, self.unpacked, size_limits.UNPACKED_BYTES, unpacked=True)

    def _gunzip(self, name: str, data: bytes) -> bytes:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            # Text seldom shrinks twentyfold. What does is measured before any of it is kept.
            plain = _read_up_to(stream, 20 * len(data) if len(data) < 1 << 24 else 0)
            self._count(name, len(plain))
            if not stream.peek(1):
                return plain
            while piece := stream.read(1 << 22):
                self._count(name, len(piece))
            stream.seek(0)
            return _read_up_to(stream, size_limits.UNPACKED_BYTES)

    def _unzip(self, name: str, data: bytes, depth: int) -> list[File]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size_limits.check(
                name, len(archive.infolist()), size_limits.PACKED_FILES, gettext_noop("files in it")
            )
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                self._count(name, sum(entry.file_size for entry in archive.infolist()))
                return [File(name, data, is_workbook=True)]
            entries = [entry for entry in archive.infolist() if _holds_data(entry)]
            # ODK Central and SurveyCTO put whatever was recorded or attached under media/.
            entries = [e for e in entries if "/media/" not in f"/{e.filename}"] or entries
            # zipfile never yields more than an entry's declared size.
            self._count(name, sum(entry.file_size for entry in entries))
            if any(entry.flag_bits & 1 for entry in entries):
                raise InputError(
                    gettext("%(file)s has a password. Unzip it and use the files inside.")
                    % {"file": name}
                )
            if not entries:
                raise InputError(
                    gettext("%(file)s holds no table or network file.") % {"file": name}
                )
            return [
                file
                for entry in sorted(entries, key=lambda entry: entry.filename)
                for file in self.open(
                    PurePosixPath(entry.filename).name, archive.read(entry), depth + 1
                )
            ]


def _holds_data(entry: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(entry.filename.lower())
    return not (
        entry.file_size == 0
        or "__macosx" in path.parts
        or path.name.startswith((".", "~$", "readme", "licen", "thumbs.db"))
        or _ATTACHMENTS.fullmatch(path.suffix)
    )


class _Named(Protocol):
    @property
    def title(self) -> str: ...


Named = TypeVar("Named", bound=_Named)


def pick(parts: Sequence[Named], wanted: str) -> Named:
    """The sheet or packed file that the user asked for, by its name or its number from 1."""
    key = wanted.strip().casefold()
    for part in parts:
        if key in (part.title.casefold(), PurePosixPath(part.title).stem.casefold()):
            return part
    if key.isdecimal() and 1 <= int(key) <= len(parts):
        return parts[int(key) - 1]
    raise InputError(
        gettext("There is no sheet “%(wanted)s”. There are: %(names)s.")
        % {"wanted": wanted, "names": listed(p.title for p in parts)}
    )


def listed(names: Iterable[object], most: int = 12, width: int = 60) -> str:
    """Names for a message, cut short where there are many."""
    shown = [str(name)[:width] for name in names]
    blanks = {"names": ", ".join(shown[:most]), "count": grouped(len(shown) - most)}
    return (
        gettext("%(names)s and %(count)s more") % blanks if len(shown) > most else blanks["names"]
    )
