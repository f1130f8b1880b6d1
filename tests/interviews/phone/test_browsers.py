"""Browsers that need other steps, imitated in Chromium."""

import pytest
from playwright.sync_api import expect

from surveyplan.interviews.phone.enrolment import issue_code

IPHONE = """Object.defineProperty(navigator, "userAgent", { value: "Mozilla/5.0 (iPhone)" });
navigator.standalone = sessionStorage.installed === "yes";"""


def test_a_code_is_refused_in_the_apps_language(handset, field):
    handset.context.add_init_script(
        "Object.defineProperty(navigator, 'languages', {value: ['sw']})"
    )
    handset.page.goto("/phone/")
    handset.page.get_by_label("Msimbo wa usajili").fill("ABCD-EFGH-JKMN")
    handset.page.keyboard.press("Enter")
    handset.sees("Msimbo huu si sahihi")


def test_an_iphone_keeps_its_code_until_the_app_is_on_the_home_screen(handset, field):
    code = issue_code(field.enumerator, None)[0]
    handset.context.add_init_script(IPHONE)
    handset.page.goto(f"/phone/#enrol/{code}")
    handset.sees("Add to Home Screen")
    handset.sees(code)
    expect(handset.button("Enrol this phone")).to_have_count(0)

    handset.page.evaluate("sessionStorage.installed = 'yes'")
    handset.page.goto("/phone/")
    handset.page.get_by_label("Enrolment code").fill(code)
    handset.tap("Enrol this phone")
    handset.sees("To visit: 4")


@pytest.mark.parametrize("lacks", ["a feature", "the syntax"])
def test_a_browser_that_is_too_old_says_so(chromium, live_server, lacks):
    page = chromium.new_page(locale="es-MX", service_workers="block")
    if lacks == "a feature":
        page.add_init_script("delete window.BroadcastChannel")
    else:
        later = {"body": "const a = b |> c;", "content_type": "text/javascript"}
        page.route("**/dom.js", lambda route: route.fulfill(**later))
    page.goto(f"{live_server.url}/phone/")
    expect(page.locator("main")).to_contain_text("demasiado antiguo")
    page.close()
