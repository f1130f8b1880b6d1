import gc

import pytest
from django.utils import translation
from hypothesis import settings

from surveyplan.files import RosterRow
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import issue_token
from tests import needs
from tests.field import IDS, Field, client_with

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What has been imported lasts the whole run, so the garbage collector may pass it by."""
    gc.freeze()


@pytest.fixture(autouse=True)
def in_english():
    """A request leaves its language active in the thread, where the next test would find it."""
    yield
    translation.deactivate()


@pytest.fixture
def coordinator(django_user_model):
    return django_user_model.objects.create_user("coordinator", password="a long test password")


@pytest.fixture
def browser_client(client, coordinator):
    client.force_login(coordinator, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def api(coordinator):
    return client_with(issue_token(user=coordinator))


@pytest.fixture
def study(coordinator):
    study = create_study(coordinator, "Test study")
    rows = [
        RosterRow(
            id,
            f"Person {id[1:]}",
            "North" if number < 15 else "South",
            {"gender": "FM"[number % 2], "household": f"h{number // 3}"},
        )
        for number, id in enumerate(IDS)
    ]
    import_roster(study, rows, coordinator)
    return study


@pytest.fixture
def field(study):
    return Field.open(study)


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    path = needs.browser()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=needs.BROWSER_ARGS)
        yield browser
        browser.close()


@pytest.fixture
def page(chromium, live_server, browser_client):
    """Logged in as the coordinator. Any error in the page's console fails the test."""
    context = chromium.new_context(base_url=live_server.url)
    session = browser_client.cookies["sessionid"].value
    context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    yield page
    context.close()
    assert errors == []
