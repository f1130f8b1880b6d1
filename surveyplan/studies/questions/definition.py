"""The one definition of a question, and what a list of them must satisfy."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.studies.questions.kinds import (
    KINDS,
    LARGEST_NUMBER,
    Question,
    choice_ids,
    kind_of,
    type_of,
    whole_if_possible,
)

MOST_QUESTIONS = 200
MOST_GENERATORS = 12
MOST_CHOICES = 300
WORDING_LENGTH = 1000
_COMMON_KEYS = {"id", "type", "text", "hint", "required", "about", "when"}

#: A text by language code.
Texts = dict[str, str]


def wording_field(length: int = WORDING_LENGTH, **options: Any) -> serializers.DictField:
    text = serializers.CharField(max_length=length, allow_blank=True)
    return serializers.DictField(child=text, help_text="The text by language code.", **options)


class _Limit(serializers.FloatField):
    def __init__(self) -> None:
        super().__init__(required=False, min_value=-LARGEST_NUMBER, max_value=LARGEST_NUMBER)

    def to_internal_value(self, data: Any) -> float:
        number = super().to_internal_value(data)
        if not abs(number) <= LARGEST_NUMBER:
            self.fail("invalid")
        return whole_if_possible(number)


class ChoiceSerializer(serializers.Serializer[Any]):
    id = serializers.RegexField(
        r"^[\w.-]+$",
        max_length=64,
        error_messages={"invalid": gettext_lazy("A choice's code is one word or number.")},
    )
    text = wording_field()


class ConditionSerializer(serializers.Serializer[Any]):
    """With `question` alone, it holds once that earlier question has an answer."""

    question = serializers.CharField()
    any_of = serializers.ListField(child=serializers.CharField(), required=False, min_length=1)
    min = _Limit()
    max = _Limit()


class QuestionSerializer(serializers.Serializer[Any]):
    id = serializers.RegexField(
        r"^[A-Za-z][A-Za-z0-9_]*$",
        max_length=64,
        error_messages={
            "invalid": gettext_lazy("An id is a letter, then letters, digits or underscores.")
        },
    )
    type = serializers.ChoiceField(list(KINDS), required=False, help_text="By default, `names`.")
    text = wording_field()
    hint = wording_field(required=False)
    required = serializers.BooleanField(required=False)  # type: ignore[assignment]
    about = serializers.ChoiceField(["respondent", "named"], required=False)
    when = serializers.ListField(
        child=ConditionSerializer(), required=False, max_length=10, help_text="All must hold."
    )
    limit = serializers.IntegerField(
        required=False, min_value=1, max_value=200, help_text="The most names to take."
    )
    min = _Limit()
    max = _Limit()
    decimals = serializers.BooleanField(required=False)
    choices = serializers.ListField(
        child=ChoiceSerializer(), required=False, max_length=MOST_CHOICES
    )

    def validate(self, attrs: Question) -> Question:
        """Without what goes without saying, so that equal questions are stored alike."""
        usual = {"type": "names", "about": "respondent", "when": [], "choices": []}
        usual |= {"required": False, "decimals": False}  # type: ignore[dict-item]
        if not any(attrs.get("hint", {}).values()):
            attrs.pop("hint", None)
        # A question that asks for names always needs an answer, if only “no one”.
        if not kind_of(attrs).read:
            attrs.pop("required", None)
        return {key: value for key, value in attrs.items() if value != usual.get(key)}


def generators(questions: Iterable[Question]) -> list[Question]:
    return [question for question in questions if type_of(question) == "names"]


def about_named(questions: Iterable[Question]) -> list[Question]:
    return [question for question in questions if question.get("about") == "named"]


def about_respondent(questions: Iterable[Question]) -> list[Question]:
    return [q for q in questions if type_of(q) != "names" and q.get("about") != "named"]


def wording(texts: Texts, code: str | None = None) -> str:
    """The text in the language `code`, or else in any that it has."""
    return texts.get(code or "") or next(filter(None, texts.values()), "")


def texts_of(question: Question) -> Iterator[Texts]:
    yield question["text"]
    if "hint" in question:
        yield question["hint"]
    yield from (choice["text"] for choice in question.get("choices", []))


def in_order(questions: list[Question], *, together: bool = False) -> list[Question]:
    """As they are asked: those about the people named come once everyone has been named.

    `together` is for coins mode, in which the questions that ask for names are read out as one.
    """
    named = about_named(questions)
    rest = [question for question in questions if question.get("about") != "named"]
    places = [at for at, question in enumerate(rest) if type_of(question) == "names"]
    if not places:
        return questions
    if together:
        first = places[0]
        return [*rest[:first], *generators(rest), *named, *about_respondent(rest[first:])]
    return [*rest[: places[-1] + 1], *named, *rest[places[-1] + 1 :]]


def check_questions(given: Any) -> list[Question]:
    """The questions as they are stored, if each is whole and depends only on earlier ones."""
    field = serializers.ListField(child=QuestionSerializer(), max_length=MOST_QUESTIONS)
    try:
        questions = field.run_validation(given)
    except serializers.ValidationError as error:
        raise InputError(first_problem(error.detail)) from error
    check_unique((q["id"] for q in questions), _("The question id “%(value)s” stands twice."))
    for at, question in enumerate(questions):
        try:
            _check_settings(question)
            for condition in question.get("when", []):
                _check_condition(question, condition, questions[:at])
        except InputError as error:
            blanks = {"question": wording(question["text"])[:60], "problem": error}
            raise InputError(_("“%(question)s”: %(problem)s") % blanks) from error
    return list(questions)


def check_unique(values: Iterable[str], message: str) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise InputError(message % {"value": value})


def _check_settings(question: Question) -> None:
    kind = kind_of(question)
    if stray := sorted(question.keys() - _COMMON_KEYS - set(kind.keys)):
        raise InputError(_("A question of this type has no “%(key)s”.") % {"key": stray[0]})
    if "choices" in kind.keys and "choices" not in question:
        raise InputError(_("It needs at least one choice."))
    check_unique(choice_ids(question), _("The choice code “%(value)s” stands twice."))
    _check_limits(question)
    if "about" in question and type_of(question) in ("names", "person"):
        raise InputError(_("Only the respondent can be asked to name people."))


def _check_limits(limited: dict[str, Any]) -> None:
    if limited.get("min", -LARGEST_NUMBER) > limited.get("max", LARGEST_NUMBER):
        raise InputError(_("Its least number is above its greatest."))


def _check_condition(question: Question, condition: Question, earlier: list[Question]) -> None:
    at = next((at for at, q in enumerate(earlier) if q["id"] == condition["question"]), None)
    if at is None or type_of(source := earlier[at]) == "note":
        message = _("It depends on the answer to “%(question)s”, which must be asked before it.")
        raise InputError(message % condition)
    if unknown := sorted(set(condition.get("any_of", [])) - set(choice_ids(source))):
        message = _("It depends on the choice “%(choice)s”, which “%(question)s” does not have.")
        raise InputError(message % {"choice": unknown[0], "question": source["id"]})
    if condition.keys() & {"min", "max"} and type_of(source) != "number":
        raise InputError(_("It depends on a number, but “%(question)s” is not one.") % condition)
    _check_limits(condition)
    if "about" not in question:
        if "about" in source:
            raise InputError(_("It is asked once, so it cannot depend on each person named."))
    # Collect asks about each person as they are named, before any later question.
    elif about_respondent([source]) and generators(earlier[:at]):
        message = _("It depends on “%(question)s”, which must be asked before anyone is named.")
        raise InputError(message % condition)
    elif len(naming_conditions(question, earlier)) > 1:
        raise InputError(_("It can depend on only one of the questions that ask for names."))


def naming_conditions(question: Question, questions: list[Question]) -> list[str]:
    """The name generators that `question` depends on."""
    ids = {generator["id"] for generator in generators(questions)}
    return [each["question"] for each in question.get("when", []) if each["question"] in ids]
