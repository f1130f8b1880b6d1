"""The one sampler: a growing collection of reverse-reachable (RR) sets.

An RR set holds the people who would have reached a random person, its root, in one random
cascade. The share of sets that some seeds touch estimates the share of people they reach.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from solver.checks import require_memory
from solver.diffusion.models import Diffusion
from solver.randomness import stream_key
from solver.sampling.drawing import Batch, draw
from solver.sampling.sets import THREAD_MEMBERS, Sets, ranks_of
from solver.threads import in_threads, thread_count
from solver.wording import gettext_noop
from solver.work import Mapper, Progress, map_here, no_progress

# Work is counted in people visited, at a few dozen nanoseconds each.
_BATCH_WORK = 1_000_000  # of a thread, between two reports of progress and chances to cancel
_MAPPER_WORK = 20_000_000  # in a part worth sending, with its network, to another machine
_MAPPER_PARTS = 8
_PYTHON_SLOWNESS = 200
# The sets and, at worst, the greedy's index of them.
_BYTES_A_SET, _BYTES_A_MEMBER = 10, 8


class Collection:
    """RR sets, numbered from 0. Set i depends only on the seed, the stream's name and i.

    `weights` makes a person that much more likely to be a root. A set that meets anyone in
    `stop_at` is abandoned there and kept as an empty set, which counts as covered.

    With `skip_singles`, a set that would end at its root is not drawn (Nguyen, Nguyen, Phan and
    Dinh 2017). What those sets add to a spread is known exactly: it is the seeds' `alone`.
    """

    def __init__(
        self,
        diffusion: Diffusion,
        *,
        seed: int = 0,
        stream: str = "sets",
        weights: np.ndarray | None = None,
        stop_at: ArrayLike = (),
        skip_singles: bool = False,
        threads: int | None = None,
        mapper: Mapper = map_here,
    ) -> None:
        self.network = diffusion.network
        n = self.network.n
        self.alone = np.broadcast_to(0.0, n)
        if skip_singles:
            self.alone = diffusion.unmoved if weights is None else weights * diffusion.unmoved
            weights = (1 if weights is None else weights) - self.alone
        cumulative, self.total = np.empty(0), float(n)
        if weights is not None:
            cumulative = np.cumsum(weights, dtype=float, out=weights if skip_singles else None)
            self.total = float(cumulative[-1])
            # Nobody without weight may be a root, not even by rounding at the very end.
            cumulative = cumulative[: cumulative.searchsorted(self.total) + 1]
            cumulative /= self.total or 1
        stops = np.zeros(n if np.size(stop_at) else 0, dtype=np.uint8)
        stops[np.asarray(stop_at, dtype=np.int64)] = 1
        key, self._threads = stream_key(seed, stream), thread_count(threads)
        must_leave = skip_singles and self.total > 0
        self._batch = Batch(diffusion, key, cumulative, stops, must_leave, self._threads)
        self._mapper = mapper
        self._store = Sets.of([])  # with room to spare at the end of both arrays
        self._size = 0
        self.members = 0  # in all sets together
        self.visited = 0  # the same, with the abandoned sets
        self.stopped = 0  # sets abandoned

    def __len__(self) -> int:
        return self._size

    @property
    def sets(self) -> Sets:
        """Every set so far. The first member of each is its root."""
        return Sets(self._store.starts[: self._size + 1], self._store.members[: self.members])

    def grow(
        self, size: float, progress: Progress = no_progress, *, stratified: bool = False
    ) -> "Collection":
        """Draw sets until there are `size`, or refuse if they would not fit in memory.

        `stratified` spreads the new sets' roots evenly over the people. The sets stay independent
        and their total unbiased, so Chernoff bounds hold, but a part of them is no fair sample.
        """
        self.require_room(size)
        # The first roots of a stratified run are neighbours in the list, and foretell little.
        foretold = self._size > 0 or not stratified
        goal, kept = ceil(size), self.sets
        for blocks in self._draw_up_to(goal, progress, stratified):
            self.require_room(goal if foretold else self._size)
            self._make_room(kept, goal, ceil(1.5 * self.members * goal / self._size))
            self._store.fill(kept.size, blocks, self._threads)
            kept = self.sets
        return self

    def tally(self, seeds: np.ndarray, size: int, progress: Progress = no_progress) -> np.ndarray:
        """Draw stratified sets up to `size` without keeping them, so that `sets` is of no use.

        Returns how many of the new sets each seed is the first to be in.
        """
        ranks, hits = ranks_of(seeds, self.network.n), np.zeros(len(seeds) + 1, dtype=np.int64)
        for blocks in self._draw_up_to(size, progress, stratified=True):
            threads = self._threads if len(blocks[0].members) > THREAD_MEMBERS / 2 else 1
            for firsts in in_threads(lambda sets: sets.least(ranks, len(seeds)), blocks, threads):
                hits += np.bincount(firsts, minlength=len(hits))
        return hits[:-1]

    def widths(self, first: int = 0) -> np.ndarray:
        """w(R) for each set from `first` on: the number of ties into its members."""
        return self.sets.part(first, self._size).sums(self.network.in_degrees)

    def coverage(self, seeds: ArrayLike) -> int:
        """How many sets hold one of `seeds` or were abandoned."""
        hits = self.sets.first_hits(seeds, self.network.n)
        return int(np.count_nonzero(hits < np.size(seeds))) + self.stopped

    def estimate(self, covered: float) -> float:
        """The spread that covering so many sets stands for."""
        return self.total * covered / self._size

    def require_room(self, size: float) -> None:
        require_memory(
            size * (_BYTES_A_SET + _BYTES_A_MEMBER * self.members / max(self._size, 1)),
            gettext_noop("{size:,.0f} samples").format(size=size),
            gettext_noop("Allow a larger epsilon, or ask for fewer samples."),
        )

    def _draw_up_to(self, goal: int, progress: Progress, stratified: bool) -> Iterator[list[Sets]]:
        begin = self._size
        slowness = _PYTHON_SLOWNESS if callable(self._batch.diffusion.model) else 1
        while self._size < goal:
            progress(
                (self._size - begin) / (goal - begin),
                gettext_noop("Drawing {goal:,} samples").format(goal=goal),
            )
            known, left = max(self._size, 1), goal - self._size
            cost = slowness * (self.visited / known + 1 if self._size else self.network.n)
            far = self._mapper is not map_here and self._size > 0 and slowness == 1
            far = far and left * cost > 2 * _MAPPER_WORK
            work = _MAPPER_WORK * _MAPPER_PARTS if far else _BATCH_WORK * min(self._threads, 64)
            count = min(left, max(16, int(work / cost)), 1000 * self._size or left)
            batch = replace(
                self._batch,
                first=self._size,
                end=self._size + count,
                strata=(begin, goal - begin) if stratified else (0, 0),
                mean_size=self.members / known,
                mean_visits=max(1, self.visited / known),
            )
            if far:
                results = self._mapper(draw, batch.parts(ceil(count * cost / _MAPPER_WORK)))
            else:
                results = [draw(batch)]
            blocks = [block for some, _ in results for block in some]
            self._size += count
            self.members += sum(len(block.members) for block in blocks)
            self.visited += sum(visited for _, visited in results)
            if len(batch.stops):
                self.stopped += sum(block.empty for block in blocks)
            yield blocks

    def _make_room(self, kept: Sets, sets: int, members: int) -> None:
        """Room that is never written to costs no memory, and joining blocks later would."""
        starts, people = self._store
        if len(starts) <= self._size:
            starts = np.empty(max(sets + 1, 2 * len(starts)), dtype=np.int64)
            starts[: len(kept.starts)] = kept.starts
        if len(people) < self.members:
            people = np.empty(min(members, 1000 * self.members), dtype=np.int32)
            people[: len(kept.members)] = kept.members
        self._store = Sets(starts, people)
