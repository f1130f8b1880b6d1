"""What holds for all methods alike, and the stopping of `borgs-anytime`."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Constraints, InputError, choose_seeds
from solver.algorithms.quantiles import reach
from solver.algorithms.quantiles.worlds import draw_worlds
from solver.diffusion.models import Diffusion
from solver.methods import METHODS, seeds_from_cascades
from solver.problem import Problem
from solver.work import map_here, no_progress
from tests import naive
from tests.solver.algorithms.small import network, ring, truth

PUBLISHED = [name for name in METHODS if name != "auto"]


def run(name, graph, k, p, **options):
    return choose_seeds(graph, k, p, method=name, model=METHODS[name].model or "ic", **options)


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_defaults_choose_useful_seeds(name):
    found = run(name, network(), 3, "wc")
    exact = truth("wc", METHODS[name].model or "ic")
    assert exact.spread(found.seeds) >= 0.8 * exact.best(3)
    assert found.details["guarantee"]


@pytest.mark.parametrize("name", PUBLISHED)
def test_threads_do_not_change_the_answer(name):
    samples = 2000 if "delta" in METHODS[name].options else 30_000
    one, three = (run(name, ring(), 3, "wc", samples=samples, threads=n) for n in (1, 3))
    assert one == three


@pytest.mark.parametrize("name", PUBLISHED)
@pytest.mark.parametrize(
    ("ties", "n", "k", "p", "reach"),
    [([], 1, 1, 0.5, 1), ([], 3, 3, 0.5, 3), ([(0, 1)], 2, 2, 1, 2), ([(0, 1)], 4, 2, 0, 2)],
)
def test_one_person_no_ties_and_certain_ties_just_work(name, ties, n, k, p, reach):
    effort = {"epsilon": 0.5} if METHODS[name].takes_epsilon else {"samples": 500}
    found = run(name, network(ties, n), k, p, **effort)
    assert len(set(found.seeds)) == k
    assert found.spread == pytest.approx(reach, rel=0.3)


@pytest.mark.parametrize("name", [name for name in PUBLISHED if METHODS[name].takes_epsilon])
@pytest.mark.parametrize("epsilon", [1e-6, 1e-200])
def test_a_budget_too_large_to_run_is_refused_with_the_way_out(name, epsilon):
    with pytest.raises(InputError, match=r"would (take|need) about.*larger epsilon.*--samples"):
        run(name, ring(), 3, "wc", epsilon=epsilon)


@pytest.mark.parametrize("name", PUBLISHED)
def test_an_absurd_number_of_samples_is_refused(name):
    with pytest.raises(InputError, match="fewer samples"):
        run(name, ring(), 3, "wc", samples=10**16)


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_run_can_be_cancelled_through_its_progress(name):
    class Cancelled(Exception):
        pass

    def cancel(share, message):
        raise Cancelled

    with pytest.raises(Cancelled):
        run(name, ring(), 3, "wc", progress=cancel)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("tim", {"delta": 0.5}, "no option delta. It goes with multicrit"),
        ("tim", {"constraints": Constraints(excluded=[0])}, "Use the method auto"),
        ("lt-paths", {}, "needs the model lt"),
        ("multicrit", {"delta": float("nan")}, "above 0 and at most 1"),
        ("multicrit", {"budget": 5}, "needs costs"),
        ("multicrit", {"default_cost": 5}, "need a budget"),
        ("multicrit", {"default_cost": 5, "budget": 4}, "the cheapest costs 5"),
        ("multicrit", {"costs": {0: 1}, "budget": 4}, "no cost for 1 or for 11 more"),
        ("multicrit", {"costs": [1] * 12 + [-1], "budget": 4}, "that of 12 is -1"),
        ("lisa", {"target": 14}, "Cannot reach 14 people"),
        ("lisa", {"k_lower": 3}, "more than k"),
        ("eiva", {"seeds": [1, 1]}, "more than once"),
        ("mdelta", {"seeds": [1]}, "holds 1"),
        ("inf-sample", {"samples": 1}, "needs its own cascades"),
        ("inf-sample", {"cascades": ["ab"]}, "list of people"),
        ("inf-sample", {"cascades": [[0], [99]]}, "no person 99"),
    ],
)
def test_a_wrong_option_is_named(name, options, message):
    with pytest.raises(InputError, match=message):
        choose_seeds(network(), 2, 0.5, method=name, **options)


def test_costs_that_add_up_to_the_budget_exactly_are_affordable():
    found = choose_seeds(network(), 5, 1, method="multicrit", default_cost=0.1, budget=0.3)
    assert len(found.seeds) == 3


def test_anytime_stopped_early_gives_the_sublinear_answer_for_its_steps():
    asked = iter(range(1000))
    stopped = run("borgs-anytime", ring(), 3, 0.3, stop=lambda: next(asked) > 8)
    assert stopped.details["stopped_by"] == "request"
    steps = stopped.details["steps"]
    assert steps > 1024
    assert steps.bit_count() == 1
    direct = run("borgs-sublinear", ring(), 3, 0.3, beta=stopped.details["beta"] * (1 - 1e-12))
    assert (stopped.seeds, stopped.samples) == (direct.seeds, direct.samples)


def test_anytime_has_an_answer_after_no_time_at_all_and_after_ctrl_c():
    assert run("borgs-anytime", ring(), 3, 0.3, seconds=0).details["stopped_by"] == "time"

    def interrupt():
        raise KeyboardInterrupt

    assert len(run("borgs-anytime", ring(), 3, 0.3, stop=interrupt).seeds) == 3


def test_observed_cascades_give_whoever_is_in_most_that_no_seed_is_in():
    cascades = [["a", "b"]] * 30 + [["a"]] * 20 + [["c", "d"]] * 15 + [["c"]] * 10 + [["e"]] * 5
    for split in (False, True):
        found = seeds_from_cascades(cascades, 2, people=[*"abcde", *range(95)], split=split)
        assert found.seeds == ["a", "c"]
        assert found.curve == pytest.approx([100 * 50 / 80, 100 * 75 / 80])


def test_the_spread_from_observed_cascades_is_not_flattered_by_the_choice():
    # Any 10 people cover 10 of these 20, which would suggest half of all 1,000.
    found = seeds_from_cascades([[one] for one in range(20)], 10, people=range(1000))
    assert found.details["cascades_covered"] == 10
    assert found.spread == 10


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11)), max_size=30),
    st.lists(st.integers(0, 11), max_size=2),
)
def test_gains_in_a_sampled_world_match_a_plain_search(arcs, seeds):
    diffusion = Diffusion(network(arcs, 12), 1)
    worlds = draw_worlds(
        Problem(diffusion, 1, None, None, None, 0, 1, no_progress, map_here), 2, no_progress
    )
    reached, totals = np.zeros(len(worlds.sizes), bool), np.zeros(2, np.int64)
    for seed in seeds:
        reach.add_seed(worlds, seed, reached, totals)
    gains = np.empty((2, 12), np.int32)
    reach.all_gains(worlds, reached, 0, 2, gains)
    expected = [len(naive.reached(arcs, [*seeds, one])) for one in range(12)]
    assert (gains + totals[:, None]).tolist() == [expected, expected]
