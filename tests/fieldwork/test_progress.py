"""The coordinator sees how fieldwork stands, and can mend what holds it up."""

from datetime import timedelta
from html.parser import HTMLParser

import pytest
from django.urls import reverse
from django.utils import timezone

from surveyplan.fieldwork.plans.opening import open_plan
from surveyplan.files import RosterRow
from surveyplan.models import Plan, Report, Token
from surveyplan.studies.roster import import_roster
from tests.field import Field
from tests.fieldwork.test_by_site import begin, work_offline


@pytest.fixture
def standing(api, study):
    return lambda: api.get(f"/api/v1/studies/{study.pk}/progress/").json()


@pytest.fixture
def holdups(standing):
    return lambda: [(each["kind"], each["site"], each["count"]) for each in standing()["holdups"]]


class Buttons(HTMLParser):
    """What each button of a page would post, and where, by its words."""

    def __init__(self, page):
        super().__init__()
        self.found, self.action, self.open = {}, None, None
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.action = given.get("action")
        elif tag == "button":
            body = {given["name"]: given["value"]} if "name" in given else {}
            self.open = given.get("formaction", self.action), body

    def handle_data(self, words):
        if self.open:
            self.found.setdefault(" ".join(words.split()), self.open)
        self.open = None


@pytest.fixture
def click(browser_client, study):
    def click(words, page=None):
        page = page or browser_client.get(reverse("progress", args=[study.pk]))
        return browser_client.post(*Buttons(page).found[words], follow=True)

    return click


def day(ahead):
    return (timezone.localdate() + timedelta(days=ahead)).isoformat()


def interview(field, count, days_ago=0):
    for _ in range(count):
        field.send(report := field.report(field.assignments()[0]))
        then = timezone.now() - timedelta(days=days_ago)
        Report.objects.filter(uuid=report["uuid"]).update(received_at=then)


def fall_silent(field, days):
    then = timezone.now() - timedelta(days=days)
    Plan.objects.update(opened_at=then)
    Token.objects.filter(enumerator=field.enumerator).update(last_sync_at=then, created_at=then)


def test_each_site_has_its_own_pace_and_the_study_ends_with_the_slowest(study, standing, holdups):
    north, south = begin(study)
    assert (standing()["share"], standing()["pace"], standing()["finish"]) == (20, None, None)
    for ago in (2, 1):
        interview(north, 3, ago)
    # With nothing from the south, there is no saying when it will end.
    assert (standing()["by_site"]["North"]["finish"], standing()["finish"]) == (day(1), None)
    for ago in (2, 1, 0):
        interview(south, 1, ago)

    now = standing()
    figures = ("interviewed", "share", "left", "pace", "finish")
    assert [now["by_site"]["North"][name] for name in figures] == [6, 10, 4, 3, day(1)]
    assert [now["by_site"]["South"][name] for name in figures] == [3, 10, 7, 1, day(7)]
    assert [now[name] for name in figures] == [9, 20, 11, 4, day(7)]
    assert list(now["by_day"].items())[-3:] == [(day(-2), 4), (day(-1), 4), (day(0), 1)]
    assert holdups() == [("slow", "South", 7)]


def test_one_enumerator_takes_their_sites_in_turn(study, standing):
    field = Field.join(study, "Everywhere")
    open_plan(
        study,
        None,
        way="rolling",
        initial_nodes=6,
        rounds=1,
        probe_probability=0.2,
        interview_limit=20,
    )
    interview(field, 2, days_ago=1)
    assert {site["finish"] for site in standing()["by_site"].values()} == {day(8)}


def test_waves_count_those_still_to_come_and_need_not_wait_for_one_person(
    study, standing, holdups, click
):
    north, south = (Field.join(study, site, [site]) for site in ("North", "South"))
    waves = [{"kind": "random", "size": 10}]
    open_plan(
        study,
        None,
        initial_nodes=4,
        rounds=1,
        probe_probability=0.001,
        stratify=True,
        extra_waves=waves,
        seed=1,
    )
    interview(north, 2)
    interview(south, 1)
    assert [(site["interviewed"], site["share"]) for site in standing()["by_site"].values()] == [
        (2, 7),
        (1, 7),
    ]
    assert holdups() == [("next_wave", None, 1)]
    click("Hand out the next visits now")
    assert (standing()["open"], standing()["share"], holdups()) == (11, 14, [])


def test_a_silent_phones_visits_go_to_a_colleague_in_one_click(study, standing, holdups, click):
    silent, colleague, _ = begin(study, sites=("North", "North", "South"))
    interview(colleague, 1)
    held = silent.assignments()
    fall_silent(silent, days=1)
    assert holdups() == []
    fall_silent(silent, days=3)
    assert holdups() == [("silent", "North", len(held))]
    assert standing()["by_enumerator"][str(silent.enumerator.pk)]["last_sync_at"][:10] == day(-3)
    click("Give them to E1")
    assert set(held) <= set(colleague.assignments())


def test_an_offline_phone_may_be_silent_for_a_week_and_its_upload_is_not_one_days_work(
    study, standing, holdups
):
    north, south = begin(study, "offline")
    reports, _ = work_offline(north), work_offline(south)
    fall_silent(south, days=4)
    north.send(*reports)
    assert (standing()["pace"], holdups()) == (10 / 5, [])
    fall_silent(south, days=8)
    assert holdups() == [("silent", "South", 10)]


def test_the_last_absent_person_is_given_up_in_one_click_unless_expected(study, holdups, click):
    north, _ = begin(study, "two_visits")
    first, second, *others = north.assignments()
    north.send(*map(north.report, others), north.report(first, outcome="absent"))
    assert holdups() == []
    tomorrow = (timezone.now() + timedelta(days=1)).isoformat()
    north.send(north.report(second, outcome="absent", come_back=tomorrow))
    assert holdups() == []
    north.send(*(north.report(who) for who in north.assignments() if who not in (first, second)))
    assert [each for each in holdups() if each[0] == "absent"] == [("absent", "North", 1)]
    click("Go on without them")
    assert first not in north.assignments() and second in north.assignments()


def test_a_site_with_nobody_can_give_its_share_away_and_take_it_back(
    study, standing, holdups, click, browser_client
):
    begin(study, sites=["North"], interview_limit=14)
    assert holdups() == [("no_enumerator", "South", 7)]
    click("Give the rest to other sites")
    assert (standing()["by_site"]["North"]["share"], holdups()) == (14, [])
    click(
        "Take it up again",
        browser_client.get(reverse("assignments", args=[study.pk]), {"site": "South"}),
    )
    assert standing()["by_site"]["South"]["share"] == 7


def test_a_missing_phone_a_late_site_and_a_doubtful_report_are_shown(
    study, standing, holdups, click
):
    north, south = begin(study)
    south.enumerator.tokens.all().delete()
    who = north.assignments()[0]
    north.send(north.report(who), north.report(who, neighbours=[]))
    import_roster(study, [RosterRow(f"e{n}", "", "East", {}) for n in range(15)], None)
    assert [kind for kind, *_ in holdups()] == ["no_phone", "outside", "review"]
    click("Give it a share")
    assert standing()["by_site"]["East"]["share"] > 0


def test_taking_someone_off_the_team_first_says_where_their_visits_go(study, click, browser_client):
    leaving, staying, alone = begin(study, sites=("North", "North", "South"))
    held, own = leaving.assignments(), staying.assignments()

    def asked(field):
        page = browser_client.get(reverse("enumerator", args=[study.pk, field.enumerator.pk]))
        return click("Take off the team…", page)

    assert "<b>nobody</b>" in asked(alone).text
    question = asked(leaving)
    assert dict(question.context["heirs"]) == {staying.enumerator: len(held)}
    assert leaving.assignments() == held
    click("Take off the team", question)
    assert set(staying.assignments()) == {*held, *own}


def test_a_second_list_need_not_wait_and_a_third_fills_what_refusals_left(study, holdups, click):
    north, _ = begin(study, "two_visits", initial_nodes=10)
    last, *others = north.assignments()
    north.send(*map(north.report, others))
    assert holdups() == [("second_list", "North", 1)]
    click("Hand out the next visits now")
    *answering, refusing = north.assignments()
    assert last in answering and len(answering) == 5
    north.send(*map(north.report, answering), north.report(refusing, outcome="refused"))
    assert holdups() == [("unused", "North", 1)]
    click("Hand out the next visits now")
    assert len(north.assignments()) == 1
