"""Choosing for several values of p at once, and for every group."""

from itertools import combinations

import numpy as np
import pytest

from solver import Constraints, Network, choose_seeds, spread
from solver.algorithms.fairness import leave_no_group_out
from solver.constraints import rules_for
from solver.diffusion.models import Diffusion
from solver.sampling.balance import worst_share
from solver.sampling.sets import Sets


def no_rules(n, **limits):
    return rules_for(Network.from_indices(range(n), [], []), Constraints(**limits))


def test_the_compromise_beats_the_best_for_either_p():
    alone = Sets.of([[0], [1], [2]])
    samples = [(alone, np.array([10.0, 1, 8]), 0.0), (alone, np.array([10.0, 100, 80]), 0.0)]
    assert worst_share(samples, 3, 1, no_rules(3)).tolist() == [2]
    assert worst_share(samples, 3, 1, no_rules(3, excluded=[2])).tolist() in ([0], [1])


def test_the_worst_share_is_near_that_of_an_exhaustive_search():
    generator, ratios = np.random.default_rng(0), []
    for _ in range(15):
        rows = [[generator.choice(12, size, False) for _ in range(15)] for size in (1, 2, 3)]
        samples = [(Sets.of(sets), generator.exponential(size=15), 0.0) for sets in rows]
        reach = {
            seeds: np.array(
                [
                    sum(
                        worth
                        for one, worth in zip(sets, sample[1], strict=True)
                        if set(one) & set(seeds)
                    )
                    for sets, sample in zip(rows, samples, strict=True)
                ]
            )
            for seeds in combinations(range(12), 3)
        }
        best = np.max(list(reach.values()), 0)
        ours = reach[tuple(sorted(worst_share(samples, 12, 3, no_rules(12)).tolist()))]
        ratios.append((ours / best).min() / max((each / best).min() for each in reach.values()))
    assert np.mean(ratios) > 0.96


@pytest.fixture(scope="module")
def villages():
    """Three of 60 people, with no ties between them."""
    generator = np.random.default_rng(1)
    ends = [
        60 * at + generator.integers(60, size=(2, ties)) for at, ties in enumerate((160, 160, 140))
    ]
    return Network.from_indices(range(180), *np.hstack(ends)), np.arange(180) // 60


@pytest.mark.parametrize(("p", "model"), [(0.1, "ic"), (None, "threshold")])
def test_a_village_that_was_left_out_is_brought_up_to_half_the_average(villages, p, model):
    network, groups = villages

    def shares(seeds):
        return spread(network, seeds, p, model=model, chances=True).chances.reshape(3, 60).mean(1)

    free = choose_seeds(
        network, 8, p, model=model, constraints=Constraints(excluded=range(120, 180))
    ).seeds
    fair = leave_no_group_out([Diffusion(network, p, model)], free, groups, no_rules(180), 0)
    assert shares(free)[2] == 0
    assert shares(fair.seeds).min() > 0.45 * shares(free).mean()
    assert len(set(fair.seeds)) == 8
    assert not fair.left_out


def test_seeds_that_leave_nobody_out_stay_and_quotas_are_kept(villages):
    network, groups = villages
    diffusions, seeds = [Diffusion(network, 0.1)], [0, 1, 60, 61]
    mixed = leave_no_group_out(diffusions, seeds, np.arange(180) % 2, no_rules(180), 0)
    assert (mixed.seeds.tolist(), mixed.left_out) == (seeds, [])
    barred = no_rules(180, sites=groups, quotas={2: 0})
    fair = leave_no_group_out(diffusions, seeds, groups, barred, 0)
    assert (fair.seeds.max() < 120, fair.left_out) == (True, [2])
