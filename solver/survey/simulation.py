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
    draw_order,
    lots_from,
    person_keys,
    site_numbers,
    stream,
)
from solver.survey.design import Design
from solver.survey.plans import Plan
from solver.survey.reserve import initial_people
from solver.survey.sketch import Sketch, probe
from solver.survey.waves import wave_members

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
    """What fieldwork would hold at its end.

    `interviewed` is in the order of interview and `waves` counts the interviews in each wave.
    `drawn` are those who were picked at random: the initial nodes, then any random waves.
    """

    design: Design
    keys: Keys
    initial: People
    drawn: People
    answers: Answers
    sketch: Sketch
    interviewed: People
    waves: list[int]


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
) -> SimulatedSurvey:
    """Run `plan` on `network`. It reads no ties but those of the people it interviews.

    The limit counts completed interviews. An initial node who cannot be reached is replaced from
    the reserve of their site.
    """
    if not 1 <= plan.initial_nodes <= network.n:
        raise InputError(f"A plan needs from 1 to {network.n:,} initial nodes.")
    design, ids = plan.design, [str(label) for label in network.labels]
    keys, order = person_keys(seed, ids), draw_order(seed, ids, sites)
    respondents, answers = Respondents(network, keys, design, imperfections), Answers(network.n)
    waves: list[People] = []
    left = network.n if plan.limit is None else plan.limit
    initial, strata = order[: plan.initial_nodes], site_numbers(sites, network.n)[order]
    while len((sketch := probe(design, keys, initial, answers)).needed) and left:
        waves.append(respondents.interview(sketch.needed[:left], answers))
        left -= len(waves[-1])
        initial = initial_people(order, strata, plan.initial_nodes, answers.unreachable)
    drawn, nobody = [initial], np.zeros(network.n, np.bool_)
    for wave in plan.waves:
        if left:
            members = wave_members(wave, design, keys, answers, sites, nobody)[:left]
            waves.append(respondents.interview(members, answers))
            left -= len(waves[-1])
            if wave.kind == "random":
                drawn.append(members)
    return SimulatedSurvey(
        design=design,
        keys=keys,
        initial=initial,
        drawn=np.concatenate(drawn),
        answers=answers,
        sketch=sketch,
        interviewed=np.concatenate([np.empty(0, np.int64), *waves]),
        waves=[len(wave) for wave in waves if len(wave)],
    )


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
