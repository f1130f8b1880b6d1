"""How much one file may hold. Each limit sits well above a million people and ten million ties."""

from solver.errors import InputError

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
            f"{name} has more than {limit:,} {unit}, which is the limit. "
            "Check that it is the right file, or split it."
        )


def check_bytes(name: str, size: int, limit: int, state: str = "") -> None:
    if size > limit:
        raise InputError(
            f"{name} is larger than {limit / 1024**2:,.0f} MB{state}, which is the limit. "
            "Check that it is the right file, or split it."
        )
