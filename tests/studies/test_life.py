"""Renaming, copying, closing, archiving and deleting a study."""

import pytest
from django.apps import apps

from surveyplan.models import AuditEvent, Study
from surveyplan.studies.life import plan_of
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import issue_token
from tests.access.world import build
from tests.field import Field, client_with

pytestmark = pytest.mark.django_db


def change(api, study, **body):
    return api.patch(f"/api/v1/studies/{study.pk}/", body)


def test_a_study_is_renamed_on_its_page_and_a_blank_name_is_refused(browser_client, study):
    url = f"/studies/{study.pk}/settings/"
    assert browser_client.post(url, {"action": "rename", "name": " "}).status_code == 200
    browser_client.post(url, {"action": "rename", "name": " Second round "})
    assert Study.objects.get().name == "Second round"


def test_a_copy_has_the_questions_and_team_and_nothing_about_people(api, field, django_user_model):
    study = field.study
    study.memberships.create(user=django_user_model.objects.create_user("planner"), role="planner")
    study.questionnaire["consent"]["en"] = "Our own words."
    study.save(update_fields=["questionnaire"])
    field.finish()
    made = api.post(f"/api/v1/studies/{study.pk}/copy/", {"name": "Next district"})
    copy = Study.objects.get(pk=made.json()["id"])
    assert copy.questionnaire["consent"] == {"en": "Our own words."}
    roles = copy.memberships.order_by("role").values_list("user__username", "role")
    assert list(roles) == [("coordinator", "coordinator"), ("planner", "planner")]
    assert [(e.name, e.tokens.count()) for e in copy.enumerators.all()] == [("Enumerator 1", 0)]
    assert (copy.people.count(), copy.reports.count(), hasattr(copy, "plan")) == (0, 0, False)


@pytest.mark.parametrize("state", ["closed", "archived"])
def test_an_ended_study_hands_out_nothing_and_still_takes_what_a_phone_holds(api, field, state):
    first, *others = field.assignments()
    change(api, field.study, state=state)
    assert field.assignments() == []
    assert field.statuses(field.report(first)) == ["accepted"]
    change(api, field.study, state="open")
    assert set(others) <= set(field.assignments())
    assert first not in field.assignments()


def test_an_archived_study_can_be_read_and_not_changed(api, browser_client, study):
    change(api, study, state="archived")
    root = f"/api/v1/studies/{study.pk}/"
    for refused in (
        api.post(f"{root}enumerators/", {"name": "Late"}),
        change(api, study, name="X"),
    ):
        assert (refused.status_code, "archived" in refused.json()["detail"]) == (400, True)
    page = browser_client.post(f"/studies/{study.pk}/roster/add/", {"id": "new"}, follow=True)
    assert b"Take it out of the archive" in page.content
    assert (study.people.count(), study.enumerators.count()) == (30, 0)
    assert api.get(f"{root}exports/roster.csv").status_code == 200
    assert api.post(f"{root}people/0/withdraw/", {"confirm": "p00"}).json()["withdrawn"]


def rows():
    models = apps.get_app_config("surveyplan").get_models()
    return {model.__name__: model.objects.count() for model in models if model is not AuditEvent}


def test_deleting_a_study_leaves_no_row_of_it_and_every_row_of_another(api, field, coordinator):
    # The world has a coordinator of its own.
    coordinator.username = "first"
    coordinator.save()
    field.finish()
    before = rows()
    world = build()
    owner = world.client("coordinator")
    url = f"/api/v1/studies/{world.study.pk}/"
    assert "Close the study first" in owner.delete(f"{url}?confirm=Ours").json()["detail"]
    owner.patch(url, {"state": "closed"})
    assert "Nothing was deleted" in owner.delete(f"{url}?confirm=ours").json()["detail"]
    assert owner.delete(f"{url}?confirm=Ours").status_code == 204
    # What stays is the other study of that world, with its one member, and three accounts' tokens.
    left = {name: count - before[name] for name, count in rows().items() if count != before[name]}
    assert left == {"Study": 1, "Membership": 1, "Token": 3}
    assert AuditEvent.objects.get(action="study.delete").detail["people"] == 30
    assert client_with(world.tokens["enumerator"]).get("/api/v1/device/").status_code == 401


def test_only_a_coordinator_changes_or_deletes_a_study(study, django_user_model):
    planner = django_user_model.objects.create_user("planner")
    study.memberships.create(user=planner, role="planner")
    client = client_with(issue_token(user=planner))
    assert change(client, study, planner_columns=["gender"]).status_code == 403
    assert client.delete(f"/api/v1/studies/{study.pk}/?confirm=Test study").status_code == 403


def test_phones_get_a_column_when_it_is_chosen_and_lose_it_when_it_is_not(
    api, browser_client, field
):
    study = field.study
    api.patch(f"/api/v1/studies/{study.pk}/people/0/", {"attributes": {"way": "By the well"}})
    cursor = field.phone.get("/api/v1/device/roster/").json()["cursor"]
    for chosen, expected in ((["way"], True), ([], False)):
        body = {"action": "columns", "phone_columns": chosen}
        browser_client.post(f"/studies/{study.pk}/settings/", body)
        page = field.phone.get("/api/v1/device/roster/", {"cursor": cursor})
        assert (b"p00" in page.content, b"By the well" in page.content) == (True, expected)
        cursor = page.json()["cursor"]


def test_practice_ends_when_the_plan_opens_and_cannot_start_after(api, study, coordinator):
    field = Field.join(study, "Trainee")
    change(api, study, practice=True)
    assert field.phone.get("/api/v1/device/").json()["practice"] is True
    Field.open(study)
    assert field.phone.get("/api/v1/device/").json()["practice"] is False
    change(api, study, practice=False)
    assert change(api, study, practice=True).status_code == 400
    assert change(api, create_study(coordinator, "Other"), practice=True).status_code == 200


def test_the_plan_is_read_whole_as_the_orm_would(study, django_assert_num_queries):
    assert plan_of(study) is None
    Field.open(study, extra_waves=[{"kind": "random", "size": 2}])
    with django_assert_num_queries(1):
        plan = plan_of(study)
        assert plan.study.plan is plan
    for read in (plan, plan.study):
        stored = type(read).objects.get(pk=read.pk)
        for field in read._meta.concrete_fields:
            assert repr(vars(read)[field.attname]) == repr(getattr(stored, field.attname))
