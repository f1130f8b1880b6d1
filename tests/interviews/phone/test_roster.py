import pytest

from surveyplan.fieldwork.assignments.team import update_enumerator
from surveyplan.fieldwork.review.merging import merge
from surveyplan.files import RosterRow
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.roster import import_roster
from tests.field import IDS, Field


class Copy:
    """A device's roster, kept as the API's description says."""

    def __init__(self, field):
        self.field, self.people, self.cursor = field, {}, ""

    def page(self):
        page = self.field.phone.get("/api/v1/device/roster/", {"cursor": self.cursor}).json()
        kept = {} if page["restart"] else self.people
        self.people = {number: kept[number] for number in kept if number not in page["gone"]}
        self.people |= {person["number"]: person for person in page["people"]}
        self.cursor = page["cursor"]
        return page

    def ids(self):
        while self.page()["more"]:
            pass
        return sorted(person["id"] for person in self.people.values())


@pytest.fixture
def north(study, monkeypatch):
    monkeypatch.setattr("surveyplan.interviews.phone.roster.PAGE_SIZE", 5)
    return Copy(Field.join(study, "Northerner", ["North"]))


def change(study, id, name="", site="", **attributes):
    import_roster(study, [RosterRow(id, name, site, attributes)], None)


def test_a_device_gets_the_people_of_its_sites_and_no_other(north):
    assert north.page()["gone"] == []
    assert north.ids() == IDS[:15]


def test_after_the_first_download_only_changes_come(north, study):
    north.ids()
    assert north.page()["people"] == []
    change(study, "p03", "New Name", age="40", income="private")
    assert north.page()["people"] == [
        {
            "number": 3,
            "id": "p03",
            "name": "New Name",
            "site": "North",
            "attributes": {"gender": "M", "household": "h1", "age": "40"},
            "photo": None,
        }
    ]


def test_merged_withdrawn_and_moved_people_leave_by_number_alone(north, study):
    north.ids()
    person = study.people.get
    merge(person(roster_id="p01"), person(roster_id="p00"), None)
    withdraw(person(roster_id="p02"), None)
    change(study, "p03", site="South")
    change(study, "p20", "A Southern Name")

    page = north.page()

    assert "Southern" not in str(page) and "p20" not in str(page)
    assert north.ids() == ["p00", *IDS[4:15]]


def test_changes_during_a_download_are_not_missed(north, study):
    north.page()
    change(study, "p00", site="South")
    change(study, "p12", site="South")
    change(study, "p29", site="North")
    assert north.ids() == [*IDS[1:12], "p13", "p14", "p29"]


def test_a_device_starts_again_when_its_sites_change(north):
    north.ids()
    update_enumerator(north.field.enumerator, None, sites=["South"])
    assert north.ids() == IDS[15:]


@pytest.mark.parametrize("ending", ["5000.5001.0", "nonsense", f"1.{'9' * 30}.0"])
def test_a_cursor_from_before_a_restore_or_a_garbled_one_starts_again(north, ending):
    north.ids()
    north.cursor = f"{north.cursor.split('.')[0]}.{ending}"
    assert north.page()["restart"]


def test_a_device_learns_of_withdrawals_only_among_the_people_it_asks_about(north, study):
    for roster_id in ("p02", "p20"):
        withdraw(study.people.get(roster_id=roster_id), None)
    answer = north.field.phone.post("/api/v1/device/withdrawn/", {"people": ["p01", "p02", "x"]})
    assert answer.json() == {"people": ["p02"]}
