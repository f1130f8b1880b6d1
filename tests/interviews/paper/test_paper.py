import re

import pytest
from django.urls import reverse

from surveyplan.fieldwork.plans.opening import top_up
from surveyplan.files import RosterRow
from surveyplan.models import Study
from surveyplan.studies.roster import import_roster
from tests.field import IDS, Field
from tests.interviews.paper.clerk import Sheet


@pytest.fixture
def coins(study):
    Study.objects.filter(pk=study.pk).update(mode="coins")
    study.refresh_from_db()
    return Field.open(study)


def printed(client, field, query=""):
    """Each sheet's id, with the numbers on its lines."""
    url = reverse("paper-sheets", args=[field.study.pk, field.enumerator.pk])
    html = client.get(url + query, follow=True).content.decode()
    return {
        re.search(r'class="id">(.*?)<', sheet)[1]: list(map(int, re.findall(r"<th>(\d+)<", sheet)))
        for sheet in html.split("<article")[1:]
    }


def test_sheets_show_the_positions_that_a_phone_would_trace(coins, browser_client):
    expected = {
        person: [at + 1 for at in entry["positions"][:12]]
        for person, entry in coins.listed().items()
    }
    assert printed(browser_client, coins) == expected
    assert coins.study.events.filter(action="sheets.export").count() == 1


def test_only_the_new_sheets_need_printing(field, browser_client):
    first = field.assignments()
    field.send(*map(field.report, first[1:]))
    new = printed(browser_client, field, "?new")
    assert printed(browser_client, field, "?new") == {}
    assert new.keys() == set(field.assignments()) - {first[0]} != set()


def test_the_printed_roster_keeps_to_the_enumerators_sites(study, browser_client):
    south = Field.join(study, "South team", ["South"]).enumerator
    html = browser_client.get(reverse("paper-roster", args=[study.pk, south.pk])).content.decode()
    assert re.findall(r"<b>(p\d\d)</b>", html) == IDS[15:]


def test_contacts_may_be_typed_loosely(field, browser_client):
    rows = [("007", "Bond"), ("a 1", "Spaced"), ("x9", "José Núñez")]
    import_roster(field.study, [RosterRow(*row, "North", {}) for row in rows], None)
    sheet = Sheet(browser_client, field)
    a, b = [id for id in IDS if id != sheet.person][:2]
    page = sheet.submit(contacts=f" {a.upper()}, 7;{b}\r\n\r\nnunez, jose\na 1\n?\n+ Ana  New\n{a}")
    newcomer = field.study.people.get(added=True, name="Ana New")
    assert sheet.counting.contacts == [a, "007", b, "x9", "a 1", "", newcomer.roster_id]
    assert (sheet.counting.source, sheet.counting.enumerator) == ("paper", field.enumerator)
    assert page.context["stored"] == sheet.counting


def test_a_doubtful_entry_is_questioned_and_nothing_is_stored(field, browser_client):
    rows = [("t1", "Mary Atim"), ("t2", "Mary Atim"), ("t3", "Grace Okello")]
    import_roster(field.study, [RosterRow(*row, "East", {}) for row in rows], None)
    sheet = Sheet(browser_client, field)
    assert re.search("more than one.*t1.*t2", sheet.errors(contacts="Mary Atim"))
    assert re.search("Did you mean.*t3", sheet.errors(contacts="Grace Okelo"))
    assert "is the respondent" in sheet.errors(contacts=sheet.person)
    assert "Type the people" in sheet.errors(contacts="")
    assert "Clear them" in sheet.errors(contacts="t1", outcome="refused")
    assert not field.study.reports.exists()


@pytest.mark.parametrize("typed", [{"contacts": "+ Ana"}, {"outcome": "absent"}])
def test_a_double_submit_stores_once(field, browser_client, typed):
    sheet = Sheet(browser_client, field)
    first, second = sheet.submit(**typed), sheet.submit(**typed)
    assert first.context["stored"] == second.context["stored"] == field.study.reports.get()


def test_two_clerks_typing_one_sheet_overwrite_nothing(field, browser_client):
    one, other = Sheet(browser_client, field), Sheet(browser_client, field)
    one.submit(outcome="no_one")
    assert other.submit(outcome="refused").context["stored"].flags == ["second_report"]
    assert one.counting.outcome == "no_one"


def test_a_correction_supersedes_and_moves_no_one(field, browser_client):
    sheet = Sheet(browser_client, field)
    a, b, c, d = [id for id in IDS if id != sheet.person][:4]
    sheet.submit(contacts=f"{a} {b} {c}")
    first, again = sheet.counting, Sheet(browser_client, field, sheet.person)
    assert again.values["contacts"].split() == [a, b, c]
    again.submit(contacts=f"{b} {c} {d}")
    assert (again.counting.supersedes, again.counting.contacts) == (first, [d, b, c])


def test_someone_unassigned_is_taken_for_a_slip(field, browser_client):
    stranger = next(id for id in IDS if id not in field.assignments())
    page = browser_client.post(reverse("paper", args=[field.study.pk]), {"respondent": stranger})
    assert "has no assignment" in page.context["problem"]


def test_coins_sheets_take_a_count_and_later_a_follow_up(coins, browser_client, coordinator):
    person, entry = next(iter(coins.listed().items()))
    contacts = [id for id in IDS if id != person][:12]
    traced = [at for at in entry["positions"] if at < 12]
    sheet = Sheet(browser_client, coins, person)
    assert "Type who this is" in sheet.errors(count=12)
    sheet.submit(count=12, **{f"place_{at + 1}": contacts[at] for at in traced})
    assert sheet.counting.contacts == [contacts[at] if at in traced else None for at in range(12)]

    top_up(coins.study, coordinator, probe_probability=1)
    rest = [at for at in range(12) if at not in traced]
    assert printed(browser_client, coins)[person] == [at + 1 for at in rest]
    follow_up = Sheet(browser_client, coins, person)
    for _click in range(2):
        follow_up.submit(count=3, **{f"place_{at + 1}": contacts[at] for at in rest})
    assert follow_up.counting.contacts == contacts
    assert coins.study.reports.count() == 2


def test_positions_that_a_top_up_added_after_printing_are_not_taken_as_asked(
    coins, browser_client, coordinator
):
    person, numbers = next(iter(printed(browser_client, coins).items()))
    top_up(coins.study, coordinator, probe_probability=1)
    sheet = Sheet(browser_client, coins, person)
    typed = {f"place_{number}": "?" for number in numbers if number <= 12}
    sheet.submit(count=12, **typed)
    assert sheet.counting.contacts == ["" if n in numbers else None for n in range(1, 13)]
    assert coins.listed()[person]["follow_up"]


def test_a_clerk_enters_a_sheet_from_the_keyboard(coins, page):
    person, entry = next(iter(coins.listed().items()))
    contact = next(id for id in IDS if id != person)
    page.goto(reverse("paper", args=[coins.study.pk]))
    page.get_by_label("The respondent's id or name").fill(person)
    # The count brings up its boxes only once the page's scripts have loaded.
    with page.expect_navigation():
        page.keyboard.press("Enter")
    number = entry["positions"][0] + 1
    page.get_by_label("How many people").fill(str(number))
    page.get_by_label(f"Number {number}").fill(contact)
    page.locator("#understood").get_by_text(f"Person {contact[1:]}").wait_for()
    page.keyboard.press("Control+Enter")
    page.get_by_text("Stored").wait_for()
    assert coins.study.reports.get().contacts == [*[None] * (number - 1), contact]
