import json
import uuid

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile


def outbox(field, *reports, **changes):
    sender = {"study": str(field.study.pk), "enumerator": field.enumerator.pk} | changes
    entries = [sender | {"report": report} for report in reports]
    return {"format": "surveyplan-outbox", "version": 1, "reports": entries}


@pytest.fixture
def upload(api, field):
    def send(content):
        data = content if isinstance(content, bytes) else json.dumps(content).encode()
        file = {"file": SimpleUploadedFile("reports.json", data)}
        return api.post(f"/api/v1/studies/{field.study.pk}/outbox/", file, format="multipart")

    return send


def test_importing_twice_and_then_syncing_stores_each_report_once(field, upload):
    reports = [field.report(person) for person in field.assignments()[:2]]
    assert upload(outbox(field, *reports)).json()["accepted"] == 2
    assert upload(outbox(field, *reports)).json()["duplicate"] == 2
    assert field.statuses(*reports) == ["duplicate", "duplicate"]
    stored = field.study.reports.values_list("enumerator", "source")
    assert list(stored) == [(field.enumerator.pk, "import")] * 2


def test_households_travel_in_the_same_file_as_interviews(field, upload):
    household = {"uuid": str(uuid.uuid4()), "site": "North", "members": [{"name": "Asha Devi"}]}
    content = outbox(field, field.report(field.assignments()[0]))
    content["reports"] += outbox(field, household, kind="household")["reports"]
    assert upload(content).json()["accepted"] == 2
    assert field.study.people.get(name="Asha Devi").site == "North"


def test_a_bad_report_and_another_studys_do_not_hold_back_the_rest(field, upload):
    report = field.report(field.assignments()[0])
    content = outbox(field, report, {"person": "p01"})
    content["reports"] += outbox(field, report, study=str(uuid.uuid4()))["reports"]
    result = upload(content).json()
    assert (result["accepted"], len(result["rejected"]), result["other_studies"]) == (1, 1, 1)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda field, report: outbox(field, report) | {"version": 2}, "newer surveyplan"),
        (lambda field, report: outbox(field, report, study="other"), "another study"),
        (lambda field, report: outbox(field, report, enumerator=10**30), "not in this study"),
        (lambda field, report: outbox(field, report, enumerator=None), "not a whole file"),
        (lambda field, report: json.dumps(outbox(field, report)).encode()[:-9], "not a whole"),
        (lambda field, report: b"\xff\xd8\xff a picture", "not a whole file"),
        (lambda field, report: outbox(field), "no reports"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_whole(field, upload, spoil, message):
    answer = upload(spoil(field, field.report(field.assignments()[0])))
    assert message in answer.json()["detail"]
    assert not field.study.reports.exists()
