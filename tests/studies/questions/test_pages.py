import pytest
from django.urls import reverse
from playwright.sync_api import expect

from solver.errors import InputError
from surveyplan.studies.questions.questionnaire import (
    questions_confirmed,
    require_confirmed,
    set_questionnaire,
)
from surveyplan.studies.setup import create_study
from tests.studies.questions.examples import EVERY_TYPE


class Editor:
    def __init__(self, client, study):
        self.client, self.study = client, study
        self.url = reverse("questionnaire", args=[study.pk])

    def post(self, address="", **typed):
        """Send the page's form with what it holds, and `typed` over that."""
        form = self.client.get(self.url + address).context["form"]
        held = {box.name: box.value() for box in form if box.value() not in (None, False)}
        page = self.client.post(self.url + address, held | typed, follow=True)
        self.study.refresh_from_db()
        return page

    def ids(self):
        return [question["id"] for question in self.study.questionnaire["questions"]]


@pytest.fixture
def editor(browser_client, study):
    return Editor(browser_client, study)


@pytest.mark.parametrize(
    "typed", [{"consent-en": "We are the clinic."}, {"action": "keep-consent"}]
)
def test_the_example_consent_text_needs_a_decision(editor, study, typed):
    editor.post(ask_location="on")
    editor.post(action="start")
    with pytest.raises(InputError, match="example consent text"):
        require_confirmed(study)
    editor.post(**typed)
    assert questions_confirmed(study)


@pytest.mark.parametrize(
    ("settings", "other_way"),
    [({}, "come_to"), ({"mode": "coins"}, "come_to"), ({"ties": "influencer"}, "bring_news")],
)
def test_the_starting_set_suits_the_study(browser_client, coordinator, settings, other_way):
    editor = Editor(browser_client, create_study(coordinator, "New", **settings))
    editor.post(action="start")
    assert editor.ids() == ["go_to", other_way, "free_time", "would_serve", "phone"]


def test_saving_any_page_as_it_stands_changes_nothing(editor, study):
    set_questionnaire(study, EVERY_TYPE, None)
    for address in ["", "language/?code=ar", *(f"edit/?id={key}" for key in editor.ids())]:
        assert "Saved." in editor.post(address).text
    assert (study.questionnaire, study.questions_revision) == (EVERY_TYPE, 1)


def test_a_refused_change_keeps_what_was_typed_and_what_was_stored(editor, study):
    set_questionnaire(study, EVERY_TYPE, None)
    page = editor.post("edit/?id=age", **{"min": 100, "text-en": "Reworded"})
    assert "least number is above" in page.text and "Reworded" in page.text
    assert "must be asked before it" in editor.post(action="remove:media").text
    assert study.questionnaire == EVERY_TYPE


def test_a_question_moves_past_all_of_those_about_each_person(editor, study):
    set_questionnaire(study, EVERY_TYPE, None)
    before = editor.ids()
    editor.post(action="up:nearly")
    assert editor.ids()[:4] == ["age", "advice", "nearly", "work"]
    editor.post(action="down:nearly")
    assert editor.ids() == before


def test_a_language_is_added_renamed_and_removed_with_its_texts(editor, study):
    before = study.questionnaire
    swahili = {
        "name": "Kiswahili",
        "direction": "ltr",
        "in-consent": "Sawa?",
        "in-q1-text": "Nani?",
    }
    assert "stands twice" in editor.post("language/", code="en", **swahili).text
    editor.post("language/", code="sv", **swahili)
    editor.post("language/?code=sv", code="sw")
    assert study.questionnaire["consent"] == before["consent"] | {"sw": "Sawa?"}
    editor.post(action="remove-language:sw")
    assert study.questionnaire == before


def test_a_new_question_does_not_take_the_id_of_one_that_was_removed(editor):
    editor.post("edit/?type=names", **{"text-en": "من؟"})
    removed = editor.ids()[-1]
    editor.post(action=f"remove:{removed}")
    editor.post("edit/?type=names", **{"text-en": "ومن؟"})
    assert len({removed, *editor.ids()}) == 3


def test_a_coordinator_adds_choices_and_a_condition(page, study):
    page.goto(reverse("questionnaire", args=[study.pk]))
    page.get_by_role("link", name="One choice").click()
    page.get_by_label("English").first.fill("Do you farm?")
    expect(page.get_by_label("Choice 3 in")).to_be_hidden()
    for number, words in enumerate(["Yes", "No", "Now and then"], 1):
        page.get_by_label(f"Choice {number} in").fill(words)
    page.get_by_role("button", name="Save the question").click()
    page.get_by_role("link", name="Number", exact=False).first.click()
    page.get_by_label("English").first.fill("Acres?")
    page.get_by_label("Question that it depends on").select_option(label="Do you farm?")
    page.get_by_label("Now and then").check()
    page.get_by_role("button", name="Save the question").click()
    expect(page.get_by_text("Only if the answer to [2] is: Now and then.")).to_be_visible()
    study.refresh_from_db()
    condition = {"question": "do_you_farm", "any_of": ["now_and_then"]}
    assert study.questionnaire["questions"][2]["when"] == [condition]
    page.get_by_role("link", name="Edit").last.click()
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Remove").click()
    expect(page.locator(".outline li")).to_have_count(2)
