"""The pages for plans, enumerators and progress."""

import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from surveyplan.models import Plan
from surveyplan.studies.questions.questionnaire import keep_example_consent
from tests.field import Field


def test_a_proposal_fills_in_the_plan_and_its_waves_are_kept(browser_client, study):
    keep_example_consent(study, None)
    url, waves = reverse("plan", args=[study.pk]), [{"kind": "most_named", "size": 5}]
    proposal = {"initial_nodes": 3, "rounds": 2, "probe_probability": 0.1}
    form = browser_client.get(url, proposal | {"extra_waves": json.dumps(waves)}).context["form"]
    browser_client.post(url, {field.name: field.value() for field in form if field.value()})
    plan = Plan.objects.get()
    assert (plan.initial_nodes, plan.rounds, plan.cap, plan.extra_waves) == (3, 2, None, waves)


def test_sending_the_plan_form_twice_does_not_top_the_plan_up(browser_client, field):
    again = {"initial_nodes": 9, "rounds": 9, "probe_probability": 0.9, "visits": 3}
    page = browser_client.post(reverse("plan", args=[field.study.pk]), again, follow=True)
    assert "frozen" in page.content.decode()
    assert Plan.objects.get().rounds == 3


def test_an_enumerators_work_is_handed_over_and_their_device_revoked(browser_client, field):
    people, other = field.assignments(), Field.join(field.study, "Enumerator 2")
    url = reverse("change-enumerator", args=[field.study.pk, field.enumerator.pk])
    browser_client.post(url, {"enumerator": other.enumerator.pk})
    assert (field.assignments(), other.assignments()) == ([], people)
    browser_client.post(url, {"token": other.enumerator.tokens.get().pk})
    browser_client.post(url, {"token": field.enumerator.tokens.get().pk})
    statuses = [one.phone.get("/api/v1/assignments/").status_code for one in (field, other)]
    assert statuses == [401, 200]


@pytest.mark.parametrize(
    "route", ["study", "enumerators", "plan", "progress", "assignments", "review", "quality"]
)
def test_a_page_makes_no_more_queries_as_the_study_grows(browser_client, study, route):
    field, counts = Field.open(study, initial_nodes=20), []
    for size in (1, 8):
        for person in field.assignments()[:size]:
            field.send(
                field.report(person, seconds=5), field.report(person, neighbours=["p1", "p02"])
            )
        Field.join(study, f"Enumerator for {size}").assignments()
        with CaptureQueriesContext(connection) as queries:
            assert browser_client.get(reverse(route, args=[study.pk])).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
