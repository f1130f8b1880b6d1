"""The study's own questions, other visits, and finding people, on paper."""

import pytest
from django.urls import reverse

from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.files import RosterRow
from surveyplan.models import Study
from surveyplan.studies.questions.questionnaire import set_questionnaire
from surveyplan.studies.roster import import_roster
from tests.field import IDS, Field
from tests.interviews.paper.clerk import Sheet
from tests.interviews.visits import send_out
from tests.studies.questions.examples import EVERY_TYPE, VALUES, answered


@pytest.fixture
def filled(field):
    """What a clerk types, and the three people named."""
    set_questionnaire(field.study, EVERY_TYPE, None)
    a, b, c = people = [other for other in IDS if other != field.assignments()[0]][:3]
    typed = {f"own-{key}": value for key, value in VALUES.items()}
    for person, values in answered(*people)["about"].items():
        typed |= {f"about-{person}-{key}": value for key, value in values.items()}
    return typed | {"contacts-advice": f"{a} {b}", "contacts-work": f"{b}\n{c}"}, people


def sheets(client, field, route="paper-sheets", query=""):
    return client.get(reverse(route, args=[field.study.pk, field.enumerator.pk]) + query).text


def test_a_sheet_asks_every_question_in_order_and_says_when(field, filled, browser_client):
    sheet = sheets(browser_client, field, query="?language=ar").split("<article")[1]
    wording = [f"[{n}] {q['text']['ar']}" for n, q in enumerate(EVERY_TYPE["questions"], 1)]
    assert sorted(wording, key=sheet.index) == wording
    assert "Only if the answer to [1] is from 18 to 64." in sheet
    assert "Only about those named under [3]." in sheet


def test_a_sheet_gives_the_report_that_a_phone_gives_and_a_correction_keeps_it(
    field, filled, browser_client
):
    typed, people = filled
    sheet = Sheet(browser_client, field)
    sheet.submit(**typed)
    assert answered(*people).items() <= sheet.counting.payload.items()
    Sheet(browser_client, field, sheet.person).submit(**{"own-age": "42"})
    corrected = answered(*people) | {"values": VALUES | {"age": 42}}
    assert corrected.items() <= sheet.counting.payload.items()


def test_a_bad_answer_is_questioned_and_then_kept_if_the_sheet_says_so(
    field, filled, browser_client
):
    typed, (a, *_) = filled
    typed |= {"own-moved": "last spring", f"about-{a}-years": "4"}
    sheet = Sheet(browser_client, field)
    page = sheet.submit(**typed).text
    assert "year, month and day" in page and "this is not asked" in page
    assert sheet.counting is None
    sheet.submit(**typed, as_written="on")
    assert sheet.counting.payload["values"] == VALUES | {"moved": "last spring"}


def test_the_boxes_about_each_person_come_up_as_the_clerk_types(field, filled, page):
    _, (a, *_) = filled
    respondent = field.study.people.get(roster_id=field.assignments()[0])
    page.goto(reverse("paper-entry", args=[field.study.pk, respondent.number]))
    page.get_by_label("Your age?").fill("70")
    page.get_by_label("Who advises you?").fill(a)
    page.locator(".about", has_text=a).get_by_label("Are they kin?").select_option("yes")
    page.get_by_label("Who advises you?").fill(f"+ Ana\n{a}")
    page.locator(".about", has_text="Ana").get_by_label("Are they kin?").select_option("no")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Stored").wait_for()
    ana = field.study.people.get(name="Ana").roster_id
    assert field.study.reports.get().payload["about"] == {ana: {"kin": "no"}, a: {"kin": "yes"}}


def test_the_next_sheet_shows_the_way_the_time_to_come_back_and_the_note(field, browser_client):
    sheet = Sheet(browser_client, field)
    columns = {"directions": "Behind the well", "hiv": "positive"}
    import_roster(field.study, [RosterRow(sheet.person, "", "", columns)], None)
    Study.objects.filter(pk=field.study.pk).update(phone_columns=["directions"])
    sheet.submit(outcome="absent", come_back="2031-03-01T17:30", offset=180, note="At the market")
    assert field.listed()[sheet.person]["come_back"] == "2031-03-01T17:30:00+03:00"
    printed = sheets(browser_client, field)
    assert all(part in printed for part in ("Behind the well", "2031-03-01 17:30", "At the market"))
    assert "positive" not in printed


def test_a_follow_up_visit_is_printed_typed_in_and_corrected(field, browser_client):
    person = next(other for other in IDS[5:] if other not in field.assignments())
    (visit,) = send_out(field, person)
    assert "[2] From whom?" in sheets(browser_client, field, "paper-visit-sheets")
    sheet = Sheet(browser_client, field, person)
    assert "No one on the roster" in sheet.submit(**{"own-heard": "yes", "own-source": "zz"}).text
    sheet.submit(**{"own-heard": "yes", "own-source": "person 03"})
    visit.refresh_from_db()
    assert visit.report.values == {"heard": "yes", "source": "p03"}
    Sheet(browser_client, field, person).submit(outcome="not_found")
    visit.refresh_from_db()
    assert (visit.report.outcome, visit.status) == ("not_found", "no_response")


def test_the_clerk_is_asked_which_sheet_where_a_person_has_two(field, browser_client):
    send_out(field, person := field.assignments()[0])
    page = browser_client.post(reverse("paper", args=[field.study.pk]), {"respondent": person})
    assert [title for _, title in page.context["choices"]] == ["Follow-up", "Interview"]


def test_with_two_visits_a_site_gets_its_second_list_once_its_first_is_typed_in(
    study, browser_client
):
    field = Field.open(study, way="two_visits", initial_nodes=6, cap=2, interview_limit=12)

    def lists():
        refresh_assignments(study)
        sites = browser_client.get(reverse("paper", args=[study.pk])).context["sites"]
        return [(site["name"], site["second"], site["holders"][0][-1]) for site in sites]

    assert lists() == [("North", False, 3), ("South", False, 3)]
    assert sheets(browser_client, field, query="?site=North").count("<article") == 3
    for person in [each for each in field.assignments() if each in IDS[:15]]:
        Sheet(browser_client, field, person).submit(contacts=" ".join(field.contacts(person)))
    assert lists() == [("North", True, 3), ("South", False, 3)]
