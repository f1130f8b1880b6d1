"""Finding people: directions, homes, absences, and the locations that visits record."""

from datetime import UTC, datetime

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from surveyplan.fieldwork.locations import locations_geojson, locations_table
from surveyplan.files import RosterRow
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.life import update_study
from surveyplan.studies.roster import import_roster
from tests.field import IDS, Field

# On the equator, a thousandth of a degree is 111 m either way.
HOMES = {id: (at // 5 / 1000, 32 + at % 5 / 1000) for at, id in enumerate(IDS)}


@pytest.fixture
def homes(study):
    more = {"directions": "Behind the mill", "mobile": "+256 700 123456", "income": "Secret"}
    rows = [
        RosterRow(id, "", "", {"lat": str(north), "lon": str(east)} | more)
        for id, (north, east) in HOMES.items()
    ]
    import_roster(study, rows, None)


def located(person, north=0.0, accuracy=10):
    latitude, longitude = HOMES[person]
    return {"latitude": latitude + north, "longitude": longitude, "accuracy": accuracy}


def test_a_visit_shows_the_way_and_an_absence_keeps_its_time_and_note(homes, handset, field):
    update_study(field.study, None, phone_columns=["directions", "mobile", "lat", "lon"])
    person = field.assignments()[0]
    north, east = HOMES[person]
    handset.context.grant_permissions(["geolocation"])
    handset.context.set_geolocation({"latitude": north + 0.003, "longitude": east - 0.003})
    handset.make_ready(field.enumerator)
    assert "Secret" not in handset.stored_text()
    handset.context.set_offline(True)
    handset.row(person).click()

    for text in ("Behind the mill", "472\u2069 m", "South-east (135°)"):
        handset.sees(text)
    links = handset.page.locator("main a").evaluate_all("(links) => links.map((a) => a.href)")
    assert links == ["tel:+256700123456", f"geo:{north:g},{east:g}?q={north:g},{east:g}"]

    handset.tap("Absent")
    handset.page.get_by_label("When to come back").fill("2031-03-01T17:00")
    handset.page.get_by_label("Note").fill("At the market")
    handset.finish()
    expect(handset.row(person)).to_contain_text("Come back")
    handset.row(person).click()
    handset.sees("At the market")
    handset.tap("Absent")
    handset.finish()
    handset.turn_away(person, "Absent")
    expect(handset.row(person)).to_contain_text("Absent: 1")

    handset.open_tab("Homes")
    expect(handset.page.locator(".legend li", has_text="Absent")).to_contain_text("1")
    handset.page.locator(".homes .absent").click()
    expect(handset.row(person)).to_be_visible()
    handset.context.set_offline(False)
    handset.is_up_to_date()
    sent = field.study.reports.order_by("pk")[0].payload["come_back"]
    meant = handset.page.evaluate("new Date('2031-03-01T17:00').getTime() / 1000")
    assert datetime.fromisoformat(sent) == datetime.fromtimestamp(meant, UTC)


def test_coordinates_reach_a_phone_only_once_they_are_chosen(homes, field):
    def first():
        return field.phone.get("/api/v1/device/roster/").json()["people"][0]

    assert "home" not in first()
    update_study(field.study, None, phone_columns=["lat", "lon"])
    assert first()["home"] == [0, 32]


def test_an_added_person_comes_with_who_named_them_but_not_to_another_sites_phone(field):
    namer = next(id for id in field.assignments() if id in IDS[:15])
    added = [{"id": f"new-{site}", "name": "Zoë", "site": site} for site in ("North", "South")]
    field.send(field.report(namer, neighbours=["new-North", "new-South"], added=added))

    for site, expected in [("North", namer), ("South", None)]:
        roster = Field.join(field.study, site, [site]).phone.get("/api/v1/device/roster/").json()
        assert [p["named_by"] for p in roster["people"] if "named_by" in p] == [expected]


def test_locations_are_exported_and_those_far_from_the_home_are_flagged(homes, field):
    near, far, vague, leaver = field.assignments()
    original = field.report(far, location=located(far, 0.005))
    field.send(
        field.report(near, outcome="absent", location={"latitude": "here", "longitude": [1]}),
        field.report(near, location=located(near, 0.001)),
        original,
        field.report(far, location=original["location"], supersedes=original["uuid"]),
        field.report(vague, location=located(vague, 0.005, accuracy=900)),
        field.report(leaver, location=located(leaver)),
    )
    withdraw(field.study.people.get(roster_id=leaver), None)

    header, rows = locations_table(field.study)
    cells = [dict(zip(header, row, strict=True)) for row in rows]
    assert [(c["id"], c["from_home_m"], c["far_from_home"]) for c in cells] == [
        (near, 111, False),
        (far, 556, True),
        (vague, 556, False),
    ]
    point = locations_geojson(field.study)["features"][1]
    assert point["geometry"]["coordinates"] == [HOMES[far][1], HOMES[far][0] + 0.005]
    assert point["properties"]["id"] == far


def test_the_coordinators_plot_counts_homes_by_status_and_names_a_stray(
    homes, field, browser_client
):
    person = next(id for id in field.assignments() if id in IDS[:15])
    field.send(field.report(person, location=located(person, 0.005)))
    stray = next(id for id in IDS[:15] if id not in [person, *field.assignments()])
    import_roster(field.study, [RosterRow(stray, "Stray Home", "", {"lon": "23"})], None)

    page = browser_client.get(reverse("homes", args=[field.study.pk]), {"site": "North"}).text

    assert "Interviewed (1)" in page
    assert f"To visit ({len(set(field.assignments()) & set(IDS[:15]))})" in page
    assert "Stray Home" in page
    assert ">556<" in page
