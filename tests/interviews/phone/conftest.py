import re

import pytest
from playwright.sync_api import expect

from surveyplan.interviews.phone.shell import FOLDER
from tests.interviews.phone.handset import Handset


@pytest.fixture(scope="module")
def modules(chromium):
    """A blank page that can import the app's modules, as "/search/fold.js", with no server."""
    page = chromium.new_page()

    def serve(route):
        name = route.request.url.removeprefix("http://localhost/")
        route.fulfill(path=FOLDER / name) if name else route.fulfill(content_type="text/html")

    page.route("**/*", serve)
    page.goto("http://localhost/")
    yield page
    page.close()


@pytest.fixture
def new_handset(chromium, live_server, request):
    """Makes a phone that is not enrolled yet. A script error or CSP breach fails the test."""
    contexts, errors = [], []

    def make():
        context = chromium.new_context(
            base_url=live_server.url,
            viewport={"width": 360, "height": 720},
            is_mobile=True,
            has_touch=True,
            service_workers="allow" if "installed" in request.fixturenames else "block",
        )
        context.on("weberror", lambda error: errors.append(str(error.error)))
        context.on("console", lambda line: line.type == "error" and errors.append(line.text))
        contexts.append(context)
        return Handset(context)

    yield make
    for context in contexts:
        context.close()
    # Chromium logs each request that fails, and these tests make many fail.
    assert [error for error in errors if not re.search("load resource|fetching", error)] == []


@pytest.fixture
def handset(new_handset):
    return new_handset()


@pytest.fixture
def phone(handset, field):
    """Enrolled for the `field`'s enumerator, and up to date."""
    handset.make_ready(field.enumerator)
    return handset


@pytest.fixture
def installed(phone):
    """The `phone`, with its offline copy of the app. Other tests save the time that takes."""
    phone.open_tab("This phone")
    expect(phone.page.locator(".fact", has_text="Ready to work offline")).to_contain_text("Yes")
    phone.open_tab("Today")
