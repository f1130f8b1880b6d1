"""The model of who names whom: its sampler against enumeration, and what it learns from."""

import math
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

from solver import InputError, Network, spread
from solver.survey import Design, fit_network, plan_for_budget, simulate_survey, typical_names
from solver.survey.pooling import occasions
from solver.survey.pooling.reported import Reported
from tests.solver.survey.surveys import answers_of, keys_for, lists_of, villages

NAMES = Design(1, 0.1)
# Four people in one site, group 0, and in one of two circles, groups 1 and 2.
LISTS = {0: [1, 2], 1: [0]}
TRAITS = np.array([[1.0, 0.5, 2.0, 1.0], [0.7, 1.5, 2.0, 0.4], [1.2, 0.8, 1.0, 1.5]])
WEIGHTS = np.array([[0.1, 0.05, 0.1, 0.02], [0.5, 0.3, 0.2, 0.1], [0.1, 0.6, 0.05, 0.3]])
HEARD = np.array([1.0, 1.0, 0.0, 0.0])
REPORTED = Reported.of(answers_of(4, LISTS), np.zeros(4, np.int64), np.arange(4))


def rates_of(i, j, circles):
    one_way, both, plain, plain_both = WEIGHTS[0] + WEIGHTS[1 + circles[i]] * (
        circles[i] == circles[j]
    )
    naming, named, mutual = TRAITS
    return (
        naming[i] * named[j] * one_way + plain,
        naming[j] * named[i] * one_way + plain,
        mutual[i] * mutual[j] * both + plain_both,
    )


def outcomes(i, j, circles):
    """The chance of each count of occasions forth, back and mutual that would give the lists."""
    for counts in product(range(9), repeat=3):
        shown = {i: (j, counts[0] + counts[2]), j: (i, counts[1] + counts[2])}
        if all(
            (other in LISTS[who]) == (count > 0)
            for who, (other, count) in shown.items()
            if who in LISTS
        ):
            terms = zip(rates_of(i, j, circles), counts, strict=True)
            yield counts, math.prod(math.exp(-r) * r**c / math.factorial(c) for r, c in terms)


def state_with(circles):
    groups = np.column_stack([np.zeros(4), 1 + circles]).astype(np.int32)
    return groups, WEIGHTS, TRAITS, HEARD


def test_people_move_between_circles_as_often_as_enumeration_says():
    exact = {
        circles: math.prod(
            sum(chance for _, chance in outcomes(i, j, circles))
            for i, j in combinations(range(4), 2)
        )
        for circles in product((0, 1), repeat=4)
    }
    random, circle, seen = np.random.default_rng(0), np.zeros(4, np.int64), Counter()
    state, above, around = (
        state_with(circle),
        np.array([[1], [2]], np.int32),
        np.array([[0, 0], [0, 0], [2, 2]]),
    )
    for key in random.integers(2**63, size=30_000).astype(np.uint64):
        circles = circle, above, around, random.integers(2, size=4), np.full(2, 0.5)
        occasions.move_people(
            circles, REPORTED.neighbours, state, key, np.zeros((3, occasions.SUMS))
        )
        seen[tuple(circle)] += 1
    for circles, chance in exact.items():
        assert seen[circles] / 30_000 == pytest.approx(chance / sum(exact.values()), abs=0.015)


def test_the_occasions_behind_the_names_have_the_means_that_enumeration_gives():
    circles = np.array([0, 0, 0, 1])
    one_way = mutual = 0.0
    for pair in ((0, 1), (0, 2)):
        counts, chances = map(np.array, zip(*outcomes(*pair, circles), strict=True))
        forth, back, both = chances @ counts / chances.sum()
        one_way, mutual = one_way + forth + back * (pair[1] in LISTS), mutual + both
    by_person, by_group = np.zeros((5, 4)), np.zeros((3, 4))
    for key in np.random.default_rng(0).integers(2**63, size=10_000).astype(np.uint64):
        occasions.count_occasions(REPORTED.pairs, state_with(circles), key, by_person, by_group)
    drawn = by_group.sum(0).reshape(2, 2).sum(0) / 10_000
    assert drawn == pytest.approx([one_way, mutual], rel=0.03)
    assert not by_group[2].any()


def fitted_to(names, sites=None, seed=0, **roster):
    plan = plan_for_budget(names.n, 5, names.n // 5, 1, 0.1, way="rolling")
    survey = simulate_survey(names, plan, sites=sites, seed=seed)
    known = {"sites": sites, "drawn": survey.drawn, **roster}
    return survey, fit_network(NAMES, survey.keys, survey.answers, **known)


def test_short_one_sided_lists_are_not_taken_for_few_ties():
    network = villages(5)
    names, sites = typical_names(network), np.arange(network.n) // 120
    totals = [fitted_to(names, sites, seed)[1].contacts.sum() for seed in range(3)]
    assert np.mean(totals) == pytest.approx(network.arc_count, rel=0.15)


def test_a_column_that_holds_the_ties_is_found_among_columns_that_say_nothing():
    names, random = typical_names(villages(10, 30, 6)), np.random.default_rng(0)
    hamlet = np.arange(300) // 30
    columns = {
        "a": random.integers(3, size=300),
        "b": [f"h{h}" for h in hamlet],
        "c": random.random(300),
    }
    _, fitted = fitted_to(names, columns=columns)
    one, other = hamlet[np.array(fitted.draw().ties())]
    assert len(fitted.observed.layers) == 2
    assert (one == other).mean() > 0.95
    with pytest.raises(InputError, match="not one a person"):
        fitted_to(names, columns={"short": [1, 2]})


def test_a_kind_of_person_who_is_named_more_is_expected_to_have_more_contacts_unseen():
    random, elder = np.random.default_rng(0), np.arange(300) % 5 == 0
    named = random.choice(300, 1200, p=(1 + 5 * elder) / 600)
    names = Network.from_indices(range(300), named, np.repeat(np.arange(300), 4), directed=True)

    def elders_over_others(**roster):
        survey, fitted = fitted_to(names, **roster)
        unseen = ~np.isin(range(300), survey.answers.named())
        return fitted.contacts[unseen & elder].mean() / fitted.contacts[unseen & ~elder].mean()

    ages = {"age": np.where(elder, "old", "young")}
    assert elders_over_others(columns=ages) > 1.06 > elders_over_others()


def test_a_name_counts_for_more_under_a_question_whose_answers_repeat():
    advisers = {person: 100 + person % 8 for person in range(60)} | {60: 150}
    neighbours = {person: 200 + person for person in range(61)}
    answers = answers_of(
        300, {person: [advisers[person], neighbours[person]] for person in advisers}
    )
    asked = {
        "q1": (list(advisers), list(advisers.values())),
        "q2": (list(neighbours), list(neighbours.values())),
    }
    fitted = fit_network(NAMES, keys_for(300), answers, questions=asked)
    factors = fitted.observed.by_question[np.argsort(np.argsort(keys_for(300)))]
    assert factors[150] > 1.3 * factors[260]


def test_nobody_is_taken_to_give_more_names_than_the_limit():
    plan = plan_for_budget(240, 3, 60, 1, 0.1, ties="influencer")
    named = np.random.default_rng(0).integers(240, size=720)
    names = Network.from_indices(range(240), named, np.repeat(np.arange(240), 3), directed=True)
    survey = simulate_survey(names, plan)
    lengths = fit_network(plan.design, survey.keys, survey.answers).draw().in_degrees
    assert lengths.max() == 3
    assert lengths.mean() > 2.6


def test_with_only_those_met_on_the_roster_the_others_count_but_cannot_be_seeds():
    answers = answers_of(
        40, {person: [10 + 3 * person + i for i in range(3)] for person in range(10)}
    )
    alone, among = (
        fit_network(NAMES, keys_for(40), answers, unlisted=more) for more in (None, [360])
    )
    chosen = among.choose_seeds(40, 0.2, samples=20_000)
    assert sorted(chosen.seeds) == list(range(40))
    assert chosen.spread > 55 > alone.choose_seeds(40, 0.2, samples=20_000).spread
    assert among.draw().n == len(among.contacts) == 40
    with pytest.raises(InputError, match="each site"):
        fit_network(NAMES, keys_for(40), answers, unlisted=[1, 2])


def test_seeds_for_a_range_of_p_hold_up_at_both_ends():
    # A star is best at a low p and a long path at a high one. A second, smaller star has a tail.
    ties = [(0, leaf) for leaf in range(1, 13)] + [(at, at + 1) for at in range(13, 52)]
    ties += [(53, leaf) for leaf in range(54, 64)] + [(at, at + 1) for at in range(63, 86)]
    network = Network.from_indices(range(87), *zip(*ties, strict=True))
    fitted = fit_network(NAMES, keys_for(87), answers_of(87, lists_of(87, ties)))
    low, high, both = (
        fitted.choose_seeds(1, p, p_range=span).seeds
        for p, span in ((0.2, None), (1, None), (0.2, (0.2, 1)))
    )
    assert (low, both) == ([0], [53])
    assert spread(network, high, 1).mean == 40
