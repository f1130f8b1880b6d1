"""Plans that are run site by site."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver import InputError
from solver.survey import Design, ExtraWave, Imperfections, Plan, plan_for_budget, simulate_survey
from solver.survey.sites import apportion, draw_shares
from solver.survey.ways import run_plan
from tests.solver.survey.surveys import villages

NETWORK = villages(4, 100)
SITES = np.minimum(np.arange(400) // 100, 2)
IDS = [str(number) for number in range(400)]
BY_SITE = ("rolling", "offline", "two_visits")


def plan_of(way, budget=80, **kind):
    return plan_for_budget(400, 9, budget, 4, 0.1, way=way, **kind)


@pytest.mark.parametrize("way", BY_SITE)
@pytest.mark.parametrize("kind", [{}, {"ties": "influencer"}, {"mode": "coins"}], ids=str)
@pytest.mark.parametrize(("budget", "phones"), [(1, 1), (80, 1), (80, 3), (900, 2)])
def test_each_site_spends_its_share_and_the_sketch_is_finished(way, kind, budget, phones):
    survey = simulate_survey(NETWORK, plan_of(way, budget, **kind), sites=SITES, phones=phones)
    spent = min(budget, 400)
    assert len(set(survey.interviewed)) == sum(survey.waves) == spent
    assert np.bincount(SITES[survey.interviewed], minlength=3) == pytest.approx(
        spent * np.array([0.25, 0.25, 0.5]), abs=1
    )
    assert survey.sketch.complete


@pytest.mark.parametrize(("way", "trips"), [("rolling", 3), ("offline", 3), ("two_visits", 6)])
def test_non_response_costs_no_further_trip(way, trips):
    flaws = Imperfections(non_response=0.3)
    survey = simulate_survey(NETWORK, plan_of(way), sites=SITES, imperfections=flaws)
    assert (survey.trips, len(survey.waves)) == (trips, trips // 3)
    assert survey.sketch.complete
    assert 60 < len(survey.interviewed) < 80 if trips == 6 else len(survey.interviewed) == 80


def test_the_share_of_a_site_where_few_answer_goes_to_the_others():
    def interview(people, answers):
        for person in people:
            answers.set_unreachable(person) if 5 <= person < 100 else answers.set(person, [])
        return people[answers.answered[people]]

    done = run_plan(plan_of("rolling"), IDS, SITES, 1, interview)
    assert np.bincount(SITES[done.interviewed]) == pytest.approx([5, 25, 50], abs=1)
    assert len(done.interviewed) == 80


def test_a_rolling_plan_can_trace_as_far_as_a_plan_in_waves():
    plan = Plan(12, Design(2, 0.1, 4), (), 150, "rolling")
    survey = simulate_survey(NETWORK, plan, sites=SITES)
    assert survey.sketch.complete
    assert 12 < len(survey.sketch.used) < len(set(survey.interviewed)) == 150


def test_with_no_list_only_those_at_hand_and_those_named_are_interviewed():
    plan, at_hand = replace(plan_of("rolling"), initial_nodes=3), np.array([0, 1, 150])
    survey = simulate_survey(NETWORK, plan, sites=SITES, at_hand=at_hand)
    known = set(at_hand)
    for person in survey.interviewed:
        assert person in known
        known.update(survey.answers.contacts(person))
    assert len(survey.interviewed) == 80


def test_people_in_a_small_site_have_their_fair_chance():
    drawn = Counter()
    for seed in range(400):
        shares = draw_shares(seed, IDS[:40], ["small"] * 2 + ["large"] * 38)
        drawn[apportion(6, [38, 2], [share.offset for share in shares], 0, 6)[1]] += 1
    assert drawn[1] / 400 == pytest.approx(0.3, abs=0.07)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"limit": None}, "number of interviews"),
        ({"waves": (ExtraWave("random", 2),)}, "no extra waves"),
        ({"design": Design(1, 0.1, 3)}, "set the cap to 2"),
        ({"way": "by post"}, "one of rolling"),
    ],
)
def test_a_plan_that_could_not_be_run_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        replace(plan_of("offline"), **changes)
