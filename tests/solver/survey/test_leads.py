"""The lead rule, against a plain statement of it and against the vectors that the phone shares."""

import json
import math
import random
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

from solver.survey.leads import SiteState, next_visits

CASES = json.loads((Path(__file__).parents[2] / "vectors" / "leads.json").read_text())["cases"]


def by_the_solver(order, initial, replace, answers, done, open, lost, count, groups=None, **_):
    groups = groups or {}
    lists = [list(dict.fromkeys(filter(None, names))) for names in answers]
    ids = sorted({*order, *done, *open, *lost}.union(*lists))

    def numbers(people):
        return np.array([ids.index(person) for person in people], np.int64)

    blank = [0] * len(next(iter(groups.values()), ()))
    table = np.array([groups.get(person, blank) for person in ids], np.int64)
    state = SiteState(
        numbers(order),
        initial,
        replace,
        np.repeat(np.arange(len(lists)), np.array(list(map(len, lists)), np.int64)),
        numbers(person for names in lists for person in names),
        *map(numbers, (done, open, lost, [])),
        table.__getitem__,
    )
    return [ids[visit.person] for visit in next_visits(state, count).visits]


def favoured(sample, lists, done, groups):
    """For each column that counts, the factor by person. And the area by person."""
    names, holding, uneven = [who for each in lists for who in each], [], []
    pairs = [pair for each in lists for pair in permutations(each, 2)]
    for column in range(len(next(iter(groups.values()), ())) if names and done else 0):
        of = defaultdict(int, {who: row[column] for who, row in groups.items()})
        size, named, asked = (Counter(of[who] for who in some) for some in (sample, names, done))
        if len(size) < 2:
            continue
        chance = sum(Fraction(count, len(sample)) ** 2 for count in size.values())
        alike = sum(of[one] == of[other] for one, other in pairs)
        held = (alike - chance * len(pairs)) / (len(pairs) + 10) / (1 - chance)
        basis = asked if held > Fraction(1, 3) else size
        usual = {g: Fraction(len(names) * basis[g], basis.total()) for g in {0, *of.values()}}
        factor = {g: ((named[g] + 5) / (usual[g] + 5)) ** 2 for g in usual}
        if basis is asked:
            average = Fraction(len(sample), len(size))
            holding.append((held, of, {g: factor[g] * (size[g] or average) ** 2 for g in usual}))
            continue
        chi = sum((named[g] - usual[g]) ** 2 / usual[g] for g in size) / (len(size) - 1)
        if chi > 1.5:
            uneven.append((chi, of, factor))
    holding, uneven = (sorted(some, key=lambda each: -each[0]) for some in (holding, uneven))
    return uneven[:2] + holding[:1], holding[0][1] if holding else defaultdict(int)


def by_hand(order, initial, replace, answers, done, open, lost, count, groups=None, **_):
    lists = [set(filter(None, names)) for names in answers]
    starting = [person for person in order if not (replace and person in lost)][:initial]
    chosen = [person for person in starting if person not in {*done, *open, *lost}]
    columns, area = favoured(order[:200], lists, done, groups or {})
    standing = set(order[:200]).union(*lists)

    def score(who):
        covered = {*done, *open, *chosen}
        votes = sum(2**36 // (1 + len(n & covered)) ** 2 * len(n) for n in lists if who in n)
        weight = math.prod(factor[of[who]] for _, of, factor in columns)
        near = sum(area[other] == area[who] for other in covered) + Fraction(1, 2)
        return (votes + 2**36) * weight / near if who in standing else 0

    while len(chosen) < count and (
        free := [person for person in order if person not in {*done, *open, *lost, *chosen}]
    ):
        chosen.append(max(free, key=score))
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


def some_case_with_groups(chance):
    """The first column holds some of the lists, and some people are named more than others."""
    people = [f"p{number}" for number in range(chance.choice([12, 40, 40, 230]))]
    counts = [chance.randint(2, 4) for _ in range(chance.randint(1, 4))]
    groups = {who: [chance.randint(1, count) for count in counts] for who in people[2:]}
    visited, holds = chance.sample(people[2:], chance.randint(2, 10)), chance.random()
    answers = []
    for who in visited[3:]:
        near = [other for other in groups if groups[other][0] == groups[who][0]]
        among = near if chance.random() < holds else people
        pulls = [math.prod(groups.get(other, [1])[1:]) ** 2 for other in among]
        answers.append(chance.choices(among, pulls, k=chance.randint(0, 7)))
    return {
        "order": chance.sample(people, len(people) - chance.randint(0, 3)),
        "initial": chance.randint(0, 2),
        "replace": True,
        "answers": answers,
        "done": visited[3:],
        "open": visited[:2],
        "lost": visited[2:3],
        "groups": groups,
        "count": chance.randint(1, 8),
    }


@pytest.mark.parametrize("rule", [by_the_solver, by_hand])
def test_the_vectors_hold(rule):
    assert [rule(**case) for case in CASES] == [case["next"] for case in CASES]


@pytest.mark.parametrize("make", [some_case, some_case_with_groups])
def test_the_solver_chooses_as_the_rule_is_stated(make):
    chance = random.Random(1)
    for _ in range(300):
        case = make(chance)
        assert by_the_solver(**case) == by_hand(**case), case


def test_someone_added_with_no_hamlet_is_not_passed_over_for_that():
    hamlets = np.array([[1]] * 30 + [[2]] * 30 + [[0]])
    lists = np.array([[2, 3, 4, 60], [5, 6, 7, 60], *np.arange(34, 46).reshape(3, 4)])
    done, nobody = np.array([0, 1, 30, 31, 32]), np.zeros(0, np.int64)
    named = np.repeat(range(5), 4), lists.ravel()
    state = SiteState(
        np.arange(60), 0, True, *named, done, nobody, nobody, np.array([60]), hamlets.__getitem__
    )
    assert next_visits(state, 1).visits[0].person == 60
