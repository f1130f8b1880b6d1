"""Interviews beyond PROBE. They feed the recommended seeds, and never add initial nodes."""

import heapq
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.checks import whole_number
from solver.errors import InputError
from solver.survey.answers import NO_ANSWER, Answers
from solver.survey.coins import Keys, People, Sites, lots_from, shuffled
from solver.survey.design import Design
from solver.wording import gettext_noop

#: Each kind of wave, as it is stored in plans, and whom it interviews.
WAVE_KINDS = {
    "random": "people drawn at random",
    "most_named": "the people named most often",
    "fresh_leads": "the people named most often in the circles heard from least",
}
_WHOLE_VOTE = 2**36


@dataclass(frozen=True)
class ExtraWave:
    """A wave of `size` interviews, drawn when no earlier interview is open."""

    kind: str
    size: int

    def __post_init__(self) -> None:
        if self.kind not in WAVE_KINDS:
            raise InputError(f"A wave is one of {', '.join(WAVE_KINDS)}, not {self.kind!r}.")
        whole_number(self.size, gettext_noop("The size of a wave"))


class Favour(NamedTuple):
    """For each candidate, a factor on their votes and the number of their area. For each area,
    how many there are `covered`: interviewed or handed out."""

    weights: NDArray[np.float64]
    areas: People
    covered: list[int]


def wave_members(
    wave: ExtraWave,
    design: Design,
    keys: Keys,
    answers: Answers,
    sites: Sites | None,
    taken: NDArray[np.bool_],
) -> People:
    """Whom `wave` interviews, the most useful first: nobody `taken`, answered or unreachable."""
    order = shuffled(lots_from(answers.check_keys(keys), 0), sites)
    order = order[~np.asarray(taken, np.bool_)[order] & (answers.states[order] == NO_ANSWER)]
    if wave.kind == "random":
        return order[: wave.size]
    respondents, contacts = answers.named()
    times_named = np.bincount(contacts, minlength=answers.n)
    if wave.kind == "most_named":
        return order[np.argsort(-times_named[order], kind="stable")][: wave.size]
    named = order[times_named[order] > 0]
    leads = elect(named, respondents, contacts, answers.answered[contacts], wave.size)
    return np.concatenate([leads, order[times_named[order] == 0]])[: wave.size]


def elect(
    candidates: People,
    voters: People,
    named: People,
    followed: NDArray[np.bool_],
    count: int,
    favour: Favour | None = None,
) -> People:
    """Up to `count` fresh leads, chosen one at a time by the votes of those who named them.

    `voters[i]` named `named[i]`, who is already interviewed or chosen if `followed[i]`. A vote
    weighs 1 / (1 + m)², where m of the voter's contacts are so. Plain counts would pour every
    wave into the villages that happened to start ahead. Votes are whole numbers so that the order
    in which they are added cannot matter, and the earlier candidate wins a tie.

    Site by site there is a `favour`. A vote is then also multiplied by the length of its list:
    those who name many live among people with many contacts, which is where the best seeds are.
    Everyone starts with one vote, and an area's scores fall as it is covered.
    """
    by_named = np.argsort(named, kind="stable")
    starts, ends = np.searchsorted(named[by_named], [candidates, candidates + 1])
    namers = voters[by_named]
    spent = np.bincount(voters[followed], minlength=voters.max(initial=0) + 1)
    times = np.bincount(voters) if favour else np.ones_like(spent)
    weights, areas, covered = favour or (np.ones(len(starts)), np.zeros_like(starts), [0])
    running = np.cumsum(np.append(0, _WHOLE_VOTE // (1 + spent[namers]) ** 2 * times[namers]))
    scores = (running[ends] - running[starts] + _WHOLE_VOTE) * weights
    heaps: list[list[tuple[float, int]]] = [[] for _ in covered]
    for place, (score, area) in enumerate(zip((-scores).tolist(), areas.tolist(), strict=True)):
        heaps[area].append((score, place))
    for heap in heaps:
        heapq.heapify(heap)
    counts, factors, covered = spent.tolist(), times.tolist(), list(covered)

    def leader(area: int) -> tuple[float, int, int]:
        """Votes only fall, so whoever keeps theirs at the top of the heap leads the area."""
        while True:
            before, place = heaps[area][0]
            own = namers[starts[place] : ends[place]].tolist()
            votes = sum(_WHOLE_VOTE // (1 + counts[voter]) ** 2 * factors[voter] for voter in own)
            if (now := -(votes + _WHOLE_VOTE) * float(weights[place])) == before:
                return now / (covered[area] + 0.5), place, area
            heapq.heapreplace(heaps[area], (now, place))

    chosen: list[int] = []
    for _ in range(min(count, len(candidates))):
        _, place, area = min(leader(area) for area, heap in enumerate(heaps) if heap)
        heapq.heappop(heaps[area])
        chosen.append(place)
        covered[area] += 1
        for voter in namers[starts[place] : ends[place]].tolist():
            counts[voter] += 1
    return candidates[chosen]
