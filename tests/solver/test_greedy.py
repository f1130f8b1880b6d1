from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.constraints import Rules
from solver.sampling.greedy import greedy
from solver.sampling.sets import Sets

NOBODY = np.empty(0, dtype=np.int32)


def naive_greedy(rows, k, rules, weights, alone, costs):
    order, gains, left = [], [], list(zip(rows, weights, strict=True))
    for _ in range(k):
        gain = Counter(dict(enumerate(alone)))
        for row, weight in left:
            gain.update(dict.fromkeys(row, weight))
        used = Counter(rules.sites[order].tolist())
        open_sites = {site for site, quota in enumerate(rules.quotas) if used[site] < quota}
        free = [p for p in gain if rules.eligible[p] and rules.sites[p] in open_sites]
        if not (free := [person for person in free if person not in order]):
            break
        order.append(max(free, key=lambda person: (gain[person] / costs[person], -person)))
        gains.append(gain[order[-1]])
        left = [(row, weight) for row, weight in left if order[-1] not in row]
    return order, gains


@pytest.mark.parametrize("seed", range(4))
def test_listing_only_contenders_chooses_what_plain_greedy_does(seed):
    random, n = np.random.default_rng(seed), 1500
    # A crowd that always comes together fills the first list and is then worth nothing.
    rows = [set(range(400))] * 30 + [set()]
    rows += [set(random.integers(n, size=random.integers(6)).tolist()) for _ in range(900)]
    rules = Rules(
        random.random(n) < 0.9, NOBODY, np.arange(n, dtype="i4") % 3, np.array([2, 9, 30])
    )
    weights = random.integers(1, 4, len(rows)) if seed % 2 else None
    costs = random.choice([1.0, 2.0], n) if seed > 1 else None
    alone = random.integers(2, size=n)
    cover = greedy(Sets.of(rows), n, 25, rules=rules, set_weights=weights, alone=alone, costs=costs)
    assert (cover.order.tolist(), cover.gains.tolist()) == naive_greedy(
        rows,
        25,
        rules,
        [1] * len(rows) if weights is None else weights,
        alone,
        [1] * n if costs is None else costs,
    )


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    rows=st.lists(st.sets(st.integers(0, 6), max_size=4), max_size=14),
    k=st.integers(1, 4),
    quota=st.none() | st.integers(2, 3),
)
def test_the_bound_lies_between_the_best_cover_and_greedys_guarantee(rows, k, quota):
    sites = np.arange(7, dtype="i4") % 2
    rules = quota and Rules(np.ones(7, dtype=bool), NOBODY, sites, np.array([quota, quota]))
    best = max(
        sum(not row.isdisjoint(seeds) for row in rows)
        for seeds in combinations(range(7), k)
        if not quota or np.bincount(sites[list(seeds)]).max() <= quota
    )
    cover = greedy(Sets.of(rows), 7, k, rules=rules, bound=k)
    assert len(set(cover.order)) == k
    assert cover.covered == sum(not row.isdisjoint(cover.order) for row in rows)
    assert best <= cover.upper <= cover.covered / (0.5 if quota else 1 - 1 / np.e)


def test_the_bound_allows_for_people_who_were_never_contenders():
    # Greedy takes one of the crowd and covers 10 + 3; the two outsiders together cover 16.
    crowd, left, right = set(range(500)), 1800, 1900
    rows = [crowd | {left}] * 5 + [crowd | {right}] * 5 + [{left}, {right}] * 3
    cover = greedy(Sets.of(rows), 2000, 2, bound=2)
    assert (cover.covered, cover.upper) == (13, 16)


def test_threads_share_out_large_collections_without_changing_the_choice():
    random, n = np.random.default_rng(0), 3000
    starts = np.cumsum([0, *random.integers(0, 9, 160_000)])
    # Rising within a set, so that nobody is in one twice.
    steps = np.cumsum(random.integers(1, n // 8, starts[-1]))
    members = steps - np.repeat(np.append(0, steps)[starts[:-1]], np.diff(starts))
    one, three = (greedy((starts, members), n, 30, threads=threads) for threads in (1, 3))
    assert one.order.tolist() == three.order.tolist()
    hits = Sets(starts, members.astype(np.int32)).first_hits(three.order, n)
    assert three.gains.tolist() == np.bincount(hits)[:30].tolist()
