import json
from pathlib import Path

import pytest

from surveyplan.fieldwork.review.corrections import correct
from surveyplan.fieldwork.review.merging import merge
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.questions.answers import answer_columns, answers_of, column_values
from surveyplan.studies.questions.questionnaire import editing, set_questionnaire
from surveyplan.studies.questions.tables import answers_table, codebook_table, nominations_table
from surveyplan.studies.questions.values import read_values
from tests.field import IDS
from tests.studies.questions.examples import EVERY_TYPE, VALUES, answered

VECTORS = json.loads((Path(__file__).parents[2] / "vectors/questions.json").read_text("utf-8"))


@pytest.mark.parametrize("case", VECTORS["cases"])
def test_answers_are_read_as_the_vectors_say(case):
    reading = read_values(VECTORS["questions"], case["given"])
    assert (reading.values, list(reading.problems)) == (case["values"], case["problems"])


@pytest.fixture
def interview(field):
    """The respondent and the three people named, before anything is sent."""
    set_questionnaire(field.study, EVERY_TYPE, None)
    person = field.assignments()[0]
    return person, *[other for other in IDS if other not in field.assignments()][:3]


def rows(table):
    header, cells = table
    return [
        {k: v for k, v in zip(header, row, strict=True) if v not in (None, "")} for row in cells
    ]


def who(field, roster_id):
    return field.study.people.get(roster_id=roster_id)


def test_the_tables_have_a_column_a_question_and_say_which_named_each_tie(field, interview):
    person, a, b, c = interview
    assert field.statuses(field.report(person, **answered(a, b, c))) == ["accepted"]
    media = {"media": "radio sms", "media/radio": 1, "media/tv": 0, "media/sms": 1}
    named = {"advice": "named", "work": "named"}
    assert rows(answers_table(field.study)) == [{"id": person, **VALUES, **media, **named}]
    assert [list(row.values()) for row in rows(nominations_table(field.study))] == [
        [person, a, "advice", "no"],
        [person, b, "advice work", "yes", 3, "Cousin"],
        [person, c, "work", "no", 0],
    ]
    assert ("Which do you use?", "Radio; SMS") in answers_of(who(field, person))


def test_with_one_question_a_report_need_not_say_which_named_its_ties(field):
    first, second, *_ = field.assignments()
    field.send(field.report(first), field.report(second, outcome="no_one"))
    said = {row["id"]: row["q1"] for row in rows(answers_table(field.study))}
    assert said == {first: "named", second: "no_one"}
    assert {row["questions"] for row in rows(nominations_table(field.study))} == {"q1"}


def test_the_codebook_explains_every_column(field, interview):
    book = {(row["table"], row["column"]): row for row in rows(codebook_table(field.study))}
    tables = {"answers": answers_table, "nominations": nominations_table}
    assert book.keys() == {(name, c) for name, make in tables.items() for c in make(field.study)[0]}
    assert book["nominations", "kin"]["codes_en"] == "yes = Yes; no = No"
    assert "from 18 to 64" in book["answers", "work"]["asked"]


@pytest.mark.parametrize("junk", [None, 7, "x", [1, {}], {"age": [[]], "media": {"a": 1}}])
def test_no_bad_answer_loses_an_interview_or_breaks_a_download(field, interview, junk):
    person, a, *_ = interview
    report = field.report(person, neighbours=[a], values=junk, about={a: junk}, answers=junk)
    assert field.statuses(report) == ["accepted"]
    (row,) = rows(answers_table(field.study))
    assert json.loads(row.pop("set_aside", "{}")) == (junk if isinstance(junk, dict) else {})
    assert row == {"id": person}
    assert [row["target"] for row in rows(nominations_table(field.study))] == [a]


def test_answers_to_a_removed_question_stay_in_the_download(field, interview):
    field.send(field.report(interview[0], **answered(*interview[1:])))
    with editing(field.study, None) as questionnaire:
        questionnaire["questions"].pop()
    assert rows(answers_table(field.study))[0]["set_aside"] == '{"moved": "2019-03-01"}'


def test_an_answer_serves_as_a_column_through_a_correction_and_a_merge(field, interview):
    person, a, b, c = interview
    field.send(field.report(person, **answered(a, b, c)))
    correct(who(field, person), "complete", [b, c], None)
    merge(who(field, b), who(field, a), None)
    number = IDS.index(person)
    assert "answer:phone" not in answer_columns(field.study)
    assert column_values(field.study, "answer:age") == {number: "41"}
    assert column_values(field.study, "answer:media/tv") == {number: "no"}
    ties = {row["target"]: row.get("how") for row in rows(nominations_table(field.study))}
    assert ties == {a: "Cousin", c: None}
    correct(who(field, person), "refused", [], None)
    assert column_values(field.study, "answer:age") == {}


@pytest.mark.parametrize("late", [False, True])
def test_withdrawal_erases_what_a_person_said_and_what_was_said_of_them(field, interview, late):
    person, a, b, c = interview
    report = field.report(person, **answered(a, b, c))

    def stored():
        return json.dumps(list(field.study.reports.values_list("payload", flat=True)))

    if not late:
        field.send(report)
        assert "Cousin" in stored()
    withdraw(who(field, b), None)
    assert field.statuses(report) == ["accepted" if late else "duplicate"]
    assert "Cousin" not in stored() and VALUES["phone"] in stored()
    withdraw(who(field, person), None)
    assert stored() == "[{}]"
    assert rows(answers_table(field.study)) == rows(nominations_table(field.study)) == []
