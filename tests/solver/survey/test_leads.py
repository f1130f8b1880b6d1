"""The lead rule, against a plain statement of it and against the vectors that the phone shares."""

import json
import random
from pathlib import Path

import numpy as np
import pytest

from solver.survey.leads import SiteState, next_visits

CASES = json.loads((Path(__file__).parents[2] / "vectors" / "leads.json").read_text())["cases"]


def by_the_solver(order, initial, replace, answers, done, open, lost, count, **_):
    lists = [list(dict.fromkeys(filter(None, names))) for names in answers]
    ids = sorted({*order, *done, *open, *lost}.union(*lists))

    def numbers(people):
        return np.array([ids.index(person) for person in people], np.int64)

    state = SiteState(
        numbers(order),
        initial,
        replace,
        np.repeat(np.arange(len(lists)), np.array(list(map(len, lists)), np.int64)),
        numbers(person for names in lists for person in names),
        *map(numbers, (done, open, lost, [])),
    )
    return [ids[visit.person] for visit in next_visits(state, count).visits]


def by_hand(order, initial, replace, answers, done, open, lost, count, **_):
    lists = [set(filter(None, names)) for names in answers]
    starting = [person for person in order if not (replace and person in lost)][:initial]
    chosen = [person for person in starting if person not in {*done, *open, *lost}]
    while free := [person for person in order if person not in {*done, *open, *lost, *chosen}]:
        covered = {*done, *open, *chosen}
        weights = [2**36 // (1 + len(names & covered)) ** 2 * len(names) for names in lists]
        scores = [sum(w for w, n in zip(weights, lists, strict=True) if who in n) for who in free]
        chosen.append(free[scores.index(max(scores))])
    return chosen[:count]


def some_case(chance):
    people = [f"p{number}" for number in range(chance.randint(1, 24))]
    visited = chance.sample(people, chance.randint(0, len(people) * 2 // 3))
    names = [*people, None, "", "elsewhere"]
    return {
        "order": chance.sample(people, chance.randint(len(people) // 2 + 1, len(people))),
        "initial": chance.randint(0, 4),
        "replace": chance.random() < 0.8,
        "answers": [chance.choices(names, k=chance.randint(0, 6)) for _ in visited[::2]],
        "done": visited[::2],
        "open": visited[1::4],
        "lost": visited[3::4],
        "count": chance.randint(0, 12),
    }


@pytest.mark.parametrize("rule", [by_the_solver, by_hand])
def test_the_vectors_hold(rule):
    assert [rule(**case) for case in CASES] == [case["next"] for case in CASES]


def test_the_solver_chooses_as_the_rule_is_stated():
    chance = random.Random(1)
    for _ in range(300):
        case = some_case(chance)
        assert by_the_solver(**case) == by_hand(**case), case
