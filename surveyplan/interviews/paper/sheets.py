"""What goes on an interview sheet."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from surveyplan.fieldwork.assignments.delivery import deliver
from surveyplan.interviews.odk.attachments import still_to_trace
from surveyplan.models import Assignment, Enumerator
from surveyplan.studies.audit import audit

#: Lines to write on. With the consent text and questions, they fill an A4 or Letter page.
LINES = 12


@transaction.atomic
def print_sheets(
    enumerator: Enumerator, assignments: Sequence[Assignment], by: User
) -> list[dict[str, Any]]:
    """One sheet an assignment. From now on they stay with this enumerator."""
    study = enumerator.study
    audit(study, by, "sheets.export", enumerator=enumerator.pk, sheets=len(assignments))
    sheets = []
    for entry in deliver(study, assignments):
        traced = [position + 1 for position in still_to_trace(entry)]
        sheets.append(entry | {"lines": traced[:LINES], "beyond": traced[LINES:]})
    return sheets


def wording(questionnaire: dict[str, Any], code: str | None) -> dict[str, Any]:
    """The consent text and questions in the language `code`, or else in the study's first."""
    languages = questionnaire["languages"]
    language = next((known for known in languages if known["code"] == code), languages[0])
    questions = [question["text"][language["code"]] for question in questionnaire["questions"]]
    return {
        "language": language,
        "languages": languages,
        "consent": questionnaire["consent"][language["code"]],
        "questions": questions,
        "names_lines": range(1, LINES + 1),
    }
