"""A question as XLSForm rows, for the export and for Collect's form alike."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy

from surveyplan.studies.questions.definition import wording
from surveyplan.studies.questions.kinds import (
    TEXT_LENGTH,
    Question,
    kind_of,
    number_wanted,
    type_of,
)

#: By column. A text is the study's wording by language code, or our own, translated lazily.
Row = dict[str, Any]
Language = dict[str, str]

#: Collect's box for a whole number takes nine digits.
LARGEST_INTEGER = 999_999_999
WHOLE = ". = int(.)"
_SHOWN = ("label", "hint", "constraint_message")


def plain(text: str) -> str:
    """Users' text, less what XML cannot hold and what pyxform would take for an expression."""
    text = re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", "", text)
    return text.replace("${", "$\u2060{").replace("instance(", "instance\u2060(")


def language_name(language: Language) -> str:
    # A colon would split the column's heading.
    return f"{' '.join(plain(language['name']).replace(':', ' ').split())} ({language['code']})"


def prompt_language(language: Language, languages: list[Language]) -> str:
    """For our own prompts: the interview's if we have it, else the study's first that we have."""
    bases = (each["code"].partition("-")[0].lower() for each in (language, *languages))
    return next((base for base in bases if base in dict(settings.LANGUAGES)), "en")


def translated(rows: list[Row], languages: list[Language]) -> list[Row]:
    """With one column a language for each text."""
    result = [{key: cell for key, cell in each.items() if key not in _SHOWN} for each in rows]
    for column in _SHOWN:
        for language in languages:
            heading, code = f"{column}::{language_name(language)}", language["code"]
            with translation.override(prompt_language(language, languages)):
                for each, cells in zip(rows, result, strict=True):
                    if isinstance(text := each.get(column), dict):
                        cells[heading] = plain(wording(text, code))
                    elif text:
                        cells[heading] = str(text)
    return result


def row(kind: str, name: str, label: Any = None, **columns: Any) -> Row:
    filled = {column: cell for column, cell in columns.items() if cell not in (None, "")}
    return {"type": kind, "name": name, "label": label, **filled}


def group(name: str, rows: list[Row], kind: str = "group", **columns: Any) -> list[Row]:
    return [row(f"begin {kind}", name, **columns), *rows, {"type": f"end {kind}"}]


def ref(name: str) -> str:
    return f"${{{name}}}"


def all_of(*tests: str) -> str:
    return " and ".join(filter(None, tests))


def limits(limited: dict[str, Any], value: str) -> str:
    """The test that `value` is within the `min` and `max` of a question or a condition."""
    signs = {"min": ">=", "max": "<="}
    return all_of(
        *(f"{value} {signs[key]} {Decimal(str(limited[key])):f}" for key in signs if key in limited)
    )


def condition_test(condition: dict[str, Any], value: str) -> str:
    """The test that a condition holds, given the expression for the answer that it names."""
    if chosen := [f"selected({value}, '{key}')" for key in condition.get("any_of", [])]:
        return f"({' or '.join(chosen)})" if chosen[1:] else chosen[0]
    return limits(condition, value) or f"string-length({value}) > 0"


def relevance(question: Question, test: Callable[[dict[str, Any]], str]) -> str:
    return all_of(*map(test, question.get("when", [])))


def question_row(question: Question, name: str, relevant: str) -> Row:
    """For any question that names no people. Its choices are those of `choice_rows`."""
    kind = kind_of(question)
    xlsform, constraint = kind.xlsform, ""
    message: Any = None
    if "choices" in question:
        xlsform += f" {_list_name(question)}"
    elif kind.pattern:
        constraint = f"regex(., '{kind.pattern}')"
        message = gettext_lazy("A phone number has 5 to 15 digits, and may begin with +.")
    elif type_of(question) == "text":
        constraint = f"string-length(.) <= {TEXT_LENGTH}"
    elif type_of(question) == "number":
        long = max(abs(question.get(key, 0)) for key in ("min", "max")) > LARGEST_INTEGER
        whole = WHOLE if long and not question.get("decimals") else ""
        xlsform = "decimal" if long or question.get("decimals") else xlsform
        constraint = all_of(limits(question, "."), whole)
        message = lazy(number_wanted, str)(question) if constraint else None
    return row(
        xlsform,
        name,
        question["text"],
        hint=question.get("hint"),
        required="yes" if question.get("required") else "",
        relevant=relevant,
        constraint=constraint,
        constraint_message=message,
        appearance=kind.appearance,
    )


def choice_rows(questions: list[Question]) -> list[Row]:
    return [
        {"list_name": _list_name(question), "name": choice["id"], "label": choice["text"]}
        for question in questions
        for choice in question.get("choices", [])
    ]


def _list_name(question: Question) -> str:
    return f"{question['id']}_choices"
