from itertools import combinations

import numpy as np
import pytest

from solver import InputError
from solver.survey import (
    Design,
    one_hop_seeds,
    random_seeds,
    seed,
    sketch_spread,
    theorem_parameters,
)
from tests import naive
from tests.solver.survey.surveys import lists_of, sketch_of, ties_of, villages

STAR = [(0, leaf) for leaf in range(1, 40)]


@pytest.mark.parametrize("kind", ["mutual", "influencer"])
def test_a_few_leaves_lead_to_the_centre_of_a_star(kind):
    lists = lists_of(40, STAR, directed=kind == "influencer")
    sketch = sketch_of(Design(30, 0.5, None, kind), 40, lists, range(30, 38))
    assert seed(sketch, 1, exact=True).tolist() == [0]


def test_a_small_clique_among_isolates_is_seeded_only_if_an_initial_node_falls_in_it():
    lists = lists_of(100, list(combinations(range(10), 2)))
    assert seed(sketch_of(Design(5, 1.0), 100, lists, [3, 7, 50, 60]), 1, exact=True)[0] < 10
    assert seed(sketch_of(Design(5, 1.0), 100, lists, [50, 60]), 1, exact=True)[0] in (50, 60)


def test_each_clique_gets_one_seed_the_largest_first():
    cliques = [range(0, 9), range(9, 15), range(15, 18)]
    lists = lists_of(20, [tie for clique in cliques for tie in combinations(clique, 2)])
    seeds = seed(sketch_of(Design(50, 0.8), 20, lists, range(20)), 3, exact=True)
    assert all(person in clique for person, clique in zip(seeds, cliques, strict=True))


@pytest.mark.parametrize("kind", ["mutual", "influencer"])
def test_exact_seed_takes_the_largest_gain_at_every_step(kind):
    network, initial = villages(1, 30, 4), range(12)
    lists = {person: network.influencers(person) for person in range(30)}
    sketch = sketch_of(Design(4, 0.3, 5, kind), 30, lists, initial)
    rounds = [[(c, r) for t, r, c in ties_of(sketch) if t == round_] for round_ in range(4)]
    if kind == "mutual":
        rounds = [live + [(b, a) for a, b in live] for live in rounds]

    def covered(seeds):
        return sum(len(naive.reached(live, seeds) & set(initial)) for live in rounds)

    chosen = seed(sketch, 5, exact=True).tolist()
    for step in range(5):
        best = max(covered([*chosen[:step], person]) for person in range(30))
        assert covered(chosen[: step + 1]) == best
    assert sketch_spread(sketch, chosen) == pytest.approx(covered(chosen) * 30 / (12 * 4))


def test_with_everyone_initial_and_many_rounds_the_true_best_pair_is_found():
    ties = [(0, 1), (0, 2), (0, 3), (3, 4), (4, 5), (4, 6)]
    truth = naive.Truth(7, naive.arcs_of(ties, 0.3))
    seeds = seed(sketch_of(Design(3000, 0.3), 7, lists_of(7, ties), range(7)), 2, exact=True)
    assert truth.spread(seeds.tolist()) == pytest.approx(truth.best(2))


def test_stochastic_seed_looks_at_the_published_number_of_people():
    sketch = sketch_of(Design(30, 0.5), 40, lists_of(40, STAR), range(30, 38))
    found = np.mean([seed(sketch, 2, epsilon=0.5, seed=s)[0] == 0 for s in range(400)])
    assert found == pytest.approx(14 / 40, abs=0.07)  # (40 / 2) ln 2 people, rounded up


def test_seed_gives_k_different_allowed_people_even_from_an_empty_sketch():
    sketch = sketch_of(Design(2, 0.5), 6, {}, [0])
    assert sorted(seed(sketch, 4, excluded=[0, 1])) == [2, 3, 4, 5]
    with pytest.raises(InputError, match="from 1 to 4"):
        seed(sketch, 5, excluded=[0, 1])


def test_the_theorem_asks_for_more_people_than_a_village_has():
    needs = theorem_parameters(1000, 10, 0.5)
    assert (round(needs.initial_share), needs.rounds, needs.cap) == (194, 648_238, 3695)
    assert not needs.met_by(1000, Design(10**6, 0.1))


def test_the_theorem_can_be_met_in_a_large_population():
    needs = theorem_parameters(10**7, 2, 1.0)
    assert needs.met_by(needs.initial_nodes, Design(needs.rounds, 0.1, needs.cap))
    assert not needs.met_by(needs.initial_nodes, Design(needs.rounds, 0.1, needs.cap - 1))
    assert not needs.met_by(needs.initial_nodes - 1, Design(needs.rounds, 0.1))


def test_one_hop_seeds_are_random_contacts_of_random_people():
    lists = lists_of(4, [(0, 1), (1, 2), (1, 3)])
    seeds = [one_hop_seeds(lists.get, 4, 1, seed=s)[0] for s in range(1500)]
    assert np.bincount(seeds) / 1500 == pytest.approx([1 / 12, 3 / 4, 1 / 12, 1 / 12], abs=0.03)


def test_baselines_fill_up_with_allowed_people():
    lists = lists_of(6, [(0, 1)])
    assert sorted(one_hop_seeds(lists.get, 6, 5, excluded=[1])) == [0, 2, 3, 4, 5]
    assert sorted(random_seeds(6, 5, excluded=[1])) == [0, 2, 3, 4, 5]
