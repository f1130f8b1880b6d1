"""What goes wrong in the field, in a browser at phone size. Nothing may be lost or doubled."""

import shutil
from datetime import datetime

import pytest
from django.contrib.staticfiles import finders
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from playwright.sync_api import expect

from surveyplan.interviews.phone import shell
from surveyplan.interviews.phone.enrolment import issue_code
from surveyplan.models.phone import Enrolment
from surveyplan.studies.tokens import revoke_token
from tests.field import Field


def stored(field):
    return list(field.study.reports.order_by("pk").values_list("roster_id", flat=True))


def lose_the_answer(route):
    route.fetch()
    route.abort()


def test_offline_interviews_survive_a_reload_and_a_lost_answer_and_are_stored_once(
    phone, installed, field
):
    a, b, c, d = field.assignments()
    # The browser's own cache must not be what opens the app.
    phone.context.new_cdp_session(phone.page).send("Network.clearBrowserCache")
    phone.context.set_offline(True)
    phone.interview(a, c, d)
    phone.begin(b)
    phone.name(c)
    phone.tap("Next")
    phone.page.get_by_label("Note").press_sequentially("half a wo")
    assert "half a wo" in phone.stored_text()

    assert phone.page.reload().from_service_worker

    expect(phone.page.get_by_label("Note")).to_have_value("half a wo")
    phone.finish()
    phone.status_is("Unsent: 2")
    assert stored(field) == []

    phone.context.route("**/reports/", lose_the_answer, times=1)
    with phone.page.expect_response("**/reports/") as retry:
        phone.context.set_offline(False)
    phone.is_up_to_date()

    assert [receipt["status"] for receipt in retry.value.json()["results"]] == ["duplicate"] * 2
    assert stored(field) == [a, b]
    assert list(field.study.reports.order_by("pk").values_list("contacts", flat=True)) == [
        [c, d],
        [c],
    ]
    expect(phone.page.locator("main .row")).to_have_count(len(field.assignments()))
    assert [record["report"] for record in phone.stored()["reports"]] == [None, None]


def test_enrolment_survives_a_lost_answer_and_asks_to_keep_storage(handset, field):
    handset.context.add_init_script("navigator.storage.persist = async () => (window.asked = true)")
    handset.context.route("**/enrol/", lose_the_answer, times=1)
    handset.page.goto("/phone/")
    handset.page.get_by_label("Enrolment code").fill(issue_code(field.enumerator, None)[0].lower())
    handset.tap("Enrol this phone")
    handset.sees("Could not reach the server")
    handset.tap("Enrol this phone")
    handset.is_up_to_date()

    assert handset.page.evaluate("window.asked")
    assert field.enumerator.tokens.filter(label__startswith="Phone app").count() == 1


def test_two_tabs_share_one_interview_and_send_one_report(phone, field):
    a, b, c, _ = field.assignments()
    phone.begin(a)
    other = phone.second_tab()
    phone.name(b)
    other.name(c)
    phone.tap("Next")
    # Both buttons are in hand before either is pressed, as in a tab that was asleep.
    buttons = [tab.button("Finish").element_handle() for tab in (phone, other)]
    for button in buttons:
        button.evaluate("(button) => button.click()")
    for tab in (phone, other):
        tab.sees("To visit")
        tab.is_up_to_date()

    assert field.study.reports.get().contacts == [b, c]


def test_a_clock_that_jumps_back_changes_neither_order_nor_duration(phone, field):
    a, b, *_ = field.assignments()
    phone.context.set_offline(True)
    phone.page.clock.set_system_time(datetime(2099, 1, 1))
    phone.turn_away(a)
    phone.begin(b)
    phone.tap("No one")
    phone.page.clock.fast_forward("03:00")
    phone.page.clock.set_system_time(datetime(1980, 1, 1))
    phone.tap("Next")
    phone.finish()
    phone.context.set_offline(False)
    phone.is_up_to_date()

    assert stored(field) == [a, b]
    assert field.study.reports.get(roster_id=b).seconds // 180 == 1


def test_a_revoked_phone_keeps_its_reports_for_their_own_enumerator(phone, field, browser_client):
    a, b, *_ = field.assignments()
    revoke_token(Enrolment.objects.get().token, None)
    phone.turn_away(a)
    phone.status_is("Signed out")
    file = SimpleUploadedFile("reports.json", phone.export())
    phone.open_tab("Today")
    phone.turn_away(b)

    phone.enrol(Field.join(field.study, "Someone else", ["South"]).enumerator)
    phone.sees("No one to visit now")
    assert stored(field) == []
    assert {person["site"] for person in phone.stored()["roster"][0]} == {"South"}

    browser_client.post(f"/studies/{field.study.pk}/files/phone/", {"file": file})
    assert stored(field) == [a]

    phone.make_ready(field.enumerator)
    assert stored(field) == [a, b]
    assert field.enumerator.reports.count() == 2


def test_only_the_servers_receipt_empties_the_outbox(phone, field):
    a, b, c, _ = field.assignments()
    phone.context.route("**/reports/", lambda route: route.fulfill(body="<h1>Buy more data</h1>"))
    for person in (a, b, c):
        phone.turn_away(person)
    phone.open_tab("Outbox")
    phone.sees("No connection")
    phone.status_is("Unsent: 3")

    def choke_on_one_and_reject_another(route):
        reports = route.request.post_data_json["reports"]
        if any(report["person"] == a for report in reports):
            route.fulfill(status=500)
        elif reports[0]["person"] == b:
            receipt = {"uuid": reports[0]["uuid"], "status": "rejected", "reason": "A reason."}
            route.fulfill(json={"results": [receipt]})
        else:
            route.continue_()

    phone.context.route("**/reports/", choke_on_one_and_reject_another)
    phone.tap("Send now")
    phone.sees("A reason.")
    phone.sees("The server has a problem")
    assert stored(field) == [c]

    phone.context.unroute_all(behavior="ignoreErrors")
    phone.tap("Send now")
    phone.is_up_to_date()
    assert sorted(stored(field)) == sorted([a, b, c])


def test_the_manifest_has_what_installing_takes(client):
    manifest = client.get("/phone/manifest.json").json()
    assert (manifest["display"], manifest["start_url"]) == ("standalone", "/phone/")
    for icon in manifest["icons"]:
        picture = Image.open(finders.find(icon["src"].removeprefix("/static/")))
        assert f"{picture.width}x{picture.height}" == icon["sizes"]
    assert {icon["sizes"] for icon in manifest["icons"]} == {"192x192", "512x512"}


@pytest.fixture
def release(settings, monkeypatch, tmp_path):
    """A copy of the app, served in its place, that a test may change."""
    monkeypatch.setattr(shell, "FOLDER", shutil.copytree(shell.FOLDER, tmp_path / "phone"))
    settings.STATICFILES_DIRS = [tmp_path]
    return shell.FOLDER


def test_an_update_that_upgrades_the_database_keeps_drafts_and_outbox(
    release, phone, installed, field
):
    a, b, c, _ = field.assignments()
    phone.context.route("**/reports/", lambda route: route.abort())
    phone.turn_away(a)
    phone.begin(b)
    phone.name(c)
    other = phone.second_tab()
    phone.tap("Back")
    database = release / "store" / "database.js"
    step = '\nUPGRADES.push((database) => database.createObjectStore("newer"));\n'
    database.write_text(database.read_text("utf-8") + step, "utf-8")

    phone.page.locator(".status").click()
    with phone.page.expect_event("load"), other.page.expect_event("load"):
        phone.tap("Update")

    phone.status_is("Unsent: 1")
    assert "newer" in phone.stored()
    other.tap("Next")
    phone.context.unroute_all(behavior="ignoreErrors")
    other.finish()
    phone.is_up_to_date()
    assert stored(field) == [a, b]
    assert field.study.reports.get(roster_id=b).contacts == [c]
    assert len(phone.page.evaluate("caches.keys()")) == 1
