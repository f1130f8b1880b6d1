"""From an empty study to a roster and a plan, by listing households."""

import uuid

import pytest

from surveyplan.fieldwork.listing.duplicates import find_namesakes, pending
from surveyplan.fieldwork.listing.sites import start_listing
from surveyplan.files import RosterRow
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.roster import current_people, import_roster
from surveyplan.studies.setup import create_study
from tests.field import Field

pytestmark = pytest.mark.django_db

FAMILY = ["Asha Devi 34 F", "Ramesh Kumar 38 M", "Sita Kumari 12 F"]


def household(*members, site="North", **more):
    people = [member.rsplit(" ", 2) for member in members]
    listed = [dict(zip(("name", "age", "gender"), person, strict=True)) for person in people]
    return {"uuid": str(uuid.uuid4()), "site": site, "members": listed} | more


def send(field, *households):
    answer = field.phone.post("/api/v1/households/", {"households": households})
    return [receipt["status"] for receipt in answer.json()["results"]]


def pairs(study):
    return [(p.person.roster_id, p.earlier.roster_id, p.same_household) for p in pending(study)]


@pytest.fixture
def study(coordinator):
    """With no roster, and two sites to list."""
    study = create_study(coordinator, "No census")
    start_listing(study, ["North", "South"], coordinator)
    return study


@pytest.fixture
def lister(study):
    return Field.join(study, "First")


def test_members_join_the_roster_once_with_ids_home_and_answers(study, lister):
    home = household(*FAMILY[:2], directions="By the well")
    home["location"] = {"latitude": 12.5, "longitude": -3.25, "accuracy": 8}
    home["members"][0]["values"] = {"crops": ["maize", "beans"], "plots": 2, "household": "other"}
    nameless = household(" 3 F")
    assert send(lister, home, nameless, home, 7) == [
        "accepted",
        "rejected",
        "duplicate",
        "rejected",
    ]
    first, second = study.people.order_by("number")
    assert (first.roster_id, second.roster_id, first.site) == ("H0001-1", "H0001-2", "North")
    assert first.attributes == {
        **{"age": "34", "gender": "F", "household": "H0001", "directions": "By the well"},
        **{"latitude": "12.500000", "longitude": "-3.250000", "crops": "maize beans", "plots": "2"},
    }
    assert b"By the well" in lister.phone.get("/api/v1/device/roster/").content


def test_other_content_under_a_uuid_is_kept_and_made_ids_avoid_uploaded_ones(study, lister):
    import_roster(study, [RosterRow("H0001-1", "Uploaded", "North", {})], None)
    one = household(FAMILY[0])
    assert send(lister, one, household(FAMILY[1], uuid=one["uuid"])) == ["accepted"] * 2
    names = dict(study.people.values_list("roster_id", "name"))
    assert names == {"H0001-1": "Uploaded", "H0002-1": "Asha Devi", "H0003-1": "Ramesh Kumar"}


def test_a_retry_does_not_bring_back_someone_who_withdrew(study, lister):
    home = household(*FAMILY)
    send(lister, home)
    withdraw(study.people.get(name="Asha Devi"), None)
    assert send(lister, home) == ["duplicate"]
    assert study.households.get().digest == ""
    assert not study.people.filter(name="Asha Devi").exists()


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (
            household("Rameshh Kumar 40 M", "DEVI Aasha 35 F", "Mohan Lal 70 M"),
            [("H0002-1", "H0001-2", True), ("H0002-2", "H0001-1", True)],
        ),
        (household("Asha Devi 36 F", "Mohan Lal 40 M"), [("H0002-1", "H0001-1", False)]),
        (
            household("Asha Devi 36 F", location={"latitude": 1.0001, "longitude": 2}),
            [("H0002-1", "H0001-1", True)],
        ),
        (household("Asha Devi 61 F", "Ramesh Kumar 38 F"), []),
        (household("Usha Devi 34 F", "Mohan Lal 40 M"), []),
        (household(*FAMILY, site="South"), []),
    ],
    ids=["misspelt", "namesake", "same place", "other age or sex", "one like name", "other site"],
)
def test_a_second_phones_household_is_compared_with_the_first(study, lister, second, expected):
    send(lister, household(*FAMILY, location={"latitude": 1, "longitude": 2}))
    send(Field.join(study, "Second"), second)
    assert pairs(study) == expected


def test_a_household_listed_three_times_is_settled_in_one_go(study, lister, browser_client):
    send(lister, *(household(*FAMILY) for _ in range(3)), household("Asha Devi 30 F", "A B 3 M"))
    url = f"/studies/{study.pk}/listing/"
    north = study.listing_sites.get(name="North").pk
    assert b"Settle this" in browser_client.post(url, {"site": north}, follow=True).content
    page = browser_client.get(f"{url}duplicates/").context["page"]
    decisions = {pair.pk: "same" if pair.same_household else "different" for pair in page}
    assert len(decisions) == 7
    browser_client.post(f"{url}duplicates/", decisions)
    kept = current_people(study).order_by("number").values_list("roster_id", flat=True)
    assert list(kept) == ["H0001-1", "H0001-2", "H0001-3", "H0004-1", "H0004-2"]
    assert pairs(study) == []


def test_a_site_starts_interviews_while_another_is_still_being_listed(api, study, lister):
    root = f"/api/v1/studies/{study.pk}/"
    for site in ("North", "South"):
        members = [f"Person {n} {n * 6} F" for n in range(20)]
        send(lister, household(*members, site=site))
    north, south = api.get(f"{root}listing/").json()["sites"]
    api.post(f"{root}listing/sites/{north['id']}/finish/")
    plan = {"initial_nodes": 6, "rounds": 1, "probe_probability": 0.2, "cap": 2}
    opened = api.post(f"{root}plan/", plan | {"way": "rolling", "interview_limit": 12})
    assert opened.status_code == 201, opened.content
    assert {visit["site"] for visit in lister.listed().values()} == {"North"}
    assert lister.phone.get("/api/v1/device/").json()["listing"]["sites"] == ["South"]
    assert "have begun" in api.post(f"{root}listing/", {"sites": ["North"]}).json()["detail"]

    api.post(f"{root}listing/sites/{south['id']}/finish/")
    assert {visit["site"] for visit in lister.listed().values()} == {"North", "South"}
    assert lister.phone.get("/api/v1/device/").json()["listing"] is None


def test_a_site_spelt_nearly_like_another_is_refused_with_the_rest(api, study):
    answer = api.post(f"/api/v1/studies/{study.pk}/listing/", {"sites": ["East", "north"]})
    assert "looks like the site “North”" in answer.json()["detail"]
    assert study.listing_sites.count() == 2


def test_a_household_that_arrives_during_the_search_for_namesakes_is_compared_too(
    study, lister, monkeypatch
):
    def overtaken(study, names):
        namesakes = find_namesakes(study, names)
        monkeypatch.undo()
        send(lister, household(*FAMILY))
        return namesakes

    monkeypatch.setattr("surveyplan.fieldwork.listing.intake.find_namesakes", overtaken)
    send(lister, household(*FAMILY))
    assert pairs(study) == [(f"H0002-{n}", f"H0001-{n}", True) for n in (1, 2, 3)]
