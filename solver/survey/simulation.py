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
from solver.survey.sketch import Sketch, probe
from solver.survey.ways import run_plan

_ANSWERING = 1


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
            raise InputError("Non-response, forgetting and one-sided ties are shares from 0 to 1.")
        if self.name_limit is not None and self.name_limit < 1:
            raise InputError("The limit on names must be at least 1, or left out.")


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
            contacts = _recall(
                people,
                lengths,
                np.concatenate(lists).astype(np.int64),
                self._moods,
                float(flaws.forgetting),
                float(flaws.one_sided),
                flaws.name_limit or self._network.n,
            )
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
) -> SimulatedSurvey:
    """Run `plan` on `network`, as `run_plan` does. It reads only its respondents' ties."""
    design, ids = plan.design, [str(label) for label in network.labels]
    interview = Respondents(network, person_keys(seed, ids), design, imperfections).interview
    done = run_plan(plan, ids, sites, seed, interview, phones=phones, at_hand=at_hand)
    sketch = probe(design, done.keys, done.initial, done.answers)
    return SimulatedSurvey(**vars(done), design=design, sketch=sketch)


@kernel
def _recall(
    people: People,
    lengths: People,
    contacts: People,
    moods: Keys,
    forgetting: float,
    one_sided: float,
    name_limit: int,
) -> People:
    """Shuffle each list and drop what is not recalled. `lengths` is updated to match."""
    recalled = np.empty_like(contacts)
    start, end = 0, 0
    for i, person in enumerate(people):
        listed = contacts[start : start + lengths[i]]
        start += lengths[i]
        memory = np.empty(len(listed))
        for at, contact in enumerate(listed):
            tie = moods[person] ^ moods[contact]
            side = int(moods[person] < moods[contact])
            silent = coin(tie, 2) < one_sided and int(coin(tie, 3) < 0.5) == side
            memory[at] = -1.0 if silent else coin(stream(tie, 4), side)
        kept = 0
        for at in np.argsort(memory)[::-1]:
            if memory[at] >= forgetting and kept < name_limit:
                recalled[end + kept] = listed[at]
                kept += 1
        lengths[i] = kept
        end += kept
    return recalled[:end]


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
