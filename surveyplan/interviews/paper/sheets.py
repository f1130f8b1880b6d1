"""What goes on a sheet."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from surveyplan.fieldwork.assignments.delivery import deliver
from surveyplan.fieldwork.visits.delivery import deliver_visits
from surveyplan.interviews.labels import directions, still_to_trace
from surveyplan.models import Assignment, Enumerator
from surveyplan.models.visits import Visit
from surveyplan.studies.audit import audit
from surveyplan.studies.questions.definition import about_named, generators, wording
from surveyplan.studies.questions.kinds import kind_of, number_wanted, type_of
from surveyplan.studies.questions.questionnaire import Questionnaire
from surveyplan.studies.questions.values import conditions_in_words

#: Lines to write on. With the consent text and one question, they fill an A4 or Letter page.
LINES = 12
#: Under each question, where several ask for names and it has no limit.
LINES_EACH = 6


@transaction.atomic
def print_sheets(
    enumerator: Enumerator, assignments: Sequence[Assignment], code: str | None, by: User
) -> list[dict[str, Any]]:
    """One sheet an assignment. From now on they stay with this enumerator."""
    study = enumerator.study
    audit(study, by, "sheets.export", enumerator=enumerator.pk, sheets=len(assignments))
    sheets, script = [], script_of(study.questionnaire, code)
    for entry in deliver(study, assignments):
        traced = [position + 1 for position in still_to_trace(entry)]
        lines = {"lines": traced[:LINES], "beyond": traced[LINES:]}
        sheets.append(entry | lines | {"directions": directions(entry), "script": script})
    return sheets


@transaction.atomic
def print_visit_sheets(
    enumerator: Enumerator, visits: Sequence[Visit], code: str | None, by: User
) -> list[dict[str, Any]]:
    study = enumerator.study
    audit(study, by, "sheets.export", enumerator=enumerator.pk, sheets=len(visits))
    forms = {visit.form_id: visit.form for visit in visits}
    scripts = {key: script_of(form.questionnaire, code) for key, form in forms.items()}
    return [
        entry
        | {"directions": directions(entry), "script": scripts[visit.form_id]}
        | {"title": forms[visit.form_id].title}
        for visit, entry in zip(visits, deliver_visits(study, visits), strict=True)
    ]


def script_of(questionnaire: Questionnaire, code: str | None) -> dict[str, Any]:
    """The consent text and questions in the language `code`, or else in the first."""
    languages, questions = questionnaire["languages"], questionnaire["questions"]
    language = next((known for known in languages if known["code"] == code), languages[0])
    code, naming = language["code"], generators(questions)
    printed = []
    for number, question in enumerate(questions, 1):
        lines = question.get("limit", LINES_EACH if naming[1:] else LINES) * (question in naming)
        printed.append(
            question
            | {
                "number": number,
                "type": type_of(question),
                "answered": bool(kind_of(question).read),
                "text": wording(question["text"], code),
                "hint": wording(question.get("hint", {}), code),
                "choices": [wording(each["text"], code) for each in question.get("choices", [])],
                "limits": number_wanted(question) if type_of(question) == "number" else "",
                "asked": conditions_in_words(question, questions, code, numbered=True),
                "lines": range(1, min(lines, 2 * LINES) + 1),
            }
        )
    return {
        "language": language,
        "consent": questionnaire["consent"][code],
        "questions": printed,
        "naming": generators(printed),
        "about": about_named(printed),
        "about_lines": range(LINES),
    }
