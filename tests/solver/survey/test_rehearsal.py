import pickle

import numpy as np
import pytest

from solver import InputError, Network
from solver.survey import (
    Design,
    Imperfections,
    Plan,
    plan_for_budget,
    probe,
    rehearse,
    simulate_survey,
    typical_names,
)
from solver.survey.baselines import change_sample, most_named_seeds
from surveyplan.files import read_network
from tests import needs
from tests.solver.survey.surveys import answers_of, reordered, ties_of, villages

NETWORK = villages()
SMALL = villages(2, 100)


def census(**flaws):
    plan = Plan(NETWORK.n, Design(1, 0.1))
    return simulate_survey(NETWORK, plan, imperfections=Imperfections(**flaws))


def once(network, p=0.1, repeats=1, **options):
    return rehearse(network, 4, p, 40, repeats=repeats, cascades=200, **options)


@pytest.mark.parametrize("budget", [1, 2, 7, 96, 500, 5000])
@pytest.mark.parametrize("kind", [{}, {"ties": "influencer"}, {"mode": "coins"}], ids=str)
def test_a_plan_spends_its_budget_exactly_and_finishes_its_sketch(budget, kind):
    survey = simulate_survey(NETWORK, plan_for_budget(NETWORK.n, 9, budget, 8, 0.1, **kind))
    assert len(set(survey.interviewed)) == sum(survey.waves) == min(budget, NETWORK.n)
    assert survey.sketch.complete or budget < 10


def test_extra_waves_leave_the_sketch_as_probe_alone_would_make_it():
    plan = plan_for_budget(NETWORK.n, 9, 200, 8, 0.1)
    whole = simulate_survey(NETWORK, plan)
    alone = simulate_survey(NETWORK, Plan(plan.initial_nodes, plan.design))
    assert len(alone.interviewed) < 150
    after = probe(plan.design, whole.keys, whole.initial, whole.answers)
    assert ties_of(after) == ties_of(alone.sketch)


def test_the_limit_stops_a_survey_that_would_run_on():
    survey = simulate_survey(NETWORK, Plan(20, Design(5, 0.3), (), 50))
    assert len(survey.interviewed) == 50
    assert not survey.sketch.complete


def test_unreachable_initial_nodes_are_replaced_and_cost_no_interview():
    plan = plan_for_budget(NETWORK.n, 9, 200, 8, 0.1)
    survey = simulate_survey(NETWORK, plan, imperfections=Imperfections(non_response=0.3))
    assert len(survey.sketch.initial) == plan.initial_nodes < len(survey.initial)
    # Only those who were missed in the very last wave are not made up for.
    assert 180 < survey.answers.answered.sum() == len(survey.interviewed) <= 200


def test_flawed_answers_have_the_flaws_asked_for():
    assert census(non_response=0.2).answers.unreachable.mean() == pytest.approx(0.2, abs=0.04)
    assert census(forgetting=0.4).answers.lengths.sum() == pytest.approx(
        0.6 * NETWORK.arc_count, rel=0.03
    )
    assert (census(name_limit=5).answers.lengths == np.minimum(NETWORK.in_degrees, 5)).all()
    listings = census(one_sided=0.6).answers.named()
    assert len(listings[0]) == pytest.approx(0.7 * NETWORK.arc_count, rel=0.03)
    assert Network.from_indices(range(NETWORK.n), *listings).tie_count == NETWORK.tie_count


def test_changing_the_ties_among_those_not_interviewed_changes_no_seed():
    before = once(SMALL).runs[0]
    asked = np.isin(SMALL.labels, before.interviewed)
    ends = np.array(SMALL.ties())
    rest, hidden = np.flatnonzero(~asked), ~asked[ends].any(0)
    swap = np.arange(SMALL.n)
    swap[rest] = np.random.default_rng(0).permutation(rest)
    ends[:, hidden] = swap[ends[:, hidden]]
    after = once(Network.from_indices(SMALL.labels, *ends)).runs[0]
    assert after.interviewed == before.interviewed
    # The two rivals make surveys of their own.
    for method in ("recommended", "seed", "random", "one_hop"):
        assert after.seeds[method] == before.seeds[method]
    assert after.spreads != before.spreads


@pytest.mark.parametrize("directed", [False, True])
def test_the_order_of_the_roster_changes_no_interview_and_no_seed(directed):
    network = villages(2, 100, directed=directed)
    one, other = (
        once(each, sites=[int(label[1:]) // 100 for label in each.labels]).runs[0]
        for each in (network, reordered(network))
    )
    assert (one.interviewed, one.seeds) == (other.interviewed, other.seeds)


def test_surveys_run_elsewhere_give_the_same_rehearsal():
    def elsewhere(function, parts):
        return [pickle.loads(pickle.dumps(function))(pickle.loads(pickle.dumps(p))) for p in parts]

    assert once(SMALL, mapper=elsewhere) == once(SMALL)


def test_spread_that_needs_reinforcement_is_rehearsed_too():
    """Seeds set off one village or both, so a survey's share is about a half or about all."""
    result = once(SMALL, None, 3, model="threshold")
    reached = [run.spreads["recommended"] / result.full_information_spread for run in result.runs]
    assert max(reached) > 0.88 and min(reached) > 0.45 > 3 * result.share("random")


@pytest.mark.parametrize(("p", "model"), [("wc", "ic"), ("wc", "lt"), ("weights", "ic")])
def test_other_kinds_of_spread_are_rehearsed_too(p, model):
    weights = np.random.default_rng(0).uniform(0.05, 0.15, SMALL.tie_count)
    result = once(
        Network.from_indices(SMALL.labels, *SMALL.ties(), weights=weights), p, 3, model=model
    )
    assert result.share("recommended") > 0.88 > result.share("random")


def test_a_tenth_of_synthetic_villages_is_nearly_as_good_as_all():
    result = rehearse(NETWORK, 8, 0.1, 96, repeats=3, cascades=500)
    assert result.share("recommended") > 0.9 > 0.7 > result.share("one_hop")


def test_a_tenth_of_a_real_village_is_nearly_as_good_as_all():
    network = read_network(needs.shared("networks/karnataka_ind_v01.csv.gz")).network
    assert rehearse(network, 10, 0.1, 84, repeats=3).share("recommended") > 0.96


@pytest.mark.parametrize(
    "wrong", [{"k": 0}, {"k": 201}, {"p": 0}, {"p": 2}, {"interviews": 0}, {"repeats": 0}], ids=str
)
def test_a_rehearsal_that_cannot_run_is_refused(wrong):
    with pytest.raises(InputError):
        rehearse(SMALL, **{"k": 2, "p": 0.1, "interviews": 10} | wrong)


def test_a_network_without_ties_is_refused():
    with pytest.raises(InputError, match="no ties"):
        rehearse(Network.from_indices("ab", *answers_of(2, {}).named()), 1, 0.1, 1)


def test_respondents_give_only_their_own_names_while_spread_runs_on_every_tie():
    silent = Network.from_indices(SMALL.labels, [7] * SMALL.n, range(SMALL.n), directed=True)
    result = once(SMALL, names=silent)
    run = result.runs[0]
    assert [run.seeds[way][0] for way in ("recommended", "most_named", "change", "one_hop")] == [
        "p7"
    ] * 4
    assert result.full_information == once(SMALL).full_information
    assert run.spreads["random"] == once(SMALL).runs[0].spreads["random"]
    with pytest.raises(InputError, match="same people"):
        once(SMALL, names=reordered(silent))


def test_typical_names_are_short_one_sided_and_cover_the_ties():
    names = typical_names(NETWORK)
    given = set(zip(*names.ties(), strict=True))
    assert np.mean([(b, a) in given for a, b in given]) == pytest.approx(0.33, abs=0.04)
    assert names.in_degrees.max() <= 10 < names.out_degrees.max()
    ties = {tuple(sorted(pair)) for pair in given}
    assert ties <= set(zip(*NETWORK.ties(), strict=True))
    assert len(ties) > 0.97 * NETWORK.tie_count


def interviewer(lists, asked, absent=()):
    def interview(people, answers):
        for person in people.tolist():
            asked.append(person)
            if person in absent:
                answers.set_unreachable(person)
            else:
                answers.set(person, lists.get(person, []))

    return interview


def test_the_most_named_come_from_a_random_sample_of_the_size_asked():
    lists, asked = {0: [5, 6], 2: [5], 3: [5, 6, 7], 4: [8, 9]}, []
    seeds = most_named_seeds(interviewer(lists, asked, absent=[1]), np.arange(10), 3, 2)
    assert (seeds.tolist(), asked) == ([5, 6], [0, 1, 2, 3])


def test_change_asks_half_at_random_and_then_one_contact_of_each():
    lists, asked = {0: [7, 8], 1: [0, 7, 9], 7: [6]}, []
    seen = change_sample(interviewer(lists, asked), np.arange(10), 6, directed=False)
    assert asked == [0, 1, 2, 7, 9, 3]
    assert sorted(zip(*seen.ties(), strict=True)) == [
        (0, 1),
        (0, 7),
        (0, 8),
        (1, 7),
        (1, 9),
        (6, 7),
    ]
