"""The XForms that ODK Collect fills in, written as XLSForm rows and compiled by pyxform.

Each version has a form id of its own. Collect removes a form whose id the server no longer lists,
but keeps every old version of one that it does, each with the roster as it then stood.
"""

import json
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from surveyplan.fieldwork.visits.delivery import forms_for
from surveyplan.interviews.odk.interview import interview_sheets
from surveyplan.interviews.odk.parts import CONSENT, DOORSTEP, choices, own_rows, visit_rows
from surveyplan.models import Enumerator, Study
from surveyplan.models.visits import VisitForm
from surveyplan.studies.questions.questionnaire import Questionnaire
from surveyplan.studies.questions.xlsform.rows import (
    Row,
    choice_rows,
    language_name,
    plain,
    prompt_language,
    translated,
)

#: Leads every version, so that a later release can tell how to read a form that waited on a phone.
#: It rises whenever the same questions give another form. Layout 3 differs from 2 in prompts only.
LAYOUT = 3


class Form(NamedTuple):
    id: str
    version: str
    title: str
    #: As JSON, so that the compiled form can be kept by it.
    questionnaire: str
    #: The study's mode, for the interview.
    mode: str = ""
    #: The primary key of the VisitForm, for any other.
    visits: int | None = None

    @property
    def xml(self) -> bytes:
        return _compile(self)


def form_id(study: Study) -> str:
    """What the id of each of the study's forms begins with. In layout 1 it was the whole id."""
    return f"surveyplan-{study.pk}"


def main_prompt_language(study: Study) -> str:
    """For what Collect shows in one language only."""
    languages = study.questionnaire["languages"]
    return prompt_language(languages[0], languages)


def form_of(study: Study) -> Form:
    """The version rises with each change to the questions, also one that undoes another."""
    version = f"{LAYOUT}.{study.questions_revision:06}"
    questionnaire = json.dumps(study.questionnaire)
    return Form(
        f"{form_id(study)}-v{version}", version, plain(study.name), questionnaire, study.mode
    )


def visit_form_of(study: Study, form: VisitForm) -> Form:
    version = f"{LAYOUT}.{form.version:06}"
    key = f"{form_id(study)}-visit{form.pk}-v{version}"
    return Form(key, version, plain(form.title), json.dumps(form.questionnaire), visits=form.pk)


def forms_of(enumerator: Enumerator) -> list[Form]:
    study = enumerator.study
    return [form_of(study), *(visit_form_of(study, form) for form in forms_for(enumerator))]


def _visit_sheets(questionnaire: Questionnaire) -> tuple[list[Row], list[Row]]:
    questions = questionnaire["questions"]
    rows = [each for question in questions for each in own_rows(question, questions)]
    survey = visit_rows(questionnaire, "visits", {"visit_id": "name", "person": "person"}, rows)
    doorstep = DOORSTEP | {"not_found": _("No such person can be found")}
    return survey, choices(visit=doorstep, consent=CONSENT) + choice_rows(questions)


@lru_cache(maxsize=64)
def _compile(form: Form) -> bytes:
    # pyxform is slow to import, and most processes never need it.
    from pyxform.xls2xform import convert

    questionnaire = json.loads(form.questionnaire)
    languages = questionnaire["languages"]
    survey, lists = (
        _visit_sheets(questionnaire) if form.visits else interview_sheets(questionnaire, form.mode)
    )
    settings = {
        "form_title": form.title,
        "form_id": form.id,
        "version": form.version,
        "default_language": language_name(languages[0]),
        "instance_name": "${person_label}",
        "client_editable": "yes",
    }
    workbook = {
        "survey": translated(survey, languages),
        "choices": translated(lists, languages),
        "settings": [settings],
    }
    for name, rows in list(workbook.items()):
        workbook[f"{name}_header"] = [{column: None for row in rows for column in row}]
    return str(convert(workbook, form_name="data").xform).encode()
