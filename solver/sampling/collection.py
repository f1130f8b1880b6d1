"""The one sampler: a growing collection of reverse-reachable (RR) sets.

An RR set holds the people who would have reached a random person, its root, in one random
cascade. The share of sets that some seeds touch estimates the share of people they reach.
"""

from dataclasses import replace
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from solver.checks import require_memory
from solver.diffusion.models import Diffusion
from solver.randomness import stream_key
from solver.sampling.drawing import Batch, draw
from solver.sampling.sets import Sets
from solver.threads import thread_count
from solver.work import Mapper, Progress, map_here, no_progress

# Work is counted in people visited, at some ten nanoseconds each.
_BATCH_WORK = 8_000_000  # between two reports of progress, and so two chances to cancel
_MAPPER_WORK = 50_000_000  # in a part worth sending, with its network, to another machine
_MAPPER_PARTS = 8
_PYTHON_SLOWNESS = 1000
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
        key, threads = stream_key(seed, stream), thread_count(threads)
        must_leave = skip_singles and self.total > 0
        self._batch = Batch(diffusion, key, cumulative, stops, must_leave, threads)
        self._mapper = mapper
        self._blocks: list[Sets] = []
        self._size = 0
        self.members = 0  # in all sets together
        self.visited = 0  # the same, with the abandoned sets
        self.stopped = 0  # sets abandoned

    def __len__(self) -> int:
        return self._size

    @property
    def sets(self) -> Sets:
        """Every set so far. The first member of each is its root."""
        self._blocks = [Sets.joined(self._blocks, self._batch.threads)]
        return self._blocks[0]

    def grow(
        self, size: float, progress: Progress = no_progress, *, stratified: bool = False
    ) -> "Collection":
        """Draw sets until there are `size`, or refuse if they would not fit in memory.

        `stratified` spreads the new sets' roots evenly over the people. The sets stay independent
        and their total unbiased, so Chernoff bounds hold, but a part of them is no fair sample.
        """
        self.require_room(size)
        begin, goal = self._size, ceil(size)
        strata = (begin, goal - begin) if stratified else (0, 0)
        slowness = _PYTHON_SLOWNESS if callable(self._batch.diffusion.model) else 1
        while self._size < goal:
            progress((self._size - begin) / (goal - begin), f"Drawing {goal:,} samples")
            known = max(self._size, 1)
            cost = slowness * (self.visited / known + 1 if self._size else self.network.n)
            far = self._mapper is not map_here and self._size > 0 and slowness == 1
            far = far and (goal - self._size) * cost > 2 * _MAPPER_WORK
            work = _MAPPER_WORK * _MAPPER_PARTS if far else _BATCH_WORK
            count = min(goal - self._size, max(16, min(int(work / cost), 10_000 * known)))
            batch = replace(
                self._batch,
                first=self._size,
                end=self._size + count,
                strata=strata,
                mean_size=self.members / known,
                mean_visits=self.visited / known,
            )
            if far:
                parts = batch.parts(ceil(count * cost / _MAPPER_WORK))
                self._keep(self._mapper(draw, parts))
            else:
                self._keep([draw(batch)])
            # The first roots of a stratified run are neighbours in the list, and no fair sample.
            self.require_room(goal if begin or not stratified else self._size)
        return self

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
            f"{size:,.0f} samples",
            "Allow a larger epsilon, or ask for fewer samples.",
        )

    def _keep(self, results: list[tuple[list[Sets], int]]) -> None:
        for blocks, visited in results:
            self.visited += visited
            for block in blocks:
                self._blocks.append(block)
                self._size += block.size
                self.members += len(block.members)
                if len(self._batch.stops):
                    self.stopped += int(np.count_nonzero(block.starts[1:] == block.starts[:-1]))
