"""ODK Central and Kobo: a table of submissions, and a table for each repeat."""

from solver.errors import InputError
from surveyplan.files.edges import end_columns
from surveyplan.files.interviews.long import read_long
from surveyplan.files.interviews.records import (
    Interview,
    Interviews,
    places,
    respondent_column,
    unclear,
)
from surveyplan.files.interviews.wide import (
    add_outcomes,
    contact_columns,
    local_sites,
    named_in,
    read_wide,
)
from surveyplan.files.rosters import in_site
from surveyplan.files.sources import choose_relations, listed
from surveyplan.files.tables import Table, UnclearColumn, one_of, repeated

# The system, its tables' own key, and the key of a repeat's parent.
_LINKS = (("ODK Central", "KEY", "PARENT_KEY"), ("Kobo", "_index", "_parent_index"))


def read_forms(tables: list[Table]) -> Interviews:
    system, key, parent_key = _LINKS[0 if any(t.has("KEY") for t in tables) else 1]
    forms = [table for table in tables if table.is_form_export]
    repeats = [table for table in forms if table.has(parent_key)]
    mains = [table for table in forms if table not in repeats]
    if not mains:
        raise InputError(
            f"{forms[0].name} is one repeat of a form in {system}, and does not say who answered. "
            "Give it together with the form's main table, as in the zip that was exported."
        )
    main = one_of(mains, mains, "the form's main table")
    with_contacts = {table.title: (table, c) for table in repeats if (c := _contact(table))}
    if with_contacts:
        found = _with_repeats(main, system, with_contacts, key, parent_key)
    elif repeats and not contact_columns(main):
        raise unclear(repeats[0], "target", "the id of the person named")
    elif not contact_columns(main) and end_columns(main):
        # One submission for each person named, so a submission is not an interview.
        return read_long(main, [])
    elif not contact_columns(main):
        raise UnclearColumn(
            f"{main.name} has no column of people named. If they are in a repeat, give the whole "
            "export: ODK Central's zip, or Kobo's XLSX. Otherwise choose the columns "
            f"(--column contacts=HEADING) among: {listed(main.header, 30)}."
        )
    else:
        found = read_wide(main, system)
    if unread := [table.title for table in repeats if table.title not in with_contacts]:
        found.warnings.append(f"Left out, as they hold no ids of people named: {listed(unread)}.")
    _add_keys(main, found)
    return found


def _contact(repeat: Table) -> list[int]:
    chosen = repeat.options.columns.get("target")
    if chosen:
        column = repeat.find(chosen)
    else:
        # The user's choice of id is the respondent's, and says nothing of this table.
        column = repeat.known_as("target")
        column = repeat.known_as("id") if column is None else column
    return [] if column is None else [column]


def _with_repeats(
    main: Table, system: str, repeats: dict[str, tuple[Table, list[int]]], key: str, parent_key: str
) -> Interviews:
    person_column = respondent_column(main)
    people = main.ids(person_column)
    sites = local_sites(main, people)
    interviews = [
        Interview(place, in_site(sites[position], person) if sites else person)
        for position, (place, person) in enumerate(zip(places(main), people, strict=True))
    ]
    add_outcomes(main, interviews)
    keys = main.ids(main.column(key))
    if twice := repeated(keys):
        raise main.error(main.row_numbers[twice[1]], f"the {key} is repeated. Remove one row.")
    position_of = {text: position for position, text in enumerate(keys)}
    roles = {"id": main.header[person_column]}
    for title in choose_relations(main.name, list(repeats), main.options, main.warnings):
        table, columns = repeats[title]
        roles.setdefault("target", table.header[columns[0]])
        parent_column = table.column(parent_key)
        rows = zip(
            places(table),
            _submissions(table, parent_column, main),
            named_in(table, columns, set(people)),
            strict=True,
        )
        for row, (place, parent, named) in enumerate(rows):
            if parent not in position_of:
                raise table.blame(parent_column)(
                    row, f"{main.name} has no submission “{parent}”. Use tables from one export."
                )
            at = position_of[parent]
            for text in named:
                interviews[at].contacts.setdefault(
                    in_site(sites[at], text) if sites else text, place
                )
        main.warnings += table.warnings
    return Interviews(main.name, system, interviews, main.warnings, roles)


def _submissions(repeat: Table, parent_column: int, main: Table) -> list[str]:
    """The key of each row's submission, also for a repeat inside a repeat."""
    if repeat.has("_submission__uuid") and main.has("_uuid"):
        parent = repeat.find("_parent_table_name")
        if parent is not None and any(name != main.title for name in repeat.texts(parent)):
            uuids, indices = main.texts(main.column("_uuid")), main.ids(main.column("_index"))
            index_of = dict(zip(uuids, indices, strict=True))
            return [index_of.get(u, u) for u in repeat.texts(repeat.column("_submission__uuid"))]
    if repeat.has("PARENT_KEY"):
        return [text.partition("/")[0] for text in repeat.texts(parent_column)]
    return repeat.ids(parent_column)


def _add_keys(main: Table, found: Interviews) -> None:
    """Give each interview its system's id, and leave out those that a reviewer rejected there."""
    key = next((main.column(h) for h in ("KEY", "_uuid") if main.has(h)), None)
    for one, text in zip(found.interviews, [] if key is None else main.texts(key), strict=False):
        one.key = text
    review = main.find("ReviewState", "_validation_status")
    if review is None:
        return
    states = [text.lower().replace(" ", "_") for text in main.texts(review)]
    rejected = [state == "rejected" or state.endswith("not_approved") for state in states]
    if any(rejected):
        rows = [number for number, out in zip(main.row_numbers, rejected, strict=True) if out]
        found.warnings.append(f"{main.name}: rows left out as rejected in review: {listed(rows)}.")
        found.interviews = [x for x, out in zip(found.interviews, rejected, strict=True) if not out]
