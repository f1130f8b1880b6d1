"""A questionnaire as an XLSForm workbook, which pyxform compiles and `reading` takes back."""

import io
from typing import Any

import xlsxwriter
from django.utils.translation import gettext_lazy as _

from surveyplan.studies.questions.definition import about_named, generators
from surveyplan.studies.questions.kinds import Question, kind_of
from surveyplan.studies.questions.questionnaire import Questionnaire
from surveyplan.studies.questions.xlsform.rows import (
    Row,
    choice_rows,
    condition_test,
    group,
    language_name,
    plain,
    question_row,
    ref,
    relevance,
    row,
    translated,
)

# No question's id holds a hyphen, so these cannot clash with one.
CONSENT, PERSON, PERSON_NAME = "consent-given", "named-id", "named-label"
_COLUMNS = ("list_name", "type", "name", "label", "hint", "required", "relevant")


def write_xlsform(questionnaire: Questionnaire, title: str) -> bytes:
    languages, questions = questionnaire["languages"], questionnaire["questions"]
    interview = [each for question in questions for each in _rows(question, questions)]
    if questionnaire["ask_location"]:
        interview.append(row("geopoint", "visit-location", _("Where is the interview? (optional)")))
    survey = [
        row("select_one consent", CONSENT, questionnaire["consent"], required="yes"),
        *group("the-interview", interview, relevant=f"{ref(CONSENT)} = 'yes'"),
    ]
    consent = [
        {"list_name": "consent", "name": name, "label": label}
        for name, label in (("yes", _("Agrees")), ("no", _("Refuses")))
    ]
    settings = {"form_title": plain(title), "default_language": language_name(languages[0])}
    return _workbook(
        survey=translated(survey, languages),
        choices=translated([*consent, *choice_rows(questions)], languages),
        settings=[settings],
    )


def _name(key: str) -> str:
    """pyxform keeps these names for itself. `reading` takes the hyphen off again."""
    return f"{key}-" if key.lower() in ("data", "meta", "instanceid") else key


def _rows(question: Question, questions: list[Question]) -> list[Row]:
    naming = [each["id"] for each in generators(questions)]

    def relevant(asked: Question) -> str:
        def test(condition: dict[str, Any]) -> str:
            if "about" in asked and condition["question"] in naming:
                return f"selected({ref(_name(condition['question']))}, {ref(PERSON)})"
            return condition_test(condition, ref(_name(condition["question"])))

        return relevance(asked, test)

    if question["id"] in naming:
        limit = f"count-selected(.) <= {question['limit']}" if "limit" in question else ""
        kind = f"{kind_of(question).xlsform} roster.csv"
        columns = {"hint": question.get("hint"), "appearance": "autocomplete", "constraint": limit}
        return [
            row(
                kind,
                _name(question["id"]),
                question["text"],
                relevant=relevant(question),
                **columns,
            )
        ]
    if "about" not in question:
        return [question_row(question, _name(question["id"]), relevant(question))]
    if question != (named := about_named(questions))[0]:
        return []
    everyone = "normalize-space(concat({}))".format(", ' ', ".join(map(ref, map(_name, naming))))
    label = f"instance('roster')/root/item[name={ref(PERSON)}]/label"
    rows = [
        row("calculate", PERSON, calculation=f"selected-at({everyone}, position(..) - 1)"),
        row("calculate", PERSON_NAME, calculation=label),
        *group(
            "named-answers",
            [question_row(each, _name(each["id"]), relevant(each)) for each in named],
            label=ref(PERSON_NAME),
            # Someone named under two questions is asked about once.
            relevant=f"count(../../each-named[{PERSON}=current()/../{PERSON}]"
            f"[named-place < current()/../named-place]) = 0",
        ),
    ]
    rows.insert(0, row("calculate", "named-place", calculation="position(..)"))
    return group("each-named", rows, "repeat", repeat_count=f"count-selected({everyone})")


def _workbook(**sheets: list[Row]) -> bytes:
    def place(column: str) -> int:
        base = column.partition("::")[0]
        return _COLUMNS.index(base) if base in _COLUMNS else len(_COLUMNS)

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        wrapped = workbook.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            header = sorted({column: None for each in rows for column in each}, key=place)
            for at, column in enumerate(header):
                sheet.set_column(at, at, 45 if "::" in column else 24, wrapped)
                sheet.write_string(0, at, column, bold)
                for number, each in enumerate(rows, 1):
                    if column in each:
                        sheet.write_string(number, at, each[column])
    return out.getvalue()
