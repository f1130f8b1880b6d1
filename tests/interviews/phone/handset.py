"""A phone-sized browser with the app in it, worked as an enumerator would."""

import io
import json

from PIL import Image
from playwright.sync_api import expect

from surveyplan.interviews.phone.enrolment import issue_code

# On a busy machine, a first start takes longer than the default five seconds.
expect.set_options(timeout=20_000)

DUMP = """async () => {
    const done = (request) => new Promise((ok) => (request.onsuccess = () => ok(request.result)));
    const database = await done(indexedDB.open("surveyplan"));
    const content = {};
    for (const name of database.objectStoreNames) {
        const rows = await done(database.transaction(name).objectStore(name).getAll());
        content[name] = name === "photos" ? rows.map((bytes) => bytes.length) : rows;
    }
    database.close();
    return content;
}"""


def jpeg(colour="teal", size=(400, 600), **options):
    output = io.BytesIO()
    Image.new("RGB", size, colour).save(output, "JPEG", **options)
    return output.getvalue()


class Handset:
    def __init__(self, context):
        self.context, self.page = context, context.new_page()
        self.page.on("dialog", lambda dialog: dialog.accept())

    def second_tab(self):
        other = Handset(self.context)
        other.page.goto(self.page.url)
        return other

    def enrol(self, enumerator):
        self.page.goto(f"/phone/#enrol/{issue_code(enumerator, None)[0]}")
        self.tap("Enrol this phone")
        self.sees("To visit")

    def make_ready(self, enumerator):
        self.enrol(enumerator)
        self.is_up_to_date()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def tap(self, *names):
        for name in names:
            self.button(name).click()

    def row(self, text):
        return self.page.locator(".row", has_text=text)

    def open_tab(self, name):
        self.page.locator("nav button", has_text=name).click()

    def sees(self, text):
        expect(self.page.locator("main").get_by_text(text).first).to_be_visible()

    def status_is(self, text):
        expect(self.page.locator(".status")).to_have_text(text)

    def is_up_to_date(self):
        self.status_is("Up to date")

    def sync(self):
        with self.page.expect_response("**/assignments/"):
            self.page.locator(".status").click()
        self.is_up_to_date()

    def begin(self, person):
        self.row(person).click()
        self.tap("Start interview", "Agrees")

    def search(self, query):
        self.page.get_by_role("searchbox").fill(query)

    def pick(self, person):
        self.search(person)
        self.page.locator(".results .row", has_text=person).first.click()
        expect(self.page.get_by_role("searchbox")).to_be_hidden()

    def name(self, *people):
        for person in people:
            self.tap("Name a person")
            self.pick(person)

    def add(self, name):
        self.tap("Name a person")
        self.search(name)
        self.tap("Not on the roster? Add them", "Add")

    def finish(self):
        self.tap("Finish")
        self.sees("To visit")

    def interview(self, person, *contacts):
        self.begin(person)
        self.name(*contacts)
        if not contacts:
            self.tap("No one")
        self.tap("Next")
        self.finish()

    def turn_away(self, person, outcome="Refused"):
        self.row(person).click()
        self.tap(outcome)
        self.finish()

    def export(self):
        self.open_tab("Outbox")
        with self.page.expect_download() as download:
            self.tap("Export as a file")
        return download.value.path().read_bytes()

    def stored(self):
        """Everything in the phone's database, by store."""
        return self.page.evaluate(DUMP)

    def state(self, key):
        return self.page.evaluate(
            "async (key) => (await import('/static/phone/store/device.js')).recall(key)", key
        )

    def stored_text(self):
        return json.dumps(self.stored(), ensure_ascii=False)
