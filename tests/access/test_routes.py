"""Every route, with every role and with another study's user."""

import io
import re
import zipfile

import pytest
from django.db import transaction

from surveyplan.exchange.exports import FILENAMES
from tests.access.routes import AUDIENCE, served
from tests.access.world import NAME, PLAN_SEED, PRIVATE

VIEWS = dict(served())
KNOWN = sorted(AUDIENCE.keys() & VIEWS.keys())
ROLES = ("anonymous", "enumerator", "outsider", "planner", "coordinator")
LET_IN, TO_LOGIN = "let in", "sent to the login"
#: The parameters that are keys across all studies, and not places within one.
GLOBAL_KEYS = re.compile(r"<(?!study_id)\w+_id>")


def expected(route, method, role):
    audience, by_token = AUDIENCE[route], route.startswith(("api/", "openrosa/"))
    if audience == "anyone":
        return LET_IN
    if audience == "no_one":
        return 404
    if audience == "enumerators":
        if role == "enumerator":
            return LET_IN
        return 401 if role == "anonymous" or route.startswith("openrosa/") else 403
    if role == "anonymous":
        return 401 if by_token else TO_LOGIN
    if role == "enumerator":
        return (404 if "/S/" in route else 403) if by_token else TO_LOGIN
    if role == "coordinator" or audience == "accounts":
        return LET_IN
    if role == "outsider" or audience == "owner":
        return 404
    reads = audience == "members_read" and method == "get"
    return LET_IN if audience == "members" or reads else 403


def methods_of(route):
    view = getattr(VIEWS[route], "cls", None)
    if view is None:
        return ["get", "post"]
    return [method for method in ("get", "post", "put", "patch", "delete") if hasattr(view, method)]


def call(client, method, url):
    """The response, with whatever it changed undone."""
    cookies = client.cookies.copy()
    with transaction.atomic():
        response = getattr(client, method)(url, {}, format="multipart")
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.update({name: cookie for name, cookie in cookies.items() if name == "sessionid"})
    return response


def verdict(response):
    if response.get("Location", "").startswith("/login/?next="):
        return TO_LOGIN
    return (
        LET_IN
        if response.status_code < 400 or response.status_code in (400, 415)
        else response.status_code
    )


def text_of(response):
    content = response.getvalue()
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        content = b"".join(map(archive.read, archive.namelist()))
    return content.decode(errors="replace")


def check_for_leaks(world, role, response):
    text = text_of(response)
    if role != "coordinator":
        assert str(PLAN_SEED) not in text.replace(",", "")
        assert PRIVATE not in text
    if role not in ("coordinator", "enumerator"):
        named = set(re.findall(rf"{NAME} (p\d\d)", text))
        assert named <= (world.seeds if role == "planner" else set())


def test_the_table_knows_every_route_and_no_others():
    assert sorted(VIEWS) == sorted(AUDIENCE), "Bring tests/access/routes.py up to date."


@pytest.mark.parametrize("role", ROLES)
def test_each_role_gets_what_the_table_says_and_sees_no_more(world, role, subtests):
    client = world.client(role)
    for route in KNOWN:
        with subtests.test(route):
            answers = {
                method: call(client, method, world.url(route, role)) for method in methods_of(route)
            }
            taken = {method: got for method, got in answers.items() if got.status_code != 405}
            assert taken
            for method, response in taken.items():
                assert (method, verdict(response)) == (method, expected(route, method, role))
                assert "default-src 'self'" in response["Content-Security-Policy"]
                assert "unsafe" not in response["Content-Security-Policy"]
                check_for_leaks(world, role, response)


def test_our_ids_open_nothing_under_someone_elses_own_study(world):
    client = world.client("outsider")
    for route in filter(GLOBAL_KEYS.search, KNOWN):
        url = world.url(route, "outsider", study_id=world.other_study.pk)
        for method in methods_of(route):
            response = call(client, method, url)
            # An upload that is not there may have been confirmed, so its page leads back.
            gone = "<upload_id>" in route and response.status_code == 302
            assert response.status_code in (404, 405) or gone, (method, route)


def test_a_planner_downloads_the_seeds_by_name_and_nothing_else(world):
    client = world.client("planner")
    for filename in FILENAMES:
        for route in ("S/files/<filename>", "api/v1/S/exports/<filename>"):
            response = client.get(world.url(route, "planner", filename=filename))
            assert response.status_code == (200 if filename.startswith("seeds.") else 403)
            assert (NAME in text_of(response)) == filename.startswith("seeds.")
            check_for_leaks(world, "planner", response)
    assert len(world.seeds) < world.study.people.count() / 2


@pytest.mark.parametrize("chosen", [[], ["status"]])
def test_a_planner_splits_results_only_by_columns_that_a_coordinator_chose(world, chosen):
    url = world.url("api/v1/S/", "coordinator")
    world.client("coordinator").patch(url, {"planner_columns": chosen})
    client = world.client("planner")
    routes = [route for route in KNOWN if "<analysis_id>" in route or "<run_id>" in route]
    pages = [client.get(world.url(route, "planner"), {"column": "status"}) for route in routes]
    assert any(PRIVATE in text_of(page) for page in pages) == bool(chosen)


def test_the_audit_log_holds_no_name_and_not_the_plans_seed(world):
    log = str(list(world.study.events.values()))
    assert "plan.open" in log
    assert NAME not in log and str(PLAN_SEED) not in log


def test_no_page_that_a_session_opens_goes_without_the_csrf_check():
    exempt = [route for route, view in VIEWS.items() if getattr(view, "csrf_exempt", False)]
    assert all(route.startswith(("api/", "openrosa/")) for route in exempt)
