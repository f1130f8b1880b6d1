"""Tables for a terminal. Importing rich takes a while, and --json has no need of it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], *, text: int = 0) -> Any:
    """Figures, apart from the column `text`."""
    from rich.table import Table

    made = Table(box=None, pad_edge=False, header_style="dim")
    for at, heading in enumerate(header):
        made.add_column(heading, justify="left" if at == text else "right", overflow="fold")
    for row in rows:
        made.add_row(*row)
    return made


def facts(lines: Mapping[str, str]) -> Any:
    made = table(["", ""], lines.items())
    made.show_header, made.columns[1].justify = False, "left"
    return made
