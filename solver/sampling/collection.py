"""The one sampler: a growing collection of reverse-reachable (RR) sets.

An RR set holds the people who would have reached a random person, its root, in one random
cascade. The share of sets that some seeds touch estimates the share of people they reach.
"""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from solver.checks import require_memory
from solver.diffusion import kernels, triggering
from solver.diffusion.models import Diffusion
from solver.randomness import stream_key
from solver.sampling.sets import Sets
from solver.threads import in_threads, split, thread_count
from solver.work import Mapper, Progress, map_here, no_progress

# Work is counted in people visited, at some ten nanoseconds each.
_THREAD_WORK = 20_000  # less is done before a second thread has woken
_BATCH_WORK = 16_000_000  # between two reports of progress, and so two chances to cancel
_MAPPER_WORK = 200_000_000  # in a part worth sending, with its network, to another machine
_MAPPER_PARTS = 8
_PYTHON_SLOWNESS = 1000
# The sets, their copy while blocks are joined, and the greedy's index of them.
_BYTES_A_SET, _BYTES_A_MEMBER = 18, 10


@dataclass(frozen=True)
class _Order:
    """All that is needed to draw a range of sets, here or in another process."""

    diffusion: Diffusion
    key: int
    cumulative: np.ndarray
    stop_at: np.ndarray
    threads: int
    first: int = 0
    end: int = 0
    strata: tuple[int, int] = (0, 0)
    mean_size: float = 1.0


class Collection:
    """RR sets, numbered from 0. Set i depends only on the seed, the stream's name and i.

    `weights` makes a person that much more likely to be a root. A set that meets anyone in
    `stop_at` is abandoned there and kept as an empty set, which counts as covered.
    """

    def __init__(
        self,
        diffusion: Diffusion,
        *,
        seed: int = 0,
        stream: str = "sets",
        weights: np.ndarray | None = None,
        stop_at: ArrayLike = (),
        threads: int | None = None,
        mapper: Mapper = map_here,
    ) -> None:
        self.network = diffusion.network
        self.total = float(self.network.n if weights is None else weights.sum())
        self.visited = 0
        self._order = _Order(
            diffusion,
            stream_key(seed, stream),
            np.empty(0) if weights is None else np.cumsum(np.trim_zeros(weights, "b")) / self.total,
            np.asarray(stop_at, dtype=np.int32),
            1 if callable(diffusion.model) else thread_count(threads),
        )
        self._mapper = mapper
        self._blocks: list[Sets] = []
        self._size = self._members = 0

    def __len__(self) -> int:
        return self._size

    @property
    def sets(self) -> Sets:
        """Every set so far. The first member of each is its root."""
        self._blocks = [Sets.joined(self._blocks)]
        return self._blocks[0]

    @property
    def stopped(self) -> int:
        """How many sets were abandoned."""
        if not len(self._order.stop_at):
            return 0
        return sum(int(np.count_nonzero(b.starts[1:] == b.starts[:-1])) for b in self._blocks)

    def grow(
        self, size: float, progress: Progress = no_progress, *, stratified: bool = False
    ) -> "Collection":
        """Draw sets until there are `size`, or refuse if they would not fit in memory.

        `stratified` spreads the new sets' roots evenly over the people. The sets stay independent
        and their total unbiased, so Chernoff bounds hold, but a part of them is no fair sample.
        """
        self._require_room(size)
        begin, goal = self._size, ceil(size)
        strata = (begin, goal - begin) if stratified else (0, 0)
        slowness = _PYTHON_SLOWNESS if callable(self._order.diffusion.model) else 1
        while self._size < goal:
            progress((self._size - begin) / (goal - begin), f"Drawing {goal:,} samples")
            cost = slowness * (self.visited / self._size + 1 if self._size else self.network.n)
            far = self._mapper is not map_here and self._size > 0 and slowness == 1
            far = far and (goal - self._size) * cost > 2 * _MAPPER_WORK
            work = _MAPPER_WORK * _MAPPER_PARTS if far else _BATCH_WORK
            end = min(goal, self._size + max(16, min(int(work / cost), 1000 * (self._size + 99))))
            order = replace(
                self._order,
                first=self._size,
                end=end,
                strata=strata,
                mean_size=self._members / self._size if self._size else 8.0,
            )
            if far:
                parts = _parts(order, ceil((end - self._size) * cost / _MAPPER_WORK))
                self._keep(self._mapper(_draw_in_threads, parts))
            else:
                self._keep([_draw_in_threads(order)])
            self._require_room(goal)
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

    def _keep(self, results: list[tuple[list[Sets], int]]) -> None:
        for blocks, visited in results:
            self._blocks += blocks
            self._size += sum(block.size for block in blocks)
            self._members += sum(len(block.members) for block in blocks)
            self.visited += visited

    def _require_room(self, size: float) -> None:
        mean_size = self._members / self._size if self._size else 0
        require_memory(
            size * (_BYTES_A_SET + _BYTES_A_MEMBER * mean_size),
            f"{size:,.0f} samples",
            "Allow a larger epsilon, or ask for fewer samples.",
        )


def _parts(order: _Order, count: int) -> list[_Order]:
    return [replace(order, first=a, end=b) for a, b in split(order.first, order.end, count)]


def _draw_in_threads(order: _Order) -> tuple[list[Sets], int]:
    if callable(order.diffusion.model):
        return _draw_in_python(order)
    if (order.end - order.first) * (order.mean_size + 1) < _THREAD_WORK:
        return _draw(order)
    results = in_threads(_draw, _parts(order, order.threads), order.threads)
    return [block for blocks, _ in results for block in blocks], sum(v for _, v in results)


def _draw(order: _Order) -> tuple[list[Sets], int]:
    n, walk = order.diffusion.network.n, order.diffusion.backwards
    blocks, visited, first, mean_size = [], 0, order.first, order.mean_size
    while first < order.end:
        marks = np.zeros(n, dtype=np.int32)
        marks[order.stop_at] = kernels.STOP
        members = np.empty(int(1.25 * mean_size * (order.end - first)) + 2 * n + 2, dtype=np.int32)
        starts = np.empty(order.end - first + 1, dtype=np.int64)
        starts[0] = 0
        drawn, steps = kernels.reverse_sets(
            *walk,
            order.cumulative,
            marks,
            np.uint64(order.key),
            first,
            *order.strata,
            members,
            starts[1:],
        )
        blocks.append(Sets(starts[: drawn + 1], members[: starts[drawn]]))
        mean_size = min(starts[drawn] / drawn, 4 * mean_size + 4)
        first += drawn
        visited += steps
    return blocks, visited


def _draw_in_python(order: _Order) -> tuple[list[Sets], int]:
    network, model = order.diffusion.network, order.diffusion.model
    assert callable(model)
    stop_at, (strata_start, strata) = set(order.stop_at.tolist()), order.strata
    shares = order.cumulative if len(order.cumulative) else np.arange(1, network.n + 1) / network.n
    rows, visited = [], 0
    for number in range(order.first, order.end):
        place = np.random.default_rng([order.key, number, 1]).random()
        if strata:
            place = (number - strata_start + place) / strata
        root = min(int(np.searchsorted(shares, place, side="right")), len(shares) - 1)
        row = triggering.reverse_set(triggering.draw_world(network, model, order.key, number), root)
        rows.append(row if stop_at.isdisjoint(row) else [])
        visited += len(row)
    return [Sets.of(rows)], visited
