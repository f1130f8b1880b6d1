from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from solver import InputError
from solver.survey import (
    NOBODY,
    UNIDENTIFIED,
    Answers,
    Design,
    draw_order,
    person_keys,
    probe,
    prune,
    sketch_spread,
    traced_positions,
)
from solver.survey.simulation import Respondents
from tests import naive
from tests.solver.survey import twin
from tests.solver.survey.surveys import answers_of, keys_for, lists_of, sketch_of, ties_of, villages

quick = settings(max_examples=120, deadline=None, derandomize=True)
N = 8
KITE = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)]
ARROWS = [(1, 0), (2, 0), (0, 2), (2, 1), (3, 1), (3, 2), (4, 3)]
people = st.integers(0, N - 1)
one_sided_lists = st.lists(st.lists(people, unique=True), min_size=N, max_size=N).map(
    lambda rows: {i: [c for c in row if c != i] for i, row in enumerate(rows)}
)
designs = st.builds(
    Design,
    rounds=st.integers(1, 3),
    probe_probability=st.sampled_from([0.3, 0.6, 1.0]),
    cap=st.none() | st.integers(1, 6),
    ties=st.sampled_from(["mutual", "influencer"]),
)
initial_nodes = st.lists(people, min_size=1, max_size=3, unique=True)


@quick
@given(designs, one_sided_lists, initial_nodes, st.integers(0, 99))
def test_the_replay_is_the_published_algorithm(design, lists, initial, seed):
    named = {f"p{i}": [f"p{c}" for c in row] for i, row in lists.items()}
    ties, read, queries = twin.probe(seed, design, [f"p{i}" for i in initial], named)
    sketch = sketch_of(design, N, lists, initial, seed)
    assert [(t, f"p{a}", f"p{b}") for t, a, b in ties_of(sketch)] == ties
    assert ({f"p{i}" for i in sketch.used}, sketch.edge_queries) == (read, queries)
    assert sketch.complete


@quick
@given(designs, one_sided_lists, initial_nodes, st.permutations(range(N)), st.randoms())
def test_any_order_of_reports_and_of_the_roster_gives_one_sketch(
    design, lists, initial, index, random
):
    keys, answers = keys_for(N)[np.argsort(index)], Answers(N)
    while not (sketch := probe(design, keys, [index[i] for i in initial], answers)).complete:
        person = random.choice(sketch.needed.tolist())  # never empty: fieldwork cannot stall
        answers.set(person, [index[c] for c in lists[index.index(person)]])
    expected = ties_of(sketch_of(design, N, lists, initial))
    assert ties_of(sketch) == [(t, index[a], index[b]) for t, a, b in expected]
    if design.cap is None:
        assert len(sketch.used) == answers.answered.sum()


@pytest.mark.parametrize(("ties", "kind"), [(KITE, "mutual"), (ARROWS, "influencer")])
@pytest.mark.parametrize("probed_at", [0.4, 0.8])
def test_who_reaches_an_initial_node_has_the_exact_distribution_also_after_pruning(
    ties, kind, probed_at
):
    rounds, directed = 20_000, kind == "influencer"
    truth = Counter()
    for chance, live in naive.live_graphs(naive.arcs_of(ties, 0.4, directed=directed)):
        truth[frozenset(naive.reached([(b, a) for a, b in live], [0]))] += chance
    lists = lists_of(5, ties, directed=directed)
    sketch = prune(sketch_of(Design(rounds, probed_at, None, kind), 5, lists, [0]), 0.4)
    members = [{0} for _ in range(rounds)]
    for round_, respondent, contact in ties_of(sketch):
        members[round_] |= {respondent, contact}
    seen = Counter(map(frozenset, members))
    assert set(seen) <= set(truth)
    observed, expected = zip(*((seen[s], rounds * c) for s, c in truth.items()), strict=True)
    assert stats.chisquare(observed, expected).pvalue > 0.001


def test_pruning_gives_the_ties_of_probing_at_the_lower_probability_in_distribution():
    def graphs(probed_at, seed):
        sketch = sketch_of(Design(8000, probed_at), 5, lists_of(5, KITE), [0, 4], seed)
        rounds = [set() for _ in range(8000)]
        for round_, *tie in ties_of(prune(sketch, 0.5)):
            rounds[round_].add(frozenset(tie))
        return Counter(map(frozenset, rounds))

    pruned, direct = graphs(0.9, 1), graphs(0.5, 2)
    assert set(pruned) == set(direct)
    assert stats.chi2_contingency([[pruned[g], direct[g]] for g in direct]).pvalue > 0.001


@pytest.mark.parametrize(("ties", "kind"), [(KITE, "mutual"), (ARROWS, "influencer")])
def test_the_uncapped_sketch_estimates_a_fixed_set_without_bias(ties, kind):
    directed = kind == "influencer"
    lists, design = lists_of(5, ties, directed=directed), Design(3000, 0.5, None, kind)
    sketches = [
        prune(sketch_of(design, 5, lists, initial, seed), 0.35)
        for seed, initial in enumerate(combinations(range(5), 2))
    ]
    truth = naive.Truth(5, naive.arcs_of(ties, 0.35, directed=directed))
    for seeds in ([3], [0, 4]):
        estimate = np.mean([sketch_spread(sketch, seeds) for sketch in sketches])
        assert estimate == pytest.approx(truth.spread(seeds), abs=0.04)


@pytest.mark.parametrize(
    ("first_list", "chance"),
    [([1], 0.3), ([], 0.3), ([NOBODY], 0.3), (None, 0.3), ([UNIDENTIFIED], 0)],
    ids=["returned", "one-sided", "withdrawn", "unreachable", "unidentified"],
)
def test_a_mutual_tie_has_one_chance_unless_it_may_have_had_it(first_list, chance):
    answers = answers_of(2, {0: first_list or [], 1: [0]})
    if first_list is None:
        answers.set_unreachable(0)
    sketch = probe(Design(10_000, 0.3), keys_for(2), [0, 1], answers)
    assert len(ties_of(sketch)) / 10_000 == pytest.approx(chance, abs=0.015)


def test_naming_oneself_or_someone_twice_adds_no_chance_and_moves_no_coin():
    design = Design(200, 0.3)
    messy = sketch_of(design, 3, {0: [0, 1, 1, 2]}, [0])
    assert ties_of(messy) == ties_of(sketch_of(design, 3, {0: [NOBODY, 1, NOBODY, 2]}, [0]))


def test_an_unreachable_initial_node_is_not_asked_again_and_counts_in_no_estimate():
    answers = answers_of(4, {1: [2], 2: [1]})
    answers.set_unreachable(0)
    sketch = probe(Design(1, 1.0), keys_for(4), [0, 1, 1], answers)
    assert sketch.complete
    assert sketch.initial.tolist() == [1]
    assert (sketch_spread(sketch, [2]), sketch_spread(sketch, [0])) == (4, 0)


def test_people_are_needed_wave_by_wave():
    sketch = sketch_of(Design(1, 1.0), 6, {0: [1], 1: [0, 2], 5: [4]}, [0, 3, 5])
    assert (sketch.needed.tolist(), sketch.needed_waves.tolist()) == ([3, 4, 2], [0, 1, 2])


def test_coins_mode_gives_the_sketch_of_names_mode_until_a_top_up_asks_for_more():
    network = villages(1, 40)
    keys, design = keys_for(40), Design(2, 0.2, None, "mutual", "coins")
    names, coins = Answers(40), Answers(40)
    for person in range(40):
        listed = network.influencers(person)
        traced = traced_positions(keys[person], design, len(listed))
        names.set(person, listed)
        coins.set(person, [c if i in traced else UNIDENTIFIED for i, c in enumerate(listed)])
    assert ties_of(probe(design, keys, [0, 1], coins)) == ties_of(
        probe(design, keys, [0, 1], names)
    )
    assert probe(design, keys, [0, 1], coins).complete

    higher, revisits = Design(2, 0.4, None, "mutual", "coins"), 0
    while len((sketch := probe(higher, keys, [0, 1], coins)).incomplete):
        coins.set(sketch.incomplete[0], names.contacts(sketch.incomplete[0]))
        revisits += 1
    assert revisits > 0
    assert ties_of(sketch) == ties_of(probe(higher, keys, [0, 1], names))


def test_the_cap_stops_a_clique_and_reports_the_cut():
    lists = lists_of(7, list(combinations(range(6), 2)))
    sketch = sketch_of(Design(3, 1.0, 4), 7, lists, [0, 6])
    assert (len(ties_of(sketch)), sketch.edge_queries, sketch.cut_components) == (9, 9, 3)
    assert prune(sketch, 0.5).cut_components == 3
    assert sketch_of(Design(3, 1.0), 7, lists, [0, 6]).cut_components == 0


def test_someone_is_held_back_only_while_the_cap_is_likely_to_cut_them():
    lists = {0: [1, 2], **{person: [0, 3, 4, 5] for person in range(50, 52)}}
    tight, loose = (sketch_of(Design(1, 1.0, cap), 99, lists, [0]) for cap in (4, 90))
    assert (len(tight.needed), len(tight.waiting)) == (1, 1)
    assert (len(loose.needed), len(loose.waiting)) == (2, 0)


@pytest.mark.parametrize("design", [Design(5, 0.15, 6), Design(3, 0.15, 3, "influencer")])
def test_few_interviews_prove_unneeded_when_reports_arrive_at_random(design):
    network, done, used = villages(), 0, 0
    for seed in range(4):
        keys, initial = person_keys(seed, network.labels), draw_order(seed, network.labels)[:20]
        respondents, answers = Respondents(network, keys, design), Answers(network.n)
        random, assigned = np.random.default_rng(seed), set()
        while assigned := assigned | set((sketch := probe(design, keys, initial, answers)).needed):
            person = random.choice(sorted(assigned))
            respondents.interview(np.array([person]), answers)
            assigned.remove(person)
        done, used = done + answers.answered.sum(), used + len(sketch.used)
    assert done > 400
    assert used >= 0.95 * done


def test_a_probability_above_the_probe_is_refused_with_the_way_out():
    with pytest.raises(InputError, match=r"Theorem 3\.10.*Top up"):
        prune(sketch_of(Design(1, 0.1), 2, {}, [0]), 0.2)


@pytest.mark.parametrize(
    "settings",
    [(0, 0.1), (1, 0), (1, 1.1), (1, float("nan")), (1, 0.1, 0), (1, 0.1, 2, "x"), (1.5, 0.1)],
)
def test_a_design_that_cannot_run_is_refused(settings):
    with pytest.raises(InputError):
        Design(*settings)


def test_people_who_are_not_on_the_roster_are_refused():
    with pytest.raises(InputError, match="not on the roster"):
        sketch_of(Design(1, 0.1), 2, {}, [2])
    with pytest.raises(InputError, match="not on the roster"):
        Answers(2).set(0, [2])
    with pytest.raises(InputError, match="keys"):
        probe(Design(1, 0.1), keys_for(1), [0], Answers(2))


def test_answers_survive_many_corrections_and_a_growing_roster():
    random, answers, expected = np.random.default_rng(0), Answers(30), {}
    for step in range(2000):
        answers.grow(30 + step // 50)
        person, *contacts = random.choice(answers.n, random.integers(1, 12), replace=False).tolist()
        if step % 7:
            answers.set(person, contacts)
            expected[person] = contacts
        else:
            answers.clear(person)
            expected.pop(person, None)
    kept = answers.copy()
    answers.set(next(iter(expected)), [UNIDENTIFIED])
    assert {i: kept.contacts(i).tolist() for i in np.flatnonzero(kept.answered)} == expected
