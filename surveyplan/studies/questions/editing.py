"""The changes that the Questions pages make. Each works in place, inside `editing`."""

import re
from collections.abc import Iterator
from itertools import count

from django.utils.text import slugify
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import Study
from surveyplan.studies.questions.definition import Texts, texts_of
from surveyplan.studies.questions.example import examples
from surveyplan.studies.questions.kinds import Question
from surveyplan.studies.questions.questionnaire import Questionnaire
from surveyplan.studies.questions.starting_set import starting_set


def place_of(questionnaire: Questionnaire, key: str) -> int:
    for at, question in enumerate(questionnaire["questions"]):
        if question["id"] == key:
            return at
    raise InputError(_("That question has been removed."))


def new_id(study: Study, text: str) -> str:
    """From the wording, or else a number that no removed question has had: reports hold its id."""
    taken = {question["id"] for question in study.questionnaire["questions"]}
    words = "_".join(slugify(text).split("-")[:5])[:32]
    numbered = (f"q{n}" for n in count(study.questions_revision + 2))
    if re.fullmatch(r"[a-z]\w{2,}", words) and words not in taken:
        return words
    return next(key for key in numbered if key not in taken)


def put_question(questionnaire: Questionnaire, question: Question, *, new: bool) -> None:
    if new:
        questionnaire["questions"].append(question)
    else:
        questionnaire["questions"][place_of(questionnaire, question["id"])] = question


def move_question(questionnaire: Questionnaire, key: str, by: int) -> None:
    """Past its neighbour, or past all the questions about each person named."""
    questions = questionnaire["questions"]
    question = questions.pop(at := place_of(questionnaire, key))
    to = at + by
    while "about" not in question and 0 <= (passed := min(to, to - by)) < len(questions):
        if "about" not in questions[passed]:
            break
        to += by
    questions.insert(max(to, 0), question)


def add_starting_set(study: Study, questionnaire: Questionnaire) -> None:
    """It takes the place of the example question, unless that may have been answered."""
    questions = questionnaire["questions"]
    if questions in (each["questions"] for each in examples()) and not study.reports.exists():
        questions.clear()
    taken = {question["id"] for question in questions}
    questions += [question for question in starting_set(study) if question["id"] not in taken]


def every_text(questionnaire: Questionnaire) -> Iterator[tuple[str, Texts]]:
    """Each text under a name that another coordinator's edit will not pass to a different one."""
    yield "consent", questionnaire["consent"]
    for question in questionnaire["questions"]:
        parts = ["text", *["hint"] * ("hint" in question)]
        parts += [f"choice-{choice['id']}" for choice in question.get("choices", [])]
        for part, texts in zip(parts, texts_of(question), strict=True):
            yield f"{question['id']}-{part}", texts


def put_language(
    questionnaire: Questionnaire, old_code: str, language: dict[str, str], wording: dict[str, str]
) -> None:
    """Add a language, or change the one that had `old_code`, with all of its wording."""
    languages = questionnaire["languages"]
    codes = [each["code"] for each in languages]
    at = codes.index(old_code) if old_code in codes else len(codes)
    languages[at : at + 1] = [language]
    for name, texts in every_text(questionnaire):
        before = texts.pop(old_code, "")
        texts[language["code"]] = wording.get(name, before)


def put_first(questionnaire: Questionnaire, code: str) -> None:
    questionnaire["languages"].sort(key=lambda language: language["code"] != code)


def remove_language(questionnaire: Questionnaire, code: str) -> None:
    languages = questionnaire["languages"]
    languages[:] = [language for language in languages if language["code"] != code]
    for _name, texts in every_text(questionnaire):
        texts.pop(code, None)
