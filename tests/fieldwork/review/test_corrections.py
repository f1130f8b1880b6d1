"""The review queue, corrections and revisits, through the coordinator's pages."""

from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from surveyplan.fieldwork.reports.contacts import corrected
from surveyplan.models import Report
from tests.field import IDS, Field
from tests.fieldwork.review.acting import act, counting, person, said

lists = st.lists(st.sampled_from("abcdefgh"), unique=True)


@given(lists, lists)
def test_a_corrected_list_holds_the_new_names_and_moves_none_of_the_old(old, new):
    laid_out = corrected(old, new)
    assert sorted(filter(None, laid_out)) == sorted(new)
    assert all(laid_out.index(name) == old.index(name) for name in set(old) & set(new))


def settle(client, report, **form):
    return said(client.post(reverse("settle-report", args=[report.study_id, report.pk]), form))


def test_a_correction_supersedes_and_the_first_report_stays(browser_client, field):
    who = field.assignments()[0]
    first = field.report(who, neighbours=["p10", "p11", "p12"])
    field.send(first)
    url = reverse("person", args=[field.study.pk, IDS.index(who)])
    browser_client.post(url, {"outcome": "complete", "neighbours": "p12\r\n p11 "})
    assert counting(field, who) == ["", "p11", "p12"]
    assert person(field, who).report.supersedes.payload == first


def test_a_correction_that_names_no_one_on_the_roster_changes_nothing(browser_client, field):
    url = reverse("person", args=[field.study.pk, 0])
    page = browser_client.post(url, {"outcome": "complete", "neighbours": "p01\nq7"})
    assert "has the id “q7”" in page.content.decode()
    assert not Report.objects.exists()


def test_a_second_report_can_be_used_in_place_of_the_first(browser_client, field):
    who = field.assignments()[0]
    field.send(field.report(who, outcome="refused"), field.report(who, neighbours=["p10"]))
    assert counting(field, who) is None
    queue = browser_client.get(reverse("review", args=[field.study.pk])).content.decode()
    assert "Refused" in queue.split("The report that counts now")[1]
    settle(browser_client, Report.objects.get(needs_review=True), action="use")
    assert counting(field, who) == ["p10"]
    assert not Report.objects.filter(needs_review=True).exists()
    assert Report.objects.filter(outcome="refused").exists()


def test_a_report_set_aside_leaves_the_queue_and_stays_stored(browser_client, field):
    stranger = next(who for who in IDS if who not in field.assignments())
    field.send(field.report(stranger))
    settle(browser_client, Report.objects.get(), action="leave")
    assert not Report.objects.get().needs_review
    assert counting(field, stranger) is None


def test_mistyped_ids_get_suggestions_and_are_put_right_in_place(browser_client, field):
    who = field.assignments()[0]
    field.send(field.report(who, neighbours=["", "P17", "p10", "zzz"]))
    page = browser_client.get(reverse("review", args=[field.study.pk]))
    (_, unknowns, _), *others = page.context["reports"]
    assert [(wrong, [p.roster_id for p in found[:1]]) for wrong, found in unknowns] == [
        ("P17", ["p17"]),
        ("zzz", []),
    ]
    for wrong, right in (("P17", "p17"), ("zzz", "p20")):
        waiting = Report.objects.get(needs_review=True)
        settle(browser_client, waiting, action="identify", unknown=wrong, person=right)
    assert counting(field, who) == ["", "p17", "p10", "p20"]
    assert not others and not Report.objects.filter(needs_review=True).exists()


def test_a_report_on_a_mistyped_respondent_is_given_to_the_right_one(browser_client, field):
    who = field.assignments()[0]
    field.send(field.report("typo", neighbours=["p10"]))
    settle(browser_client, Report.objects.get(), action="identify", person=who)
    assert counting(field, who) == ["p10"]
    assert who not in field.assignments()


def test_a_revisit_reopens_the_assignment_and_calls_off_the_replacement(browser_client, field):
    before = field.assignments()
    field.send(field.report(before[0], outcome="refused"))
    assert set(field.assignments()) != set(before)
    act(browser_client, field, before[0], action="revisit")
    assert set(field.assignments()) == set(before)
    assert field.statuses(field.report(before[0])) == ["accepted"]


def test_a_revisit_cannot_pass_the_limit(browser_client, study):
    field = Field.open(study, interview_limit=4)
    who = field.assignments()[0]
    field.send(field.report(who, outcome="refused"))
    assert len(field.assignments()) == 4
    assert "no room" in act(browser_client, field, who, action="revisit")
    assert person(field, who).state == "unreachable"


def test_after_a_reassignment_the_first_enumerators_offline_report_counts(browser_client, field):
    who, other = field.assignments()[0], Field.join(field.study, "Enumerator 2")
    act(browser_client, field, who, action="reassign", enumerator=other.enumerator.pk)
    assert (who in field.assignments(), other.assignments()) == (False, [who])
    assert field.statuses(field.report(who)) == ["accepted"]
    assert who not in other.assignments()


def test_the_next_wave_can_start_while_someone_is_still_sought(browser_client, study):
    field = Field.open(study, extra_waves=[{"kind": "random", "size": 3}])
    url = reverse("next-wave", args=[study.pk])
    browser_client.post(url)
    assert len(field.assignments()) == 4 + 3
    assert "no wave waiting" in said(browser_client.post(url))


def test_a_voided_interview_stops_counting_and_is_made_again_with_no_absence(browser_client, study):
    field = Field.open(study, interview_limit=4)
    first, *_ = field.finish()
    assert "no longer counts" in act(browser_client, field, first, action="void", revisit="on")
    assert counting(field, first) is None
    assert {who: entry["absences"] for who, entry in field.listed().items()} == {first: 0}
    assert "nothing to void" in act(browser_client, field, first, action="void")
    assert field.statuses(field.report(first, neighbours=["p01"])) == ["accepted"]
    assert [report.flags for report in person(field, first).reports.order_by("pk")] == [
        ["void"],
        [],
    ]
