from itertools import combinations

import networkx
import numpy as np
import pytest

from solver import InputError, Network
from solver.diffusion.models import Diffusion
from solver.planning.brief import Brief, Costs, brief_from
from solver.planning.proposal import propose
from solver.planning.reach import Yardstick
from solver.planning.synthetic import network_from_contacts, network_like
from solver.planning.value import Option, value_of
from solver.work import map_here
from surveyplan.seeds.budget.rehearsal_network import RehearsalNetwork, rehearsal_network_for
from surveyplan.seeds.budget.summary import summarise
from tests.naive import Truth, arcs_of

SITES = np.arange(900) % 3


def as_graph(network):
    graph = networkx.empty_graph(network.n)
    graph.add_edges_from(zip(*network.ties(), strict=True))
    return graph


@pytest.mark.parametrize("directed", [False, True])
def test_a_network_made_from_contacts_has_that_many_and_keeps_to_its_sites(directed):
    network = network_from_contacts(SITES, 6, directed=directed)
    sources, targets = network.ties()
    assert network.directed == directed
    assert network.in_degrees.mean() == pytest.approx(6, rel=0.1)
    assert (SITES[sources] == SITES[targets]).all()


@pytest.mark.parametrize("rewired", [0.3, 1.0])
def test_a_network_made_like_a_pilot_has_its_contacts_and_clustering(rewired):
    pilot = networkx.watts_strogatz_graph(200, 8, rewired, seed=1)
    example = Network.from_indices(range(200), *zip(*pilot.edges, strict=True))
    network = network_like(example, SITES)
    assert network.n == 900
    assert network.in_degrees.mean() == pytest.approx(8, rel=0.05)
    made = networkx.transitivity(as_graph(network))
    assert made == pytest.approx(networkx.transitivity(pilot), abs=0.04)


def test_the_yardstick_agrees_with_every_live_edge_graph():
    ties = [(0, 1), (0, 2), (0, 3), (3, 4), (4, 5), (1, 2)]
    truth = Truth(6, arcs_of(ties, 0.4, directed=False), "ic")
    network = Network.from_indices(range(6), *zip(*ties, strict=True))
    yardstick = Yardstick(Diffusion(network, 0.4), seed=0)
    assert yardstick.curve([0, 5]) == pytest.approx([truth.spread([0]), truth.spread([0, 5])], 0.01)
    at_random = [np.mean([truth.spread(s) for s in combinations(range(6), k)]) for k in (1, 2, 3)]
    assert yardstick.random_curve(3) == pytest.approx(at_random, 0.01)


def test_net_benefit_is_reach_less_interviews_rounds_and_seeds():
    options = [
        Option("random", 0, 0, [10, 18, 20]),
        Option("one_hop", 0, 0, [12, 19, 21]),
        Option("survey", 10, 2, [30, 36, 37]),
    ]
    value = value_of(options, Costs(interview=1, round=3, seed=5, adopter=2), options[2], 3)
    assert value.net == [[15, 26, 25], [18, 26, 24], [39, 46, 43]]
    assert (value.best.method, value.best.k, value.asked.net) == ("survey", 2, 43)


def proposed(mapper=map_here, **asked):
    network = network_from_contacts(SITES[:300], 6)
    brief = Brief(**{"interviews": 60, "k": 3, "p": 0.1} | asked)
    proposal, rehearsal = propose(network, brief, sites=SITES[:300], repeats=3, mapper=mapper)
    return (
        proposal,
        rehearsal,
        summarise(proposal, brief, RehearsalNetwork(network, None, "own"))["words"],
    )


def test_a_proposal_keeps_to_the_budget_covers_the_range_of_p_and_beats_chance():
    proposal, rehearsal, words = proposed(p_low=0.05, p_high=0.2, enumerators=1, visits_a_day=1)
    assert proposal.plan.design.probe_probability == 0.2
    assert 50 <= proposal.interviews.low <= proposal.interviews.high <= 60
    assert proposal.days == proposal.interviews
    assert proposal.reach["recommended"].mean > 1.5 * proposal.reach["random"].mean
    assert proposal.random_seeds_to_match > 3
    low, middle, high = (row["recommended"] for row in proposal.across_p)
    assert low < middle < high
    assert len(rehearsal.runs) == 3
    assert "does not meet" in words["theorem"]


@pytest.fixture(scope="module")
def surveyed_once():
    """A mapper that repeats its first answers. The surveys do not depend on their costs."""
    known = {}

    def mapper(function, parts):
        keys = [(function, part[0].k, part[0].seed, repr(part[1:])) for part in parts]
        for key, part in zip(keys, parts, strict=True):
            if key not in known:
                known[key] = function(part)
        return [known[key] for key in keys]

    return mapper


@pytest.mark.parametrize(
    ("costs", "advice"),
    [
        (Costs(interview=0.01, seed=5, adopter=1), "a survey of"),
        (Costs(interview=100, seed=0.5, adopter=1), "no survey, and random people as seeds: 13"),
        (Costs(interview=100, seed=100, adopter=1), "nothing pays"),
    ],
)
def test_the_best_choice_follows_the_costs(costs, advice, surveyed_once):
    assert advice in proposed(surveyed_once, costs=costs)[2]["value"]


def test_each_wave_starts_on_a_new_day_and_those_who_do_not_respond_take_time():
    brief = Brief(interviews=9, k=1, p=0.1, enumerators=2, visits_a_day=5, non_response=0.5)
    assert brief.days([11, 1, 5]) == 3 + 1 + 1


@pytest.mark.parametrize(
    "wrong",
    [
        {"p_low": 0.2},
        {"p_high": 0.05},
        {"p_low": 0.0},
        {"p": float("nan")},
        {"p": "wc", "p_high": 0.3},
        {"cost_seed": 5},
        {"cost_seed": float("inf"), "value_adopter": 1},
        {"non_response": 1},
        {"interviews": 0},
    ],
)
def test_a_brief_that_makes_no_sense_is_refused(wrong):
    with pytest.raises(InputError):
        brief_from({"interviews": 10, "k": 1, "p": 0.1} | wrong)


def test_a_census_is_rehearsed_on_as_it_is_and_a_pilot_is_scaled_to_the_roster():
    ids = [f"p{i}" for i in range(100)]

    def ground(people):
        ring = Network.from_indices(ids[::-1], range(people), np.roll(range(people), 1))
        return rehearsal_network_for(
            ids, [""] * 100, example=ring, contacts=None, directed=False, seed=0
        )

    census, pilot = ground(90), ground(20)
    assert census.network.labels_of(census.network.influencers(50)) == ["p49", "p51"]
    assert (pilot.network.n, pilot.network.tie_count) == (100, pytest.approx(100, abs=3))
    assert "synthetic" in pilot.basis
