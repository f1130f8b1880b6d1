import pytest

from solver.errors import InputError
from surveyplan.studies.questions.questionnaire import check_questionnaire
from tests.studies.questions.examples import ARABIC, ENGLISH, EVERY_TYPE, after, asked, options

QUESTION = {"id": "q1", "text": {"en": "Who?", "ar": "من؟"}}
BILINGUAL = {
    "languages": [ENGLISH, ARABIC],
    "consent": {"en": "Agreed?", "ar": "هل توافق؟"},
    "questions": [QUESTION],
    "ask_location": True,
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


def test_an_app_of_the_first_release_is_given_only_the_questions_that_ask_for_names(api, field):
    url = f"/api/v1/studies/{field.study.pk}/questionnaire/"
    assert api.put(url, EVERY_TYPE).json() == api.get(url).json() == EVERY_TYPE
    sent = field.phone.get("/api/v1/device/").json()["questionnaire"]
    assert [question["id"] for question in sent["questions"]] == ["advice", "work"]
    assert sent["all_questions"] == EVERY_TYPE["questions"]


AGE = asked("age", "Age?", type="number")
KIN = asked("kin", "Kin?", type="one", choices=options("Yes"), about="named")


def text(**settings):
    return asked("why", "Why?", type="text", **settings)


@pytest.mark.parametrize(
    ("questions", "message"),
    [
        ([AGE], "must ask every respondent for names"),
        ([AGE, QUESTION | {"when": after("age")}], "must ask every respondent for names"),
        ([QUESTION, text(when=after("age")), AGE], "must be asked before it"),
        ([QUESTION, KIN, text(when=after("kin"))], "asked once"),
        ([QUESTION, KIN, text(about="named", when=after("kin", any_of=["no"]))], "choice “no”"),
        ([QUESTION, text(when=after("q1", min=1))], "is not one"),
        ([QUESTION, AGE, asked("q2", "Who?"), KIN | {"when": after("age")}], "before anyone"),
        ([QUESTION, AGE | {"min": 2, "max": 1}], "least number is above"),
        ([QUESTION, AGE | {"min": "nan"}], "valid number"),
        ([QUESTION, text(min=1)], "has no “min”"),
        ([QUESTION, KIN | {"choices": []}], "at least one choice"),
        ([QUESTION, KIN | {"choices": options("Yes", "YES")}], "“yes” stands twice"),
        ([QUESTION, KIN | {"choices": [{"id": "a", "text": {"en": "A"}}]}], "no wording in"),
    ],
)
def test_questions_that_no_channel_could_ask_are_refused(questions, message):
    with pytest.raises(InputError, match=message):
        check_questionnaire(BILINGUAL | {"questions": questions})


def test_questions_are_stored_in_the_order_in_which_they_are_asked():
    given = BILINGUAL | {"questions": [KIN, QUESTION, AGE, asked("q2", "Who?"), text()]}
    for coins, order in ((False, "q1 age q2 kin why"), (True, "q1 q2 kin age why")):
        stored = check_questionnaire(given, coins=coins)["questions"]
        assert [question["id"] for question in stored] == order.split()
    with pytest.raises(InputError, match="one count"):
        check_questionnaire(EVERY_TYPE, coins=True)
