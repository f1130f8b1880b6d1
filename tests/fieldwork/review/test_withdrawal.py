"""Withdrawal of consent."""

import subprocess
from pathlib import Path

import pytest
from django.apps import apps
from django.core import serializers
from django.db import connection

from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.fieldwork.review.merging import merge
from surveyplan.files import RosterRow
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.reference import current_reference, load_reference, set_reference
from surveyplan.studies.roster import import_roster
from tests.field import IDS
from tests.fieldwork.review.acting import act, person

SECRETS = ("Zanzibar", "Quokka", "Xylophone", "Yggdrasil")


def everything_stored():
    rows = [row for model in apps.get_models() for row in model.objects.all()]
    return serializers.serialize("json", rows)


@pytest.fixture
def told(field):
    """A respondent with a name, a detail, a note, and a merged double whom someone else added."""
    who, other = field.assignments()[:2]
    import_roster(field.study, [RosterRow(who, "Zanzibar", "", {"clinic": "Quokka"})], None)
    report = field.report(who, note="Xylophone")
    naming = field.report(
        other, neighbours=["new", "p05"], added=[{"id": "new", "name": "Yggdrasil"}]
    )
    field.send(report, naming)
    merge(person(field, "new"), person(field, who), None)
    return who, report, naming


def test_details_and_answers_are_gone_from_every_table(browser_client, field, told):
    who, _, naming = told
    set_reference(field.study, field.network, "Census", None)
    assert all(secret in everything_stored() for secret in SECRETS)
    assert "Nothing was erased" in act(browser_client, field, who, action="withdraw", confirm="x")
    act(browser_client, field, who, action="withdraw", confirm=who)
    assert not any(secret in everything_stored() for secret in SECRETS)
    answers = current_survey(field.study).answers
    assert answers.contacts(IDS.index(who)).tolist() == []
    assert answers.contacts(IDS.index(naming["person"])).tolist() == [-2, 5]
    census = load_reference(current_reference(field.study))
    assert census.tie_count == field.network.tie_count - len(field.contacts(who))


def test_late_reports_retries_and_roster_uploads_bring_nothing_back(field, told):
    who, report, naming = told
    withdraw(person(field, who), None)
    late = [field.report(who, note="Xylophone"), field.report("p29", added=naming["added"])]
    assert field.statuses(report, naming, *late)[:3] == ["duplicate", "duplicate", "accepted"]
    assert import_roster(field.study, [RosterRow(who, "Zanzibar", "", {})], None).withdrawn == 1
    assert not any(secret in everything_stored() for secret in SECRETS)


def test_the_study_still_analyses_and_does_not_seed_who_withdrew(api, field):
    field.finish()
    url = f"/api/v1/studies/{field.study.pk}/analyses/"

    def seeds():
        started = api.post(url, {"k": 3, "p": 0.2, "seed": 1}).json()
        return api.get(f"{url}{started['id']}/").json()["seeds"]

    best = seeds()["recommended"][0]
    withdraw(person(field, best), None)
    after = seeds()
    assert len(after["recommended"]) == 3
    assert best not in after["recommended"] + after["seed"]


@pytest.mark.django_db(transaction=True)
def test_nothing_lingers_in_the_database_files(field, told):
    withdraw(person(field, told[0]), None)
    if connection.vendor == "sqlite":
        database = Path(connection.settings_dict["NAME"])
        # In another process: closing these files here would drop the locks that SQLite holds on
        # them, and a server started by a later test would then reset the log under this one.
        stored = subprocess.check_output(["cat", *database.parent.glob(f"{database.name}*")])
    else:
        # PostgreSQL frees old rows in its own time, so only what can be queried is checked.
        stored = everything_stored().encode()
    assert b"Person 29" in stored
    assert not any(secret.encode() in stored for secret in SECRETS)
