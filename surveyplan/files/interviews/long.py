"""One row for each person named: Trellis's edge report, and any list of respondent and contact."""

from surveyplan.files.columns import fold
from surveyplan.files.edges import end_columns
from surveyplan.files.interviews.records import Interview, Interviews, places, unclear
from surveyplan.files.interviews.wide import local_sites
from surveyplan.files.rosters import deleted_rows, in_site
from surveyplan.files.sources import choose_relations, listed
from surveyplan.files.tables import Table

TRELLIS_SIGNS = ("question_dk_rf", "question_no_one")


def read_long(table: Table, others: list[Table]) -> Interviews:
    ends = end_columns(table)
    if ends is None:
        raise unclear(table, "target", "the person named, beside the respondent's id")
    is_trellis = table.find(*TRELLIS_SIGNS) is not None

    def optional(heading: str) -> list[str]:
        column = table.find(heading) if is_trellis else None
        return [""] * len(table.row_numbers) if column is None else table.texts(column)

    people = table.ids(ends[0], required=not is_trellis)
    named = table.ids(ends[1], required=False)
    if table.options.local_ids and (sites := local_sites(table, people)):
        people = list(map(in_site, sites, people))
        named = [text and in_site(site, text) for site, text in zip(sites, named, strict=True)]
    surveys, questions = optional("survey_id"), optional("question")
    chosen = choose_relations(
        table.name, list(dict.fromkeys(questions)), table.options, table.warnings
    )
    # Trellis leaves the respondent out of a row that names nobody; its survey says who it was.
    respondent_of = _respondents(others) | {
        survey: person for survey, person in zip(surveys, people, strict=True) if survey and person
    }
    deleted = _deleted(others)
    outcomes = map(_outcome, optional("question_dk_rf"), optional("question_no_one"))
    interviews: dict[str, Interview] = {}
    unattributed, gone = [], []
    rows = zip(table.row_numbers, places(table), people, named, outcomes, strict=True)
    for position, (number, place, person, contact, outcome) in enumerate(rows):
        person = person or respondent_of.get(surveys[position], "")
        if questions[position] not in chosen:
            continue
        if not person and contact:
            raise table.error(number, "the respondent is missing. Fill it in, or remove the row.")
        if not person:
            unattributed.append(number)
        elif person in deleted or contact in deleted:
            gone.append(number)
        if person and person not in deleted:
            one = interviews.setdefault(person, Interview(place, person))
            if contact and contact not in deleted:
                one.contacts.setdefault(contact, place)
            one.outcome = "complete" if one.contacts else one.outcome or outcome
    if unattributed:
        table.warnings.append(
            f"{table.name}: rows left out as they name nobody and do not say who answered: "
            f"{listed(unattributed)}. Add Trellis's interview report to bring them in."
        )
    if gone:
        table.warnings.append(
            f"{table.name}: rows left out as they concern deleted respondents: {listed(gone)}."
        )
    roles = {"id": table.header[ends[0]], "target": table.header[ends[1]]}
    layout = "Trellis" if is_trellis else "one row for each person named"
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
            found.update(zip(table.texts(survey), table.ids(person, required=False), strict=True))
    return found


def _deleted(tables: list[Table]) -> set[str]:
    found = set()
    for table in tables:
        person = table.find("respondent_id")
        if person is not None and table.find("survey_id") is None:
            ids = table.ids(person)
            found |= {ids[position] for position in deleted_rows(table)}
    return found
