"""What a respondent is asked: the consent text and the name generators, in each language."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.models import Study
from surveyplan.studies.audit import audit

MOST_LANGUAGES = 12
MOST_QUESTIONS = 12


def _wording(length: int) -> serializers.DictField:
    text = serializers.CharField(max_length=length, allow_blank=True)
    return serializers.DictField(child=text, help_text="The text by language code.")


class LanguageSerializer(serializers.Serializer[Any]):
    code = serializers.RegexField(
        r"^[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8})*$",
        max_length=16,
        error_messages={"invalid": "A language's code looks like “sw” or “pt-BR”."},
    )
    name = serializers.CharField(max_length=60)
    direction = serializers.ChoiceField(["ltr", "rtl"], default="ltr")


class QuestionSerializer(serializers.Serializer[Any]):
    id = serializers.RegexField(
        r"^[A-Za-z][A-Za-z0-9_]*$",
        max_length=32,
        error_messages={"invalid": "An id is a letter, then letters, digits or underscores."},
    )
    text = _wording(1000)


class QuestionnaireSerializer(serializers.Serializer[Any]):
    languages = serializers.ListField(
        child=LanguageSerializer(), min_length=1, max_length=MOST_LANGUAGES
    )
    consent = _wording(10_000)
    questions = serializers.ListField(
        child=QuestionSerializer(), min_length=1, max_length=MOST_QUESTIONS
    )
    ask_location = serializers.BooleanField(default=False)


@transaction.atomic
def set_questionnaire(study: Study, given: Any, by: User | None) -> None:
    """Replace the questionnaire. An interview under way keeps the one that it began with."""
    form = QuestionnaireSerializer(data=given)
    if not form.is_valid():
        raise InputError(first_problem(form.errors))
    questionnaire = form.validated_data
    languages, questions = questionnaire["languages"], questionnaire["questions"]
    _check_unique([language["code"].lower() for language in languages], "language code")
    _check_unique([language["name"] for language in languages], "language name")
    _check_unique([question["id"] for question in questions], "question id")
    _check_translated(questionnaire["consent"], languages, "The consent text")
    for number, question in enumerate(questions, 1):
        _check_translated(question["text"], languages, f"Question {number}")
    study.questionnaire = questionnaire
    study.save(update_fields=["questionnaire"])
    audit(study, by, "questionnaire.set", languages=len(languages), questions=len(questions))


def _check_unique(values: list[str], what: str) -> None:
    for value in values:
        if values.count(value) > 1:
            raise InputError(f"The {what} “{value}” stands twice.")


def _check_translated(text: dict[str, str], languages: list[dict[str, str]], what: str) -> None:
    for language in languages:
        if not text.get(language["code"]):
            raise InputError(f"{what} has no wording in {language['name']}.")
    if len(text) > len(languages):
        raise InputError(f"{what} has wording in a language that is not among the languages.")
