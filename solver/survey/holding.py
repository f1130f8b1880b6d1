"""Whom to hold back under a cap, because answers still to come are likely to cut them.

This decides only when an interview is handed out, never what the sketch is. The first person
without an answer in any round runs no risk, so fieldwork cannot stall.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from solver.compiling import kernel
from solver.survey.answers import Answers
from solver.survey.coins import coin
from solver.survey.design import Design

#: Someone is held back while the cap is more likely than this to cut them.
TOLERATED_RISK = 0.15

#: For functions that only kernels call: a wrapper for Python takes long to compile.
UNWRAPPED = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
#: For kernels that allocate nothing. Without reference counts, handing arrays about is free.
uncounted: Any = njit(_nrt=False, **UNWRAPPED)  # type: ignore[call-overload]

_FUTURES = 16
# The chance that a tie leads to a given person of the same component, since friends share friends.
_LOCAL_HIT = 0.04
# A mutual tie joins a component only at someone still in its queue, and those are few.
_QUEUED = 4


class Outlook(NamedTuple):
    """Coins are known before a person answers, so only the length of their list is guessed."""

    cap: int  # 0 for none
    probability: float
    directed: bool
    lengths: Any  # one for each future
    hit: float  # the chance that a tie leads to a given person who has been named
    added: Any  # [component, future]: the ties that those passed so far would add in this round
    first_wave: Any  # of those passed in each component, or -1
    everywhere: Any  # the ties expected of all those passed in this round


def outlook_for(design: Design, answers: Answers, components: int) -> Outlook:
    cap = design.cap if design.cap and design.cap <= answers.n else 0
    # People with long lists are named more often, so these quantiles weigh a list by its length.
    tally = np.bincount(answers.lengths, minlength=1)
    named = np.cumsum(tally * np.arange(len(tally)))
    return Outlook(
        cap=int(cap),
        probability=float(design.probe_probability),
        directed=design.directed,
        lengths=np.searchsorted(named, (np.arange(_FUTURES) + 0.5) / _FUTURES * named[-1]),
        hit=_same_person(answers.starts, answers.lengths, answers.flat) if cap else 0.0,
        added=np.empty((components, _FUTURES), np.int32),
        first_wave=np.empty(components, np.int32),
        everywhere=np.zeros(1),
    )


@kernel
def _same_person(starts: Any, lengths: Any, flat: Any) -> float:
    """The chance that two names given are of one person."""
    times, pairs, names = np.zeros(len(starts), np.int32), 0, 0
    for person in range(len(starts)):
        for at in range(starts[person], starts[person] + lengths[person]):
            if flat[at] >= 0:
                pairs += times[flat[at]]
                times[flat[at]] += 1
                names += 1
    return max(2 * pairs / (names + 1) ** 2, 1 / len(starts))


@uncounted
def start_round(outlook: Outlook) -> None:
    outlook.everywhere[0] = 0
    for component in range(len(outlook.first_wave)):
        outlook.first_wave[component] = -1


@uncounted
def merge_futures(outlook: Outlook, root: int, other: int) -> None:
    if outlook.first_wave[other] >= 0:
        _open(outlook, root, outlook.first_wave[other])
        for future in range(_FUTURES):
            outlook.added[root, future] += outlook.added[other, future]


@uncounted
def risk_of_cut(outlook: Outlook, state: Any, root: int, size: int, wave: int) -> float:
    """Pass a person who has yet to answer. Returns the chance that `size` is at the cap by then."""
    if not outlook.cap:
        return 0.0
    _open(outlook, root, wave)
    # People added by an earlier wave add people of their own before this person's turn.
    growth, offspring = 1.0, outlook.probability * outlook.lengths[_FUTURES // 2]
    for _ in range(min(wave - outlook.first_wave[root], 30)):
        growth = 1 + growth * offspring
    elsewhere, risk = outlook.everywhere[0] * outlook.hit, 0.0
    for future in range(_FUTURES):
        nearby = outlook.added[root, future] * growth
        if outlook.directed:
            # Only a tie into the person's cone of influence makes it larger.
            room, hits = float(outlook.cap - size), (size + 1) * (elsewhere + nearby * _LOCAL_HIT)
        else:
            room, hits = outlook.cap - size - nearby, min(size / 2, _QUEUED) * elsewhere
        # A tie from elsewhere brings along a part about as large as this one.
        risk += _at_least(room / (size + 1), hits) / _FUTURES
    shift = np.int64(state >> np.uint64(32))
    position, added = 0, 0
    for rank in range(_FUTURES):
        while position < outlook.lengths[rank]:
            added += coin(state, position) < outlook.probability
            position += 1
        outlook.added[root, (rank * (shift | 1) + (shift >> 8)) % _FUTURES] += added
        outlook.everywhere[0] += added / _FUTURES
    return risk if wave else 0.0


@uncounted
def _at_least(count: float, mean: float) -> float:
    """The chance that a Poisson number with this mean reaches `count`."""
    if count > 30:
        return 1.0 if mean >= count else 0.0
    term, below, i = math.exp(-mean), 0.0, 0
    while i < count:
        below += term
        i += 1
        term *= mean / i
    return 1 - below


@uncounted
def _open(outlook: Outlook, root: int, wave: int) -> None:
    if outlook.first_wave[root] < 0:
        outlook.first_wave[root] = wave
        for future in range(_FUTURES):
            outlook.added[root, future] = 0
    outlook.first_wave[root] = min(outlook.first_wave[root], wave)
