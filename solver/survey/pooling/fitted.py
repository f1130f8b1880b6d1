"""The fitted network, and the seeds that do best on it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from solver.algorithms import reinforcement
from solver.checks import whole_number
from solver.constraints import Constraints, Rules, rules_for
from solver.diffusion.catalogue import DEFAULT_MODEL, model_of
from solver.diffusion.models import Diffusion
from solver.errors import InputError
from solver.network import Network
from solver.randomness import stream_key
from solver.sampling.balance import worst_share
from solver.sampling.greedy import greedy
from solver.sampling.sets import Sets
from solver.seeding import Seeding
from solver.survey.answers import Answers
from solver.survey.coins import Keys, People, Sites
from solver.survey.design import Design, check_seed_count
from solver.survey.pooling.cascades import Sample, sample_components, sample_reverse
from solver.survey.pooling.reported import Reported
from solver.survey.pooling.unseen import draw_ties, fit_unseen, most_ties
from solver.threads import in_threads, split, thread_count
from solver.work import Progress, no_progress

# The best of many estimates is an overestimate, so someone whose ties are only estimated has to
# look this much better than a respondent to be chosen.
_DOUBT = 1.18
# Fitted communities hang together less than real ones, which makes a second seed in the same place
# look better than it is. Choosing for a higher p offsets that, as far as the ties are unseen.
_LIFT = 0.15
_COMPONENT_SAMPLES, _FEWEST_GRAPHS, _MOST_GRAPHS = 12_000_000, 150, 5000
_SAMPLES_A_PART = 1_000_000
_DRAWS, _SETS_A_DRAW, _WORK_A_DRAW = 12, 100_000, 1_500_000

#: Roster columns by name, each with one value a person.
Columns = Mapping[str, Sequence[Any]]
#: By question, the names given under it, as respondents and contacts.
Questions = Mapping[str, tuple[Sequence[int], Sequence[int]]]


def quick_samples(people: int, design: Design, p: Any, model: str = DEFAULT_MODEL) -> int:
    """Enough samples for a fair choice of seeds. Mutual ties under IC give them cheaply."""
    if design.directed or not model_of(model).independent or isinstance(p, str):
        return min(100 * people, 5 * people + 60_000)
    return min(500 * people, 60 * people + 250_000)


class FittedNetwork:
    """The reported ties, with a model of the rest. Make one with `fit_network`.

    `contacts` is how many people each person is expected to be tied to, or with influencer ties
    to influence. `communities` numbers the groups found; the unmentioned are spread among them.
    """

    def __init__(self, reported: Reported, order: People) -> None:
        self._reported, self._order, self._place = reported, order, np.argsort(order)
        unseen, communities, self._unseen = fit_unseen(reported)
        self.contacts = (reported.known + unseen)[self._place]
        self.communities = communities[self._place]

    def draw(self, seed: int = 0) -> Network:
        """One network that the answers could have come from. Its labels are the indices."""
        return self._draw(stream_key(seed, "unseen ties"), self._order)

    def networks(self, count: int) -> list[Network]:
        """Draws to choose seeds on, by any objective. They are not those of `draw`."""
        return [self._draw(stream_key(i, "choosing"), self._order) for i in range(count)]

    def choose_seeds(
        self,
        k: int,
        p: float | str | None,
        *,
        p_range: tuple[float, float] | None = None,
        model: str = DEFAULT_MODEL,
        constraints: Constraints | None = None,
        samples: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: Progress = no_progress,
    ) -> Seeding:
        """The `k` seeds that reach most, on average over networks like `draw`'s.

        `p` is a number or "wc", and `constraints` are in indices. `samples` counts
        reverse-reachable sets: 100 a person gives a quick, rough choice. The `spread` and `curve`
        are the model's opinion of its own choice, and no forecast.
        """
        n, nobody = self._reported.n, np.empty(0, np.int64)
        roster = Network.from_indices(range(n), nobody, nobody)
        if p == "weights" or callable(model):
            raise InputError("Answers hold no weights: give p as a number or 'wc', for IC or LT.")
        Diffusion(roster, p, model)
        rules = self._in_key_order(rules_for(roster, constraints))
        check_seed_count(k, rules.most_seeds)
        if samples is not None:
            samples = whole_number(samples, "The number of samples")
        threads = thread_count(threads)
        if thresholds := model_of(model).thresholds:
            networks = [
                self._draw(stream_key(seed, f"draw {i}"), np.arange(n)) for i in range(_DRAWS)
            ]
            found = reinforcement.choose(
                networks, k, rules, seed, threads, progress, thresholds=thresholds
            )
            curve = np.asarray(found.curve)
            return Seeding(
                self._order[found.order].tolist(),
                float(curve[-1]),
                curve.tolist(),
                found.samples,
                None,
                {},
            )
        sampled = []
        for each in [p, *sorted(set(p_range or ()) - {p})]:
            progress(len(sampled) / 4, "Simulating cascades on the fitted network")
            parts = in_threads(
                lambda job: job(), self._jobs(each, model, rules, samples, seed), threads
            )
            size = sum(part.size for part in parts)
            worth = np.concatenate([part.worth for part in parts]) * n / size
            sampled.append(
                (
                    Sets.joined([part.sets for part in parts]),
                    worth,
                    sum(part.reached for part in parts) * n / size,
                )
            )
        sets, worth, reached = sampled[0]
        costs = np.where(self._reported.answered, 1.0, _DOUBT)
        if len(sampled) > 1:
            order = worst_share(sampled, n, k, rules, costs)
        else:
            order = greedy(sets, n, k, rules=rules, set_weights=worth, costs=costs).order
        curve = reached + np.cumsum(np.bincount(sets.first_hits(order, n), worth, k)[:k])
        seeds = self._order[order].tolist()
        return Seeding(seeds, float(curve[-1]), curve.tolist(), size, None, {})

    def _jobs(
        self, p: float | str, model: str, rules: Rules, samples: int | None, seed: int
    ) -> list[Callable[[], Sample]]:
        """The sampling, cut into parts that do not depend on the number of threads."""
        n = self._reported.n
        if (
            model_of(model).independent
            and not isinstance(p, str)
            and not self._reported.design.directed
        ):
            graphs = min(max(_COMPONENT_SAMPLES // n, _FEWEST_GRAPHS), _MOST_GRAPHS)
            graphs = graphs if samples is None else math.ceil(samples / n)
            unseen = 1 - (self._reported.known.sum() + 1) / (self.contacts.sum() + 1)
            p = min(1.0, p * (1 + _LIFT * min(1.0, 2.5 * unseen)))
            key, ties = stream_key(seed, "live ties"), self._reported.ties
            return [
                partial(sample_components, ties, self._unseen, float(p), rules, key, range(*part))
                for part in split(0, graphs, math.ceil(graphs * n / _SAMPLES_A_PART))
            ]
        size = min(_SETS_A_DRAW, 40 * n + 2000) if samples is None else math.ceil(samples / _DRAWS)

        def job(draw: int) -> Sample:
            key = stream_key(seed, f"draw {draw}")
            network = self._draw(key, np.arange(n))
            return sample_reverse(network, p, model, rules, key, size, _WORK_A_DRAW)

        return [partial(job, draw) for draw in range(_DRAWS)]

    def _draw(self, key: int, indices: People) -> Network:
        ends = np.empty((2, most_ties(self._unseen, 1.0)), np.int32)
        drawn = draw_ties(self._unseen, 1.0, np.uint64(key), ends[0], ends[1])
        sources, targets = indices[np.hstack((self._reported.ties, ends[:, :drawn]))]
        directed = self._reported.design.directed
        return Network.from_indices(range(len(indices)), sources, targets, directed=directed)

    def _in_key_order(self, rules: Rules) -> Rules:
        return replace(
            rules,
            eligible=rules.eligible[self._order],
            already_seeded=self._place[rules.already_seeded].astype(np.int32),
            sites=None if rules.sites is None else rules.sites[self._order],
            weights=None if rules.weights is None else rules.weights[self._order],
        )


def fit_network(
    design: Design,
    keys: Keys,
    answers: Answers,
    *,
    sites: Sites | None = None,
    columns: Columns | None = None,
    questions: Questions | None = None,
    unlisted: Sequence[int] | None = None,
) -> FittedNetwork:
    """Fit a model of the whole network to every answer, from PROBE or from any other wave."""
    order = np.argsort(answers.check_keys(keys), kind="stable")
    return FittedNetwork(Reported.of(design, answers, sites, order), order)


def pooled_seeds(
    design: Design,
    keys: Keys,
    answers: Answers,
    k: int,
    p: float | str,
    *,
    model: str = DEFAULT_MODEL,
    sites: Sites | None = None,
    columns: Columns | None = None,
    p_range: tuple[float, float] | None = None,
    constraints: Constraints | None = None,
    samples: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Seeding:
    """The recommended seeds, as indices: `fit_network`, then `FittedNetwork.choose_seeds`."""
    return fit_network(design, keys, answers, sites=sites, columns=columns).choose_seeds(
        k,
        p,
        p_range=p_range,
        model=model,
        constraints=constraints,
        samples=samples,
        seed=seed,
        threads=threads,
        progress=progress,
    )
