from itertools import combinations

import numpy as np
import pytest

from solver import Constraints, InputError, Network, choose_seeds, spread
from solver.survey import (
    UNIDENTIFIED,
    Answers,
    Design,
    ExtraWave,
    Imperfections,
    Plan,
    fit_network,
    plan_for_budget,
    pooled_seeds,
    simulate_survey,
    wave_members,
)
from tests import naive
from tests.solver.survey.surveys import answers_of, keys_for, lists_of, villages

NETWORK = villages()
VILLAGE = np.arange(NETWORK.n) // 120
BRANCHES = [(0, 1), (0, 2), (0, 3), (3, 4), (4, 5), (4, 6)]
NAMES = Design(1, 0.1)


def surveyed(network=NETWORK, share=0.2, seed=0, sites=None, mode="names", **flaws):
    ties = "influencer" if network.directed else "mutual"
    plan = plan_for_budget(network.n, 9, int(share * network.n), 8, 0.1, ties=ties, mode=mode)
    survey = simulate_survey(network, plan, imperfections=Imperfections(**flaws), seed=seed)
    return survey, fit_network(plan.design, survey.keys, survey.answers, sites=sites)


def census_seeds(k, p, kind="mutual", **options):
    answers = answers_of(7, lists_of(7, BRANCHES, directed=kind == "influencer"))
    design = Design(1, 0.1, None, kind)
    return pooled_seeds(design, keys_for(7), answers, k, p, samples=100_000, **options)


@pytest.mark.parametrize(
    ("kind", "p", "model"),
    [
        ("mutual", 0.3, "ic"),
        ("mutual", 1.0, "ic"),
        ("influencer", 0.5, "ic"),
        ("mutual", "wc", "ic"),
        ("mutual", 0.3, "lt"),
    ],
)
def test_after_a_census_the_seeds_and_their_spread_are_the_true_ones(kind, p, model):
    truth = naive.Truth(7, naive.arcs_of(BRANCHES, p, directed=kind == "influencer"), model)
    result = census_seeds(2, p, kind, model=model)
    assert truth.spread(result.seeds) == pytest.approx(truth.best(2))
    assert result.curve == pytest.approx([truth.best(1), truth.best(2)], rel=0.02)


@pytest.mark.parametrize("kind", ["mutual", "influencer"])
def test_weights_and_earlier_seeds_count_as_they_do_in_the_truth(kind):
    weights = [0, 1, 1, 0, 0, 5, 2]
    truth = naive.Truth(7, naive.arcs_of(BRANCHES, 0.4, directed=kind != "mutual"), "ic", weights)
    result = census_seeds(
        1, 0.4, kind, constraints=Constraints(already_seeded=[5], weights=weights)
    )
    assert truth.spread([5, *result.seeds]) == pytest.approx(truth.best(1, already_seeded=[5]))
    assert result.spread == pytest.approx(truth.best(1, already_seeded=[5]), rel=0.02)


def test_exclusions_and_quotas_are_kept():
    _, fitted = surveyed()
    favourites = fitted.choose_seeds(8, 0.1, samples=50_000).seeds
    limits = Constraints(excluded=favourites, sites=VILLAGE // 4, quotas={0: 1})
    seeds = fitted.choose_seeds(8, 0.1, samples=50_000, constraints=limits).seeds
    assert len(set(seeds) - set(favourites)) == 8
    assert (VILLAGE[seeds] < 4).sum() == 1


@pytest.mark.parametrize("sites", [None, VILLAGE], ids=["no sites", "sites"])
def test_a_drawn_network_keeps_the_answers_and_keeps_villages_apart(sites):
    survey, fitted = surveyed(sites=sites)
    drawn = fitted.draw(3)
    for person in survey.interviewed:
        assert drawn.influencers(person).tolist() == NETWORK.influencers(person).tolist()
    # Without sites, nothing says where those live whom no answer mentions.
    placed = np.isin(range(NETWORK.n), survey.answers.named()) | (sites is not None)
    ends = np.array(drawn.ties())
    one, other = VILLAGE[ends[:, placed[ends].all(0)]]
    assert len(one) > 1.3 * len(survey.answers.named()[0])
    assert (one == other).mean() >= (0.98 if sites is None else 1)


@pytest.mark.parametrize(
    "options",
    [{}, {"mode": "coins"}, {"one_sided": 0.6}, {"non_response": 0.2}],
    ids=str,
)
def test_the_fit_recovers_the_number_of_ties(options):
    totals = [surveyed(seed=seed, **options)[1].contacts.sum() for seed in range(3)]
    assert np.mean(totals) == pytest.approx(NETWORK.arc_count, rel=0.2)


def test_lists_of_equal_length_are_not_mistaken_for_a_limit_on_names():
    ring = answers_of(50, {person: [(person - 1) % 50, (person + 1) % 50] for person in range(50)})
    assert fit_network(NAMES, keys_for(50), ring).contacts.tolist() == [2] * 50


def test_the_fit_recovers_the_ties_of_influencers():
    network = villages(directed=True)
    survey, fitted = surveyed(network)
    drawn = fitted.draw()
    assert drawn.directed
    assert drawn.arc_count == pytest.approx(network.arc_count, rel=0.3)
    assert np.corrcoef(fitted.contacts, np.diff(network.outgoing.starts))[0, 1] > 0.7
    assert (drawn.in_degrees == network.in_degrees)[survey.interviewed].all()


def test_a_hub_who_was_never_interviewed_beats_the_respondents():
    others = iter(range(21, 500))
    lists = {person: [0, *(next(others) for _ in range(4))] for person in range(1, 20)}
    lists[20] = [next(others) for _ in range(30)]
    answers = answers_of(500, lists)
    assert pooled_seeds(NAMES, keys_for(500), answers, 1, 0.02, samples=200_000).seeds == [0]


def test_the_fit_chooses_better_than_the_reported_ties_alone():
    gains = []
    for seed in range(4):
        survey = simulate_survey(NETWORK, Plan(96, Design(1, 0.1, 2)), seed=seed)
        reported = Network.from_indices(range(NETWORK.n), *survey.answers.named())
        plain = choose_seeds(reported, 8, 0.1, samples=50_000).seeds
        fitted = pooled_seeds(NAMES, survey.keys, survey.answers, 8, 0.1, samples=200_000).seeds
        reach = [spread(NETWORK, NETWORK.labels_of(s), 0.1, runs=500).mean for s in (fitted, plain)]
        gains.append(reach[0] / reach[1])
    assert np.mean(gains) > 1.1


@pytest.mark.parametrize("p", [0.1, "wc"])
def test_the_number_of_threads_changes_nothing(p):
    _, fitted = surveyed()
    samples = 2_100_000 if p == 0.1 else 20_000
    one, three = (fitted.choose_seeds(8, p, samples=samples, threads=t) for t in (1, 3))
    assert one == three


@pytest.mark.parametrize("kind", ["mutual", "influencer"])
@pytest.mark.parametrize("sites", [None, list("aabbcc")])
@pytest.mark.parametrize(
    "lists",
    [
        {},
        {0: []},
        {0: [UNIDENTIFIED] * 3},
        {0: [1]},
        {0: [4], 2: [], 3: [UNIDENTIFIED]},
        lists_of(6, list(combinations(range(6), 2))),
    ],
    ids=["none", "empty", "uncounted", "one tie", "mixed", "clique"],
)
def test_the_thinnest_answers_still_give_seeds(kind, sites, lists):
    design, answers = Design(1, 0.1, None, kind), answers_of(6, lists)
    result = pooled_seeds(design, keys_for(6), answers, 6, 0.5, sites=sites, samples=600)
    assert sorted(result.seeds) == list(range(6))
    assert result.spread == pytest.approx(6)


@pytest.mark.parametrize(("k", "p"), [(0, 0.1), (8, 0.1), (1, 1.5), (1, "weights")])
def test_an_impossible_request_is_refused(k, p):
    with pytest.raises(InputError):
        census_seeds(k, p)


def members(kind, size, answers, taken=(), sites=None):
    mask = np.isin(range(answers.n), taken)
    wave = ExtraWave(kind, size)
    return wave_members(wave, NAMES, keys_for(answers.n), answers, sites, mask).tolist()


def test_fresh_leads_turn_to_a_circle_that_the_most_named_would_leave_out():
    answers = answers_of(20, {0: [10, 11], 1: [10, 11], 2: [10, 11], 3: [15]})
    assert sorted(members("most_named", 2, answers)) == [10, 11]
    first, second = members("fresh_leads", 2, answers)
    assert (first in (10, 11), second) == (True, 15)


@pytest.mark.parametrize("kind", ["random", "most_named", "fresh_leads"])
def test_a_wave_takes_everyone_left_but_nobody_twice(kind):
    answers = answers_of(6, {0: [1, 2, 3]})
    answers.set_unreachable(1)
    assert sorted(members(kind, 9, answers, taken=[2])) == [3, 4, 5]


def test_a_random_wave_is_spread_over_the_sites():
    sites = np.arange(100) // 25
    assert np.bincount(sites[members("random", 8, Answers(100), sites=sites)]).tolist() == [2] * 4
