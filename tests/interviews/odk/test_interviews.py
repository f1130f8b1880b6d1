"""The generated form, filled in by Collect's own engine and posted back."""

import re
import uuid

import pytest

from surveyplan.fieldwork.assignments.team import reassign
from surveyplan.fieldwork.plans.opening import top_up
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.files import RosterRow
from surveyplan.interviews.odk import attachments
from surveyplan.models import Study
from surveyplan.studies.questions.questionnaire import set_questionnaire
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from tests.field import IDS, Field

TWO_LANGUAGES = {
    "languages": [
        {"code": "en", "name": "English"},
        {"code": "ar", "name": "العربية", "direction": "rtl"},
    ],
    "consent": {"en": "For instance(1) ${nothing} & <agree>?", "ar": "هل توافق؟"},
    "questions": [
        {"id": "advice", "text": {"en": "Who advises you?", "ar": "من ينصحك؟"}},
        {"id": "note", "text": {"en": "Who visits?", "ar": "من يزورك؟"}},
    ],
    "ask_location": True,
}


@pytest.fixture
def coins(study):
    Study.objects.filter(pk=study.pk).update(mode="coins")
    study.refresh_from_db()
    return Field.open(study)


def others(person, count):
    return [other for other in IDS if other != person][:count]


def last_report(field):
    return field.study.reports.latest("pk")


def interview(phone, field, person):
    """A truthful interview in either mode. Returns the positions asked for, from 0."""
    contacts, asked = field.contacts(person), []
    phone.visit(person, "Yes", "Agrees")
    if field.study.mode == "names":
        phone.name_people(*contacts)
    elif phone.name == "follow_up":
        phone.go()
    else:
        phone.answer("One or more", len(contacts), "final")
    while phone.name == "c-who":
        asked.append(int(re.search(r"number (\d+)", phone.text)[1]) - 1)
        phone.answer(contacts[asked[-1]])
    assert phone.send(phone.finish()) == "Stored."
    return asked


def work_through(phone, field):
    asked = {}
    while people := field.assignments():
        phone.sync()
        asked |= {person: interview(phone, field, person) for person in people}
    return asked


def ties_of(study):
    sketch = current_survey(study).sketch()
    assert sketch.complete
    return sorted(zip(*(part.tolist() for part in sketch.ties()), strict=True))


def twin_by_api(coordinator, **plan):
    twin = create_study(coordinator, "Twin")
    import_roster(twin, [RosterRow(id, "", "", {}) for id in IDS], None)
    Field.open(twin, **plan).finish()
    return twin


def test_a_whole_survey_in_collect_gives_the_sketch_that_the_api_gives(field, collect, coordinator):
    assert len(work_through(collect(field), field)) > 4
    assert ties_of(field.study) == ties_of(twin_by_api(coordinator)) != []


def test_so_does_one_in_coins_mode_whose_follow_ups_ask_only_for_new_positions(
    coins, collect, coordinator
):
    phone = collect(coins)
    before = work_through(phone, coins)
    assert ties_of(coins.study) == ties_of(twin_by_api(coordinator))
    top_up(coins.study, coordinator, probe_probability=0.25)
    after = work_through(phone, coins)
    again = before.keys() & after.keys()
    assert again
    assert all(after[person] and not {*before[person]} & {*after[person]} for person in again)
    assert ties_of(coins.study) == ties_of(twin_by_api(coordinator, probe_probability=0.25))


def test_a_plan_of_two_visits_is_finished_with_one_sync_before_each(study, collect):
    field = Field.open(study, way="two_visits", cap=2, interview_limit=8)
    for _visit in range(2):
        phone = collect(field)
        phone.go("open", phone.folder)
        for person in [label.split(" · ")[-1] for label in phone.choices.values()]:
            interview(phone, field, person)
    assert (field.assignments(), study.reports.count()) == ([], 8)


def test_the_count_cannot_be_changed_once_the_positions_are_seen(coins, collect):
    person, entry = next(iter(coins.listed().items()))
    phone = collect(coins)
    phone.visit(person, "Yes", "Agrees", "One or more")
    assert not phone.accepts(0) and not phone.accepts(201)
    phone.answer(12, "final")
    phone.go("back", "count")
    assert phone.read_only
    phone.go()
    phone.go()
    while phone.name == "c-who":
        phone.answer("cannot say")
    phone.send(phone.finish())
    traced = ["" if at in entry["positions"] else None for at in range(12)]
    assert last_report(coins).contacts == traced


@pytest.mark.parametrize("mode", ["field", "coins"])
@pytest.mark.parametrize(
    ("answers", "outcome"),
    [
        (["Absent", ""], "absent"),
        (["Moved"], "moved_or_died"),
        (["Yes", "Refuses"], "refused"),
        (["Yes", "Agrees", "Will not say"], "refused"),
        (["Yes", "Agrees", "No one"], "no_one"),
        (["Yes", "Agrees", "Does not know"], "dont_know"),
    ],
)
def test_the_outcomes_stay_apart(mode, answers, outcome, request, collect):
    field = request.getfixturevalue(mode)
    person, phone = field.assignments()[0], collect(field)
    phone.visit(person, *answers)
    assert phone.send(phone.finish()) == "Stored."
    assert (last_report(field).roster_id, last_report(field).outcome) == (person, outcome)
    assert (person in field.assignments()) == (outcome == "absent")


def test_questions_languages_newcomers_and_the_location_come_through(field, collect):
    set_questionnaire(field.study, TWO_LANGUAGES, None)
    person, phone = field.assignments()[0], collect(field)
    a, b, c = others(person, 3)
    phone.visit(person, "Yes")
    assert phone.text.replace("\u2060", "") == "For instance(1) ${nothing} & <agree>?"
    phone.tell("language", "العربية (ar)")
    phone.answer("Agrees")
    assert phone.text == "من ينصحك؟"
    phone.name_people(b, ("فاطمة", "h9", "40"), a)
    phone.name_people(a, ("فاطمة", "h9", "40"), c)
    phone.answer("0.35 32.58 1200 8")
    phone.accepts("A dog")
    phone.send(phone.finish())

    report, newcomer = last_report(field), field.study.people.get(added=True)
    assert (newcomer.name, newcomer.attributes) == ("فاطمة", {"household": "h9", "age": "40"})
    assert report.contacts == [b, newcomer.roster_id, a, c]
    assert [answer["question"] for answer in report.payload["answers"]] == ["advice", "note"]
    assert report.payload["answers"][1]["neighbours"] == [a, newcomer.roster_id, c]
    assert report.payload["location"] == {"latitude": 0.35, "longitude": 32.58, "accuracy": 8}
    assert (report.payload["language"], report.payload["note"]) == ("ar", "A dog")
    assert (report.source, report.enumerator) == ("odk", field.enumerator)
    phone.sync()
    assert "فاطمة" in (phone.folder / "roster.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("language", "prompt"),
    [
        ("Wolof (wo)", "revenir"),
        ("Français (fr)", "revenir"),
        ("Español (es)", "volver"),
    ],
)
def test_prompts_follow_the_language_or_else_the_studys_next(field, collect, language, prompt):
    names = {"wo": "Wolof", "fr": "Français", "es": "Español"}
    questionnaire = {
        "languages": [{"code": code, "name": name} for code, name in names.items()],
        "consent": names,
        "questions": [{"id": "q1", "text": names}],
    }
    set_questionnaire(field.study, questionnaire, None)
    phone = collect(field)
    phone.go("open", phone.folder)
    phone.tell("language", language)
    phone.answer(field.assignments()[0])
    assert prompt in phone.choices["absent"]
    assert b"Someone who is not" not in phone.download()["roster.csv"]


def test_no_one_holds_only_if_it_answers_every_question(field, collect):
    set_questionnaire(field.study, TWO_LANGUAGES, None)
    phone = collect(field)
    phone.visit(field.assignments()[0], "Yes", "Agrees", "No one", "Will not say", "")
    phone.send(phone.finish())
    assert last_report(field).outcome == "dont_know"


def test_the_form_refuses_the_respondent_and_a_repeat_but_takes_the_correction(field, collect):
    person, phone = field.assignments()[0], collect(field)
    a, b = others(person, 2)
    phone.visit(person, "Yes", "Agrees", "One or more")
    assert not phone.accepts(person)
    phone.answer(a)
    phone.go("add")
    assert not phone.accepts(a)
    assert phone.accepts(b)
    assert phone.accepts(b)


def test_a_long_roster_is_searched_in_any_case_and_script(field, collect, monkeypatch):
    monkeypatch.setattr(attachments, "LONG_ROSTER", 10)
    searches = {
        "Иван Петров": ["Иван", "ПЕТРОВ иван"],
        "Élodie N’Diaye": ["Élodie", "Elodie", "N'diaye"],
        "Şahin Işık": ["Şahin", "IŞIK", "isik"],
        "İpek Straße": ["İpek", "Ipek", "Straße", "strasse"],
        "Οδυσσέας": ["Οδυσσεας", "ΟΔΥΣΣΈΑΣ"],
        "أَحمد": ["احمد"],
        'José "Pepe" Núñez': [" Nunez,  José"],
    }
    rows = [RosterRow(f"a b, 00{at}", name, "North", {}) for at, name in enumerate(searches)]
    import_roster(field.study, rows, None)
    phone = collect(field)
    phone.visit(field.assignments()[0], "Yes", "Agrees", "One or more")
    for name, typed in [(key, each) for key in searches for each in searches[key]]:
        phone.answer(typed)
        assert [label[: len(name)] for label in phone.choices.values()][2:] == [name], typed
        phone.go("back", "q-q1-search")
    phone.answer("pepe", "José")
    phone.go()
    phone.send(phone.finish())
    assert last_report(field).contacts == ["a b, 006"]


def test_a_draft_survives_its_person_leaving_the_list(coins, collect):
    person, entry = next(iter(coins.listed().items()))
    phone = collect(coins)
    phone.visit(person, "Yes", "Agrees", "One or more", 20, "final")
    named = others(person, sum(at < 20 for at in entry["positions"]))
    phone.answer(*named)
    colleague = Field.join(coins.study, "Colleague").enumerator
    reassign(coins.study, coins.study.assignments.all(), colleague, None)
    phone.sync()
    phone.go("reopen")
    assert not any(person in label for label in phone.choices.values())
    while phone.name != "note":
        phone.go()
    assert phone.send(phone.finish()) == "Stored."
    assert last_report(coins).roster_id == person
    assert [contact for contact in last_report(coins).contacts if contact] == named != []


@pytest.fixture
def filled(field, collect):
    """A phone, and a finished form that it has not sent."""
    person, phone = field.assignments()[0], collect(field)
    phone.visit(person, "Yes", "Agrees")
    phone.name_people("cannot say", ("Newcomer", "", ""))
    return phone, phone.finish()


def test_a_form_sent_twice_is_stored_once(field, filled):
    phone, xml = filled
    assert [phone.send(xml), phone.send(xml)] == ["Stored.", "Stored."]
    assert field.study.reports.count() == field.study.people.filter(added=True).count() == 1


def test_a_form_from_before_the_questions_changed_counts_and_is_flagged(field, filled):
    phone, xml = filled
    version = phone.listed()["version"]
    set_questionnaire(field.study, TWO_LANGUAGES, None)
    assert phone.listed()["version"] != version
    assert "older form" in phone.send(xml)
    assert last_report(field).person.report == last_report(field)


def test_other_content_under_the_same_instance_id_is_kept_for_review(field, filled):
    phone, xml = filled
    phone.send(xml)
    assert "review" in phone.send(xml.replace(">unknown<", ">29<"))
    assert last_report(field).flags == ["same_uuid"]


def test_an_edit_supersedes_the_form_that_it_replaces(field, filled):
    phone, xml = filled
    phone.send(xml)
    first = last_report(field)
    ids = f"uuid:{uuid.uuid4()}</instanceID><deprecatedID>uuid:{first.uuid}</deprecatedID>"
    edit = xml.replace(f"uuid:{first.uuid}</instanceID>", ids).replace(">unknown<", ">29<")
    assert phone.send(edit) == "Stored."
    assert last_report(field).supersedes == first
    assert "p29" in last_report(field).person.report.contacts
    assert field.study.people.filter(added=True).count() == 1
