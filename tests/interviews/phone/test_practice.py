from playwright.sync_api import expect

from surveyplan.fieldwork.plans.opening import open_plan
from surveyplan.models import Study
from tests.field import PLAN, Field

LIST_A_HOUSEHOLD = """async () => {
    const { recall } = await import("/static/phone/store/device.js");
    const { editLocal } = await import("/static/phone/store/local.js");
    await editLocal(await recall("device"), "listing", (local, queue) => {
        local.note = "Made Up";
        const report = { uuid: crypto.randomUUID(), site: "North", members: [{ name: "Made Up" }] };
        queue({ kind: "household", title: "Made Up", report });
    });
}"""


def test_practice_sends_nothing_and_leaves_nothing_once_the_plan_opens(handset, study):
    Study.objects.update(practice=True)
    field = Field.join(study, "Trainee")
    posts = []
    handset.context.on("request", lambda request: posts.append(request.url))
    handset.make_ready(field.enumerator)
    expect(handset.page.locator("aside")).to_contain_text("Practice")
    done, begun, *_ = [visit["person"] for visit in handset.state("assignments")]
    handset.begin(done)
    handset.add("Made Up")
    handset.tap("Next")
    handset.finish()
    handset.sees("To visit: 5")
    handset.begin(begun)
    handset.add("Made Up Too")
    handset.tap("Back")
    handset.page.evaluate(LIST_A_HOUSEHOLD)
    handset.is_up_to_date()

    open_plan(study, None, **PLAN)
    handset.sync()

    handset.sees("To visit: 4")
    expect(handset.page.locator("aside")).to_be_empty()
    assert "Made Up" not in handset.stored_text()
    assert not [url for url in posts if url.endswith(("/reports/", "/households/"))]
    assert (study.reports.count(), study.people.count()) == (0, 30)
