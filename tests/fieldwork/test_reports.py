"""Taking reports in over REST."""

import uuid
from itertools import permutations

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from rest_framework.test import APIClient

from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.models import Report
from tests.field import IDS, Field


def counting(field, person):
    report = field.study.people.get(roster_id=person).report
    return report and report.contacts


def test_a_report_sent_twice_is_stored_once(field):
    report = field.report(field.assignments()[0])
    assert field.statuses(report, report) == ["accepted", "duplicate"]
    assert field.statuses(dict(reversed(report.items()))) == ["duplicate"]
    assert Report.objects.count() == 1


def test_the_database_itself_refuses_a_second_report_under_one_uuid(field):
    field.send(field.report(field.assignments()[0]))
    twin = Report.objects.get()
    twin.pk, twin.digest = None, "other"
    with pytest.raises(IntegrityError), transaction.atomic():
        twin.save()


def test_other_content_under_one_uuid_is_kept_and_overwrites_nothing(field):
    person = field.assignments()[0]
    first = field.report(person)
    other = first | {"neighbours": ["p01"]}
    assert field.statuses(first, other, other) == ["accepted", "flagged", "duplicate"]
    assert [report.payload for report in Report.objects.order_by("pk")] == [first, other]
    assert counting(field, person) == first["neighbours"]


def test_a_second_report_on_one_person_is_kept_and_does_not_count(field):
    person = field.assignments()[0]
    field.send(field.report(person))
    (receipt,) = field.send(field.report(person, neighbours=["p01"]))
    assert receipt["status"] == "flagged"
    assert "already a report" in receipt["reason"]
    assert Report.objects.count() == 2
    assert counting(field, person) == field.contacts(person)


def test_reports_on_unassigned_and_unknown_people_are_kept_and_do_not_count(field):
    stranger = next(person for person in IDS if person not in field.assignments())
    assert field.statuses(field.report(stranger), field.report("007")) == ["flagged"] * 2
    assert [report.flags for report in Report.objects.order_by("pk")] == [
        ["unassigned"],
        ["unknown_person"],
    ]
    assert not current_survey(field.study).answers.answered.any()


def test_a_report_on_another_enumerators_person_leaves_their_assignment_open(field):
    person = field.assignments()[0]
    other = Field.join(field.study, "Enumerator 2")
    assert other.statuses(other.report(person)) == ["flagged"]
    assert person in field.assignments()


def test_an_unknown_neighbour_keeps_their_position_and_the_interview_counts(field):
    person = field.assignments()[0]
    known = field.contacts(person)[0]
    assert field.statuses(field.report(person, neighbours=["nobody", known])) == ["flagged"]
    assert person not in field.assignments()
    answers = current_survey(field.study).answers
    assert answers.contacts(IDS.index(person)).tolist() == [-2, IDS.index(known)]


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        ({"uuid": "x"}, "uuid"),
        ({"person": None}, "person"),
        ({"person": "x" * 200}, "person"),
        ({"outcome": "done"}, "outcome"),
        ({"neighbours": "p01"}, "neighbours"),
        ({"neighbours": [["p01"]]}, "neighbours.0"),
        ({"outcome": "refused"}, "Only a complete"),
        ({"added": [{"id": "new"}]}, "added.0.name"),
        ({"note": "a\0b"}, "NUL"),
    ],
)
def test_one_bad_report_does_not_sink_its_batch(field, damage, reason):
    first, second, third = field.assignments()[:3]
    bad = field.report(second) | damage
    receipts = field.send(field.report(first), bad, 17, field.report(third))
    assert [r["status"] for r in receipts] == ["accepted", "rejected", "rejected", "accepted"]
    assert reason in receipts[1]["reason"]
    assert receipts[1]["uuid"] == bad["uuid"]
    assert {report.roster_id for report in Report.objects.all()} == {first, third}


def test_a_failure_in_mid_report_stores_no_part_of_it(field, monkeypatch):
    def fail(*arguments):
        raise RuntimeError

    monkeypatch.setattr("surveyplan.fieldwork.reports.write_batch.set_counted_reports", fail)
    added = [{"id": "new-1", "name": "Newcomer"}]
    with pytest.raises(RuntimeError):
        field.send(field.report(field.assignments()[0], neighbours=["new-1"], added=added))
    assert (Report.objects.count(), field.study.people.count()) == (0, 30)


def test_a_person_added_in_two_interviews_joins_the_roster_once(field):
    first, second = field.assignments()[:2]
    added = {"neighbours": ["new-1"], "added": [{"id": "new-1", "name": "Newcomer"}]}
    statuses = field.statuses(field.report(first, **added), field.report(second, **added))
    assert statuses == ["accepted"] * 2
    newcomer = field.study.people.get(roster_id="new-1")
    assert (newcomer.number, newcomer.unconfirmed) == (30, True)
    assert newcomer.site == field.study.people.get(roster_id=first).site


def test_an_edit_from_the_field_supersedes_and_moves_no_contact(field):
    person = field.assignments()[0]
    first = field.report(person, neighbours=["p10", "p11", "p12"])
    edit = field.report(person, neighbours=["p12", "p13", "p10"], supersedes=first["uuid"])
    assert field.statuses(first, edit) == ["accepted"] * 2
    assert counting(field, person) == ["p10", "p13", "p12"]
    assert Report.objects.get(uuid=first["uuid"]).payload == first


@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_corrections_come_to_the_same_in_any_order(field, order):
    person = field.assignments()[0]
    reports = [field.report(person, neighbours=["p10", "p11", "p12"])]
    for named in (["p12", "p13", "p10"], ["p14", "p12", "p10", "p13"]):
        reports.append(field.report(person, neighbours=named, supersedes=reports[-1]["uuid"]))
    statuses = [field.statuses(reports[at]) for at in order]
    assert statuses[-1] == ["accepted"]
    assert counting(field, person) == ["p10", "p13", "p12", "p14"]
    assert not Report.objects.filter(needs_review=True).exists()


@pytest.mark.parametrize(
    "clock", [{"seconds": -500}, {"seconds": 10**12}, {"seconds": "NaN"}, {"started_at": "soon"}]
)
def test_a_wrong_clock_loses_no_interview(field, clock):
    assert field.statuses(field.report(field.assignments()[0], **clock)) == ["accepted"]
    assert Report.objects.get().seconds is None


def test_three_taps_are_one_visit_and_an_appointment_keeps_the_visit_open(field):
    person = field.assignments()[0]

    def absent(time, **more):
        field.send(field.report(person, outcome="absent", started_at=f"2026-03-02T{time}Z", **more))
        return field.listed().get(person)

    absent("09:00:00", note="At the market")
    absent("09:00:20")
    assert absent("09:00:40")["absences"] == 1
    absent("11:00:00")
    entry = absent("13:00:00", come_back="2026-03-02T20:00:00+03:00")
    assert (entry["absences"], entry["note"]) == (3, "At the market")
    assert entry["come_back"] == "2026-03-02T20:00:00+03:00"
    assert absent("17:00:00") is None


def test_the_queries_for_a_report_do_not_grow_with_the_people_it_adds(field):
    counts = []
    for person, size in zip(field.assignments(), (1, 300), strict=False):
        added = [{"id": f"{person}-{at}", "name": "Newcomer"} for at in range(size)]
        with CaptureQueriesContext(connection) as queries:
            field.send(field.report(person, neighbours=[new["id"] for new in added], added=added))
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert sorted(field.study.people.values_list("number", flat=True)) == list(range(331))


def test_the_queries_for_a_report_do_not_grow_with_its_contacts(field):
    counts = []
    for person, size in zip(field.assignments(), (1, 25), strict=False):
        with CaptureQueriesContext(connection) as queries:
            field.send(field.report(person, neighbours=IDS[:size]))
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize("body", [[], {}, {"reports": {"uuid": str(uuid.UUID(int=1))}}])
def test_a_body_that_is_no_batch_is_told_the_shape(field, body):
    answer = field.phone.post("/api/v1/reports/", body, format="json")
    assert answer.status_code == 400
    assert '{"reports": [...]}' in answer.json()["detail"]


def test_no_token_is_401(field):
    assert APIClient().get("/api/v1/assignments/").status_code == 401
    assert APIClient().post("/api/v1/reports/", {"reports": []}).status_code == 401
