"""What a respondent is asked: the consent text and the questions, in each language."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.models import Study
from surveyplan.studies.audit import audit
from surveyplan.studies.questions.definition import (
    MOST_GENERATORS,
    MOST_QUESTIONS,
    QuestionSerializer,
    Texts,
    check_questions,
    check_unique,
    generators,
    in_order,
    naming_conditions,
    texts_of,
    wording_field,
)
from surveyplan.studies.questions.example import examples
from surveyplan.studies.questions.kinds import Question, type_of

MOST_LANGUAGES = 12
CONSENT_LENGTH = 10_000

Questionnaire = dict[str, Any]


class LanguageSerializer(serializers.Serializer[Any]):
    code = serializers.RegexField(
        r"^[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8})*$",
        max_length=16,
        error_messages={"invalid": gettext_lazy("A language's code looks like “sw” or “pt-BR”.")},
    )
    name = serializers.CharField(max_length=60)
    direction = serializers.ChoiceField(["ltr", "rtl"], default="ltr")


class QuestionnaireSerializer(serializers.Serializer[Any]):
    languages = serializers.ListField(
        child=LanguageSerializer(), min_length=1, max_length=MOST_LANGUAGES
    )
    consent = wording_field(CONSENT_LENGTH)
    questions = serializers.ListField(
        child=QuestionSerializer(), min_length=1, max_length=MOST_QUESTIONS
    )
    ask_location = serializers.BooleanField(default=False)


class DeviceQuestionnaireSerializer(QuestionnaireSerializer):
    """Here `questions` holds only those that ask for names."""

    all_questions = serializers.ListField(
        child=QuestionSerializer(), required=False, help_text="In order, where there are others."
    )


def for_devices(questionnaire: Questionnaire) -> Questionnaire:
    """An app of release 0.1, still cached on a phone, takes all of `questions` to ask for names."""
    questions = questionnaire["questions"]
    if (naming := generators(questions)) == questions:
        return questionnaire
    return questionnaire | {"questions": naming, "all_questions": questions}


def check_questionnaire(given: Any, *, coins: bool = False, visit: bool = False) -> Questionnaire:
    """The questionnaire as it is stored. That of a `visit` is no interview, and makes no ties."""
    form = QuestionnaireSerializer(data=given)
    if not form.is_valid():
        raise InputError(first_problem(form.errors))
    questionnaire = dict(form.validated_data)
    languages = questionnaire["languages"]
    codes, names = [each["code"].lower() for each in languages], [e["name"] for e in languages]
    check_unique(codes, _("The language code “%(value)s” stands twice."))
    check_unique(names, _("The language name “%(value)s” stands twice."))
    _check_translated(questionnaire["consent"], languages, _("The consent text"))
    for number, question in enumerate(questionnaire["questions"], 1):
        for texts in texts_of(question):
            _check_translated(texts, languages, _("Question %(number)s") % {"number": number})
    questions = check_questions(in_order(questionnaire["questions"], together=coins))
    if not visit:
        _check_interview(questions, coins)
    elif any(type_of(question) == "names" or "about" in question for question in questions):
        raise InputError(_("Only an interview asks for names."))
    return questionnaire | {"questions": questions}


def _check_translated(text: Texts, languages: list[dict[str, str]], what: str) -> None:
    for language in languages:
        if not text.get(language["code"]):
            blanks = {"what": what, "language": language["name"]}
            raise InputError(_("%(what)s has no wording in %(language)s.") % blanks)
    if len(text) > len(languages):
        message = _("%(what)s has wording in a language that is not among the languages.")
        raise InputError(message % {"what": what})


def _check_interview(questions: list[Question], coins: bool) -> None:
    naming = generators(questions)
    if all("when" in question for question in naming):
        raise InputError(_("At least one question must ask every respondent for names."))
    if len(naming) > MOST_GENERATORS:
        message = _("At most %(most)s questions can ask for names.")
        raise InputError(message % {"most": MOST_GENERATORS})
    if any(type_of(question) == "person" for question in questions):
        raise InputError(_("To ask for one person, ask for names with a limit of 1."))
    if coins and (
        any(question.keys() & {"when", "limit"} for question in naming)
        or any(naming_conditions(question, questions) for question in questions)
    ):
        raise InputError(
            _(
                "In this study the questions that ask for names are answered with one count. "
                "They cannot have a limit or a condition, and no question can depend on them."
            )
        )


@contextmanager
def editing(study: Study, by: User | None) -> Iterator[Questionnaire]:
    """Yields the questionnaire to change in place, then checks and stores it.

    An interview under way keeps the one that it began with.
    """
    row = Study.objects.filter(pk=study.pk)
    with transaction.atomic():
        # Takes the row's lock, so that two coordinators' edits are both kept.
        row.update(questions_revision=F("questions_revision"))
        study.refresh_from_db(fields=["questionnaire", "questions_revision"])
        edited = deepcopy(study.questionnaire)
        yield edited
        checked = check_questionnaire(edited, coins=study.mode == Study.Mode.COINS)
        if checked != study.questionnaire:
            study.questionnaire = checked
            study.questions_revision += 1
            study.save(update_fields=["questionnaire", "questions_revision"])
        sizes = {key: len(checked[key]) for key in ("languages", "questions")}
        audit(study, by, "questionnaire.set", **sizes)


def set_questionnaire(study: Study, given: Any, by: User | None) -> None:
    checked = check_questionnaire(given, coins=study.mode == Study.Mode.COINS)
    with editing(study, by) as questionnaire:
        questionnaire.update(checked)


def has_example_consent(study: Study) -> bool:
    ours = {text for example in examples() for text in example["consent"].values()}
    return not ours.isdisjoint(study.questionnaire["consent"].values())


def questions_confirmed(study: Study) -> bool:
    """Whether a coordinator has written a consent text, or has chosen to keep the example."""
    return study.consent_confirmed or not has_example_consent(study)


@transaction.atomic
def keep_example_consent(study: Study, by: User | None) -> None:
    study.consent_confirmed = True
    study.save(update_fields=["consent_confirmed"])
    audit(study, by, "questionnaire.confirm")


def require_confirmed(study: Study) -> None:
    if not questions_confirmed(study):
        raise InputError(
            _(
                "Respondents would hear the example consent text. On the Questions page, "
                "write your own or choose to keep it. Then open the plan."
            )
        )
