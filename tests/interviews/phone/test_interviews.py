"""Interviews in the app, at phone size, as far as the reports that the server stores."""

import io

from playwright.sync_api import expect

from surveyplan.fieldwork.plans.opening import positions_to_trace, required_plan, top_up
from surveyplan.files import RosterRow
from surveyplan.interviews.phone.photos import import_photos
from surveyplan.models import Study
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.questions.questionnaire import set_questionnaire
from surveyplan.studies.roster import import_roster
from tests.field import IDS, Field
from tests.interviews.phone.handset import jpeg

TWO_QUESTIONS = {
    "languages": [
        {"code": "en", "name": "English"},
        {"code": "ar", "name": "العربية", "direction": "rtl"},
    ],
    "consent": {"en": "Do you agree?", "ar": "هل توافق؟"},
    "questions": [
        {"id": "talk", "text": {"en": "Whom do you talk to?", "ar": "مع من تتحدث؟"}},
        {"id": "help", "text": {"en": "Who helps <b>you</b>?", "ar": "من يساعدك؟"}},
    ],
    "ask_location": True,
}


def strangers(field):
    return [id for id in IDS if id not in field.assignments()]


def payloads(field):
    return [report.payload for report in field.study.reports.order_by("pk")]


def test_a_names_interview_keeps_its_questions_language_order_and_place(handset, field):
    set_questionnaire(field.study, TWO_QUESTIONS, None)
    person, (first, second, *_) = field.assignments()[0], strangers(field)
    handset.context.grant_permissions(["geolocation"])
    handset.context.set_geolocation({"latitude": 0.35, "longitude": 32.6, "accuracy": 12})
    handset.make_ready(field.enumerator)
    handset.begin(person)
    handset.tap("Name a person")
    handset.search(person)
    expect(handset.row("The respondent")).to_be_disabled()
    handset.pick(second)
    handset.tap("Next")
    handset.sees("Who helps <b>you</b>?")

    # The questions change under an interview that is in progress.
    set_questionnaire(
        field.study, TWO_QUESTIONS | {"questions": TWO_QUESTIONS["questions"][:1]}, None
    )
    handset.sync()
    handset.tap("العربية")
    expect(handset.page.get_by_text("من يساعدك؟")).to_have_css("direction", "rtl")
    handset.name(first, second)
    handset.tap("Next", "Record the location")
    handset.sees("Location recorded")
    handset.finish()
    handset.is_up_to_date()

    [report] = payloads(field)
    assert report["neighbours"] == [second, first]
    assert report["answers"] == [
        {"question": "talk", "status": "named", "neighbours": [second]},
        {"question": "help", "status": "named", "neighbours": [first, second]},
    ]
    assert (report["consent"], report["language"]) == (True, "ar")
    assert report["location"] == {"latitude": 0.35, "longitude": 32.6, "accuracy": 12}


def test_the_five_outcomes_stay_apart_and_a_slip_can_be_corrected(phone, field):
    a, b, c, d = field.assignments()
    phone.context.set_offline(True)
    phone.interview(a)
    phone.begin(b)
    phone.tap("Don’t know", "Next")
    phone.finish()
    phone.turn_away(c, "Absent")
    expect(phone.row(c)).to_contain_text("Absent: 1")
    phone.turn_away(d, "Refused")
    phone.open_tab("Outbox")
    phone.row("Refused").get_by_text("Correct").click()
    phone.tap("Moved or died", "Finish")
    phone.status_is("Unsent: 5")
    phone.context.set_offline(False)
    phone.is_up_to_date()

    assert [(report["person"], report["outcome"]) for report in payloads(field)] == [
        (a, "no_one"),
        (b, "dont_know"),
        (c, "absent"),
        (d, "refused"),
        (d, "moved_or_died"),
    ]
    assert field.study.people.get(roster_id=d).report.outcome == "moved_or_died"


def test_positions_show_only_after_the_count_is_locked_and_a_top_up_asks_the_rest(handset, study):
    study.mode = Study.Mode.COINS
    study.save(update_fields=["mode"])
    field = Field.open(study, rounds=1, probe_probability=0.5)
    person = next(p for p, a in field.listed().items() if sum(at < 4 for at in a["positions"]) == 2)
    first, second = positions_to_trace(required_plan(study), person, 4)
    known, *later = strangers(field)[:3]
    handset.make_ready(field.enumerator)
    handset.begin(person)
    handset.page.get_by_label("How many people?").fill("٤")
    expect(handset.row("Who is number")).to_have_count(0)
    handset.tap("Lock the count")
    expect(handset.row("Who is number")).to_have_count(2)

    handset.page.reload()
    handset.page.get_by_text("Stop this interview").click()
    handset.sees("People counted: 4")
    expect(handset.page.locator("main input, main .danger")).to_have_count(0)
    expect(handset.button("Next")).to_be_disabled()
    handset.row(f"Who is number {first + 1}?").click()
    handset.pick(known)
    handset.row(f"Who is number {second + 1}?").click()
    handset.tap("They cannot say who", "Next")
    handset.finish()
    handset.is_up_to_date()
    expected = [{first: known, second: ""}.get(at) for at in range(4)]
    assert payloads(field)[0]["neighbours"] == expected

    top_up(study, None, probe_probability=1.0)
    handset.sync()
    expect(handset.row(person)).to_contain_text("Follow-up")
    handset.begin(person)
    for contact in later:
        at = expected.index(None)
        expected[at] = contact
        handset.row(f"Who is number {at + 1}?").click()
        handset.pick(contact)
    handset.tap("Next")
    handset.finish()
    handset.is_up_to_date()
    assert study.people.get(roster_id=person).report.contacts == expected


def test_someone_added_offline_is_found_in_the_next_interview_and_stored_once(phone, field):
    a, b, *_ = field.assignments()
    phone.context.set_offline(True)
    phone.begin(a)
    phone.tap("Name a person")
    phone.search("Zoë Kato")
    phone.tap("Not on the roster? Add them")
    phone.page.get_by_label("Household").fill("007")
    phone.tap("Add", "Next")
    phone.finish()
    phone.interview(b, "Kato")
    phone.context.set_offline(False)
    phone.is_up_to_date()

    added = field.study.people.get(added=True)
    assert (added.name, added.attributes) == ("Zoë Kato", {"household": "007"})
    assert [report["neighbours"] for report in payloads(field)] == [[added.roster_id]] * 2


def test_withdrawal_erases_details_photo_drafts_and_answers_at_the_next_sync(handset, field):
    drafted, reported, stays, _ = field.assignments()
    named, other, *_ = strangers(field)
    leaving = [drafted, reported, named]
    rows = [RosterRow(id, "Secret Name", "", {"aliases": "Secret"}) for id in leaving]
    import_roster(field.study, rows, None)
    import_photos(field.study, [(f"{id}.jpg", io.BytesIO(jpeg())) for id in (named, other)], None)
    handset.make_ready(field.enumerator)
    handset.context.set_offline(True)
    handset.interview(reported, other)
    handset.begin(drafted)
    handset.tap("Back")
    handset.begin(stays)
    handset.name(named, other)
    expect(handset.page.locator(".face img")).to_have_count(2)

    for id in leaving:
        withdraw(field.study.people.get(roster_id=id), None)
    handset.context.set_offline(False)
    handset.is_up_to_date()

    expect(handset.page.locator("main .row")).to_have_count(1)
    stored = handset.stored()
    assert "Secret" not in handset.stored_text()
    assert (len(stored["photos"]), stored["reports"]) == (1, [])
    assert [draft["person"] for draft in stored["drafts"]] == [stays]
    assert other not in str(payloads(field))
