"""PROBE (Algorithm 2 of Eckles et al., and section 8.1) as a replay over the answers so far.

Each round is one breadth-first search from all the initial nodes, in the order given. A person's
traced positions are read by rising coin, which is the paper's random order.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from solver.compiling import kernel
from solver.survey.answers import ANSWERED, NO_ANSWER, UNIDENTIFIED
from solver.survey.coins import coin, stream
from solver.survey.holding import (
    UNWRAPPED,
    Outlook,
    merge_futures,
    risk_of_cut,
    start_round,
    uncounted,
)

NEVER = 2**62

_QUEUED, _EXPLORED, _CUT = 0, 1, 2
_inlined: Any = njit(_nrt=False, forceinline=True, **UNWRAPPED)  # type: ignore[call-overload]


class Survey(NamedTuple):
    """What the replay reads."""

    keys: Any
    initial: Any
    states: Any
    starts: Any
    lengths: Any
    flat: Any
    probability: float
    cap: int
    directed: bool


class Findings(NamedTuple):
    """What all rounds together found out about each person, and the counts of queries and cuts."""

    place: Any  # the earliest wave * n + place in the queue at which their answer is wanted
    risk: Any  # for someone yet to answer, the chance that the cap cuts them in every round
    incomplete: Any
    edge_queries: Any
    cut_components: Any


class _Round(NamedTuple):
    """Working space, used again by every round. Components are numbered by initial node."""

    met_in: Any
    status: Any
    wave: Any
    component: Any
    queue: Any
    parent: Any
    size: Any
    cut: Any
    traced: Any
    traced_coins: Any
    respondents: Any
    contacts: Any
    coins: Any
    last_tie: Any  # with `earlier_tie`, a linked list of the ties in which a person is the contact
    earlier_tie: Any
    visited: Any
    stack: Any


def working_space(survey: Survey) -> _Round:
    people, components = len(survey.keys), len(survey.initial)
    listed, longest = int(survey.lengths.sum()), int(survey.lengths.max(initial=0))

    def whole(size: int) -> Any:
        return np.empty(size, np.int32)

    return _Round(
        met_in=np.full(people, -1, np.int32),
        status=np.empty(people, np.int8),
        wave=whole(people),
        component=whole(people),
        queue=whole(people),
        parent=whole(components),
        size=whole(components),
        cut=np.empty(components, np.bool_),
        traced=whole(longest),
        traced_coins=np.empty(longest),
        respondents=whole(listed),
        contacts=whole(listed),
        coins=np.empty(listed),
        last_tie=whole(people),
        earlier_tie=whole(listed),
        visited=np.zeros(people, np.bool_),
        stack=whole(people),
    )


@kernel
def replay(
    survey: Survey, rounds: int, found: Findings, work: _Round, outlook: Outlook
) -> tuple[Any, Any, Any, Any]:
    """Fill `found`, and return each round's count of ties, then respondents, contacts and coins."""
    counts = np.zeros(rounds, np.int64)
    respondents, contacts, coins = np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0)
    end = 0
    for round_ in range(rounds):
        count = _probe_round(survey, round_, found, work, outlook)
        if end + count > len(coins):
            room = (end + count) * min(rounds - round_, 8)
            respondents = _longer(respondents, end, room)
            contacts = _longer(contacts, end, room)
            coins = _longer(coins, end, room)
        for tie in range(count):
            respondents[end + tie] = work.respondents[tie]
            contacts[end + tie] = work.contacts[tie]
            coins[end + tie] = work.coins[tie]
        counts[round_] = count
        end += count
    return counts, respondents[:end], contacts[:end], coins[:end]


@kernel
def _longer(values: Any, used: int, room: int) -> Any:
    longer = np.empty(room, values.dtype)
    for i in range(used):
        longer[i] = values[i]
    return longer


@uncounted
def _probe_round(
    survey: Survey, round_: int, found: Findings, work: _Round, outlook: Outlook
) -> int:
    for slot, person in enumerate(survey.initial):
        _meet(work, person, round_, 0, slot, slot)
        work.parent[slot], work.size[slot], work.cut[slot] = slot, 1, False
    start_round(outlook)
    head, tail, ties = 0, len(survey.initial), 0
    while head < tail:
        person = work.queue[head]
        head += 1
        root = _root(work.parent, work.component[person])
        size = _cone(work, person, survey.cap) if survey.directed else work.size[root]
        if size >= survey.cap:
            work.status[person], work.cut[root] = _CUT, True
            continue
        work.status[person] = _EXPLORED
        place = work.wave[person] * len(survey.keys) + head - 1
        found.place[person] = min(found.place[person], place)
        state = stream(survey.keys[person], round_)
        if survey.states[person] == NO_ANSWER:
            found.risk[person] *= risk_of_cut(outlook, state, root, size, work.wave[person])
            continue
        for i in range(_trace(survey, work, person, state)):
            if not survey.directed and work.size[root] >= survey.cap:
                work.cut[root] = True
                break
            contact = work.traced[i]
            if contact == UNIDENTIFIED:
                found.incomplete[person] = True
                continue
            found.edge_queries[0] += 1
            if contact < 0:
                continue
            if work.met_in[contact] != round_:
                _meet(work, contact, round_, work.wave[person] + 1, root, tail)
                work.size[root] += 1
                tail += 1
            elif not survey.directed:
                if work.status[contact] == _CUT:
                    work.cut[root] = True
                    continue
                if work.status[contact] == _EXPLORED and _may_list(survey, contact, person):
                    continue
                _join(work, outlook, root, _root(work.parent, work.component[contact]))
            work.respondents[ties], work.contacts[ties] = person, contact
            work.coins[ties] = work.traced_coins[i]
            work.earlier_tie[ties], work.last_tie[contact] = work.last_tie[contact], ties
            ties += 1
    for slot in range(len(survey.initial)):
        found.cut_components[0] += work.parent[slot] == slot and work.cut[slot]
    return ties


@_inlined
def _meet(work: _Round, person: int, round_: int, wave: int, component: int, place: int) -> None:
    work.met_in[person], work.status[person], work.last_tie[person] = round_, _QUEUED, -1
    work.wave[person], work.component[person], work.queue[place] = wave, component, person


@_inlined
def _trace(survey: Survey, work: _Round, person: int, state: Any) -> int:
    """Put the contacts whose coins come up into `work.traced`, by rising coin, and count them."""
    count, start = 0, survey.starts[person]
    for position in range(survey.lengths[person]):
        # Written always and kept sometimes: a branch on a coin cannot be predicted.
        work.traced_coins[count] = u = coin(state, position)
        work.traced[count] = survey.flat[start + position]
        count += u < survey.probability
    for i in range(1, count):
        at, contact, u = i, work.traced[i], work.traced_coins[i]
        while at and work.traced_coins[at - 1] > u:
            work.traced[at], work.traced_coins[at] = work.traced[at - 1], work.traced_coins[at - 1]
            at -= 1
        work.traced[at], work.traced_coins[at] = contact, u
    return count


@_inlined
def _may_list(survey: Survey, person: int, contact: int) -> bool:
    """False only when `person` is known not to list `contact`, so that the tie had no chance."""
    if survey.states[person] != ANSWERED:
        return survey.states[person] == NO_ANSWER
    for at in range(survey.starts[person], survey.starts[person] + survey.lengths[person]):
        if survey.flat[at] == contact or survey.flat[at] == UNIDENTIFIED:
            return True
    return False


@_inlined
def _root(parent: Any, component: int) -> int:
    while parent[component] != component:
        parent[component] = parent[parent[component]]
        component = parent[component]
    return component


@uncounted
def _join(work: _Round, outlook: Outlook, root: int, other: int) -> None:
    if other == root:
        return
    work.parent[other] = root
    work.size[root] += work.size[other]
    work.cut[root] |= work.cut[other]
    merge_futures(outlook, root, other)


@uncounted
def _cone(work: _Round, person: int, cap: int) -> int:
    """How many others `person` influences along this round's ties, counted up to `cap`."""
    if cap == NEVER:
        return 0
    work.stack[0], work.visited[person] = person, True
    head, tail = 0, 1
    while head < tail <= cap:
        tie = work.last_tie[work.stack[head]]
        head += 1
        while tie >= 0 and tail <= cap:
            respondent = work.respondents[tie]
            if not work.visited[respondent]:
                work.stack[tail], work.visited[respondent] = respondent, True
                tail += 1
            tie = work.earlier_tie[tie]
    for i in range(tail):
        work.visited[work.stack[i]] = False
    return tail - 1
