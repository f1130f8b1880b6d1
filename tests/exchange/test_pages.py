from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from surveyplan.files import read_roster
from surveyplan.models import Role
from surveyplan.models.transfer import Upload
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.setup import create_study


def test_a_coordinator_maps_columns_previews_and_imports_in_a_browser(page, coordinator):
    study = create_study(coordinator, "New study")
    content = "Census\nRef;Name;Ward\n007;José <b>Núñez</b>;North\n8;=Zoë;South\n".encode("cp1252")
    page.goto(reverse("roster", args=[study.pk]))
    file = {"name": "census.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("Roster file").set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    assert "has no id column" in page.get_by_role("alert").inner_text()
    page.get_by_label("Id", exact=True).select_option("Ref")
    page.get_by_role("button", name="Preview again").click()
    page.get_by_role("button", name="Import the roster").wait_for()
    assert not study.people.exists()
    page.get_by_role("button", name="Import the roster").click()
    assert "2 new" in page.get_by_role("status").inner_text()
    page.get_by_label("Search the roster").fill("nunez JOSE")
    page.get_by_role("button", name="Search").click()
    page.wait_for_url("**q=nunez**")
    assert page.locator(".people tbody td:nth-child(2)").all_inner_texts() == ["José <b>Núñez</b>"]
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    people = read_roster(download.value.path()).people
    assert [person[:3] for person in people][1] == ("8", "=Zoë", "South")
    assert not Upload.objects.exists()


def test_tables_uploaded_together_are_read_together(browser_client, study, upload):
    url = upload("reports", "id,KEY,SubmissionDate\np01,k,\n", "alter,PARENT_KEY,KEY\np02,k,k/1\n")
    assert "ODK Central" in browser_client.get(url).text
    assert not study.reports.exists()
    assert "1 new" in browser_client.post(url, follow=True).text
    assert "has been imported" in browser_client.post(url, follow=True).text
    assert study.reports.get().contacts == ["p02"]


def test_confirming_a_file_that_cannot_be_read_imports_nothing(browser_client, study, upload):
    url = upload("reference", "source,target\np01,<i>\n")
    shown = browser_client.post(url).text
    assert "row 2: “&lt;i&gt;” is not in the roster" in shown
    assert not study.references.exists()
    browser_client.post(f"{url}?allow_unknown=on")
    assert study.references.get().tie_count == 1


def test_an_upload_goes_when_discarded_forgotten_or_someone_withdraws(
    browser_client, study, upload
):
    browser_client.post(upload("roster", "id\nnew\n"), {"discard": ""})
    assert (Upload.objects.count(), study.people.count()) == (0, 30)
    upload("roster", "id\nnew\n")
    assert (
        "uploaded but not imported" in browser_client.get(reverse("roster", args=[study.pk])).text
    )
    Upload.objects.update(created_at=timezone.now() - timedelta(hours=25))
    browser_client.get(reverse("files", args=[study.pk]))
    assert not Upload.objects.exists()
    upload("roster", "id,name\np01,Asha\n")
    withdraw(study.people.get(roster_id="p01"), None)
    assert not Upload.objects.exists()


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("ЁЛКИНА", ["x"]),
        ("ashu", ["x"]),
        ("01 person", ["p01"]),
        ("h9", ["p27", "p28", "p29"]),
        ("(.*", []),
    ],
)
def test_search_takes_words_in_any_order_case_and_script(browser_client, study, send, query, found):
    send("roster", "id,name,aliases\nx,Анна Елкина,Áshu\n")
    answer = browser_client.get(reverse("roster", args=[study.pk]), {"q": query})
    assert [person.roster_id for person in answer.context["page"]] == found


def test_one_person_is_added_and_corrected_on_the_page(browser_client, study):
    add, edit = reverse("add-person", args=[study.pk]), reverse("edit-person", args=[study.pk, 30])
    assert "already has this id" in browser_client.post(add, {"id": "p01", "name": "X"}).text
    browser_client.post(add, {"id": "007", "name": "Asha", "detail_0": "A|B"})
    browser_client.post(edit, {"id": "8", "name": "Asha Devi", "detail_0": "A"})
    person = study.people.get(number=30)
    assert (person.roster_id, person.name, person.attributes) == (
        "007",
        "Asha Devi",
        {"aliases": "A"},
    )


def test_a_planner_sees_no_roster_and_no_upload(browser_client, study, upload):
    preview = upload("roster", "id\nnew\n")
    study.memberships.update(role=Role.PLANNER)
    shown = browser_client.get(reverse("files", args=[study.pk]))
    assert [entry["name"] for entry in shown.context["exports"]] == ["seeds"]
    closed = [("roster",), ("add-person",), ("export", "roster", "csv")]
    for url in (preview, *(reverse(name, args=[study.pk, *rest]) for name, *rest in closed)):
        assert browser_client.get(url).status_code == 403
