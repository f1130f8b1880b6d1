"""A roster: one row a person."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solver.errors import InputError
from surveyplan.files.cells import is_number, loosely
from surveyplan.files.columns import PERSON_DETAILS, fold, synonyms
from surveyplan.files.options import Options
from surveyplan.files.sources import Source, listed, unpack
from surveyplan.files.tables import Table, UnclearColumn, one_of, repeated, tables_in

ROSTER_ROLES = ("id", "name", "site", *PERSON_DETAILS)


class RosterRow(NamedTuple):
    id: str
    name: str
    site: str
    #: The other cells that are not empty. `aliases` holds names joined by "; ".
    attributes: dict[str, str]


@dataclass(frozen=True)
class Roster:
    people: list[RosterRow]
    warnings: list[str]
    #: The heading that was read for each role found.
    columns: dict[str, str] = field(default_factory=dict)
    #: The keys of `attributes` that the file has a column for, filled or not.
    attribute_keys: list[str] = field(default_factory=list)
    name: str = ""
    row_numbers: Sequence[int] = ()

    def place(self, position: int) -> str:
        """Where in the file a person stands, for a message."""
        return f"{self.name}, row {self.row_numbers[position]}"


def read_roster(source: Source, **options: Any) -> Roster:
    """The people in a table. Only an id column is required; `Options` lists the keywords."""
    tables = tables_in(unpack(source), Options(**options))
    return roster_from(one_of(list(filter(lists_people, tables)), tables, "the roster"))


def lists_people(table: Table) -> bool:
    headings = set(table.keys)
    has = {
        role: any(headings & group for group in synonyms(role)[:3])
        for role in ("id", "source", "target")
    }
    return has["id"] and not (has["source"] and has["target"])


def roster_from(table: Table) -> Roster:
    if not table.sample:
        raise InputError(f"{table.name} has a header and nobody below it.")
    roles = _roles(table)
    count = len(table.row_numbers)
    sites = site_names(table, roles["site"]) if "site" in roles else [""] * count
    ids = _person_ids(table, roles["id"], sites, bool(table.options.local_ids))
    names = table.texts(roles["name"]) if "name" in roles else _joined_names(table) or [""] * count
    details = _details(table, roles)
    rows = zip(*details.values(), strict=True) if details else [()] * count
    people = [
        RosterRow(id_, name, site, {k: v for k, v in zip(details, row, strict=True) if v})
        for id_, name, site, row in zip(ids, names, sites, rows, strict=True)
    ]
    _check_text(table, ids, names)
    numbers = table.row_numbers
    if deleted := set(deleted_rows(table)):
        people = [person for position, person in enumerate(people) if position not in deleted]
        numbers = [number for position, number in enumerate(numbers) if position not in deleted]
        rows_out = listed(table.row_numbers[position] for position in sorted(deleted))
        table.warnings.append(f"{table.name}: rows left out as they have a deleted_at: {rows_out}.")
    columns = {role: table.header[column] for role, column in roles.items()}
    return Roster(people, table.warnings, columns, list(details), table.name, numbers)


def deleted_rows(table: Table) -> list[int]:
    """Trellis goes on exporting the respondents who were deleted in it."""
    column = table.find("deleted_at")
    dates = [] if column is None else table.texts(column)
    return [position for position, date in enumerate(dates) if date and date.upper() != "NULL"]


def _roles(table: Table) -> dict[str, int]:
    roles: dict[str, int] = {}
    for role in ROSTER_ROLES:
        if (column := table.role(role, list(roles.values()))) is not None:
            roles[role] = column
    if "id" in roles:
        return roles
    if not table.has_header:
        return _roles_by_position(table, roles)
    # A list of households, or of anything with one column, can mean only one thing.
    only = table.filled[0] if len(table.filled) == 1 else roles.get("household")
    if only is not None and not repeated(table.texts(only)):
        roles["id"] = only
        table.warnings.append(f"{table.name}: “{table.header[roles['id']]}” was taken as the id.")
        return roles
    raise UnclearColumn(
        f"{table.name} has no id column. Its columns are: {listed(table.header)}. "
        "Head one of them “id”, or choose it (--column id=HEADING)."
    )


def _roles_by_position(table: Table, roles: dict[str, int]) -> dict[str, int]:
    free = [column for column in table.filled if column not in roles.values()]
    if not free:
        raise UnclearColumn(f"{table.name} has no column left for the id.")
    guessed = {"id": free.pop(0)}
    for column in free[:2]:
        cells = [row[column] for row in table.sample if row[column]]
        is_names = not any(map(is_number, cells)) and len(set(cells)) * 2 > len(cells)
        role = "name" if is_names and "name" not in guessed else "site"
        if role not in guessed and role not in table.options.columns:
            guessed[role] = column
    taken = ", ".join(f"column {column + 1} as the {role}" for role, column in guessed.items())
    table.warnings.append(
        f"{table.name} seems to have no header, so “{table.sample[0][guessed['id']]}” is a person. "
        f"Took {taken}. If that is wrong, add a header or choose the columns (--header, --column)."
    )
    return guessed | roles


def site_names(table: Table, column: int) -> list[str]:
    sites = table.texts(column)
    whole = {site: site[:-2] for site in set(sites) if site[-2:] == ".0" and site[:-2].isdecimal()}
    return [whole.get(site, site) for site in sites] if whole else sites


def in_site(site: str, local_id: str) -> str:
    return f"{site}-{local_id}"


def _person_ids(table: Table, column: int, sites: list[str], local: bool) -> list[str]:
    """A column in which nobody may stand twice."""
    ids = table.ids(column)
    if local:
        if "" in sites:
            raise table.error(
                table.row_numbers[sites.index("")],
                "ids that start again in each site need a site, and this row has none. "
                "Fill it in, or choose the site column (--column site=HEADING).",
            )
        ids = list(map(in_site, sites, ids))
    if twice := repeated(ids):
        first, second = twice
        mend = "Give each person an id of their own, or remove one of the rows."
        if sites[first] != sites[second]:
            mend += " If ids start again in each site, say so (--local-ids)."
        raise table.error(
            table.row_numbers[second],
            f"the id “{ids[second]}” is repeated from row {table.row_numbers[first]}. {mend}",
        )
    return ids


def _joined_names(table: Table) -> list[str] | None:
    if "name" in table.options.columns:
        return None
    found = (
        table.find("first name", "given name", "forename", "prenom"),
        table.find("middle name"),
        table.find("last name", "family name", "surname", "apellido"),
    )
    parts = [table.texts(column) for column in found if column is not None]
    return [" ".join(filter(None, words)) for words in zip(*parts, strict=True)]


def _details(table: Table, roles: dict[str, int]) -> dict[str, list[str]]:
    keys = {column: role for role, column in roles.items() if role in PERSON_DETAILS}
    details: dict[str, list[str]] = {}
    for column, heading in enumerate(table.header):
        if column in roles.values() and column not in keys:
            continue
        key = keys.get(column, heading)
        cells = site_names(table, column) if key in ("age", "household") else table.texts(column)
        if not table.headings[column] and not any(cells):
            continue
        if column not in keys and (key in details or fold(key) in ROSTER_ROLES):
            key = f"{heading} (column {column + 1})"
        if key == "aliases":
            cells = [joined_aliases(cell) for cell in cells]
        details[key] = cells
    return details


def joined_aliases(cell: str) -> str:
    return "; ".join(filter(None, map(str.strip, cell.replace("|", ";").split(";"))))


def _check_text(table: Table, ids: list[str], names: list[str]) -> None:
    """Warn of damage that was done before the file reached us, and that we cannot undo."""
    for position, name in enumerate(names):
        if "???" in name or "\ufffd" in name:
            table.warnings.append(
                f"{table.name}, row {table.row_numbers[position]}: the name “{name}” lost its "
                "letters when the file was saved. Save the original as “CSV UTF-8” or as xlsx."
            )
            break
    if twice := repeated(list(map(loosely, ids))):
        first, second = twice
        table.warnings.append(
            f"{table.name}, row {table.row_numbers[second]}: “{ids[second]}” and “{ids[first]}” "
            f"(row {table.row_numbers[first]}) are two people. If they are one, remove a row."
        )
