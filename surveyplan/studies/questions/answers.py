"""Reading answers back from the reports that count.

Reports are stored as they were sent and checked here, so that no bad answer loses an interview.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import Outcome, Person, Study
from surveyplan.studies.bulk import slices
from surveyplan.studies.identity.people import kept_person, stands_for
from surveyplan.studies.questions.definition import (
    about_named,
    about_respondent,
    generators,
    wording,
)
from surveyplan.studies.questions.kinds import Question, kind_of, type_of
from surveyplan.studies.questions.values import Reading, as_text, in_words, read_values
from surveyplan.studies.roster import current_people

#: Keeps an answer's column apart from the roster's own.
COLUMN_PREFIX = "answer:"


@dataclass
class Interview:
    """What one respondent said, as it was sent but with its outline made safe to read."""

    number: int
    roster_id: str
    contacts: list[str]
    #: The ids named, by name generator.
    named: dict[str, list[str]]
    statuses: dict[str, str]
    values: dict[str, Any]
    about: dict[str, Any]

    def reading(self, questions: list[Question]) -> Reading:
        return read_values(about_respondent(questions), self.values, self.named)


class Nomination(NamedTuple):
    """A respondent, and one person whom they named."""

    interview: Interview
    number: int
    roster_id: str
    questions: list[str]
    reading: Reading


class _Stored(NamedTuple):
    payload: dict[str, Any]
    supersedes: int | None
    outcome: str
    contacts: list[str | None] | None


def interviews(study: Study, people: QuerySet[Person] | None = None) -> list[Interview]:
    people = current_people(study) if people is None else people
    fields = [f"report__{field}" for field in _Stored._fields]
    rows = people.exclude(report=None).order_by("number")
    counting = [
        (number, roster_id, _Stored(*report))
        for number, roster_id, *report in rows.values_list("number", "roster_id", *fields)
    ]
    earlier: dict[int | None, _Stored] = {}
    latest = [report for *_who, report in counting]
    while wanted := {each.supersedes for each in latest if each.supersedes} - earlier.keys():
        for part in slices(list(wanted)):
            found = study.reports.filter(pk__in=part).values_list("pk", *_Stored._fields)
            earlier |= {pk: _Stored(*report) for pk, *report in found}
        latest = [earlier[pk] for pk in wanted if pk in earlier]
    naming = generators(study.questionnaire["questions"])
    return [
        _interview(number, roster_id, report, earlier, naming)
        for number, roster_id, report in counting
        if report.contacts is not None or report.outcome == Outcome.DONT_KNOW or _asked(report)
    ]


def _asked(report: _Stored) -> bool:
    return "values" in report.payload and report.payload.get("consent") is not False


def _interview(
    number: int,
    roster_id: str,
    report: _Stored,
    earlier: dict[int | None, _Stored],
    naming: list[Question],
) -> Interview:
    contacts = [entry for entry in report.contacts or [] if entry]
    # A coordinator's correction or a follow-up says nothing of the other answers, which stand.
    chain, seen = [report], set()
    while not _asked(chain[-1]) and (pk := chain[-1].supersedes) in earlier and pk not in seen:
        chain.append(earlier[pk])
        seen.add(pk)
    payloads = [each.payload for each in chain]
    about: dict[str, Any] = {}
    for payload in reversed(payloads):
        about |= _shaped(payload.get("about"), dict)
    lists = next((each["answers"] for each in payloads if "answers" in each), None)
    if lists is None and len(naming) == 1:
        status = "named" if report.outcome == Outcome.COMPLETE else report.outcome
        lists = [{"question": naming[0]["id"], "status": status, "neighbours": contacts}]
    by_question = {
        str(entry.get("question")): entry for entry in _shaped(lists, list) if type(entry) is dict
    }
    named = {
        key: [each for each in _shaped(entry.get("neighbours"), list) if isinstance(each, str)]
        for key, entry in by_question.items()
    }
    statuses = {key: str(entry.get("status", "")) for key, entry in by_question.items()}
    values = _shaped(payloads[-1].get("values"), dict) if _asked(chain[-1]) else {}
    return Interview(number, roster_id, contacts, named, statuses, values, about)


def _shaped(given: Any, shape: type) -> Any:
    return given if isinstance(given, shape) else shape()


def nominations(study: Study, among: list[Interview] | None = None) -> Iterator[Nomination]:
    """Everyone named who is on the roster, under the id that they have now."""
    among = interviews(study) if among is None else among
    questions = study.questionnaire["questions"]
    asked = about_named(questions)
    now = _people_now(study, {entry for interview in among for entry in interview.contacts})
    for interview in among:
        own = interview.reading(questions).values if asked else {}
        # After a merge, two ids in one list may be one person.
        known_as: dict[tuple[int, str], list[str]] = {}
        for entry in interview.contacts:
            if (person := now.get(entry)) and person[0] != interview.number:
                known_as.setdefault(person, []).append(entry)
        for person, ids in known_as.items():
            under = [key for key, named in interview.named.items() if set(named) & set(ids)]
            given = next((interview.about[each] for each in ids if each in interview.about), None)
            reading = read_values(asked, given, own | dict.fromkeys(under, True))
            yield Nomination(interview, *person, under, reading)


def _people_now(study: Study, roster_ids: set[str]) -> dict[str, tuple[int, str] | None]:
    fields = ("roster_id", "number", "withdrawn", "merged_into__number", "merged_into__roster_id")
    return {
        own: stands_for((number, own), gone, None if kept is None else (kept, kept_id))
        for part in slices(list(roster_ids))
        for own, number, gone, kept, kept_id in study.people.filter(roster_id__in=part).values_list(
            *fields
        )
    }


def naming_questions(study: Study) -> dict[tuple[int, int], list[str]]:
    """The name generators under which each tie was named, by the two people's numbers."""
    return {(each.interview.number, each.number): each.questions for each in nominations(study)}


def answers_of(person: Person) -> list[tuple[str, str]]:
    """What this person said of themselves and of those they named, as wording and answer."""
    study = person.study
    questions = study.questionnaire["questions"]
    code = study.questionnaire["languages"][0]["code"]
    own = interviews(study, study.people.filter(pk=kept_person(person).pk))
    readings = [("", interview.reading(questions)) for interview in own]
    readings += [(f"{each.roster_id} · ", each.reading) for each in nominations(study, own)]
    return [
        (whom + wording(question["text"], code), _shown(question, reading, code))
        for whom, reading in readings
        for question in questions
        if question["id"] in reading.values or question["id"] in reading.set_aside
    ]


def _shown(question: Question, reading: Reading, code: str) -> str:
    if (key := question["id"]) in reading.values:
        return in_words(question, reading.values[key], code)
    return _("%(answer)s (does not fit the question)") % {"answer": reading.set_aside[key]}


def _columns(study: Study) -> Iterator[tuple[str, Question, dict[str, Any] | None]]:
    for question in about_respondent(study.questionnaire["questions"]):
        name = COLUMN_PREFIX + question["id"]
        if type_of(question) == "several":
            yield from ((f"{name}/{each['id']}", question, each) for each in question["choices"])
        elif kind_of(question).read and type_of(question) != "phone":
            yield name, question, None


def is_answer_column(column: str) -> bool:
    return column.startswith(COLUMN_PREFIX)


def answer_columns(study: Study) -> dict[str, str]:
    """The answers that can serve like a roster column: each column's name, and its wording."""
    code = study.questionnaire["languages"][0]["code"]
    return {
        name: " · ".join(wording(part["text"], code) for part in (question, choice) if part)
        for name, question, choice in _columns(study)
    }


def all_column_values(study: Study) -> dict[str, dict[int, str]]:
    """Each of `answer_columns` by person number, for those who gave a sound answer."""
    columns = list(_columns(study))
    cells: dict[str, dict[int, str]] = {column[0]: {} for column in columns}
    for interview in interviews(study) if columns else []:
        values = interview.reading(study.questionnaire["questions"]).values
        for name, question, choice in columns:
            if (value := values.get(question["id"])) is not None and choice:
                cells[name][interview.number] = "yes" if choice["id"] in value else "no"
            elif value is not None:
                cells[name][interview.number] = as_text(question, value)
    return cells


def column_values(study: Study, column: str) -> dict[int, str]:
    if column not in answer_columns(study):
        raise InputError(_("The study has no question for “%(column)s”.") % {"column": column})
    return all_column_values(study)[column]
