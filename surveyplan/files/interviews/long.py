"""One row for each person named: Trellis's edge report, and any list of respondent and contact."""

from itertools import compress

from solver.wording import gettext_noop
from surveyplan.files.accounts import BOOKKEEPING
from surveyplan.files.columns import fold
from surveyplan.files.edges import end_columns, read_edges
from surveyplan.files.evidence import KnownIds
from surveyplan.files.interviews.named import named_in
from surveyplan.files.interviews.records import Interview, Interviews, Question, places, unclear
from surveyplan.files.interviews.wide import local_sites
from surveyplan.files.left_out import warn_of_people
from surveyplan.files.relations import choose_relations
from surveyplan.files.sites import in_site
from surveyplan.files.sources import listed
from surveyplan.files.submissions import deleted_rows, leave_out_void_rows
from surveyplan.files.systems import TRELLIS
from surveyplan.files.tables import Table
from surveyplan.files.translation import gettext

TRELLIS_SIGNS = ("question_dk_rf", "question_no_one")
_LAYOUT = gettext_noop("one row for each person named")


def read_as_edges(table: Table) -> Interviews:
    """A plain table, with all that an edge list's other columns may say of its rows."""
    ties = read_edges(table, None, nominations=True)
    interviews = {label: Interview(ties.place(at), label) for at, label in ties.askers()}
    for (person, contact, question), row in zip(ties.named(), ties.beside["row"], strict=True):
        if contact != person or "tie" not in table.uses.values():
            interviews[person].add(
                contact,
                gettext("%(file)s, row %(row)s") % {"file": table.name, "row": row},
                question,
            )
    roles = {"id": ties.columns["source"], "target": ties.columns["target"]}
    return Interviews(table.name, _LAYOUT, list(interviews.values()), ties.warnings, roles)


def read_long(table: Table, others: list[Table]) -> Interviews:
    ends = end_columns(table)
    if ends is None:
        raise unclear(table, "target", gettext("the person named, beside the respondent's id"))
    is_trellis = table.system == TRELLIS
    leave_out_void_rows(table)

    def optional(column: int | None, read_as: str) -> list[str]:
        table.use(read_as, column)
        return [""] * len(table.row_numbers) if column is None else table.texts(column)

    table.use("id", ends[0])
    table.use("target", ends[1])
    people = table.ids(ends[0], required=not is_trellis)
    answers = named_in(table, [Question("", [ends[1]])], set(people) - {""})
    named = [[text for text, _ in row] for row in answers]
    surveys = optional(table.find("survey_id") if is_trellis else None, BOOKKEEPING)
    questions = optional(table.role("question"), "question")
    outcomes = map(_outcome, *(optional(table.find(sign), "outcome") for sign in TRELLIS_SIGNS))
    known = KnownIds([*people, *(text for row in named for text in row)])
    unread = {column: table.cells(column) for column in table.unread()}
    if not is_trellis:
        warn_of_people(table, unread, known, [people, table.cells(ends[1])], [ends[1]], ends[0])
    if sites := local_sites(table, people):
        people = list(map(in_site, sites, people))
        named = [[in_site(site, x) for x in row] for site, row in zip(sites, named, strict=True)]
    chosen = choose_relations(
        table.name, list(dict.fromkeys(questions)), table.options, table.warnings
    )
    # Trellis leaves the respondent out of a row that names nobody; its survey says who it was.
    respondent_of = _respondents(others) | {
        survey: person for survey, person in zip(surveys, people, strict=True) if survey and person
    }
    deleted = _deleted(others)
    interviews: dict[str, Interview] = {}
    unattributed, gone = [], []
    rows = zip(table.row_numbers, places(table), people, named, outcomes, strict=True)
    for position, (number, place, person, contacts, outcome) in enumerate(rows):
        person = person or respondent_of.get(surveys[position], "")
        if questions[position] not in chosen:
            continue
        if not person and contacts:
            raise table.error(
                number, gettext("the respondent is missing. Fill it in, or remove the row.")
            )
        if not person:
            unattributed.append(number)
        elif person in deleted or not deleted.isdisjoint(contacts):
            gone.append(number)
        if person and person not in deleted:
            one = interviews.setdefault(person, Interview(place, person))
            for contact in contacts:
                if contact not in deleted:
                    one.add(contact, place, questions[position])
            one.outcome = "complete" if one.contacts else one.outcome or outcome
    if unattributed:
        table.warnings.append(
            gettext(
                "%(file)s: rows left out as they name nobody and do not say who answered: "
                "%(rows)s. Add Trellis's interview report to bring them in."
            )
            % {"file": table.name, "rows": listed(unattributed)}
        )
    if gone:
        table.warnings.append(
            gettext("%(file)s: rows left out as they concern deleted respondents: %(rows)s.")
            % {"file": table.name, "rows": listed(gone)}
        )
    roles = {"id": table.header[ends[0]], "target": table.header[ends[1]]}
    layout = table.system or _LAYOUT
    return Interviews(table.name, layout, list(interviews.values()), table.warnings, roles)


def _outcome(dk_rf: str, no_one: str) -> str:
    if fold(dk_rf) in ("dontknow", "dk", "refused", "rf"):
        return "dont_know" if fold(dk_rf)[0] == "d" else "refused"
    return "no_one" if no_one.lower() in ("1", "1.0", "true", "yes") else ""


def _respondents(tables: list[Table]) -> dict[str, str]:
    found: dict[str, str] = {}
    for table in tables:
        survey, person = table.find("survey_id"), table.find("respondent_id")
        if survey is not None and person is not None:
            table.use(BOOKKEEPING, survey, person)
            found.update(zip(table.texts(survey), table.ids(person, required=False), strict=True))
    return found


def _deleted(tables: list[Table]) -> set[str]:
    found: set[str] = set()
    for table in tables:
        person = table.find("respondent_id")
        if person is not None and table.find("survey_id") is None:
            table.use(BOOKKEEPING, person)
            found.update(compress(table.ids(person), deleted_rows(table)))
    return found
