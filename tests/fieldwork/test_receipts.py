"""A receipt's reason is in the language of whoever sent the report."""

import pytest
from django.utils import translation

from surveyplan.fieldwork.reports import intake
from surveyplan.models import Flag

ENGLISH = "The respondent is not on the roster."


def reason(field, **headers):
    body = {"reports": [field.report("stranger")]}
    return field.phone.post("/api/v1/reports/", body, headers=headers).json()["results"][0][
        "reason"
    ]


def in_french():
    with translation.override("fr"):
        words = str(Flag.UNKNOWN_PERSON.label)
    assert words != ENGLISH
    return words


def test_a_reason_is_english_unless_another_language_is_asked_for(field):
    assert reason(field, accept_language="fr-SN") == in_french()
    assert reason(field) == reason(field, accept_language="de") == ENGLISH
    assert list(field.study.reports.values_list("flags", flat=True)) == [["unknown_person"]] * 3


@pytest.mark.django_db(transaction=True)
def test_a_shared_commit_does_not_lend_its_language(field, monkeypatch):
    def join(group, upload):
        with translation.override("es"):
            return group.alone(upload)

    monkeypatch.setattr(intake.GroupCommit, "join", join)
    assert (reason(field), reason(field, accept_language="fr")) == (ENGLISH, in_french())
