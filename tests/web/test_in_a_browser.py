"""A coordinator's way through a study, in Chromium at phone width."""

from playwright.sync_api import expect

from surveyplan.models import Enumerator
from surveyplan.studies.tokens import issue_token
from tests.field import IDS, Field, village


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def go(page, label):
    assert fits(page), page.url
    page.locator(".drawer summary").click()
    page.get_by_role("navigation", name="Study").get_by_role("link", name=label, exact=True).click()


def test_from_a_new_study_to_reviewed_fieldwork(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.clock.install()
    page.goto("/")
    page.get_by_role("link", name="New study").click()
    page.get_by_label("Name of the study").fill("<b>Villages</b>")
    page.get_by_role("button", name="Create the study").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("<b>Villages</b>")

    go(page, "Roster")
    roster = "id,name,site\n" + "".join(f"{id},Person {id[1:]},North\n" for id in IDS)
    file = {"name": "roster.csv", "mimeType": "text/csv", "buffer": roster.encode()}
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import").click()

    go(page, "Questions")
    page.get_by_role("button", name="Keep the example").click()

    go(page, "Enumerators")
    page.get_by_label("Name").fill("Enumerator 1")
    page.get_by_label("North").check()
    page.get_by_role("button", name="Add").click()

    go(page, "Plan")
    page.get_by_label("People to start from").fill("40")
    page.get_by_label("Number of interviews").fill("12")
    page.get_by_role("button", name="Open fieldwork").click()
    expect(page.get_by_role("alert")).to_contain_text("must at least cover")
    page.get_by_label("People to start from").fill("4")
    page.get_by_role("button", name="Open fieldwork").click()
    expect(page.get_by_role("status")).to_contain_text("Fieldwork is open")

    enumerator = Enumerator.objects.get()
    field = Field(enumerator.study, village(), enumerator, issue_token(enumerator=enumerator))
    assert len(field.assignments()) == 4
    added = [{"id": "new", "name": "person 17"}]
    field.send(field.report(field.assignments()[0], neighbours=["new"], added=added))
    interviews = 1 + len(field.finish())
    page.clock.run_for(6000)
    expect(page.get_by_text("Fieldwork is finished")).to_be_visible()
    expect(page.locator(".stat .value").first).to_have_text(str(interviews))

    go(page, "Review")
    page.get_by_role("button", name="Same person").first.click()
    expect(page.get_by_role("status")).to_contain_text("merged into Person 17")
    go(page, "Plan")
    page.get_by_label("Number of interviews").fill("16")
    page.get_by_role("button", name="Top up the plan").click()
    expect(page.get_by_role("status")).to_contain_text("topped up")
    go(page, "Quality")
    page.get_by_role("button", name="Draw the sample").click()
    expect(page.get_by_label("What the check found").first).to_be_visible()
    assert fits(page)
