"""The sketch: PROBE's sampled graphs, one a round, and PRUNE, which thins them to a lower p."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse import csgraph

from solver.errors import InputError
from solver.survey import replay
from solver.survey.answers import NO_ANSWER, Answers
from solver.survey.coins import Keys, People
from solver.survey.design import Design
from solver.survey.holding import TOLERATED_RISK, outlook_for
from solver.wording import gettext_noop


@dataclass(frozen=True)
class Graph:
    """All rounds as one graph, with a node for each person in each round that has them."""

    people: People
    initial: People
    respondents: People
    contacts: People

    def matrix(self, kept: NDArray[np.bool_] | slice = slice(None)) -> sparse.csr_array:
        """Row i lists the contacts of node i, over the ties in `kept`."""
        rows, columns, size = self.respondents[kept], self.contacts[kept], len(self.people)
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(size, size))


@dataclass(frozen=True, eq=False)
class Sketch:
    """What PROBE makes of the answers so far. Work to do is listed in the order of the replay.

    `initial` leaves out initial nodes who proved unreachable. `needed` are to be interviewed now;
    `waiting` are held back, because the cap may yet cut them; `incomplete` have answered, but left
    a position unidentified that the replay needs; `used` are those whose answers it read.
    """

    design: Design
    probability: float
    keys: Keys
    initial: People
    needed: People
    needed_waves: People
    waiting: People
    incomplete: People
    used: People
    edge_queries: int
    cut_components: int
    _rounds: People
    _respondents: NDArray[np.int32]
    _contacts: NDArray[np.int32]
    _coins: NDArray[np.float64]

    @property
    def n(self) -> int:
        return len(self.keys)

    @property
    def complete(self) -> bool:
        return not (len(self.needed) or len(self.waiting) or len(self.incomplete))

    def ties(self) -> tuple[People, People, People]:
        """Every tie of every round, as (round from 0, respondent, contact)."""
        return self._rounds, self._respondents.astype(np.int64), self._contacts.astype(np.int64)

    @cached_property
    def graph(self) -> Graph:
        rounds, respondents, contacts = self.ties()
        initial = (np.arange(self.design.rounds)[:, None] * self.n + self.initial).ravel()
        ends = [initial, rounds * self.n + respondents, rounds * self.n + contacts]
        nodes, numbers = np.unique(np.concatenate(ends), return_inverse=True)
        return Graph(nodes % self.n, *np.split(numbers, [len(initial), len(initial) + len(rounds)]))


def probe(design: Design, keys: Keys, initial: ArrayLike, answers: Answers) -> Sketch:
    """Replay PROBE from the `initial` nodes, in the order given, over the answers that exist."""
    keys, n = answers.check_keys(keys), answers.n
    start = np.asarray(initial, np.int64)
    if len(start) and not 0 <= start.min() <= start.max() < n:
        raise InputError("An initial node is not on the roster.")
    # Two initial nodes can turn out to be one person.
    start = start[np.sort(np.unique(start, return_index=True)[1])]
    survey = replay.Survey(
        keys=keys,
        initial=start,
        states=answers.states,
        starts=answers.starts,
        lengths=answers.lengths,
        flat=answers.flat,
        probability=float(design.probe_probability),
        cap=replay.NEVER if design.cap is None or design.cap > n else int(design.cap),
        directed=design.directed,
    )
    found = replay.Findings(
        place=np.full(n, replay.NEVER),
        risk=np.ones(n),
        incomplete=np.zeros(n, np.bool_),
        edge_queries=np.zeros(1, np.int64),
        cut_components=np.zeros(1, np.int64),
    )
    counts, respondents, contacts, coins = replay.replay(
        survey,
        design.rounds,
        found,
        replay.working_space(survey),
        outlook_for(design, answers, len(start)),
    )
    wanted = found.place < replay.NEVER

    def in_order(chosen: NDArray[np.bool_]) -> People:
        people = np.flatnonzero(chosen)
        return people[np.lexsort((keys[people], found.place[people]))]

    unanswered = in_order(wanted & (answers.states == NO_ANSWER))
    held = found.risk[unanswered] > TOLERATED_RISK
    return Sketch(
        design=design,
        probability=design.probe_probability,
        keys=keys,
        initial=start[~answers.unreachable[start]],
        needed=unanswered[~held],
        needed_waves=found.place[unanswered[~held]] // max(n, 1),
        waiting=unanswered[held],
        incomplete=in_order(found.incomplete),
        used=np.flatnonzero(wanted & answers.answered),
        edge_queries=int(found.edge_queries[0]),
        cut_components=int(found.cut_components[0]),
        _rounds=np.repeat(np.arange(design.rounds), counts),
        _respondents=respondents,
        _contacts=contacts,
        _coins=coins,
    )


def prune(sketch: Sketch, p: float) -> Sketch:
    """Algorithm 5: thin the sketch to `p`, and drop what no longer reaches an initial node.

    A tie stays when its own coin is below `p`, which has the paper's chance p / p′. The result is
    exact except in the `cut_components`. The costs and lists of people stay those of the fieldwork.
    """
    check_probability(sketch.probability, p)
    graph, kept = sketch.graph, sketch._coins < p
    steps = csgraph.dijkstra(
        graph.matrix(kept), directed=sketch.design.directed, indices=graph.initial, min_only=True
    )
    kept &= np.isfinite(steps[graph.respondents])
    return replace(
        sketch,
        probability=p,
        _rounds=sketch._rounds[kept],
        _respondents=sketch._respondents[kept],
        _contacts=sketch._contacts[kept],
        _coins=sketch._coins[kept],
    )


def check_probability(probe_probability: float, p: float) -> None:
    """Refuse a `p` that a survey probed at `probe_probability` cannot be pruned to."""
    if not 0 < p <= 1:
        raise InputError(
            gettext_noop("The chance of passing it on, p, must be above 0 and at most 1.")
        )
    if p > probe_probability:
        raise InputError(
            gettext_noop(
                "p = {p:g} is above the probe probability, {probe_probability:g}. Ties that were "
                "not traced cannot be made up afterwards (Theorem 3.10 of Eckles et al.). Top up "
                "the plan to a probe probability of at least {p:g}: the same coins give the extra "
                "interviews."
            ).format(p=p, probe_probability=probe_probability)
        )
