"""Questions on the preview page, lists without ids, and imports that run as jobs."""

import html
import json
import re
import shlex

import pytest
from django.core.management import call_command

from surveyplan import jobs
from surveyplan.exchange import attempts, report_import
from surveyplan.models import Job, Role
from surveyplan.models.transfer import Upload
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.reference import current_reference
from surveyplan.studies.setup import create_study

LIST = "name,village,age\nAsha,Kito,30\nAsha,Kito,30\nJuma,Mavu,41\n"
INTERVIEWS = "id,friend1\np01,p02\np02,p03\np03,p01\n"


def follow(client, url, label):
    """The address behind the button with this label."""
    query = re.search(rf'href="(\?[^"]*)">\s*{re.escape(label)}', client.get(url).text)[1]
    return url.partition("?")[0] + html.unescape(query)


def people_of(study):
    return list(study.people.order_by("number").values_list("roster_id", "name", "site"))


@pytest.fixture
def large(monkeypatch, settings):
    """Every upload is large, and a job waits until the test runs it."""
    monkeypatch.setattr(attempts, "LARGE_BYTES", 0)
    settings.JOBS_RUN_INLINE = False
    return lambda: jobs.run_now(Job.objects.get(status="queued"))


def test_the_page_asks_and_keeps_each_answer(browser_client, study, upload):
    url = upload("reference", "village,from,to,knows,note\nA,1,2,1,x\nB,1,2,1,y\nB,2,3,0,z\n")
    for label in ("Ids start again", "Read a tie only where", "Or have such people added"):
        assert "Import the reference" not in browser_client.get(url).text
        url = follow(browser_client, url, label)
    shown = browser_client.get(url)
    assert ("Left out", "note", True) in shown.context["accounts"]
    assert "--" not in re.sub("<[^>]*>", "", shown.text)
    browser_client.post(url)
    assert (current_reference(study).people, current_reference(study).tie_count) == (5, 2)


def test_a_site_is_matched_with_the_studys_own_spelling(browser_client, study, upload, send):
    send("roster", "id,site\nx,São Tomé\n")
    url = follow(browser_client, upload("roster", "id,site\ny,sao-tome\n"), "If they are spellings")
    browser_client.post(url)
    assert study.people.get(roster_id="y").site == "São Tomé"


def test_ids_are_matched_with_the_rosters_on_request(send, study):
    content = "id,friend1\nP1,P-02\n"
    assert "(match_spelling)" in send("reports/import", content).json()["detail"]
    send("reports/import", content, match_spelling=True)
    assert list(study.reports.values_list("roster_id", "contacts")) == [("p01", ["p02"])]


def test_a_list_is_numbered_on_the_page_over_the_api_and_by_the_command(
    browser_client, study, upload, send, coordinator, tmp_path
):
    numbered = [("1", "Asha", "Kito"), ("2", "Asha", "Kito"), ("3", "Juma", "Mavu")]
    browser_client.post(follow(browser_client, upload("roster", LIST), "Number the people"))
    assert people_of(study)[30:] == numbered
    second, third = create_study(coordinator, "Second"), create_study(coordinator, "Third")
    assert send("roster", LIST, to=second, number=True).json()["added"] == 3
    (path := tmp_path / "list.csv").write_text(LIST)
    call_command("import", "roster", str(path), "--study", "Third", "--number")
    assert people_of(second) == people_of(third) == numbered


def test_numbers_go_on_from_the_last_and_nobody_is_numbered_twice(send, study):
    send("roster", LIST, number=True)
    answer = send("roster", LIST + "Li,Kito,9\nJuma,Mavu,12\n", number=True).json()
    assert people_of(study)[33:] == [("4", "Li", "Kito"), ("5", "Juma", "Mavu")]
    assert "someone of that name: Juma" in answer["warnings"][0]


@pytest.mark.parametrize(("route", "field"), [("roster", "nobody"), ("reports/import", "number")])
def test_a_field_of_another_import_is_refused(send, route, field):
    assert "does not apply" in send(route, INTERVIEWS, **{field: "1"}).json()["detail"]


def test_the_commands_advice_on_direction_can_be_typed(study, tmp_path, capsys):
    (path := tmp_path / "m.csv").write_text(",p01,p02\np01,0,1\np02,0,0\n")
    command = ["import", "reference", str(path), "--study", study.name, "--json"]
    call_command(*command, "--dry-run")
    answer = json.loads(capsys.readouterr().out)
    assert [x["read_as"] for x in answer["columns_read"]] == ["id", "matrix", "matrix"]
    call_command(*command, *shlex.split(re.search(r"\((--.*)\)", answer["warnings"][0])[1]))
    assert current_reference(study).directed


def test_a_fault_halfway_through_interviews_stores_none(send, study, monkeypatch):
    record, calls = report_import.record_reports, []

    def fail_at_the_second(*args, **kwargs):
        if calls:
            raise MemoryError
        calls.append(record(*args, **kwargs))
        return calls[0]

    monkeypatch.setattr(report_import, "BATCH", 2)
    monkeypatch.setattr(report_import, "record_reports", fail_at_the_second)
    with pytest.raises(MemoryError):
        send("reports/import", INTERVIEWS)
    assert (len(calls[0]), study.reports.count()) == (2, 0)


def test_a_large_upload_is_previewed_and_stored_by_jobs(browser_client, study, upload, large):
    url = upload("roster", LIST)
    assert "<progress" in browser_client.get(url, follow=True).text
    assert "Asha" not in large().error
    url = follow(browser_client, url, "Number the people")
    browser_client.get(url)
    large()
    assert "Juma" in browser_client.get(url).text
    for _ in range(2):
        assert "is being imported" in browser_client.post(url, follow=True).text
    assert study.people.count() == 30
    assert large().status == "done"
    assert bytes(Upload.objects.get().content) == b""
    assert "3 new" in browser_client.get(url, follow=True).text
    assert (study.people.count(), Upload.objects.count()) == (33, 0)


def test_the_api_imports_in_the_background_only_on_request(send, api, study, large):
    direct = send("reports/import", INTERVIEWS, dry_run=True)
    started = send("reports/import", INTERVIEWS, background=True)
    assert (direct.status_code, started.status_code, study.reports.count()) == (200, 202, 0)
    url = f"/api/v1/studies/{study.pk}/imports/{started.json()['id']}/"
    assert api.get(url).json()["status"] == "queued"
    job = large()
    # As after a worker that died between storing and saying so.
    Job.objects.update(status="queued")
    assert large().result == job.result
    state = api.get(url).json()
    assert (state["status"], state["result"]) == ("done", direct.json() | {"flagged": 0})
    assert study.reports.count() == 3
    study.memberships.update(role=Role.PLANNER)
    assert api.get(url).status_code == 403


def test_a_refusal_in_the_background_names_its_row(send, api, study, large):
    started = send("reports/import", INTERVIEWS + "zed,\n", background=True).json()
    large()
    state = api.get(f"/api/v1/studies/{study.pk}/imports/{started['id']}/").json()
    assert (state["status"], "row 5" in state["error"], study.reports.count()) == (
        "failed",
        True,
        0,
    )


def test_a_job_that_is_cancelled_while_it_stores_leaves_nothing(send, study, large, monkeypatch):
    record = report_import.record_reports

    def then_cancel(*args, **kwargs):
        receipts = record(*args, **kwargs)
        jobs.cancel(Job.objects.get())
        return receipts

    monkeypatch.setattr(report_import, "record_reports", then_cancel)
    send("reports/import", INTERVIEWS, background=True)
    jobs.running.run_if_queued(Job.objects.get().pk)
    assert (study.reports.count(), Upload.objects.get().stored) == (0, False)


def test_a_withdrawal_stops_an_import_that_waits(send, study, large):
    send("reports/import", INTERVIEWS, background=True)
    withdraw(study.people.get(roster_id="p01"), None)
    assert ("Upload the file again" in large().error, study.reports.count()) == (True, 0)
