"""How much one file may hold. Each limit sits well above a million people and ten million ties."""

from solver.errors import InputError
from surveyplan.files.translation import gettext, grouped

FILE_BYTES = 1024**3
UNPACKED_BYTES = 1024**3
PACKED_FILES = 200_000
PEOPLE = 5_000_000
TIES = 50_000_000
COLUMNS = 20_000
SHEET_CELLS = 60_000_000
LINE_CHARACTERS = 2_000_000
ID_CHARACTERS = 100
NESTING = 50


def check(name: str, amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise InputError(
            gettext(
                "%(file)s has more than %(limit)s %(unit)s, which is the limit. Check that it is "
                "the right file, or split it."
            )
            % {"file": name, "limit": grouped(limit), "unit": gettext(unit)}
        )


def check_bytes(name: str, size: int, limit: int, *, unpacked: bool = False) -> None:
    if size > limit:
        words = gettext(
            "%(file)s is larger than %(limit)s MB, which is the limit. "
            "Check that it is the right file, or split it."
        )
        if unpacked:
            words = gettext(
                "%(file)s is larger than %(limit)s MB when unpacked, which is the limit. "
                "Check that it is the right file, or split it."
            )
        raise InputError(words % {"file": name, "limit": grouped(round(limit / 1024**2))})
