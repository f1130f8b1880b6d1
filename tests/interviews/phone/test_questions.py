"""The study's own questions in the app."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from surveyplan.models import Study
from surveyplan.studies.questions.questionnaire import set_questionnaire
from tests.field import IDS, Field
from tests.studies.questions.examples import EVERY_TYPE, FOR_COINS, VALUES, answered

VECTORS = json.loads((Path(__file__).parents[2] / "vectors/questions.json").read_text("utf-8"))


def test_the_phone_reads_answers_as_the_server_does(modules):
    read = """async ({ questions, cases }) => {
        const { readValues } = await import("/questions/rules.js");
        return cases.map(({ given }) => {
            const { values, problems } = readValues(questions, given);
            return JSON.stringify({ given, values, problems: Object.keys(problems) });
        });
    }"""
    cases = modules.evaluate(f"(text) => ({read})(JSON.parse(text))", json.dumps(VECTORS))
    assert list(map(json.loads, cases)) == VECTORS["cases"]


def write(phone, question, text):
    phone.page.get_by_role("textbox", name=question).fill(str(text))


def choose(phone, *choices, role="radio"):
    for choice in choices:
        phone.page.get_by_role(role, name=choice).click()


def sent(phone, study):
    phone.finish()
    phone.is_up_to_date()
    return study.reports.latest("pk").payload


@pytest.fixture
def begun(handset, field):
    set_questionnaire(field.study, EVERY_TYPE, None)
    person = field.assignments()[0]
    handset.make_ready(field.enumerator)
    handset.begin(person)
    return handset, *[other for other in IDS if other != person][:3]


def test_every_type_of_question_is_asked_in_its_turn_and_survives_a_reload(field, begun):
    phone, a, b, c = begun
    write(phone, "Your age?", 14)
    phone.tap("Next")
    phone.sees("The least is 15.")
    write(phone, "Your age?", "٤١")
    phone.tap("Next")
    phone.name(a, b)
    phone.sees("at most: 2")
    phone.tap("Next")
    phone.page.locator(".offered .row", has_text=b).click()
    phone.name(c)
    phone.tap("Next")
    choose(phone, "No")
    expect(phone.page.get_by_text("Years at work?")).to_be_hidden()
    phone.tap("Next")
    phone.sees("About person 2 of 3")
    choose(phone, "Yes")
    write(phone, "Years at work?", 3)
    write(phone, "Kin in what way?", "Cousin")
    phone.tap("Next")
    phone.sees("About person 3 of 3")
    choose(phone, "No")
    write(phone, "Years at work?", 0)
    phone.tap("Next")
    phone.sees("Nearly done.")
    phone.page.reload()
    choose(phone, "SMS", "TV", "Radio", "TV", role="checkbox")
    write(phone, "Your number?", VALUES["phone"])
    phone.page.locator("[type=date]").fill(VALUES["moved"])
    phone.tap("Next")
    assert answered(a, b, c).items() <= sent(phone, field.study).items()


def test_what_a_changed_answer_hides_is_not_sent(field, begun):
    phone, a, *_ = begun
    write(phone, "Your age?", 41)
    phone.tap("Next", "No one", "Next")
    phone.sees("Who works with you?")
    phone.name(a)
    phone.tap("Next")
    choose(phone, "No")
    for screen in ("Who works with you?", "Who advises you?", "Your age?"):
        phone.tap("Previous")
        phone.sees(screen)
    write(phone, "Your age?", 70)
    for screen in ("Who advises you?", "Nearly done.", "Check and finish"):
        phone.tap("Next")
        phone.sees(screen)
    report = sent(phone, field.study)
    assert (report["outcome"], report["values"], report["about"]) == ("no_one", {"age": 70}, {})
    assert [answer["question"] for answer in report["answers"]] == ["advice"]


def test_in_coins_mode_those_who_are_identified_are_asked_about(handset, study):
    Study.objects.filter(pk=study.pk).update(mode="coins")
    study.refresh_from_db()
    set_questionnaire(study, FOR_COINS, None)
    field = Field.open(study)
    person, entry = next(iter(field.listed().items()))
    contact = next(other for other in IDS if other != person)
    handset.make_ready(field.enumerator)
    handset.begin(person)
    write(handset, "Your age?", 30)
    handset.tap("Next")
    handset.page.get_by_label("How many people?").fill(str(entry["positions"][0] + 1))
    handset.tap("Lock the count")
    handset.row("Who is number").click()
    handset.pick(contact)
    handset.tap("Next")
    choose(handset, "Yes")
    handset.tap("Next")
    report = sent(handset, study)
    assert (report["values"], report["about"]) == ({"age": 30}, {contact: {"kin": "yes"}})
