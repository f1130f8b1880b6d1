"""A plan carried out from start to end, by the rules that hand out real fieldwork."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.checks import whole_number
from solver.errors import InputError
from solver.survey.answers import ANSWERED, NO_ANSWER, UNREACHABLE, Answers, spans
from solver.survey.coins import Keys, People, Sites, draw_order, person_keys, site_numbers
from solver.survey.leads import Choice, SiteState, next_visits, starting_people
from solver.survey.plans import Plan
from solver.survey.pooling.columns import Columns, cells_in
from solver.survey.reserve import initial_people
from solver.survey.site_groups import SAMPLED, Cells, SiteGroups
from solver.survey.sites import apportion, draw_shares, hand_out, split
from solver.survey.sketch import probe
from solver.survey.waves import wave_members
from solver.wording import gettext_noop

#: Records what each of these people says, and returns those who could be reached.
Interview = Callable[[People, Answers], People]

_NOBODY = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Fieldwork:
    """`waves` counts the interviews of each stage for which the whole team waits.

    `drawn` were picked at random, and `trips` counts the journeys to a site.
    """

    keys: Keys
    initial: People
    drawn: People
    answers: Answers
    interviewed: People
    waves: list[int]
    trips: int


def run_plan(
    plan: Plan,
    ids: Sequence[str],
    sites: Sites | None,
    seed: int,
    interview: Interview,
    *,
    phones: int = 1,
    at_hand: People | None = None,
    columns: Columns | None = None,
) -> Fieldwork:
    """Carry out `plan` with `phones` enumerators in each site.

    The limit counts completed interviews. With `at_hand` there is no list of everyone: those
    people are the start, and others become known by being named. Roster `columns` guide the
    leads in each site.
    """
    listed = len(ids) if at_hand is None else len(at_hand)
    if not 1 <= plan.initial_nodes <= listed:
        raise InputError(
            gettext_noop("A plan needs from 1 to {n:,} initial nodes.").format(n=listed)
        )
    if at_hand is not None and plan.way != "rolling":
        raise InputError(gettext_noop("Only a rolling plan can start from the people at hand."))
    keys, answers, site = person_keys(seed, ids), Answers(len(ids)), site_numbers(sites, len(ids))
    stages: list[People] = []

    def visit(people: People) -> int:
        stages.append(people)
        return len(interview(people, answers))

    if plan.way == "waves":
        initial, drawn = _in_waves(plan, keys, draw_order(seed, ids, sites), sites, answers, visit)
    else:
        team = whole_number(phones, "The number of phones in a site")
        cells = cells_in(columns or {}, len(ids))
        by_site = _BySite(plan, ids, site, seed, answers, team, at_hand, cells)
        initial = drawn = by_site.run(keys, visit)
        if plan.way != "two_visits":
            stages = [np.concatenate(stages)]
    reached = [people[answers.answered[people]] for people in stages]
    return Fieldwork(
        keys=keys,
        initial=initial,
        drawn=drawn,
        answers=answers,
        interviewed=np.concatenate([_NOBODY, *reached]),
        waves=[len(people) for people in reached if len(people)],
        trips=sum(len(np.unique(site[people])) for people in stages),
    )


def _in_waves(
    plan: Plan,
    keys: Keys,
    order: People,
    sites: Sites | None,
    answers: Answers,
    visit: Callable[[People], int],
) -> tuple[People, People]:
    left = answers.n if plan.limit is None else plan.limit
    initial, strata = order[: plan.initial_nodes], site_numbers(sites, answers.n)[order]
    while len(needed := probe(plan.design, keys, initial, answers).needed) and left:
        left -= visit(needed[:left])
        initial = initial_people(order, strata, plan.initial_nodes, answers.unreachable)
    drawn, nobody = [initial], np.zeros(answers.n, np.bool_)
    for wave in plan.waves:
        if left:
            members = wave_members(wave, plan.design, keys, answers, sites, nobody)[:left]
            left -= visit(members)
            if wave.kind == "random":
                drawn.append(members)
    return initial, np.concatenate(drawn)


class _BySite:
    """Every enumerator works through their list, and then syncs."""

    def __init__(
        self,
        plan: Plan,
        ids: Sequence[str],
        site: People,
        seed: int,
        answers: Answers,
        phones: int,
        at_hand: People | None,
        cells: Cells,
    ) -> None:
        self.plan, self.site, self.answers, self.growing = plan, site, answers, at_hand is not None
        self.limit = plan.limit or 0
        listed = np.arange(len(ids)) if at_hand is None else np.asarray(at_hand, np.int64)
        self.shares = draw_shares(seed, [ids[at] for at in listed], site[listed])
        for share in self.shares:
            share.order = listed[share.order]
        people = [len(share.order) for share in self.shares]
        for share, count in zip(
            self.shares, self._apportion(plan.initial_nodes, 0, people), strict=True
        ):
            share.initial_nodes = count
        self.team = 1 if plan.way == "offline" else phones
        if plan.way == "offline":
            self.shares = [part for share in self.shares for part in split(share, phones)]
        self.most = [self.limit if self.growing else len(share.order) for share in self.shares]
        self.groups = [SiteGroups(cells, share.order[:SAMPLED].tolist()) for share in self.shares]
        self.visited = [_NOBODY] * len(self.shares)
        self.share_of = {site[share.order[0]]: at for at, share in enumerate(self.shares)}

    def run(self, keys: Keys, visit: Callable[[People], int]) -> People:
        """Returns the initial nodes."""
        most = None
        while True:
            traced = self._traced(keys)
            if most != self.most or len(traced):
                most, used = list(self.most), [self._used(at) for at in range(len(self.shares))]
                for share, size in zip(
                    self.shares, self._apportion(self.limit, used, most), strict=True
                ):
                    share.upcoming = share.upcoming if size >= share.size else []
                    share.size = size
            people = np.concatenate([traced, *map(self._hand_out, range(len(self.shares)))])
            if len(people):
                visit(people)
            elif most == self.most:
                return self._initial()

    def _apportion(self, total: int, least: int | list[int], most: list[int]) -> list[int]:
        weights = [share.weight for share in self.shares]
        return apportion(total, weights, [share.offset for share in self.shares], least, most)

    def _used(self, at: int) -> int:
        return int((self.answers.states[self.visited[at]] != UNREACHABLE).sum())

    def _initial(self) -> People:
        lost = np.flatnonzero(self.answers.unreachable)
        return np.concatenate(
            [starting_people(s.order[: s.drawn], s.initial_nodes, lost) for s in self.shares]
        )

    def _traced(self, keys: Keys) -> People:
        """PROBE's own interviews come first, and are charged to the site where they are made."""
        if not self.plan.design.traces:
            return _NOBODY
        needed = probe(self.plan.design, keys, self._initial(), self.answers).needed
        needed = needed[np.isin(self.site[needed], list(self.share_of))]
        needed = needed[: self.limit - int(self.answers.answered.sum())]
        for site in np.unique(self.site[needed]):
            at = self.share_of[site]
            self.visited[at] = np.append(self.visited[at], needed[self.site[needed] == site])
        return needed

    def _hand_out(self, at: int) -> People:
        share, plan, used = self.shares[at], self.plan, self._used(at)
        states = self.answers.states[self.visited[at]]
        waiting = int((states == NO_ANSWER).sum())
        hands = [len(range(turn, waiting, self.team)) for turn in range(self.team)]
        share.upcoming = [each for each in share.upcoming if each[0] not in self.visited[at]]
        at_once = 1 if plan.way == "offline" else plan.leads_at_once
        room, choose = share.size - used, partial(self._choose, at)
        given = hand_out(share, plan.way, at_once, hands, room, used - waiting, choose)
        if room > 0 and not (given or waiting or plan.way == "two_visits"):
            self.most[at] = used
        people = np.array([visit.person for _, visit in given], np.int64)
        self.visited[at] = np.concatenate([self.visited[at], people])
        return people

    def _choose(self, at: int, count: int) -> Choice:
        share, answers, visited = self.shares[at], self.answers, self.visited[at]
        states = answers.states[visited]
        done = visited[states == ANSWERED]
        named = answers.flat[spans(answers.starts[done], answers.lengths[done])].astype(np.int64)
        lists = np.repeat(np.arange(len(done)), answers.lengths[done])
        here = (named >= 0) & (self.site[named] == self.site[share.order[0]])
        newcomers = _NOBODY
        if self.growing:
            known = np.setdiff1d(answers.named()[1], share.order)
            newcomers = known[self.site[known] == self.site[share.order[0]]]
        state = SiteState(
            order=share.order,
            initial_nodes=share.initial_nodes,
            replace=True,
            lists=lists[here],
            named=named[here],
            done=done,
            open=visited[states == NO_ANSWER],
            lost=visited[states == UNREACHABLE],
            newcomers=newcomers,
            groups=self.groups[at],
        )
        return next_visits(state, count)
