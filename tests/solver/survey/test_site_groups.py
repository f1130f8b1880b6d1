"""How the roster's columns divide a site, and what the leads make of that."""

import numpy as np
import pytest

from solver import InputError, Network
from solver.survey import plan_for_budget, simulate_survey
from solver.survey.pooling.columns import cells_in
from solver.survey.site_groups import SiteGroups


def groups_of(values, sampled=40):
    groups = SiteGroups(cells_in({"column": values}, len(values)), list(range(sampled)))
    return groups(np.arange(len(values))).T.tolist()


def test_a_few_values_are_groups_and_an_empty_or_unseen_one_is_group_0():
    assert groups_of([*"ba" * 19, None, " a ", "c"]) == [[*[1, 2] * 19, 0, 2, 0]]
    assert groups_of([7, 9, 8, 10] * 10) == [[1, 2, 3, 4] * 10]


def test_many_numbers_go_in_quarters():
    ages = [*range(20, 60), 5, 99, "unknown", "nan"]
    assert groups_of(ages) == [[*np.repeat([1, 2, 3, 4], 10), 1, 4, 0, 0]]


@pytest.mark.parametrize(
    "values", [["same"] * 40, [""] * 40, [f"h{at // 3}" for at in range(40)], [1, 2, 3] * 3]
)
def test_a_column_that_makes_one_group_or_tiny_ones_is_passed_over(values):
    assert groups_of(values, len(values)) == []


def interviewed(pulls, columns, seed):
    """In a site of 200, where `pulls[i, j]` is how likely i is to name j."""
    random = np.random.default_rng(seed)
    named = [random.choice(200, 4, False, row / row.sum()) for row in pulls * (1 - np.eye(200))]
    ends = np.ravel(named), np.repeat(np.arange(200), 4)
    names = Network.from_indices(range(200), *ends, directed=True)
    plan = plan_for_budget(200, 4, 24, 1, 0.1, way="rolling")
    return simulate_survey(names, plan, columns=columns, seed=seed).interviewed


def test_leads_reach_the_hamlets_that_the_random_start_missed():
    hamlet = np.arange(200) // 20

    def visited(columns):
        pulls = hamlet[:, None] == hamlet
        return np.mean([len({*hamlet[interviewed(pulls, columns, seed)]}) for seed in range(10)])

    assert visited(None) < 7
    assert visited({"hamlet": hamlet}) > 8


def test_leads_go_to_the_kind_of_people_who_are_named_most():
    elder = np.arange(200) < 50

    def elders(columns):
        pulls = np.tile(1 + 2 * elder, (200, 1))
        return np.mean([elder[interviewed(pulls, columns, seed)].mean() for seed in range(10)])

    assert elders({"elder": elder}) > elders(None) + 0.1


def test_a_column_of_the_wrong_length_is_refused():
    with pytest.raises(InputError, match="not one a person"):
        interviewed(np.ones((200, 200)), {"age": [1, 2]}, 0)
