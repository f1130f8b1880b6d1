import pytest

ENGLISH = {"code": "en", "name": "English", "direction": "ltr"}
ARABIC = {"code": "ar", "name": "العربية", "direction": "rtl"}
QUESTION = {"id": "q1", "text": {"en": "Who?", "ar": "من؟"}}
BILINGUAL = {
    "languages": [ENGLISH, ARABIC],
    "consent": {"en": "Agreed?", "ar": "هل توافق؟"},
    "questions": [QUESTION],
    "ask_location": True,
}
FORM = {
    "code": ["en", "ar"],
    "name": ["English", "العربية"],
    "direction": ["ltr", "rtl"],
    "consent": ["Agreed?", "هل توافق؟"],
    "question": ["q1"],
    "text-q1": ["Who?", "من؟"],
    "ask_location": "on",
}


def saved(study):
    study.refresh_from_db()
    return study.questionnaire


def test_devices_get_the_questionnaire_that_was_put(api, field):
    assert api.put(f"/api/v1/studies/{field.study.pk}/questionnaire/", BILINGUAL).status_code == 200
    assert field.phone.get("/api/v1/device/").json()["questionnaire"] == BILINGUAL


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"consent": {"en": "Agreed?"}}, "The consent text has no wording in العربية."),
        ({"languages": [ENGLISH]}, "not among the languages"),
        ({"languages": [ENGLISH, ARABIC | {"code": "EN"}]}, "“en” stands twice"),
        ({"languages": [ENGLISH | {"code": "English (UK)"}]}, "looks like"),
        ({"questions": [QUESTION, QUESTION]}, "“q1” stands twice"),
        ({"questions": []}, "at least 1"),
    ],
)
def test_a_faulty_questionnaire_is_refused_with_the_reason(api, study, change, message):
    before = saved(study)
    answer = api.put(f"/api/v1/studies/{study.pk}/questionnaire/", BILINGUAL | change)
    assert answer.status_code == 400
    assert message in answer.json()["detail"]
    assert saved(study) == before


def test_the_page_saves_what_is_in_its_boxes(browser_client, study):
    browser_client.post(f"/studies/{study.pk}/questions/", FORM)
    assert saved(study) == BILINGUAL


def test_the_page_keeps_what_was_typed_when_it_cannot_save(browser_client, study):
    page = browser_client.post(f"/studies/{study.pk}/questions/", FORM | {"text-q1": ["", "من؟"]})
    assert "Question 1 has no wording in English." in page.text
    assert "من؟" in page.text


def test_removing_a_language_takes_its_texts_and_saves_nothing_yet(browser_client, study):
    before = saved(study)
    form = FORM | {"action": "remove-language:0"}
    page = browser_client.post(f"/studies/{study.pk}/questions/", form)
    assert page.context["questions"] == [("q1", [(ARABIC, "من؟")])]
    assert saved(study) == before


def test_a_new_question_does_not_take_the_id_of_one_just_removed(browser_client, study):
    form = FORM | {"question": ["q2"], "action": "add-question"}
    page = browser_client.post(f"/studies/{study.pk}/questions/", form)
    assert [key for key, _ in page.context["questions"]] == ["q2", "q3"]
