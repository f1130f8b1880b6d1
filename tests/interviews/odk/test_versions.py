"""Forms as they change on the server, and as they stay on phones."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from surveyplan.models import Study
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.questions.questionnaire import set_questionnaire
from tests.field import Field
from tests.interviews.odk.engine import Device

RELEASED = Path(__file__).with_name("version-1")


class FormStore(Device):
    """The blank forms on a phone set to match the server exactly, oldest first.

    The rules are those of Collect's ServerFormsSynchronizer, ServerFormUseCases and
    BlankFormListViewModel.
    """

    def __init__(self, token):
        super().__init__(token)
        self.forms = {}

    def sync(self):
        listed = self.listed()
        # Versions are never removed, only ids that are no longer listed.
        self.forms = {k: form for k, form in self.forms.items() if form["id"] == listed["formID"]}
        # A hash that is already there gets the new files, and keeps its date.
        self.forms[listed["hash"]] = {"id": listed["formID"], "files": self.download()}
        return listed["version"]

    def on_show(self):
        return [*self.forms.values()][-1]["files"]


@pytest.fixture
def edited_and_undone(field):
    phone, original = FormStore(field.token), field.study.questionnaire
    versions = [phone.sync()]
    for questionnaire in [original | {"consent": {"en": "Abandoned"}}, original] * 5:
        set_questionnaire(field.study, questionnaire, None)
        versions.append(phone.sync())
    return phone, versions


def test_after_an_edit_is_undone_the_phone_shows_the_form_that_is_kept_up(edited_and_undone):
    phone, versions = edited_and_undone
    assert phone.on_show() == phone.download()
    assert versions == sorted(set(versions)) == sorted(versions, key=float)


def test_no_old_version_keeps_the_row_of_someone_who_withdraws(field, edited_and_undone):
    phone, _ = edited_and_undone
    withdraw(field.study.people.get(name="Person 17"), None)
    phone.sync()
    held = b"".join(file for form in phone.forms.values() for file in form["files"].values())
    assert b"Person 16" in held and b"Person 17" not in held


def test_a_form_of_layout_2_is_old_only_once_the_questions_change(field, collect, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("surveyplan.interviews.odk.form.LAYOUT", 2)
        filled = []
        for person in field.assignments()[:2]:
            phone = collect(field)
            phone.visit(person, "Yes", "Agrees", "No one")
            filled.append(phone.finish())
    phone.send(filled[0])
    set_questionnaire(field.study, field.study.questionnaire | {"consent": {"en": "New"}}, None)
    phone.send(filled[1])
    reports = field.study.reports.order_by("pk")
    assert [(x.payload["form_version"], x.flags) for x in reports] == [
        ("2.000000", []),
        ("2.000000", ["old_form"]),
    ]


@pytest.mark.parametrize("mode", ["names", "coins"])
def test_a_form_of_the_first_release_gives_the_report_that_it_gave_then(study, mode):
    Study.objects.filter(pk=study.pk).update(mode=mode)
    study.refresh_from_db()
    phone = Device(Field.open(study).token)
    xml = (RELEASED / f"{mode}.xml").read_text("utf-8").replace("STUDY", str(study.pk))
    assert ElementTree.fromstring(xml).get("version").startswith("1.")
    assert phone.send(xml) == "Stored."
    assert study.reports.get().payload == json.loads((RELEASED / f"{mode}.json").read_bytes())
