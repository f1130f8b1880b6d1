"""Interviews beyond PROBE. They feed the recommended seeds, and never add initial nodes."""

import heapq
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.checks import whole_number
from solver.compiling import kernel
from solver.errors import InputError
from solver.survey.answers import NO_ANSWER, Answers
from solver.survey.coins import Keys, People, Sites, lots_from, shuffled
from solver.survey.design import Design

#: Each kind of wave, as it is stored in plans, and whom it interviews.
WAVE_KINDS = {
    "random": "people drawn at random",
    "most_named": "the people named most often",
    "fresh_leads": "the people named most often in the circles heard from least",
}


@dataclass(frozen=True)
class ExtraWave:
    """A wave of `size` interviews, drawn when no earlier interview is open."""

    kind: str
    size: int

    def __post_init__(self) -> None:
        if self.kind not in WAVE_KINDS:
            raise InputError(f"A wave is one of {', '.join(WAVE_KINDS)}, not {self.kind!r}.")
        whole_number(self.size, "The size of a wave")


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
    candidates: People, voters: People, named: People, followed: NDArray[np.bool_], count: int
) -> People:
    """Up to `count` fresh leads, the earlier candidate winning a tie.

    `voters[i]` named `named[i]`, who is already interviewed or chosen if `followed[i]`.
    """
    by_named = np.argsort(named, kind="stable")
    starts, ends = np.searchsorted(named[by_named], [candidates, candidates + 1])
    spent = np.bincount(voters[followed], minlength=voters.max(initial=0) + 1)
    return candidates[_elect(starts, ends, voters[by_named], spent, min(count, len(candidates)))]


@kernel
def _elect(starts: People, ends: People, namers: People, followed: People, count: int) -> People:
    """Choose `count` places, one at a time, by the votes of those who named them.

    A respondent's vote weighs 1 / (1 + m)², where m of their contacts are interviewed or chosen.
    Plain counts would pour every wave into the villages that happened to start ahead. Votes are
    whole numbers so that the order in which they are added cannot matter.
    """
    chosen = np.empty(count, np.int64)
    heap = [(-(2**62), place) for place in range(len(starts))]
    done = 0
    while done < count:
        before, place = heapq.heappop(heap)
        voters = namers[starts[place] : ends[place]]
        votes = 0
        for voter in voters:
            votes += 2**36 // (1 + followed[voter]) ** 2
        if -votes != before:
            heapq.heappush(heap, (-votes, place))
            continue
        chosen[done] = place
        done += 1
        for voter in voters:
            followed[voter] += 1
    return chosen
