import numpy as np
import pytest

from benchmarks.learning import truth
from solver import InputError, Network
from solver.learning import learn
from solver.learning.cascades import rising_cascades

SITES = np.arange(1200) // 100


def villages(directed=False):
    """Twelve rings of 100, in which people name three of those who live near them."""
    random, people = np.random.default_rng(0), np.repeat(np.arange(1200), 3)
    named = people // 100 * 100 + (people + random.integers(-12, 13, len(people))) % 100
    return Network.from_indices(range(1200), named, people, directed=directed)


def simulated(network, p, random, k=60, background=0.1):
    seeds = truth.drawn_by_lot(network.n, k, random)
    adopted = truth.cascade(network, seeds, p, random) | (random.random(network.n) < background)
    return seeds, adopted.astype(float)


def covers(estimate, p):
    return estimate.ci90[0] <= p <= estimate.ci90[1]


def test_cascades_reach_each_person_with_the_chance_worked_out_by_hand():
    diamond = Network.from_indices(range(5), [0, 0, 1, 2, 4], [1, 2, 3, 3, 0], directed=True)
    seeds, grid = np.arange(5) == 0, [0, 0.3, 0.6, 1]
    steps = rising_cascades(diamond, seeds, grid, 20_000, np.random.default_rng(1))
    for p, reached in zip(grid, steps, strict=True):
        assert reached.mean(0) == pytest.approx([1, p, p, 1 - (1 - p * p) ** 2, 0], abs=0.012)


@pytest.mark.parametrize("directed", [False, True])
def test_p_and_the_background_are_recovered(directed):
    network, random = villages(directed), np.random.default_rng(2)
    found = [learn(network, *simulated(network, 0.15, random), sites=SITES) for _ in range(10)]
    assert np.mean([each.p for each in found]) == pytest.approx(0.15, abs=0.03)
    assert np.mean([each.background for each in found]) == pytest.approx(0.1, abs=0.02)
    assert sum(covers(each, 0.15) for each in found) >= 8
    assert {each.finding for each in found} == {"spread"}
    assert not any(each.seeds_stand_out for each in found)


def test_clusters_of_similar_people_are_not_taken_for_spread():
    network, random = villages(), np.random.default_rng(3)
    alarms = 0
    for _ in range(16):
        adopted = truth.alike(network, 0.3, random)
        sources, targets = network.ties()
        assert adopted[targets[adopted[sources]]].mean() > 0.6
        seeds = truth.drawn_by_lot(network.n, 60, random)
        alarms += learn(network, seeds, adopted, sites=SITES).ci90[0] > 0
    assert alarms <= 2


def test_more_seeds_in_eager_sites_are_not_taken_for_spread():
    network, random = villages(), np.random.default_rng(4)
    eager = SITES < 6
    seeds = random.random(1200) < np.where(eager, 0.15, 0.01)
    adopted = random.random(1200) < np.where(eager, 0.5, 0.05)
    exposed = truth.matrix(network) @ seeds > 0
    assert adopted[exposed].mean() > adopted[~exposed].mean() + 0.15
    assert learn(network, seeds, adopted, sites=SITES).ci90[0] == 0
    assert learn(network, seeds, adopted).ci90[0] == 0, "the separate parts serve as sites"


def test_ties_that_were_not_seen_are_not_counted_as_background():
    whole, random = villages(), np.random.default_rng(5)
    sources, targets = whole.ties()
    kept = random.random(len(sources)) < 0.3
    seen = Network.from_indices(range(1200), sources[kept], targets[kept])
    runs = [simulated(whole, 0.15, random, k=120, background=0.05) for _ in range(5)]
    allowed = [learn(seen, *run, sites=SITES, plausible=[whole]) for run in runs]
    assert np.mean([each.background for each in allowed]) < 0.1
    assert np.mean([each.p for each in allowed]) == pytest.approx(0.15, abs=0.03)
    assert learn(seen, *runs[0], sites=SITES).background > 0.15


def test_with_few_outcomes_near_a_seed_it_says_that_it_cannot_tell():
    network = villages()
    seeds, adopted = simulated(network, 0.15, np.random.default_rng(6), k=3, background=0.3)
    adopted[np.arange(1200) % 5 > 0] = np.nan
    found = learn(network, seeds, adopted, sites=SITES)
    assert (found.finding, found.ci90[0]) == ("cannot_tell", 0)
    assert found.ci90[1] > 0.2


def test_where_no_one_adopts_p_is_next_to_nothing():
    found = learn(villages(), np.arange(1200) % 20 == 0, np.zeros(1200))
    assert (found.p, found.background, found.finding) == (0, 0, "little_or_none")


def test_where_everyone_adopts_nothing_can_be_told():
    found = learn(villages(), np.arange(1200) % 20 == 0, np.ones(1200))
    assert (found.ci90, found.finding) == ((0, 1), "cannot_tell")


def test_spread_that_stops_at_the_seeds_contacts_is_named_as_such():
    network, random = villages(), np.random.default_rng(7)
    seeds = truth.drawn_by_lot(1200, 40, random)
    exposure = truth.matrix(network) @ seeds
    adopted = random.random(1200) > 0.4**exposure
    found = learn(network, seeds, adopted, sites=SITES)
    assert found.finding == "first_step_only"
    assert found.p == pytest.approx(adopted[(exposure == 1) & ~seeds].mean(), abs=0.03)


def test_seeds_chosen_for_their_ties_are_noticed():
    network = villages()
    seeds = network.in_degrees >= np.sort(network.in_degrees)[-40]
    assert learn(network, seeds, np.zeros(1200), sites=SITES).seeds_stand_out


@pytest.mark.parametrize(
    ("seeds", "adopted", "words"),
    [
        ([0, 0, 0], [1, 0, 0], "No one is marked as a seed"),
        ([1, 0, 0], [1, np.nan, np.nan], "anyone but the seeds"),
        ([1, 0, 0], [1, 2, 0], "1, 0 or unknown"),
        ([1, 0], [1, 0, 0], "each of the 3 people"),
    ],
)
def test_outcomes_that_say_nothing_are_refused(seeds, adopted, words):
    with pytest.raises(InputError, match=words):
        learn([(0, 1), (1, 2)], seeds, adopted)
