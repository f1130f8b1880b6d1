"""Checking answers against their questions, and putting both into words. No database.

The phone's questions/rules.js is the same rule, and tests/vectors/questions.json holds both to it.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.studies.questions.definition import wording
from surveyplan.studies.questions.kinds import Question, kind_of, type_of


@dataclass
class Reading:
    #: The sound answers to the questions that were to be asked, by question id.
    values: dict[str, Any] = field(default_factory=dict)
    #: What is wrong with an answer, or that a required one is missing.
    problems: dict[str, str] = field(default_factory=dict)
    #: As sent: unsound answers, and answers to questions that were not to be asked.
    set_aside: dict[str, Any] = field(default_factory=dict)


def read_values(
    questions: Iterable[Question], given: Any, known: Mapping[str, Any] | None = None
) -> Reading:
    """Sort out whatever was sent. `known` holds other answers that conditions may refer to."""
    sent = given.items() if isinstance(given, dict) else ()
    reading = Reading(set_aside={key: value for key, value in sent if not _is_blank(value)})
    so_far = dict(known or {})
    for question in questions:
        key, read = question["id"], kind_of(question).read
        if read is None or not is_shown(question, so_far):
            continue
        if key in reading.set_aside:
            try:
                so_far[key] = reading.values[key] = read(question, reading.set_aside[key])
                del reading.set_aside[key]
            except InputError as error:
                reading.problems[key] = str(error)
        elif question.get("required"):
            reading.problems[key] = _("This needs an answer.")
    return reading


def _is_blank(value: Any) -> bool:
    return value is None or value == [] or (isinstance(value, str) and not value.strip())


def is_shown(question: Question, values: Mapping[str, Any]) -> bool:
    return all(_holds(each, values.get(each["question"])) for each in question.get("when", []))


def _holds(condition: dict[str, Any], value: Any) -> bool:
    if _is_blank(value):
        return False
    if "any_of" in condition:
        chosen = value if isinstance(value, list) else [value]
        return any(each in condition["any_of"] for each in chosen)
    if condition.keys() & {"min", "max"}:
        return bool(condition.get("min", -math.inf) <= value <= condition.get("max", math.inf))
    return True


def as_text(question: Question, value: Any) -> str:
    """For a table's cell. Choices stand as their codes, which no translation changes."""
    return " ".join(value) if type_of(question) == "several" else str(value)


def in_words(question: Question, value: Any, code: str | None = None) -> str:
    """For a reader. Choices stand as their wording."""
    if "choices" not in question:
        return str(value)
    chosen = value if isinstance(value, list) else [value]
    return "; ".join(wording(c["text"], code) for c in question["choices"] if c["id"] in chosen)


def conditions_in_words(
    question: Question, questions: list[Question], code: str | None = None, numbered: bool = False
) -> str:
    """When it is asked, in sentences. `numbered` cites the other questions by their place."""
    places = {each["id"]: at for at, each in enumerate(questions)}
    sentences = []
    for condition in question.get("when", []):
        source = questions[at := places[condition["question"]]]
        cited = f"[{at + 1}]" if numbered else f"“{wording(source['text'], code)}”"
        blanks = condition | {"question": cited}
        if "any_of" in condition:
            chosen = (in_words(source, key, code) for key in condition["any_of"])
            blanks["choices"] = " / ".join(chosen)
        sentences.append(_sentence(question, source, condition) % blanks)
    return " ".join(sentences)


def _sentence(question: Question, source: Question, condition: dict[str, Any]) -> str:
    if "any_of" in condition:
        return _("Only if the answer to %(question)s is: %(choices)s.")
    if "min" in condition and "max" in condition:
        return _("Only if the answer to %(question)s is from %(min)s to %(max)s.")
    if "min" in condition:
        return _("Only if the answer to %(question)s is %(min)s or more.")
    if "max" in condition:
        return _("Only if the answer to %(question)s is %(max)s or less.")
    if type_of(source) != "names":
        return _("Only if %(question)s was answered.")
    if "about" in question:
        return _("Only about those named under %(question)s.")
    return _("Only if someone was named under %(question)s.")
