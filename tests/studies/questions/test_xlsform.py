import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pyxform.xls2xform import convert

from solver.errors import InputError
from surveyplan.models.studies import default_questionnaire
from surveyplan.studies.questions.xlsform import expressions
from surveyplan.studies.questions.xlsform.reading import read_xlsform
from surveyplan.studies.questions.xlsform.writing import write_xlsform
from tests.studies.questions.examples import EVERY_TYPE, after, asked, options

SURVEY = """
type | name | label::Français (fr) | label::English | required | relevant | constraint
start | start
note | consent_text | Nous sommes la clinique. | We are the clinic.
select_one yn | consent | D'accord ? | Agreed? | yes
begin group | main | | | | ${consent} = '1'
integer | age | Âge ? | Age? | TRUE | | . > 14 and . < 100
select one from yn | has-farm | Une ferme ? | A farm? | | ${age} >= 18
decimal | acres | Combien, ${age} ? | | | ${has-farm} = 1 | . mod 2 = 0
image | photo | Photo | Photo
text | odd | Bizarre | Odd | | ${age} + 1 > 30

begin repeat | friends | Qui sont vos amis ? | Who are your friends?
text | friend_name | Nom | Name
select_one yn | near | Voisin ? | Neighbour?
end repeat
begin_repeat | plots
text | plot_name | Nom | Name
end_repeat
select_multiple crops | crops | Cultures | Crops
end group
"""
CHOICES = """
List Name | name | label：：Français （fr） | label::English
yn | 1 | Oui | Yes
yn | 0 | Non | No
"""


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.strip().splitlines():
            cells = [cell.strip() for cell in line.split("|")]
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in cells])
    book.save(out)
    return out.getvalue()


def read(content, coins=False):
    return read_xlsform("form.xlsx", content, default_questionnaire(), coins)


def test_an_export_compiles_and_comes_back_the_same():
    money = asked("pay", "Pay in ${USD} <b>?", type="number", min=0, max=10**12)
    land = asked("meta", "=1+1", type="number", decimals=True, min=0.0000001)
    original = EVERY_TYPE | {"ask_location": True}
    original["questions"] = [*original["questions"], money, land]
    content = write_xlsform(original, "Study")
    assert "سؤال Your age?" in convert(content, file_type=".xlsx").xform
    imported = read(content)
    assert (imported.questionnaire, imported.remarks, imported.kept) == (original, [], [])


def test_a_teams_own_form_gives_what_it_can_and_names_every_other_row():
    imported = read(workbook(Survey=SURVEY, choices=CHOICES))
    questionnaire = imported.questionnaire
    assert [language["code"] for language in questionnaire["languages"]] == ["fr", "en"]
    assert questionnaire["consent"]["en"] == "We are the clinic.\n\nAgreed?"
    age, farm, acres, friends, near = questionnaire["questions"]
    assert (age["min"], age["max"], age["required"]) == (15, 99, True)
    assert (farm["id"], farm["when"]) == ("has_farm", after("age", min=18))
    assert farm["choices"][0] == {"id": "1", "text": {"fr": "Oui", "en": "Yes"}}
    assert (acres["when"], acres["text"]["en"]) == (after("has_farm", any_of=["1"]), "Combien, … ?")
    assert (friends["text"]["en"], "type" in friends) == ("Who are your friends?", False)
    assert (near["about"], near["when"]) == ("named", after("friends"))
    left_out = {remark.name: remark.row for remark in imported.remarks if remark.left_out}
    assert left_out == {"start": 2, "photo": 9, "odd": 10, "plot_name": 17, "crops": 19}
    assert sum(remark.name == "acres" for remark in imported.remarks) == 3
    in_coins = read(workbook(survey=SURVEY, choices=CHOICES), coins=True)
    assert "when" not in in_coins.questionnaire["questions"][-1]


def test_a_form_with_no_names_or_consent_leaves_the_study_its_own():
    imported = read(workbook(survey="type | name | label\ntext | q1 | Job?"))
    assert [question["id"] for question in imported.questionnaire["questions"]] == ["q1", "q1_2"]
    assert imported.questionnaire["consent"] == default_questionnaire()["consent"]
    assert len(imported.kept) == 2


EARLIER = {
    "n": asked("n", "", type="number"),
    "c": asked("c", "", type="one", choices=options("A", "B", "Or")),
    "m": asked("m", "", type="several", choices=options("A", "B")),
    "consent": None,
}


@pytest.mark.parametrize(
    ("relevant", "when"),
    [
        ("(${c}='a' or ${c}=‘or’) and ${n}<5", after("c", any_of=["a", "or"]) + after("n", max=4)),
        ("not(selected(${c}, 'a'))", after("c", any_of=["b", "or"])),
        ("((${n} > 1) and (${n} <= 3))", after("n", min=2, max=3)),
        ("${consent}='yes' and ${m} != ''", after("m")),
        ("${c}='a' or ${c}='b' and ${n}<5", None),
        ("${c}='a' or selected(${m}, 'a')", None),
        ("${n} < 5 or ${n} > 9", None),
        ("not(selected(${m}, 'a'))", None),
        ("${m} = 'a'", None),
        ("${consent} = 'no'", None),
        ("${later} = 'a'", None),
        ("${c}='a' and", None),
    ],
)
def test_a_condition_is_taken_only_where_it_means_the_same(relevant, when):
    if when:
        assert expressions.conditions(relevant, EARLIER) == when
    else:
        with pytest.raises(expressions.Unsupported):
            expressions.conditions(relevant, EARLIER)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"type,name\ntext,a", "not a workbook"),
        (workbook(data="id | name"), "no sheet named"),
        (workbook(survey="id | name\n1 | a"), "no questions under"),
        (workbook(survey="type | name\nimage | a"), "None of the rows"),
    ],
    ids=["csv", "other sheets", "other headings", "nothing usable"],
)
def test_another_kind_of_file_is_refused_with_the_reason(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_page_shows_first_and_the_api_stores_unless_told_not_to(browser_client, api, study):
    def upload():
        return {"file": SimpleUploadedFile("f.xlsx", workbook(survey=SURVEY, choices=CHOICES))}

    def stored():
        study.refresh_from_db()
        return study.questionnaire

    page_url = reverse("questionnaire-xlsform", args=[study.pk])
    url = f"/api/v1/studies/{study.pk}/questionnaire/xlsform/"
    page = browser_client.post(page_url, upload())
    tried = api.post(url, upload() | {"dry_run": True}, format="multipart").json()
    assert "no questions of the type “image”" in page.text
    assert stored() == default_questionnaire()
    browser_client.post(page_url, {"questionnaire": page.context["as_json"]})
    assert stored() == tried["questionnaire"]
    exported = SimpleUploadedFile("f.xlsx", write_xlsform(EVERY_TYPE, "Other"))
    api.post(url, {"file": exported}, format="multipart")
    assert stored() == read(api.get(url).content).questionnaire == EVERY_TYPE
