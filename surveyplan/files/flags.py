"""The command-line flags that say how to read a file, the same for every command."""

from argparse import ArgumentParser, BooleanOptionalAction
from collections.abc import Iterable, Mapping
from typing import Any

from solver.errors import InputError
from surveyplan.files.columns import ROLES
from surveyplan.files.options import FLAGS, LAYOUTS


def add_file_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (needed only where it is unclear)")
    group.add_argument(
        "--column",
        action="append",
        dest="columns",
        metavar="ROLE=HEADING",
        help=f"which column holds what, by heading or number; roles: {', '.join(ROLES)}",
    )
    group.add_argument("--sheet", help="the sheet of a workbook, or the file in a zip")
    group.add_argument("--encoding", help="such as utf-8, cp1252 or cp1256")
    group.add_argument("--delimiter", help="one character, or tab, space, comma or semicolon")
    group.add_argument("--header", action=BooleanOptionalAction, help="the table has a header")
    group.add_argument("--layout", choices=LAYOUTS, help="how a table lists ties")
    group.add_argument(
        "--relation", help="which relations or questions to read, with commas between"
    )
    group.add_argument(
        "--local-ids",
        action=BooleanOptionalAction,
        help="ids start again in each site; a person's id becomes SITE-ID",
    )
    group.add_argument(
        "--keep-ids", action="store_true", help="take ids such as 1-Mar or 12.0 as written"
    )
    group.add_argument(
        "--match-spelling",
        action="store_true",
        help="ids or sites that differ only in case, punctuation or leading zeros are one",
    )
    group.add_argument("--nobody", metavar="CODES", help="what stands for nobody, such as 0,99")
    group.add_argument("--reverse", action="store_true", help="turn directed ties round")


def add_number_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--number", action="store_true", help="give ids to a list that has none")


def file_options(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword arguments for a reader, from a command's parsed flags."""
    options = {name: flags[name] for name in FLAGS if flags.get(name) is not None}
    return options | {"columns": chosen_columns(options.get("columns", ()))}


def chosen_columns(pairs: Iterable[str]) -> dict[str, str]:
    columns = {}
    for pair in pairs:
        role, equals, heading = pair.partition("=")
        if not equals:
            raise InputError(f"A column is chosen as ROLE=HEADING, such as id={pair}.")
        columns[role.strip().lower()] = heading
    return columns
