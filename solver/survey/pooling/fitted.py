"""The fitted network, and the seeds that do best on it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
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
from solver.seeding import Seeding
from solver.survey.answers import Answers
from solver.survey.coins import Keys, People, Sites, site_numbers
from solver.survey.design import Design, check_seed_count
from solver.survey.pooling.cascades import Sample, joined, sample_components, sample_reverse
from solver.survey.pooling.chain import Observed
from solver.survey.pooling.columns import Columns, kinds_of_people, read_columns, roster_layers
from solver.survey.pooling.groups import starting_communities
from solver.survey.pooling.posterior import Draws, Ties
from solver.survey.pooling.questions import Questions, prestige_by_question
from solver.survey.pooling.reported import Reported, Values
from solver.threads import in_threads, split, thread_count
from solver.wording import gettext_noop
from solver.work import Progress, between, no_progress

# All of these trade time against Monte Carlo noise. None was fitted to any network.
# Draws to choose on. The work of one is its people plus the ends of its reported names.
_CHAINS, _DRAW_WORK, _FEWEST_DRAWS = 2, 2_000_000, 32
# Draws to score on, and the sweeps between them.
_DRAWS_A_SPARE, _FEWEST_SPARE, _SPARE_GAP = 8, 12, 3
# Live graphs, for mutual ties under IC.
_SAMPLES, _SAMPLES_A_PART, _FEWEST_GRAPHS, _MOST_GRAPHS = 12_000_000, 1_000_000, 150, 5000
GRAPHS_A_DRAW = 3
# Reverse-reachable sets, for any other spread.
_NETWORKS, _SETS, _SET_WORK = 48, 1_200_000, 18_000_000


def quick_samples(people: int, design: Design, p: Any, model: str = DEFAULT_MODEL) -> int:
    """Enough samples for a fair choice of seeds. Mutual ties under IC give them cheaply."""
    if design.directed or not model_of(model).independent or isinstance(p, str):
        return min(100 * people, 5 * people + 60_000)
    return min(150 * people, 60 * people + 250_000)


class FittedNetwork:
    """The reported ties, with a model of the rest. Make one with `fit_network`."""

    def __init__(self, observed: Observed, order: People, listed: int, directed: bool) -> None:
        self.observed, self._order, self._directed = observed, order, directed
        self._place, self._listed = np.argsort(order)[:listed], listed
        self.reported = reported = observed.reported
        work = reported.n + 2 * len(reported.contacts)
        #: How many networks seeds are chosen on, unless `samples` are few.
        self.draws = max(_FEWEST_DRAWS, min(_DRAW_WORK // max(work, 1), reported.n // 3))
        self._graphs = min(max(_SAMPLES // max(reported.n, 1), _FEWEST_GRAPHS), _MOST_GRAPHS)
        self._chains = [Draws(observed, directed, f"choosing {i}") for i in range(_CHAINS)]
        #: How many different networks `draw` gives.
        self.spare = max(_FEWEST_SPARE, self.draws // _DRAWS_A_SPARE)
        self._spare = Draws(
            observed,
            directed,
            "scoring",
            _SPARE_GAP if self.spare > _FEWEST_SPARE else 1,
            varied=True,
        )

    @cached_property
    def contacts(self) -> Values:
        """How many people each person is expected to be tied to, or to influence."""
        draws, rows = self._draws(self.draws, thread_count(None)), 1 if self._directed else 2
        counts = [np.bincount(ties[:rows].ravel(), minlength=len(self._order)) for ties in draws]
        return np.mean(counts, 0)[self._place]

    @cached_property
    def communities(self) -> People:
        """A number for each person's community, as the model starts with it."""
        random = np.random.default_rng(0)
        return starting_communities(self.reported, self.observed.layers, random)[1][self._place]

    def draw(self, seed: int = 0) -> Network:
        """One network that the answers could have come from. Its labels are the indices.

        It comes from a chain that has no part in choosing seeds, so it can score them.
        """
        return self._on_roster(self._spare[whole_number(seed, "The random seed", 0) % self.spare])

    def networks(self, count: int) -> list[Network]:
        """Draws to choose seeds on, by any objective."""
        return [self._on_roster(ties) for ties in self._spaced(count)]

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

        `p` is a number, "wc", or None for a model that takes none. With `p_range`, the seeds are
        those whose worst share of the best reach, at `p` and at both ends, is highest.
        `constraints` are in indices. `samples` counts reverse-reachable sets: 100 a person gives
        a quick, rough choice. The `spread` and `curve` are at `p`, and are no forecast.
        """
        n, nobody = len(self._order), np.empty(0, np.int64)
        roster = Network.from_indices(range(self._listed), nobody, nobody)
        if p == "weights" or callable(model):
            raise InputError(
                gettext_noop("Answers hold no weights: give p as a number or 'wc', for IC or LT.")
            )
        chances = list(dict.fromkeys([p, *(p_range or ())]))
        for chance in chances:
            Diffusion(roster, chance, model)
        rules = self._in_key_order(rules_for(roster, constraints))
        check_seed_count(k, rules.most_seeds)
        threads, count = thread_count(threads), self.draws
        if samples is not None:
            samples = whole_number(samples, "The number of samples")
            count = int(np.clip(samples // (n * GRAPHS_A_DRAW), _FEWEST_SPARE, count))
        draws = self._draws(count, threads, between(progress, 0, 0.7))
        if thresholds := model_of(model).thresholds:
            some = _thinned(draws, min(_NETWORKS, _FEWEST_SPARE + count // 8))
            networks = [self._network(ties) for ties in some]
            found = reinforcement.choose(
                networks, k, rules, seed, threads, between(progress, 0.7, 1), thresholds=thresholds
            )
            order, curve, size = found.order, np.asarray(found.curve), found.samples
        else:
            sampled = []
            if samples is None and len(chances) > 1 and self._by_components(p, model):
                # The choice rests on all the values of p, so each needs fewer cascades.
                samples = n * self._graphs // 2
            for done, chance in enumerate(chances):
                progress(
                    0.7 + 0.3 * done / len(chances),
                    gettext_noop("Simulating cascades on those networks"),
                )
                sampled.append(self._sample(draws, chance, model, rules, samples, seed, threads))
            sets, worth, reached, size = sampled[0]
            if len(sampled) > 1:
                order = worst_share([sample[:3] for sample in sampled], n, k, rules, threads)
            else:
                order = greedy(sets, n, k, rules=rules, set_weights=worth, threads=threads).order
            curve = reached + np.cumsum(np.bincount(sets.first_hits(order, n), worth, k)[:k])
        seeds = self._order[order].tolist()
        return Seeding(seeds, float(curve[-1]), curve.tolist(), size, None, {})

    def _draws(self, count: int, threads: int, progress: Progress = no_progress) -> list[Ties]:
        """The first of each chain in turn, so that the number of threads cannot matter."""
        each = math.ceil(count / _CHAINS)
        for done, end in split(0, each, 8):
            progress(done / each, gettext_noop("Drawing networks that fit the answers"))
            in_threads(lambda chain: chain[end - 1], self._chains, threads)  # noqa: B023
        return [self._chains[at % _CHAINS][at // _CHAINS] for at in range(count)]

    def _spaced(self, count: int) -> list[Ties]:
        return _thinned(self._draws(max(count, self.draws), thread_count(None)), count)

    def _by_components(self, p: Any, model: str) -> bool:
        return model_of(model).independent and not isinstance(p, str) and not self._directed

    def _sample(
        self,
        draws: list[Ties],
        p: Any,
        model: str,
        rules: Rules,
        samples: int | None,
        seed: int,
        threads: int,
    ) -> Sample:
        n = len(self._order)
        if self._by_components(p, model):
            each = math.ceil((self._graphs if samples is None else samples / n) / len(draws))
            parts = split(0, len(draws), math.ceil(each * len(draws) * n / _SAMPLES_A_PART))

            def job(part: tuple[int, int]) -> Sample:
                key = stream_key(seed, f"live ties {part}")
                return sample_components(draws[slice(*part)], float(p), rules, key, each)
        else:
            draws = _thinned(draws, _NETWORKS)
            parts = split(0, len(draws), len(draws))
            each = math.ceil((samples or min(_SETS, 500 * n + 24_000)) / len(draws))

            def job(part: tuple[int, int]) -> Sample:
                network, key = self._network(draws[part[0]]), stream_key(seed, f"sets {part}")
                return sample_reverse(network, p, model, rules, key, each, _SET_WORK / len(draws))

        return joined(in_threads(job, parts, threads), n)

    def _network(self, ties: Ties) -> Network:
        return Network.from_indices(range(len(self._order)), *ties, directed=self._directed)

    def _on_roster(self, ties: Ties) -> Network:
        ends = self._order[ties]
        ends = ends[:, ends.max(0) < self._listed] if self._listed < len(self._order) else ends
        return Network.from_indices(range(self._listed), *ends, directed=self._directed)

    def _in_key_order(self, rules: Rules) -> Rules:
        """People who are not on the roster cannot be seeds, and count as much as the average."""

        def arranged(values: Any, mode: Any = "constant") -> Any:
            unlisted = (0, len(self._order) - self._listed)
            return None if values is None else np.pad(values, unlisted, mode)[self._order]

        return replace(
            rules,
            eligible=arranged(rules.eligible),
            already_seeded=self._place[rules.already_seeded].astype(np.int32),
            sites=arranged(rules.sites),
            weights=arranged(rules.weights, "mean"),
        )


def _thinned(draws: list[Ties], count: int) -> list[Ties]:
    return [draws[start] for start, _ in split(0, len(draws), count)]


def fit_network(
    design: Design,
    keys: Keys,
    answers: Answers,
    *,
    sites: Sites | None = None,
    columns: Columns | None = None,
    questions: Questions | None = None,
    drawn: People | None = None,
    unlisted: Sequence[int] | None = None,
) -> FittedNetwork:
    """Fit the model of who names whom to every answer, from PROBE or from any other interview.

    Giving those who were `drawn` at random makes its number of ties surer.
    For a roster of only those met so far, `unlisted` is roughly how many more people each site
    has, in the sorted order of the sites. Their `columns` are unknown, so none are used then.
    """
    order, site = (
        np.argsort(answers.check_keys(keys), kind="stable"),
        site_numbers(sites, answers.n),
    )
    if unlisted is not None and any(unlisted):
        more = [whole_number(count, "The number of people not listed", 0) for count in unlisted]
        if len(more) != site.max(initial=0) + 1:
            raise InputError("Give the number of people who are not listed once for each site.")
        # They take their turn by site as it first appears, which owes nothing to its label.
        turns = site[order][np.sort(np.unique(site[order], return_index=True)[1])]
        site, columns, drawn = np.append(site, np.repeat(turns, np.array(more)[turns])), None, None
        order = np.append(order, np.arange(answers.n, len(site)))
    reported = Reported.of(answers, site, order)
    read = read_columns(reported, columns or {}, order)
    observed = Observed(
        reported,
        roster_layers(reported, read),
        kinds_of_people(reported, read),
        prestige_by_question(reported, questions or {}, np.argsort(order)[: answers.n]),
        np.flatnonzero(reported.answered & np.isin(order, () if drawn is None else drawn)),
    )
    return FittedNetwork(observed, order, answers.n, design.directed)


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
    questions: Questions | None = None,
    p_range: tuple[float, float] | None = None,
    constraints: Constraints | None = None,
    samples: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Seeding:
    """The recommended seeds, as indices: `fit_network`, then `FittedNetwork.choose_seeds`."""
    return fit_network(
        design, keys, answers, sites=sites, columns=columns, questions=questions
    ).choose_seeds(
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
