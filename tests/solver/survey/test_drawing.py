"""The names that nobody was asked for, against the chances that the model states."""

from itertools import product

import numpy as np
import pytest

from solver.survey.pooling.drawing import draw_names

# Five people in one site, group 0, and in one of two circles, groups 1 and 2.
GROUPS = np.array([[0, 1], [0, 2], [0, 1], [0, 2], [0, 1]], np.int32)
WEIGHTS = np.array([[0.1, 0.05, 0.1, 0.02], [0.5, 0.3, 0.2, 0.1], [0.0, 0.6, 0.05, 0.3]])
TRAITS = np.array([[1, 0.5, 2, 1, 0.2], [0.7, 1.5, 2, 0.4, 0.1], [1.2, 0.8, 1, 1.5, 0.3]])
UNHEARD, DRAWS = np.array([1, 0.4, 1, 1, 0]), 8000


def lists(room, weights=WEIGHTS, draws=DRAWS):
    """How often each person names each other, draw by draw."""
    random, found = np.random.default_rng(0), np.zeros((draws, 5, 5))
    for table in found:
        np.add.at(table, draw_names(GROUPS, weights, TRAITS, UNHEARD, np.array(room), random), 1)
    return found


def rates():
    """Of the occasions on which i names j alone, and of those on which each names the other."""
    alone, both, (naming, named, mutual) = np.zeros((5, 5)), np.zeros((5, 5)), TRAITS
    for i, j in product(range(5), repeat=2):
        if i != j:
            weight = WEIGHTS[np.intersect1d(GROUPS[i], GROUPS[j])].sum(0)
            alone[i, j] = UNHEARD[i] * (weight[0] * naming[i] * named[j] + weight[2])
            both[i, j] = UNHEARD[i] * UNHEARD[j] * (weight[1] * mutual[i] * mutual[j] + weight[3])
    return alone, both


def test_names_and_ties_come_as_often_as_the_model_says():
    found, (alone, both) = lists([5] * 5), rates()
    assert found.max() == 1
    assert found.mean(0) == pytest.approx(1 - np.exp(-alone - both), abs=0.02)
    tied = np.maximum(found, found.transpose(0, 2, 1)).mean(0)
    assert tied == pytest.approx(1 - np.exp(-alone - alone.T - both), abs=0.02)


def test_a_list_with_one_place_takes_whoever_comes_first():
    found, (alone, both) = lists([1, 1, 1, 0, 1]), rates()
    total = (rate := (alone + both)[:3]).sum(1, keepdims=True)
    assert found.sum(2).max(0).tolist() == [1, 1, 1, 0, 0]
    assert found.mean(0)[:3] == pytest.approx(rate / total * (1 - np.exp(-total)), abs=0.02)


def test_huge_rates_fill_the_lists():
    assert lists([3] * 5, WEIGHTS * 1e12, 20).sum(2).min(0).tolist() == [3, 3, 3, 3, 0]
