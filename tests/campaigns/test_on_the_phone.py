import io

from playwright.sync_api import expect

from surveyplan.interviews.phone.outbox import import_outbox
from surveyplan.studies.identity.withdrawal import withdraw
from tests.interviews.phone.conftest import handset, new_handset  # noqa: F401


def choose(phone, question, answer):
    phone.page.get_by_role("group", name=question).get_by_text(answer, exact=True).click()


def test_invitations_and_a_follow_up_are_done_with_no_signal(handset, programme):  # noqa: F811
    phone, (a, b, c) = handset, programme.recommended
    phone.make_ready(programme.field.enumerator)
    phone.sees("To visit: 3")
    phone.context.set_offline(True)
    phone.row(a).click()
    phone.tap("Start")
    phone.sees("tell their neighbours about bed nets")
    phone.tap("Agrees", "Finish")
    phone.sees("This needs an answer")
    choose(phone, "Will you be trained", "Yes")
    phone.page.get_by_role("textbox", name="On which number").fill("0700 111222")
    phone.page.go_back()
    phone.row(a).click()
    phone.tap("Finish")
    phone.row(b).click()
    phone.tap("Absent", "Tomorrow morning")
    phone.page.get_by_label("Note").fill("At the market")
    phone.tap("Finish")
    expect(phone.row(b)).to_contain_text("Absent: 1")
    phone.row(c).click()
    phone.tap("Not found", "Finish")
    phone.sees("To visit: 1")
    assert programme.states() == ["invited"] * 3
    phone.context.set_offline(False)
    phone.is_up_to_date()
    assert programme.states() == ["accepted", "invited", "not_found"]
    assert "111222" in programme.seeds()[a]["phone"]
    assert programme.visits()[b]["come_back"]
    phone.row(b).click()
    phone.sees("At the market")
    phone.tap("Start")
    withdraw(programme.study.people.get(roster_id=b), None)
    follow_up = programme.sample(1)
    (asked,) = programme.visits()
    phone.page.go_back()
    phone.sync()
    phone.sees("To visit: 1")
    assert "At the market" not in phone.stored_text() and "111222" not in phone.stored_text()

    phone.context.set_offline(True)
    phone.row(asked).click()
    phone.tap("Start", "Agrees")
    choose(phone, "Have you heard about bed nets", "Yes")
    choose(phone, "Have you taken it up", "Yes")
    phone.search(a)
    phone.page.locator(".own-question .row", has_text=a).first.click()
    phone.tap("Finish")
    phone.sees("To visit: 0")
    assert (
        import_outbox(programme.study, "out.json", io.BytesIO(phone.export()), None).accepted == 1
    )
    found = programme.get(follow_up)
    assert (found["everyone"]["adopted"]["value"], found["heard_from"]["seed"]) == (1, 1)
