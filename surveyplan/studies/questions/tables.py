"""The answers as tables with a column a question, and the codebook that explains them."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.utils import translation

from surveyplan.files.writing import Heading, Rows
from surveyplan.models import Study
from surveyplan.studies.questions.answers import interviews, nominations
from surveyplan.studies.questions.definition import (
    about_named,
    about_respondent,
    generators,
    wording,
)
from surveyplan.studies.questions.kinds import Question, kind_of, type_of
from surveyplan.studies.questions.values import Reading, as_text, conditions_in_words

Table = tuple[list[str], Rows]

_SET_ASIDE = "Answers, as sent, that do not fit the questions as they now stand (JSON)."
_OWN_COLUMNS = {
    "answers": {"id": "The respondent.", "set_aside": _SET_ASIDE},
    "nominations": {
        "source": "The respondent.",
        "target": "The person whom they named.",
        "questions": "The questions under which they named them. Empty where it was not recorded.",
        "set_aside": _SET_ASIDE,
    },
}
_STATUSES = {
    "named": "Named someone",
    "no_one": "No one",
    "dont_know": "Did not know",
    "refused": "Would not say",
}


class _Column(NamedTuple):
    name: str
    question: Question
    #: With several choices, each also has a column of 0 and 1.
    choice: dict[str, Any] | None = None

    def text(self, code: str) -> str:
        parts = filter(None, (self.question, self.choice))
        return " · ".join(wording(part["text"], code) for part in parts)

    def codes(self, code: str) -> dict[str, str]:
        if type_of(self.question) == "names":
            return _STATUSES
        if self.choice:
            return {"0": "Not chosen", "1": "Chosen"}
        return {c["id"]: wording(c["text"], code) for c in self.question.get("choices", [])}

    def cell(self, values: dict[str, Any]) -> Any:
        value = values.get(self.question["id"])
        if value is None or type_of(self.question) == "number":
            return value
        return int(self.choice["id"] in value) if self.choice else as_text(self.question, value)


def _columns(study: Study, table: str) -> list[_Column]:
    questions = study.questionnaire["questions"]
    own = [q for q in questions if q in about_respondent([q]) + generators([q])]
    columns = []
    for question in own if table == "answers" else about_named(questions):
        key = question["id"]
        name = f"answer:{key}" if key in _OWN_COLUMNS[table] else key
        if kind_of(question).read or type_of(question) == "names":
            columns.append(_Column(name, question))
        if type_of(question) == "several":
            columns += [_Column(f"{name}/{c['id']}", question, c) for c in question["choices"]]
    return columns


def _header(study: Study, table: str, columns: list[_Column]) -> list[str]:
    code = study.questionnaire["languages"][0]["code"]
    *leading, last = _OWN_COLUMNS[table]
    headings = [
        Heading(
            column.name,
            label=column.text(code),
            values=column.codes(code) if type_of(column.question) in ("one", "names") else {},
        )
        for column in columns
    ]
    return [*leading, *headings, last]


def _set_aside(reading: Reading) -> str:
    return json.dumps(reading.set_aside, ensure_ascii=False) if reading.set_aside else ""


def answers_table(study: Study) -> Table:
    """A row for each respondent."""
    columns = _columns(study, "answers")

    def rows() -> Iterator[list[Any]]:
        for interview in interviews(study):
            reading = interview.reading(study.questionnaire["questions"])
            statuses = {
                key: "named" if named else interview.statuses[key] or None
                for key, named in interview.named.items()
            }
            cells = (
                column.cell(statuses if type_of(column.question) == "names" else reading.values)
                for column in columns
            )
            yield [interview.roster_id, *cells, _set_aside(reading)]

    return _header(study, "answers", columns), rows()


def nominations_table(study: Study) -> Table:
    """A row for each person whom a respondent named."""
    columns = _columns(study, "nominations")
    rows = (
        [
            *(each.interview.roster_id, each.roster_id, " ".join(each.questions)),
            *(column.cell(each.reading.values) for column in columns),
            _set_aside(each.reading),
        ]
        for each in nominations(study)
    )
    return _header(study, "nominations", columns), rows


@translation.override(None)
def codebook_table(study: Study) -> Table:
    """A row for each column of the two tables above."""
    codes = [language["code"] for language in study.questionnaire["languages"]]
    header = ["table", "column", "type", "required", "min", "max", "limit", "asked"]
    header += [f"{part}_{code}" for code in codes for part in ("wording", "codes")]
    rows: list[dict[str, Any]] = []
    for table, own in _OWN_COLUMNS.items():
        rows += [
            {"table": table, "column": name, f"wording_{codes[0]}": meaning}
            for name, meaning in own.items()
        ]
        for column in _columns(study, table):
            question = column.question
            row = question | {"table": table, "column": column.name, "type": type_of(question)}
            row["asked"] = conditions_in_words(question, study.questionnaire["questions"], codes[0])
            for code in codes:
                row[f"wording_{code}"] = column.text(code)
                row[f"codes_{code}"] = "; ".join(map(" = ".join, column.codes(code).items()))
            rows.append(row)
    return header, [[row.get(name) for name in header] for row in rows]
