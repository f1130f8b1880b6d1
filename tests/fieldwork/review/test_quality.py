"""Quality flags and back-checks."""

from collections import Counter

import pytest
from django.urls import reverse

from surveyplan.fieldwork.plans.opening import open_plan
from surveyplan.fieldwork.review.quality import draw_back_checks
from surveyplan.models import BackCheck
from tests.field import IDS, PLAN, Field


@pytest.fixture
def team(study):
    team = [Field.join(study, site, [site]) for site in ("North", "South")]
    open_plan(study, None, **PLAN | {"initial_nodes": 30})
    return team


def interview(field, names, seconds=(600,)):
    reports = [
        field.report(
            who, neighbours=IDS[: names[at % len(names)]], seconds=seconds[at % len(seconds)]
        )
        for at, who in enumerate(field.assignments())
    ]
    field.send(*reports)
    return reports


@pytest.mark.parametrize(
    ("south", "flagged"), [((1, 2, 1), ["South"]), ((4, 6, 7), []), ((12, 14, 13), ["North"])]
)
def test_an_enumerator_is_flagged_only_for_far_fewer_names(browser_client, team, south, flagged):
    interview(team[0], (4, 6, 8))
    interview(team[1], south)
    rows = browser_client.get(reverse("quality", args=[team[0].study.pk])).context["standings"]
    assert [row.enumerator.name for row in rows if row.names_few] == flagged


def test_interviews_under_a_third_of_the_usual_length_are_listed(browser_client, team):
    interview(team[0], (4,))
    reports = interview(team[1], (4,), seconds=(199, 200, 600, None, 900))
    page = browser_client.get(reverse("quality", args=[team[0].study.pk])).context
    assert page["shortest"] == 200
    assert {report.roster_id for report in page["short"]} == {r["person"] for r in reports[::5]}


def test_back_checks_cover_each_enumerator_and_only_grow_to_the_share(browser_client, team):
    study = team[0].study
    for field in team:
        interview(field, (4,))
    assert [draw_back_checks(study, share, None) for share in (0.2, 0.2, 0.4)] == [6, 0, 6]
    drawn = Counter(BackCheck.objects.values_list("report__enumerator__name", flat=True))
    assert drawn == {"North": 6, "South": 6}
    check = BackCheck.objects.first()
    browser_client.post(reverse("back-check", args=[study.pk, check.pk]), {"result": "no_visit"})
    assert BackCheck.objects.get(result="no_visit") == check
