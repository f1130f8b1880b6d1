"""Batching and shared commits must change nothing but the cost."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from surveyplan.fieldwork.reports.group_commit import GroupCommit
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.fieldwork.review.merging import merge
from tests.field import IDS, Field
from tests.services import wait_for

UUIDS = [f"00000000-0000-4000-8000-00000000000{digit}" for digit in range(8)]
WHO = st.sampled_from(["p00", "p01", "p02", "new", "stranger"])


@st.composite
def reports(draw):
    report = {
        "uuid": draw(st.sampled_from(UUIDS)),
        "person": draw(WHO),
        "outcome": draw(st.sampled_from(["complete", "complete", "absent", "refused"])),
        "supersedes": draw(st.none() | st.sampled_from(UUIDS[:2])),
        "added": draw(st.sampled_from([[], [], [{"id": "new", "name": "New"}]])),
    }
    named = draw(st.lists(WHO, max_size=2))
    return report | ({"neighbours": named} if report["outcome"] == "complete" else {})


@pytest.fixture
def census(study):
    field = Field.open(study, initial_nodes=30, visits=2)
    merge(study.people.get(roster_id="p02"), study.people.get(roster_id="p01"), None)
    return field


def outcome_of(field, batches):
    study = field.study
    with transaction.atomic():
        receipts = [
            receipt
            for batch in batches
            for receipt in record_reports(study, batch, enumerator=field.enumerator)
        ]
        log = study.reports.order_by("pk").values_list(
            "digest", "variant", "flags", "contacts", "person__roster_id", "supersedes__digest"
        )
        people = study.people.order_by("number").values_list(
            "state", "report__digest", "assignment__status", "assignment__absences"
        )
        outcome = receipts, list(log), list(people)
        transaction.set_rollback(True)
    return outcome


@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(st.lists(reports(), min_size=4, max_size=8))
def test_a_batch_ends_as_its_reports_would_one_at_a_time(census, batch):
    assert outcome_of(census, [batch]) == outcome_of(census, [[report] for report in batch])


def test_a_batch_takes_no_more_queries_than_one_report(census):
    def queries(people):
        with CaptureQueriesContext(connection) as captured:
            census.send(*map(census.report, people))
        return len(captured)

    assert queries(IDS[4:]) == queries(IDS[3:4])


def test_those_who_wait_share_a_commit_and_a_failure_hurts_only_its_cause():
    writes, release = [], threading.Event()

    def write(items):
        writes.append(sorted(items))
        release.wait()
        return [1 / item for item in items]

    def join_during_a_write(items):
        writes.clear()
        release.clear()
        threads.submit(group.join, 1)
        wait_for(lambda: writes, "the first write")
        joined = [threads.submit(group.join, item) for item in items]
        wait_for(lambda: len(group._waiting) == len(items), "the rest to queue")
        release.set()
        return joined

    group = GroupCommit(lambda: nullcontext(write))
    with ThreadPoolExecutor(4) as threads:
        assert [future.result() for future in join_during_a_write([2, 4])] == [0.5, 0.25]
        assert writes == [[1], [2, 4]]
        bad, good = join_during_a_write([0, 2])
        assert good.result() == 0.5
        assert isinstance(bad.exception(), ZeroDivisionError)
