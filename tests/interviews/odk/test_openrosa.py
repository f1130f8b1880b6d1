"""The protocol, with no form engine."""

import base64
import csv
import gzip
import io
import json
import uuid
import zlib

import pytest
from django.test.client import BOUNDARY, encode_multipart
from django.urls import reverse

from surveyplan.files import RosterRow
from surveyplan.interviews.odk.enrolment import settings_code
from surveyplan.interviews.odk.form import form_id
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.roster import import_roster
from surveyplan.studies.tokens import find_token, issue_token, revoke_token
from tests.field import IDS, Field
from tests.interviews.odk.engine import Device


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


def people_in(content):
    return sorted(IDS[int(row["name"])] for row in rows(content) if row["name"].isdigit())


def absence(field, person, form=None):
    version = Device(field.token).listed()["version"]
    return (
        f'<data id="{form or form_id(field.study)}" version="{version}">'
        f"<person>{person}</person><visit>absent</visit>"
        f"<meta><instanceID>uuid:{uuid.uuid4()}</instanceID></meta></data>"
    )


def test_the_files_stay_the_same_until_something_changes(field):
    device = Device(field.token)
    before = device.download()
    assert device.download() == before
    assert people_in(before["assignments.csv"]) == sorted(field.assignments())

    field.send(field.report(field.assignments()[0]))
    import_roster(field.study, [RosterRow("p00", "Zoë", "", {})], None)
    after = device.download()
    assert after["form.xml"] == before["form.xml"]
    assert after["assignments.csv"] != before["assignments.csv"]
    assert people_in(after["assignments.csv"]) == sorted(field.assignments())
    assert "Zoë / Zoe" in after["roster.csv"].decode()


def test_someone_who_withdraws_leaves_both_files_at_the_next_sync(field):
    device, person = Device(field.token), field.assignments()[0]
    device.download()
    withdraw(field.study.people.get(roster_id=person), None)
    files = device.download()
    assert person not in people_in(files["roster.csv"]) + people_in(files["assignments.csv"])


def test_a_phone_gets_its_own_sites_and_no_private_columns(study):
    import_roster(study, [RosterRow("p20", "", "", {"hiv": "positive"})], None)
    south = Field.join(study, "South team", ["South"])
    files = Device(south.token).download()
    assert people_in(files["roster.csv"]) == IDS[15:]
    assert people_in(files["assignments.csv"]) == []
    assert b"positive" not in files["roster.csv"]


def test_files_are_compressed_for_a_phone_that_asks(field):
    device = Device(field.token)
    answer = device.http.get(f"{device.server}/media/roster.csv", HTTP_ACCEPT_ENCODING="gzip")
    assert gzip.decompress(answer.content) == device.download()["roster.csv"]


@pytest.mark.parametrize("path", ["formList", "manifest", "media/roster.csv", "submission"])
def test_a_revoked_token_or_an_accounts_gets_401_and_never_an_empty_list(field, coordinator, path):
    revoke_token(find_token(field.token), None)
    for token in (field.token, issue_token(user=coordinator), "nonsense"):
        answer = Device(token).http.get(f"/openrosa/{token}/{path}")
        assert answer.status_code == 401
        assert b"Ask your coordinator" in answer.content


def test_a_form_that_waited_through_a_revocation_goes_in_with_the_new_code(field):
    xml = absence(field, IDS.index(field.assignments()[0]))
    revoke_token(find_token(field.token), None)
    assert Device(field.token).post(xml).status_code == 401
    assert Device(issue_token(enumerator=field.enumerator)).send(xml) == "Stored."


def test_a_form_on_someone_unassigned_is_kept_for_review(field):
    person = next(at for at, id in enumerate(IDS) if id not in field.assignments())
    assert "not assigned" in Device(field.token).send(absence(field, person))


@pytest.mark.parametrize(
    "xml",
    [
        b"<data><person>3</pers",
        b"\xff\x00\xfe",
        b'<?xml version="1.0" encoding="nonsense"?><data/>',
        b'<!DOCTYPE data [<!ENTITY a "a">]><data>&a;</data>',
        b"<data><person>" + b"9" * 30 + b"</person></data>",
        b"<data><person>3</person><visit>present</visit></data>",
    ],
)
def test_an_unreadable_form_is_stored_once_and_never_counts(field, xml):
    device = Device(field.token)
    assert "could not be read" in device.send(xml)
    device.send(xml)
    report = field.study.reports.get()
    assert report.needs_review and report.payload["xml"]
    assert not field.study.people.exclude(report=None).exists()


def test_an_unreadable_form_forgets_what_it_says_of_someone_who_withdraws(field):
    about = "<c-key>17</c-key><c-about><c.text.why>Ill</c.text.why></c-about>"
    Device(field.token).send(f"<data><person>3</person>{about}<text.job>Nurse")
    withdraw(field.study.people.get(number=17), None)
    kept = field.study.reports.get().payload["xml"]
    assert "Nurse" in kept and "Ill" not in kept


def test_a_form_of_another_study_is_left_on_the_phone(field):
    answer = Device(field.token).post(absence(field, 1, form=f"surveyplan-{uuid.uuid4()}"))
    assert answer.status_code == 400
    assert b"stays on your phone" in answer.content
    assert not field.study.reports.exists()


def test_a_form_sent_in_chunks_is_read(field):
    device = Device(field.token)
    xml = io.BytesIO(absence(field, IDS.index(field.assignments()[0])).encode())
    # As gunicorn presents such a request: with no length, and an input that ends by itself.
    chunked = {"CONTENT_LENGTH": "", "wsgi.input_terminated": True}
    body = io.BytesIO(encode_multipart(BOUNDARY, {"xml_submission_file": xml}))
    answer = device.http.post(f"{device.server}/submission", **chunked, **{"wsgi.input": body})
    assert answer.status_code == 201
    assert field.study.reports.get().outcome == "absent"


def test_a_post_with_no_form_says_what_is_missing(field):
    device = Device(field.token)
    answer = device.http.post(f"{device.server}/submission", {"other": "x"})
    assert answer.status_code == 400
    assert b"xml_submission_file" in answer.content


def test_the_settings_code_points_collect_at_a_working_address(field, browser_client):
    url = reverse("enrol-collect", args=[field.study.pk, field.enumerator.pk])
    assert "address" not in browser_client.get(url).context
    address = browser_client.post(url).context["address"]
    code = settings_code(field.enumerator, address)
    settings = json.loads(zlib.decompress(base64.b64decode(code)))
    assert settings["admin"] == {}
    assert settings["general"]["form_update_mode"] == "match_exactly"
    assert settings["general"]["delete_send"] is True
    assert browser_client.get(settings["general"]["server_url"] + "/formList").status_code == 200
