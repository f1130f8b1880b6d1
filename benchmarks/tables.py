"""Markdown tables, printed a row at a time as each is measured."""

from collections.abc import Iterable


def print_table(rows: Iterable[list[str]]) -> None:
    """The first row is the header."""
    for number, row in enumerate(rows):
        print("|", " | ".join(row), "|", flush=True)
        if number == 0:
            print("|" + "---|" * len(row))
