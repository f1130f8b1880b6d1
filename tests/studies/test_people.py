"""Changing one person, on the roster's pages and over REST."""

import pytest

from tests.field import IDS, Field

pytestmark = pytest.mark.django_db


@pytest.fixture
def person(api, study):
    def call(method, id, route="", **body):
        url = f"/api/v1/studies/{study.pk}/people/{IDS.index(id)}/{route}"
        return getattr(api, method)(url, body).json()

    return call


def test_a_cell_can_be_emptied(browser_client, study, person):
    form = {"name": "", "site": "North", "detail_3": "F"}
    browser_client.post(f"/studies/{study.pk}/roster/0/edit/", form)
    stored = person("get", "p00")
    assert (stored["name"], stored["attributes"]) == ("", {"gender": "F"})
    assert person("patch", "p01", attributes={"gender": ""})["attributes"] == {"household": "h0"}


@pytest.mark.parametrize(("typed", "like"), [({"site": "north."}, "North"), ({"id": "P03"}, "p03")])
def test_a_site_or_id_that_is_nearly_a_known_one_is_asked_about(browser_client, study, typed, like):
    url, form = f"/studies/{study.pk}/roster/add/", {"id": "new", "site": "North"} | typed
    assert f"already has “{like}”" in browser_client.post(url, form).content.decode()
    assert study.people.count() == 30
    browser_client.post(url, form | {"as_typed": "on"})
    assert study.people.filter(roster_id=form["id"], site=form["site"]).count() == 1


def test_someone_removed_is_not_drawn_and_can_be_put_back(study, person):
    for id in IDS[4:]:
        person("post", id, "removal/")
    assert sorted(Field.open(study).assignments()) == IDS[:4]
    back = person("delete", "p20", "removal/")
    assert (back["withdrawn"], back["name"]) == (False, "Person 20")


def test_an_interview_that_arrives_after_a_removal_is_not_lost(api, field, person):
    gone = field.assignments()[0]
    person("post", gone, "removal/")
    assert gone not in field.assignments()
    assert field.statuses(field.report(gone)) == ["flagged"]
    person("delete", gone, "removal/")
    review = f"/api/v1/studies/{field.study.pk}/review/"
    (waiting,) = api.get(review).json()["results"]
    api.post(f"{review}{waiting['id']}/", {"action": "use"})
    assert person("get", gone)["report"]["neighbours"] == field.contacts(gone)


def test_someone_interviewed_is_removed_only_once_the_interview_is_void(field, person):
    who = field.assignments()[0]
    field.send(field.report(who))
    assert "Void the interview" in person("post", who, "removal/")["detail"]
    assert person("delete", who, "interview/")["report"] is None
    assert person("post", who, "removal/")["removed"]
    assert field.study.reports.filter(outcome="absent").count() == 0


def test_someone_removed_who_then_withdraws_cannot_be_put_back(study, person):
    person("post", "p01", "removal/")
    assert "Nothing was erased" in person("post", "p01", "withdraw/", confirm="p02")["detail"]
    assert person("post", "p01", "withdraw/", confirm="p01")["name"] == ""
    assert "Only someone who was removed" in person("delete", "p01", "removal/")["detail"]


def test_the_desks_actions_work_over_rest(api, field, person):
    root = f"/api/v1/studies/{field.study.pk}/"
    one, refuser, moved = field.assignments()[:3]
    added = [{"id": "new-1", "name": "Newcomer"}]
    field.send(field.report(one, neighbours=["new-1", "typo"], added=added))
    field.send(field.report(refuser, outcome="refused"))

    (flagged,) = api.get(f"{root}review/").json()["results"]
    fix = {"action": "identify", "unknown": "typo", "person": "p29"}
    assert api.post(f"{root}review/{flagged['id']}/", fix).json()["needs_review"] is False
    assert person("get", one)["report"]["neighbours"] == ["new-1", "p29"]
    corrected = person("put", one, "interview/", outcome="complete", neighbours=["p29"])
    assert corrected["report"]["neighbours"] == ["", "p29"]

    (new,) = api.get(f"{root}people/?unconfirmed=true").json()["results"]
    at = f"{root}people/{new['number']}/"
    assert api.post(f"{at}merge/", {"into": "p28"}).json()["merged_into"] == "p28"
    assert api.delete(f"{at}merge/").json()["merged_into"] is None
    assert api.post(f"{at}confirm/").json()["unconfirmed"] is False
    assert [row["number"] for row in api.get(f"{root}people/?id=p07").json()["results"]] == [7]

    person("post", refuser, "revisit/")
    assert refuser in field.assignments()
    second = Field.join(field.study, "Second")
    person("post", moved, "reassign/", enumerator=second.enumerator.pk)
    assert moved in second.assignments()

    assert api.post(f"{root}back-checks/", {"share": 1}).json() == {"drawn": 1}
    (check,) = api.get(f"{root}back-checks/").json()["results"]
    done = api.put(f"{root}back-checks/{check['id']}/", {"result": "differs"}).json()
    assert (done["result"], done["report"]["person"]) == ("differs", one)
