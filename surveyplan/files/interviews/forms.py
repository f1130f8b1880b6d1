"""ODK Central, SurveyCTO and Kobo: a table of submissions, and a table for each repeat."""

from dataclasses import replace

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files.accounts import BOOKKEEPING, LEFT_OUT
from surveyplan.files.edges import end_columns
from surveyplan.files.evidence import KnownIds
from surveyplan.files.interviews.contacts import NoContacts, find_questions, headed_as_contacts
from surveyplan.files.interviews.long import read_long
from surveyplan.files.interviews.named import named_in
from surveyplan.files.interviews.records import Interviews, Question, places, unclear
from surveyplan.files.interviews.wide import interviews_of, local_sites, read_wide, respondents_in
from surveyplan.files.left_out import warn_of_people
from surveyplan.files.opening import one_of
from surveyplan.files.relations import choose_relations
from surveyplan.files.sites import in_site
from surveyplan.files.sources import listed
from surveyplan.files.submissions import leave_out_void_rows
from surveyplan.files.systems import KOBO
from surveyplan.files.tables import Table, repeated
from surveyplan.files.translation import gettext


def read_forms(tables: list[Table]) -> Interviews:
    forms = [table for table in tables if table.is_form_export]
    key, parent_key = (
        ("_index", "_parent_index") if forms[0].system == KOBO else ("KEY", "PARENT_KEY")
    )
    repeats = [table for table in forms if table.has(parent_key)]
    mains = [table for table in forms if table not in repeats]
    if not mains:
        raise InputError(
            gettext(
                "%(file)s is one repeat of a form in %(system)s, and does not say who "
                "answered. Give it together with the form's main table, as in the exported "
                "zip."
            )
            % {"file": forms[0].name, "system": forms[0].system}
        )
    # SurveyCTO can write the same submissions twice: with their repeats, and as FORM_WIDE.
    main = one_of(
        [t for t in mains if "_WIDE" not in t.title], mains, gettext("the form's main table")
    )
    with_contacts = {table.title: (table, c) for table in repeats if (c := _contact(table))}
    if with_contacts:
        main.options.refuse(main.name, gettext_noop("a form with repeats"), "layout")
        found = _with_repeats(main, with_contacts, key, parent_key)
    elif repeats and not (headed_as_contacts(main) or main.options.columns.get("contacts")):
        raise unclear(repeats[0], "target", gettext("the id of the person named"))
    elif not main.options.columns.get("contacts") and _is_long(main):
        # One submission for each person named, so a submission is not an interview.
        return read_long(main, [])
    else:
        found = read_wide(main)
    if unread := [table for table in repeats if table.title not in with_contacts]:
        titles = listed(table.title for table in unread)
        found.warnings.append(
            gettext("Left out, as no column is headed as the person named: %(titles)s.")
            % {"titles": titles}
        )
    known = KnownIds(x for one in found.interviews for x in (one.person, *one.contacts))
    for table in repeats:
        own = [table.cells(i) for i in with_contacts.get(table.title, (table, []))[1]]
        warn_of_people(table, {i: table.cells(i) for i in table.unread()}, known, own, [], None)
        found.warnings += table.warnings
    return found


def _is_long(main: Table) -> bool:
    if main.options.layout:
        return main.options.layout == "edges"
    is_told = bool(main.options.columns.get("target"))
    return bool(end_columns(main)) and (is_told or not headed_as_contacts(main))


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
    main: Table, repeats: dict[str, tuple[Table, list[int]]], key: str, parent_key: str
) -> Interviews:
    every_key = main.ids(main.column(key))
    if twice := repeated(every_key):
        raise main.error(
            main.row_numbers[twice[1]],
            gettext("the %(key)s is repeated. Remove one row.") % {"key": key},
        )
    parents = {
        title: _submissions(table, table.column(parent_key), main)
        for title, (table, _) in repeats.items()
    }
    leave_out_void_rows(main)
    person_column, people = respondents_in(main)
    position_of = {text: position for position, text in enumerate(main.ids(main.column(key)))}
    void = set(every_key) - position_of.keys()
    options, main.options = main.options, replace(main.options, relation=None)
    try:
        # A form may ask for some names in a repeat, and for others outside it.
        questions = find_questions(main, person_column, people)
    except NoContacts:
        questions = []
    names = [*repeats, *(question.name for question in questions)]
    chosen = choose_relations(main.name, names, options, main.warnings)
    main.use(LEFT_OUT, *(i for q in questions if q.name not in chosen for i in q.columns))
    named = named_in(main, [q for q in questions if q.name in chosen], set(people))
    sites = local_sites(main, people)
    interviews = interviews_of(main, people, sites, named)
    roles = {"id": main.header[person_column]}
    for title in filter(repeats.__contains__, chosen):
        table, columns = repeats[title]
        roles.setdefault("target", table.header[columns[0]])
        table.use("target", *columns)
        table.use(BOOKKEEPING, parent_column := table.column(parent_key))
        question = Question(title.removesuffix(".csv").rpartition("-")[2], columns)
        rows = zip(
            places(table), parents[title], named_in(table, [question], set(people)), strict=True
        )
        for row, (place, parent, answers) in enumerate(rows):
            if parent in void:
                continue
            if parent not in position_of:
                raise table.blame(parent_column)(
                    row,
                    gettext("%(file)s has no submission “%(parent)s”. Use tables from one export.")
                    % {"file": main.name, "parent": parent},
                )
            at = position_of[parent]
            for text, name in answers:
                interviews[at].add(in_site(sites[at], text) if sites else text, place, name)
    return Interviews(main.name, main.system, interviews, main.warnings, roles)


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
