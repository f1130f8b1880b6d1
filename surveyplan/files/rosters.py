"""A roster: one row a person."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import redcap
from surveyplan.files.accounts import KEPT, Account
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.cells import is_number
from surveyplan.files.columns import PERSON_DETAILS, fold, synonyms
from surveyplan.files.opening import one_of, tables_in
from surveyplan.files.options import Options
from surveyplan.files.sites import in_site, site_column, tidy_sites, ways_to_part, whole_numbers
from surveyplan.files.sources import Source, listed, unpack
from surveyplan.files.spelling import in_words, respelling, spellings
from surveyplan.files.submissions import leave_out_void_rows
from surveyplan.files.systems import REDCAP, labels_hint
from surveyplan.files.tables import Table, accounts_of, repeated
from surveyplan.files.translation import gettext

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
    accounts: list[Account] = field(default_factory=list)

    def place(self, position: int) -> str:
        """Where in the file a person stands, for a message."""
        return gettext("%(file)s, row %(row)s") % {
            "file": self.name,
            "row": self.row_numbers[position],
        }


def read_roster(source: Source, **options: Any) -> Roster:
    """The people in a table. Only an id column is required; `Options` lists the keywords."""
    chosen = Options(**options)
    tables = tables_in(unpack(source), chosen)
    table = one_of(list(filter(lists_people, tables)), tables, gettext("the roster"))
    chosen.refuse(table.name, gettext_noop("a roster"), "layout", "relation", "nobody", "reverse")
    roster = roster_from(table)
    chosen.refuse_columns(table.name, gettext_noop("a roster"), roster.columns)
    roster.accounts.extend(accounts_of(tables))
    return roster


def lists_people(table: Table) -> bool:
    headings = set(table.keys)
    has = {
        role: any(headings & group for group in synonyms(role)[:3])
        for role in ("id", "source", "target")
    }
    return (has["id"] or table.system == REDCAP) and not (has["source"] and has["target"])


def roster_from(table: Table) -> Roster:
    if not table.sample:
        raise InputError(
            gettext("%(file)s has a header and nobody below it.") % {"file": table.name}
        )
    leave_out_void_rows(table)
    if table.system == REDCAP:
        redcap.one_row_a_record(table)
    roles = _roles(table)
    for role, column in roles.items():
        table.use(role, column)
    count = len(table.row_numbers)
    sites = tidy_sites(table, table.texts(roles["site"])) if "site" in roles else [""] * count
    ids = (
        _person_ids(table, roles["id"], sites)
        if "id" in roles
        else [str(n + 1) for n in range(count)]
    )
    names = table.texts(roles["name"]) if "name" in roles else _joined_names(table) or [""] * count
    details = _details(table, roles)
    rows = zip(*details.values(), strict=True) if details else [()] * count
    people = [
        RosterRow(id_, name, site, {k: v for k, v in zip(details, row, strict=True) if v})
        for id_, name, site, row in zip(ids, names, sites, rows, strict=True)
    ]
    _check_text(table, ids, names)
    columns = {role: table.header[column] for role, column in roles.items()}
    return Roster(people, table.warnings, columns, list(details), table.name, table.row_numbers)


def _roles(table: Table) -> dict[str, int]:
    roles: dict[str, int] = {}
    number = table.options.number
    if number:
        _refuse_numbering(table)
    for role in ROSTER_ROLES[number:]:
        if (column := table.role(role, list(roles.values()))) is not None:
            roles[role] = column
    if table.options.local_ids and "site" not in roles:
        roles["site"] = site_column(table)
    if table.system == REDCAP and not number and not table.options.columns.get("id"):
        roles.setdefault("id", redcap.record_column(table))
    if "id" in roles or (number and table.has_header):
        return roles
    if not table.has_header:
        return _roles_by_position(table, roles)
    # A list of households, or of anything with one column, can mean only one thing.
    only = table.filled[0] if len(table.filled) == 1 else roles.get("household")
    numbering = Choice(gettext("Number the people"), number=True)
    if only is not None and not repeated(table.texts(only)) and all(table.texts(only)):
        text = gettext("%(file)s: “%(column)s” was taken as the id.") % {
            "file": table.name,
            "column": table.header[only],
        }
        table.warnings.append(Advice(text, numbering))
        return roles | {"id": only}
    distinct = [
        Choice(
            gettext("Or take “%(column)s” as the id") % {"column": table.header[column]},
            columns={"id": table.pointer(column)},
        )
        for column in table.filled[:12]
        if column not in roles.values()
        and (table.questions[column] or not table.headings[column])
        and all(table.cells(column))
        and not repeated(table.cells(column))
    ]
    raise Unclear(
        gettext(
            "%(file)s has no id column. Its columns are: %(columns)s. Head one of them "
            "“id”, or choose it"
        )
        % {"file": table.name, "columns": listed(table.header)}
        + " (--column id=HEADING)."
        + labels_hint(table.system, table.headings),
        numbering,
        *distinct[:2],
    )


def _refuse_numbering(table: Table) -> None:
    """Numbers would part the people from every other file that has their own ids."""
    table.options.refuse(table.name, gettext_noop("a list to be numbered"), "local_ids")
    column = table.role("id")
    if column is None:
        return
    ids = table.cells(column)
    is_sure = any(table.keys[column] in group for group in synonyms("id")[:2])
    if table.options.columns.get("id") or (is_sure and all(ids) and not repeated(ids)):
        raise Unclear(
            gettext("%(file)s has ids in “%(header)s”, so it needs no numbers (--number).")
            % {"file": table.name, "header": table.header[column]},
            Choice(
                gettext("To number the people all the same, set that column aside"),
                columns={"id": ""},
            ),
        )


class NoHeader(Advice):
    """The warning that the columns of a roster were told apart by their position."""


def _roles_by_position(table: Table, roles: dict[str, int]) -> dict[str, int]:
    free = [column for column in table.filled if column not in roles.values()]
    if not (free or table.options.number):
        raise Unclear(gettext("%(file)s has no column left for the id.") % {"file": table.name})
    guessed = {} if table.options.number else {"id": free.pop(0)}
    for column in free[:2]:
        cells = [row[column] for row in table.sample if row[column]]
        is_names = not any(map(is_number, cells)) and len(set(cells)) * 2 > len(cells)
        role = "name" if is_names and "name" not in guessed else "site"
        if role not in guessed and role not in table.options.columns:
            guessed[role] = column
    words = {
        "id": gettext("column %(number)s as the id"),
        "name": gettext("column %(number)s as the name"),
        "site": gettext("column %(number)s as the site"),
    }
    taken = ", ".join(words[role] % {"number": column + 1} for role, column in guessed.items())
    text = gettext(
        "%(file)s seems to have no header, so “%(first)s” is a person. Took %(taken)s. If "
        "that is wrong, add a header or choose the columns (--header, --column)."
    ) % {
        "file": table.name,
        "first": table.sample[0][table.filled[0]],
        "taken": taken or gettext("no other column"),
    }
    numbering = Choice(gettext("If it has no ids, number the people"), number=True)
    table.warnings.append(NoHeader(text, *[numbering] * (not table.options.number)))
    return guessed | roles


def _person_ids(table: Table, column: int, sites: list[str]) -> list[str]:
    """A column in which nobody may stand twice."""
    ids, options = table.ids(column), table.options
    if options.local_ids:
        if "" in sites:
            raise table.error(
                table.row_numbers[sites.index("")],
                gettext(
                    "ids that start again in each site need a site, and this row has none. "
                    "Fill it in, or choose the site column (--column site=HEADING)."
                ),
            )
        ids = list(map(in_site, sites, ids))
    if options.match_spelling and options.roster_ids:
        # Two rows of one list are two people, so ids are matched only with a study's own.
        usual = respelling(ids, options.roster_ids)
        ids = [usual[x] if usual.get(x) in options.roster_ids else x for x in ids]
    if twice := repeated(ids):
        first, second = (table.row_numbers[position] for position in twice)
        raise Unclear(
            gettext(
                "%(file)s, row %(second)s: the id “%(id)s” is repeated from row "
                "%(first)s. Give each person an id of their own, or remove one of the "
                "rows."
            )
            % {"file": table.name, "second": second, "id": ids[twice[1]], "first": first},
            *([] if options.local_ids else ways_to_part(table, ids)),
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
    table.use("name", *found)
    parts = [table.texts(column) for column in found if column is not None]
    return [" ".join(filter(None, words)) for words in zip(*parts, strict=True)]


def _details(table: Table, roles: dict[str, int]) -> dict[str, list[str]]:
    keys = {column: role for role, column in roles.items() if role in PERSON_DETAILS}
    details: dict[str, list[str]] = {}
    for column, heading in enumerate(table.header):
        if column in roles.values() and column not in keys:
            continue
        key = keys.get(column, heading)
        cells = table.texts(column)
        cells = whole_numbers(cells) if key in ("age", "household") else cells
        if column in table.row_names or not (
            any(cells) or (table.headings[column] and table.system != REDCAP)
        ):
            continue
        if column not in keys and (key in details or fold(key) in ROSTER_ROLES):
            key = f"{heading} (column {column + 1})"
        if key == "aliases":
            cells = [joined_aliases(cell) for cell in cells]
        details[key] = cells
        table.uses.setdefault(column, KEPT)
    return details


def joined_aliases(cell: str) -> str:
    return "; ".join(filter(None, map(str.strip, cell.replace("|", ";").split(";"))))


def _check_text(table: Table, ids: list[str], names: list[str]) -> None:
    """Warn of damage that was done before the file reached us, and that we cannot undo."""
    for position, name in enumerate(names):
        if "???" in name or "\ufffd" in name:
            table.warnings.append(
                gettext(
                    "%(file)s, row %(row)s: the name “%(name)s” lost its letters "
                    "when the file was saved. Save the original as “CSV UTF-8” or as "
                    "xlsx."
                )
                % {"file": table.name, "row": table.row_numbers[position], "name": name}
            )
            break
    if alike := spellings(ids):
        first, second = (table.row_numbers[ids.index(text)] for text in alike[0][:2])
        table.warnings.append(
            gettext(
                "%(file)s, rows %(first)s and %(second)s: %(spellings)s are two people. "
                "If they are one, remove a row."
            )
            % {"file": table.name, "first": first, "second": second, "spellings": in_words(alike)}
        )
