"""The study's own questions and other visits, filled in by Collect's own engine."""

import pytest

from surveyplan.files import RosterRow
from surveyplan.models import Study
from surveyplan.studies.questions.questionnaire import set_questionnaire
from surveyplan.studies.roster import import_roster
from tests.field import IDS, Field
from tests.interviews.visits import send_out
from tests.studies.questions.examples import EVERY_TYPE, FOR_COINS, VALUES, answered


@pytest.fixture
def begun(field, collect):
    """A phone at the first question of an interview, and three people to name."""
    set_questionnaire(field.study, EVERY_TYPE, None)
    person, phone = field.assignments()[0], collect(field)
    phone.visit(person, "Yes", "Agrees")
    return phone, *[other for other in IDS if other != person][:3]


def sent(field, phone):
    assert phone.send(phone.finish()) == "Stored."
    return field.study.reports.latest("pk").payload


def another(phone, *answers):
    assert phone.name == "another"
    phone.go("add")
    phone.answer(*answers)


def test_every_type_of_question_gives_the_report_that_the_phone_app_gives(field, begun):
    phone, a, b, c = begun
    assert not any(map(phone.accepts, ("", 14, 100)))
    phone.answer(41, "One or more", a, "No")
    another(phone, b, "Yes")
    another(phone)
    assert "Only the first 2" in phone.text
    phone.go()
    phone.go()
    phone.answer("One or more")
    assert [label.split(" · ")[-1] for label in phone.choices.values()] == [a, b, "Someone else"]
    # Whether they are kin was asked already, and decides whether the last question is.
    phone.answer(b, 3, "Cousin")
    another(phone)
    assert not phone.accepts(b)
    phone.answer("Someone else", c, "No", 0)
    phone.go()
    assert phone.text == "Nearly done."
    phone.go()
    phone.answer("radio sms")
    assert not phone.accepts("12")
    phone.answer(VALUES["phone"], VALUES["moved"])
    assert answered(a, b, c).items() <= sent(field, phone).items()


def test_what_a_changed_answer_hides_is_not_sent(field, begun):
    phone, a, *_ = begun
    phone.answer(41, "No one", "One or more", a, "No", 2)
    phone.go("back", "number.age")
    phone.answer(70, "No one", "", "radio", "")
    report = sent(field, phone)
    assert (report["outcome"], report["values"]) == ("no_one", {"age": 70, "media": ["radio"]})
    assert "about" not in report


def test_answers_stay_with_their_person_when_an_earlier_name_is_removed(field, begun):
    phone, a, *_ = begun
    phone.answer(41, "One or more", a, "No")
    another(phone, "not on this list", "Ana  Atim", "h 9", "", "Yes")
    phone.go()
    phone.answer("One or more", "Ana Atim", 5, "Aunt")
    for _ in range(2):
        phone.go("back", "q-advice-who")
    phone.tell("remove")
    while phone.name != "note":
        phone.go()
        # Her place among those offered has moved, so Collect asks again who was meant.
        assert phone.name != "q-work-again" or phone.accepts("Ana Atim")
    report = sent(field, phone)
    (ana,) = report["added"]
    assert [answer["neighbours"] for answer in report["answers"]] == [[ana["id"]]] * 2
    assert report["about"] == {ana["id"]: {"kin": "yes", "years": 5, "how": "Aunt"}}


def test_in_coins_mode_those_who_are_identified_are_asked_about(study, collect):
    Study.objects.filter(pk=study.pk).update(mode="coins")
    study.refresh_from_db()
    set_questionnaire(study, FOR_COINS, None)
    field = Field.open(study)
    (person, entry), phone = next(iter(field.listed().items())), collect(field)
    contact = next(other for other in IDS if other != person)
    count = entry["positions"][1] + 1
    phone.visit(person, "Yes", "Agrees", 30, "One or more", count, "final", "cannot say")
    phone.answer(contact, "Yes")
    report = sent(field, phone)
    assert (report["values"], report["about"]) == ({"age": 30}, {contact: {"kin": "yes"}})


def test_the_next_visit_shows_the_way_the_time_to_come_back_and_the_note(field, collect):
    person = field.assignments()[0]
    columns = {"directions": "Behind the well", "hiv": "positive"}
    import_roster(field.study, [RosterRow(person, "", "", columns)], None)
    Study.objects.filter(pk=field.study.pk).update(phone_columns=["directions"])
    phone = collect(field)
    phone.visit(person, "Absent", "2031-03-01T17:30:00.000Z")
    phone.accepts("At the market")
    when = sent(field, phone)["come_back"][:16].replace("T", " ")
    phone.sync()
    phone.visit(person)
    hint = phone.tell("hint")
    assert all(part in hint for part in ("Behind the well", when, "At the market", "visit 2"))
    assert b"positive" not in b"".join(phone.download().values())


def test_a_follow_up_visit_has_a_form_of_its_own(field, collect):
    heard, missing = send_out(field, "p20", "p21")
    phone = collect(field, "Follow-up")
    phone.visit("p20", "Yes", "Agrees", "Yes")
    assert not phone.accepts("p20")
    assert not any("not on this list" in label for label in phone.choices.values())
    phone.answer("p03")
    assert phone.send(phone.finish()) == "Stored."
    phone.visit("p21", "No such person")
    assert phone.send(phone.finish()) == "Stored."
    heard.refresh_from_db(), missing.refresh_from_db()
    assert heard.report.payload["values"] == {"heard": "yes", "source": "p03"}
    assert missing.report.payload["outcome"] == "not_found"
    assert not field.study.reports.exists()
    phone.sync()
    phone.go("open", phone.folder)
    assert phone.choices == {}
