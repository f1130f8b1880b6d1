import re

from tests.interviews.odk.conftest import collect, engine  # noqa: F401


def adopted_and_told_by_a_seed(programme, follow_up):
    found = programme.get(follow_up)
    return found["everyone"]["adopted"]["value"], found["heard_from"]["seed"]


def test_invitations_and_a_follow_up_go_through_collect(programme, collect):  # noqa: F811
    a, b, c = programme.recommended
    phone = collect(programme.field, "Invitation: bed nets")
    for visit in [
        (a, "Yes", "Agrees", "Yes", "0700111222", "Yes"),
        (b, "Yes", "Agrees", "No"),
        (c, "No such person"),
    ]:
        phone.visit(*visit)
        assert phone.send(phone.finish()) == "Stored."
    assert programme.states() == ["trained", "declined", "not_found"]
    follow_up = programme.sample(1)
    (asked,) = programme.visits()
    phone = collect(programme.field, "Follow-up: bed nets")
    phone.visit(asked, "Yes", "Agrees", "Yes", "Yes", a)
    assert phone.send(phone.finish()) == "Stored."
    assert adopted_and_told_by_a_seed(programme, follow_up) == (1, 1)


def test_invitations_and_a_follow_up_go_through_paper(programme, browser_client):
    def links(page, text):
        return re.findall(rf'href="([^"]+)">\s*{text}', browser_client.get(page).text)

    def enter(address, **answers):
        form = browser_client.get(address).context["form"]
        typed = {box.html_name: box.value() for box in form if box.value() is not None}
        typed |= {f"own-{key}": answer for key, answer in answers.items()}
        assert browser_client.post(address, typed).status_code == 302

    (sheets,) = links(programme.page(), "Print the sheets")
    assert browser_client.get(sheets).text.count("Will you be trained") == 3
    first, second, _ = links(programme.page(), "Enter the sheet")
    enter(first, accepts="yes")
    enter(second, accepts="no")
    assert programme.states() == ["accepted", "declined", "invited"]
    follow_up = programme.sample(1)
    assert "Have you heard about bed nets?" in browser_client.get(sheets).text
    (entry,) = links(programme.page(follow_up), "Enter the sheet")
    enter(entry, heard="yes", adopted="yes", heard_from=programme.recommended[0])
    assert adopted_and_told_by_a_seed(programme, follow_up) == (1, 1)
