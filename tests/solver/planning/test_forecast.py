import numpy as np
import pytest

from solver import Constraints, Network, spread
from solver.planning import advice
from solver.planning.evidence import Evidence
from solver.planning.forecast import forecast, forecast_curve, run_trials
from solver.planning.synthetic import network_from_contacts
from solver.survey import (
    Design,
    Imperfections,
    Plan,
    plan_for_budget,
    simulate_survey,
    typical_names,
)

SITES = np.arange(400) % 2
VILLAGES = network_from_contacts(SITES, 7, seed=3)


def surveyed(network=VILLAGES, interviews=80, seed=0, mode="names", names=None, **flaws):
    ties = "influencer" if network.directed else "mutual"
    plan = plan_for_budget(network.n, 7, interviews, 4, 0.1, ties=ties, mode=mode)
    survey = simulate_survey(
        names or network, plan, sites=SITES, imperfections=Imperfections(**flaws), seed=seed
    )
    evidence = Evidence(plan, survey.keys, survey.answers, survey.initial, SITES, 4, 0.1)
    return evidence, evidence.best_seeds(0.1)


def census(ties, n, k, p, sites=None, **limits):
    network = Network.from_indices(range(n), *zip(*ties, strict=True))
    plan = Plan(n, Design(1, p))
    survey = simulate_survey(network, plan)
    sites = np.zeros(n, int) if sites is None else np.array(sites)
    constraints = Constraints(sites=sites.tolist(), **limits)
    return Evidence(plan, survey.keys, survey.answers, survey.initial, sites, k, p, constraints)


def pairs(network):
    return set(zip(*(ends.tolist() for ends in network.ties()), strict=True))


@pytest.mark.parametrize("names", [VILLAGES, typical_names(VILLAGES)], ids=["complete", "short"])
def test_the_interval_covers_the_true_reach_and_is_narrow_enough_to_use(names):
    covered, held, widths = [], [], []
    for seed in range(7):
        evidence, seeds = surveyed(seed=seed, names=names)
        told = forecast(evidence, seeds, run_trials(evidence, seed), seed)
        truth = spread(VILLAGES, seeds, 0.1, runs=2000)
        covered.append(told.low <= truth.mean <= told.high)
        held.append(np.mean(truth.sizes >= told.at_least))
        widths.append(told.high / told.low)
    assert np.mean(covered) >= 0.85
    # 90%, less two standard errors of a mean of so few surveys.
    assert 0.83 <= np.mean(held) < 0.995
    assert np.median(widths) < 2.3


def test_villages_whose_leader_half_of_them_name_are_not_forecast_as_usual_ones():
    random, people = np.random.default_rng(0), np.arange(600)
    sites, namers, pull = (
        people // 60,
        np.repeat(people, random.poisson(3, 600)),
        1 / np.arange(1, 61),
    )
    named = 60 * sites[namers] + random.choice(60, len(namers), p=pull / pull.sum())
    names = Network.from_indices(range(600), named, namers, directed=True)
    network, leaders = Network.from_indices(range(600), named, namers), people[::60]
    plan, ratios = plan_for_budget(600, 3, 90, 10, 0.15, way="rolling"), []
    for seed in range(3):
        survey = simulate_survey(names, plan, sites=sites, seed=seed)
        evidence = Evidence(plan, survey.keys, survey.answers, survey.drawn, sites, 10, 0.15)
        told = forecast(evidence, leaders, run_trials(evidence, seed), seed)
        ratios.append(told.expected / spread(network, leaders, 0.15, runs=500).mean)
    assert np.mean(ratios) == pytest.approx(1, abs=0.25)


def test_the_forecast_is_of_the_seeds_given_on_networks_that_did_not_choose_them():
    evidence, seeds = surveyed()
    trials = run_trials(evidence, 0)
    chosen_on = {frozenset(pairs(one)) for one in evidence.fitted.networks(evidence.fitted.draws)}
    assert not chosen_on & {frozenset(pairs(trial.network)) for trial in trials}
    for chosen in (seeds, np.argsort(evidence.fitted.contacts)[:4]):
        told = forecast(evidence, chosen, trials, 0)
        assert told.low <= spread(VILLAGES, chosen, 0.1, runs=2000).mean <= told.high


@pytest.mark.parametrize(
    ("survey", "reason"),
    [({"interviews": 15}, "needs 30 interviews"), ({"name_limit": 3}, "stop at 3 names")],
)
def test_thin_answers_give_only_a_lower_bound_and_it_holds(survey, reason):
    evidence, seeds = surveyed(**survey)
    for point in forecast_curve(evidence, seeds, run_trials(evidence, 0), 0):
        assert (point.expected, point.high) == (None, None)
        assert reason in point.reason
        assert point.k <= point.low <= spread(VILLAGES, seeds[: point.k], 0.1, runs=500).mean


def test_after_a_census_the_forecast_is_the_truth():
    evidence, seeds = surveyed(interviews=400)
    trials = run_trials(evidence, 0)
    told = forecast(evidence, seeds, trials, 0)
    assert told.expected == pytest.approx(spread(VILLAGES, seeds, 0.1).mean, rel=0.04)
    assert told.high / told.low < 1.2
    assert advice.further_interviews(evidence, trials) == []


@pytest.mark.parametrize(
    ("directed", "mode"), [(False, "names"), (False, "coins"), (True, "names")]
)
def test_plausible_networks_keep_the_answers_and_the_sites_and_have_the_true_size(directed, mode):
    network = network_from_contacts(SITES, 7, directed=directed, seed=3)
    evidence, _ = surveyed(network, interviews=160, mode=mode)
    draws = [evidence.fitted.draw(seed) for seed in range(5)]
    assert np.mean([draw.tie_count for draw in draws]) == pytest.approx(network.tie_count, rel=0.15)
    assert pairs(evidence.reported) <= pairs(draws[0]) != pairs(draws[1])
    assert all(SITES[a] == SITES[b] for a, b in pairs(draws[0]))


def test_more_interviews_gain_more_after_a_small_survey_than_after_a_large_one():
    def gain(interviews):
        evidence, _ = surveyed(interviews=interviews)
        return advice.further_interviews(evidence, run_trials(evidence, 0))[-1].gain

    assert gain(30) > 0.03 > gain(300)


# Two stars, on 0 and on 10. Person 1 knows most of the first star, and 11 most of the second.
STARS = [(hub, hub + i) for hub in (0, 10) for i in range(1, 10)]
STARS += [(second, second + i) for second in (1, 11) for i in range(1, 7)]


def test_a_stand_in_covers_the_people_that_their_seed_would_have():
    assert advice.stand_ins(census(STARS, 20, 2, 0.3), np.array([10, 0]), 0) == [11, 1]


def test_a_stand_in_keeps_to_the_seeds_site_and_to_the_constraints():
    sites = [0, 1, 0] + [1] * 7 + [2] + [1] * 9
    evidence = census(STARS, 20, 2, 0.3, sites, quotas=1)
    assert advice.stand_ins(evidence, np.array([0, 10]), 0) == [2, None]
    assert advice.stand_ins(census(STARS, 20, 1, 0.3, excluded=[1, 10]), np.array([0]), 0) == [11]


def test_a_choice_that_suits_only_a_low_p_is_shown_not_to_hold():
    star = [(0, leaf) for leaf in range(1, 8)]
    path = [(person, person + 1) for person in range(8, 47)]
    rows = advice.across_p(census(star + path, 48, 1, 0.5), np.array([0]), [], 0)
    assert (rows[0].p, rows[0].shared, rows[0].keep) == (0.25, 1, 1)
    assert (rows[-1].p, rows[-1].shared, rows[-1].keep) == (1, 0, 8 / 40)


def test_an_end_of_the_range_is_not_listed_again_as_a_multiple_of_p():
    evidence = census([(0, 1), (1, 2)], 3, 1, 0.1)
    rows = advice.across_p(evidence, np.array([1]), [], 0, p_range=(0.05, 0.15))
    assert [row.p for row in rows] == pytest.approx([0.05, 0.075, 0.1, 0.15, 0.2])
    assert {0.05, 0.1, 0.15} <= {row.p for row in rows}
