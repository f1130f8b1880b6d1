"""A survey of a known network, run through the same replay and waves as real fieldwork."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.compiling import kernel
from solver.errors import InputError
from solver.network import Network
from solver.survey.answers import UNIDENTIFIED, Answers
from solver.survey.coins import (
    Keys,
    People,
    Sites,
    coin,
    comes_up,
    lots_from,
    person_keys,
    stream,
)
from solver.survey.design import Design
from solver.survey.plans import Plan
from solver.survey.pooling.columns import Columns
from solver.survey.pooling.prior import PRIOR
from solver.survey.sketch import Sketch, probe
from solver.survey.ways import run_plan
from solver.wording import gettext_noop

_ANSWERING = 1
_MOST_NAMES = 10


@dataclass(frozen=True)
class Imperfections:
    """How answers fall short of the truth.

    `non_response` is the share of people who cannot be reached, `forgetting` the share of contacts
    left out, `name_limit` the most names taken, and `one_sided` the share of ties that only one of
    the two people would list.
    """

    non_response: float = 0.0
    forgetting: float = 0.0
    name_limit: int | None = None
    one_sided: float = 0.0

    def __post_init__(self) -> None:
        if not all(0 <= x <= 1 for x in (self.non_response, self.forgetting, self.one_sided)):
            raise InputError(
                gettext_noop("Non-response, forgetting and one-sided ties are shares from 0 to 1.")
            )
        if self.name_limit is not None and self.name_limit < 1:
            raise InputError(gettext_noop("The limit on names must be at least 1, or left out."))


PERFECT = Imperfections()


@dataclass(frozen=True, eq=False)
class SimulatedSurvey:
    """What `Fieldwork` holds at its end, with the sketch."""

    design: Design
    keys: Keys
    initial: People
    drawn: People
    answers: Answers
    sketch: Sketch
    interviewed: People
    waves: list[int]
    trips: int = 0


class Respondents:
    """The people of a network as an enumerator finds them. Each lists their influencers."""

    def __init__(
        self, network: Network, keys: Keys, design: Design, imperfections: Imperfections = PERFECT
    ) -> None:
        self._network, self._keys, self._design = network, keys, design
        self._imperfections = imperfections
        self._moods = lots_from(keys, _ANSWERING)

    def interview(self, people: People, answers: Answers) -> People:
        """Record what each of `people` says, and return those who could be reached."""
        flaws = self._imperfections
        absent = self._moods[people] / 2.0**64 < flaws.non_response
        for person in people[absent]:
            answers.set_unreachable(person)
        people = people[~absent]
        if len(people):
            lists = [self._network.influencers(person) for person in people]
            lengths = np.array([len(contacts) for contacts in lists])
            owners, contacts = np.repeat(np.arange(len(people)), lengths), np.concatenate(lists)
            memory = _memory(
                self._moods[people][owners], self._moods[contacts], float(flaws.one_sided)
            )
            order = np.lexsort((-memory, owners))
            place = np.arange(len(order)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
            kept = (memory[order] >= flaws.forgetting) & (place < (flaws.name_limit or len(order)))
            contacts = contacts[order[kept]].astype(np.int64)
            lengths = np.bincount(owners[kept], minlength=len(people))
            if self._design.mode == "coins":
                rounds, probability = self._design.rounds, float(self._design.probe_probability)
                _hide_untraced(self._keys[people], lengths, contacts, rounds, probability)
            answers.set_many(people, lengths, contacts)
        return people


def simulate_survey(
    network: Network,
    plan: Plan,
    *,
    sites: Sites | None = None,
    imperfections: Imperfections = PERFECT,
    seed: int = 0,
    phones: int = 1,
    at_hand: People | None = None,
    columns: Columns | None = None,
) -> SimulatedSurvey:
    """Run `plan` on `network`, as `run_plan` does. It reads only its respondents' ties."""
    design, ids = plan.design, [str(label) for label in network.labels]
    interview = Respondents(network, person_keys(seed, ids), design, imperfections).interview
    done = run_plan(
        plan, ids, sites, seed, interview, phones=phones, at_hand=at_hand, columns=columns
    )
    sketch = probe(design, done.keys, done.initial, done.answers)
    return SimulatedSurvey(**vars(done), design=design, sketch=sketch)


def typical_names(network: Network, seed: int = 0) -> Network:
    """Who would name whom, if the people of `network` gave short, one-sided lists as in real
    surveys. Each lists their influencers, so a directed network comes back as it is."""
    if network.directed:
        return network
    keys, (ones, others) = person_keys(seed, map(str, network.labels)), network.ties()
    ones, others = np.where(keys[ones] < keys[others], (ones, others), (others, ones))
    mutual, side, rank = (lots_from(keys[ones] ^ keys[others], use) / 2.0**64 for use in range(3))
    mutual = mutual < PRIOR.returned / (2 - PRIOR.returned)
    pull = network.in_degrees.astype(np.float64) ** PRIOR.looking_up
    forth = side < pull[others] / (pull[ones] + pull[others])
    given = np.concatenate([mutual | forth, mutual | ~forth])
    namers, named = np.concatenate([ones, others])[given], np.concatenate([others, ones])[given]
    order = np.lexsort((np.tile(rank, 2)[given], namers))
    kept = order[np.arange(len(order)) - namers[order].searchsorted(namers[order]) < _MOST_NAMES]
    return Network.from_indices(network.labels, named[kept], namers[kept], directed=True)


@kernel
def _memory(respondents: Keys, contacts: Keys, one_sided: float) -> NDArray[np.float64]:
    """How readily each contact comes to mind, from 0 to 1, or -1 if never."""
    memory = np.empty(len(contacts))
    for at in range(len(contacts)):
        tie, side = respondents[at] ^ contacts[at], int(respondents[at] < contacts[at])
        silent = coin(tie, 2) < one_sided and int(coin(tie, 3) < 0.5) == side
        memory[at] = -1.0 if silent else coin(stream(tie, 4), side)
    return memory


@kernel
def _hide_untraced(
    keys: Keys, lengths: People, contacts: NDArray[np.int64], rounds: int, probability: float
) -> None:
    at = 0
    for i, key in enumerate(keys):
        for traced in comes_up(key, rounds, probability, lengths[i]):
            if not traced:
                contacts[at] = UNIDENTIFIED
            at += 1
