"""What became of each column of a file."""

from collections.abc import Iterable
from typing import NamedTuple

from surveyplan.files.sources import listed
from surveyplan.files.translation import gettext

#: Beside these, a column can be read as any of `columns.ROLES`.
LEFT_OUT, KEPT, ROW_NUMBERS, BOOKKEEPING = "left out", "kept", "row numbers", "bookkeeping"
#: The same answers stand in other columns, which were read.
REPEATED = "repeated"
TICK_BOXES, MATRIX, WEIGHT, DIRECTION = "tick boxes", "matrix", "weight", "direction"


class Account(NamedTuple):
    #: The file or sheet.
    table: str
    column: str
    read_as: str


def as_json(accounts: Iterable[Account]) -> list[dict[str, str]]:
    return [account._asdict() for account in accounts]


def columns_in_words(columns_read: list[dict[str, str]]) -> list[str]:
    return [f"{use}: {columns}" for use, columns in by_use(Account(**x) for x in columns_read)]


def by_use(accounts: Iterable[Account]) -> list[tuple[str, str]]:
    """Each use with its columns in words, and last what was left out."""
    accounts = list(accounts)
    several = len({account.table for account in accounts}) > 1
    groups: dict[str, dict[str, list[str]]] = {}
    for table, column, read_as in sorted(accounts, key=lambda a: a.read_as == LEFT_OUT):
        groups.setdefault(read_as, {}).setdefault(table, []).append(column)
    form = gettext("%(columns)s (in %(table)s)") if several else "%(columns)s"
    words = []
    for read_as, tables in groups.items():
        most = 8 if read_as in (MATRIX, TICK_BOXES) else 500
        parts = (
            form % {"columns": listed(columns, most, 200), "table": table}
            for table, columns in tables.items()
        )
        words.append((read_as, "; ".join(parts)))
    return words
