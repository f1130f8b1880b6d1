"""In each way of working, through the API: no site waits for another, and the limit holds."""

import random
import uuid
from collections import Counter

import pytest

from surveyplan.files import RosterRow
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from tests.field import client_with
from tests.solver.survey.test_leads import by_hand

WAYS = ["rolling", "offline", "two_visits"]
SITES, PEOPLE, SHARE = "ABCD", 60, 20
LIMIT = SHARE * len(SITES)


class Phone:
    """An enumerator's, in one site. It tries each person once."""

    def __init__(self, token, site, way):
        self.client, self.site, self.way = client_with(token), site, way
        self.outcomes, self.sent = {}, {}

    def listed(self):
        answer = self.client.get("/api/v1/assignments/").json()
        return [entry["person"] for entry in answer["results"]]

    def allowance(self):
        results = self.client.get("/api/v1/allowances/").json()["results"]
        return results[0] if results else None

    def report(self, who, outcome=None, **more):
        outcome = outcome or self.outcomes.get(who, "complete")
        named = [f"{self.site}{n}" for n in random.Random(who).sample(range(PEOPLE), 4)]
        self.sent[who] = {
            "uuid": str(uuid.uuid4()),
            "person": who,
            "outcome": outcome,
            "neighbours": named if outcome == "complete" else [],
        } | more
        return self.sent[who]

    def correction(self, who):
        return self.report(who, "complete", supersedes=self.sent[who]["uuid"])

    def send(self, *reports):
        answer = self.client.post("/api/v1/reports/", {"reports": reports}).json()
        return [receipt["status"] for receipt in answer["results"]]

    def work(self):
        while reports := self.with_no_signal():
            assert set(self.send(*reports)) == {"accepted"}

    def with_no_signal(self):
        """The reports of all that can be done after one sync."""
        state = self.allowance()
        reports = [self.report(who) for who in self.listed() if who not in self.sent]
        for report in reports if state else ():
            who, outcome = report["person"], report["outcome"]
            if outcome != "absent":
                state["open"].remove(who)
                state["done" if outcome == "complete" else "lost"].append(who)
                state["answers"].append(report["neighbours"])
                state["left"] += outcome != "complete"
            if report is reports[-1] and state["left"]:
                for lead in by_hand(**state, count=1):
                    state["open"].append(lead)
                    state["left"] -= 1
                    reports.append(self.report(lead))
        return reports


@pytest.fixture
def study(coordinator):
    study = create_study(coordinator, "Four sites")
    rows = [RosterRow(f"{site}{n}", "", site, {}) for site in SITES for n in range(PEOPLE)]
    import_roster(study, rows, coordinator)
    return study


@pytest.fixture
def phones(api, study, way):
    path = f"/api/v1/studies/{study.pk}"
    team = [api.post(f"{path}/enumerators/", {"name": s, "sites": [s]}).json() for s in SITES]
    plan = {"initial_nodes": 24, "rounds": 3, "probe_probability": 0.2, "cap": 2, "seed": 7}
    assert (
        api.post(f"{path}/plan/", plan | {"way": way, "interview_limit": LIMIT}).status_code == 201
    )
    return [Phone(member["token"], site, way) for member, site in zip(team, SITES, strict=True)]


def interviewed(study):
    return Counter(study.people.filter(state="answered").values_list("site", flat=True))


@pytest.mark.parametrize("way", WAYS)
def test_with_a_silent_phone_and_someone_never_in_the_other_sites_finish(study, phones):
    silent, *others = phones
    silent.allowance()
    held = silent.listed()
    never_in = others[0].listed()[0]
    others[0].outcomes[never_in] = "absent"
    for phone in others:
        phone.work()

    done = interviewed(study)
    assert min(done[phone.site] for phone in others) >= 0.9 * SHARE
    assert (silent.listed(), others[0].listed()) == (held, [never_in])
    assert done.total() + len(held) + 1 <= LIMIT


def refuse_one(phone):
    refuser = phone.listed()[0]
    phone.outcomes[refuser] = "refused"
    return refuser


@pytest.mark.parametrize("way", WAYS)
def test_a_refusal_corrected_once_its_place_is_taken_waits_for_review(study, phones):
    refuser = refuse_one(phones[0])
    for phone in phones:
        phone.work()
    assert interviewed(study).total() == LIMIT

    assert phones[0].send(phones[0].correction(refuser)) == ["flagged"]
    assert phones[0].send(phones[0].correction(refuser)) == ["flagged"]
    assert interviewed(study).total() == LIMIT
    waiting = study.reports.filter(needs_review=True).latest("pk")
    assert (waiting.flags, waiting.contacts) == (
        ["over_limit"],
        phones[0].sent[refuser]["neighbours"],
    )


@pytest.mark.parametrize("way", ["offline"])
@pytest.mark.parametrize("late", [False, True])
def test_a_refusal_corrected_with_no_signal_does_not_pass_the_limit(study, phones, late):
    phone, *others = phones
    refuser = refuse_one(phone)
    outbox = phone.with_no_signal()
    elsewhere = [other.with_no_signal() for other in others]
    refused_again = phone.report(refuser, supersedes=phone.sent[refuser]["uuid"])
    corrections = [refused_again, phone.correction(refuser)]
    statuses = phone.send(*outbox, *corrections[:: -1 if late else 1])
    assert set(statuses[: len(outbox)]) == {"accepted"}
    for other, reports in zip(others, elsewhere, strict=True):
        assert set(other.send(*reports)) == {"accepted"}
    assert interviewed(study) == dict.fromkeys(SITES, SHARE)
    assert [r.flags for r in study.reports.filter(needs_review=True)] == [["over_limit"]]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("site_is_done", [False, True])
def test_a_corrected_refusal_counts_while_the_plan_has_a_place(study, phones, site_is_done):
    phone = phones[0]
    refuser = refuse_one(phone)
    if site_is_done:
        phone.work()
    else:
        phone.allowance()
        phone.send(phone.report(refuser))
    assert phone.send(phone.correction(refuser)) == ["accepted"]
    for each in reversed(phones):
        each.work()
    assert study.people.get(roster_id=refuser).state == "answered"
    assert interviewed(study).total() == LIMIT
