"""Drawing a range of reverse-reachable sets, in this process or in another."""

from dataclasses import dataclass, replace

import numpy as np

from solver.diffusion import kernels, triggering
from solver.diffusion.models import Diffusion
from solver.sampling.sets import Sets
from solver.threads import in_threads, split

# Fewer people than this are visited before a second thread has woken.
_THREAD_WORK = 15_000


@dataclass(frozen=True, eq=False)
class Batch:
    """All that is needed to draw sets `first` to `end`."""

    diffusion: Diffusion
    key: int
    cumulative: np.ndarray  # people's chances of being the root, summed; empty if all are equal
    stops: np.ndarray  # uint8[n], or empty
    must_leave: bool  # whether the root is made to have a hit
    threads: int
    first: int = 0
    end: int = 0
    strata: tuple[int, int] = (0, 0)  # the first stratified set, and how many there are
    mean_size: float = 1.0
    mean_visits: float = 1.0

    def parts(self, count: int) -> list["Batch"]:
        return [replace(self, first=a, end=b) for a, b in split(self.first, self.end, count)]


def draw(batch: Batch) -> tuple[list[Sets], int]:
    """The sets, in blocks, and the number of people visited."""
    if callable(batch.diffusion.model):
        return _draw_in_python(batch)
    work = (batch.end - batch.first) * (batch.mean_visits + 1)
    if work < _THREAD_WORK or batch.threads == 1:
        return _draw_compiled(batch)
    # Stratified parts differ in cost, so a thread that is done early should find more to do.
    count = min(4 * batch.threads, 2 + int(work / _THREAD_WORK / 2))
    results = in_threads(_draw_compiled, batch.parts(count), batch.threads)
    return [block for blocks, _ in results for block in blocks], sum(v for _, v in results)


def _draw_compiled(batch: Batch) -> tuple[list[Sets], int]:
    space = kernels.workspace(batch.diffusion.network.n)
    blocks, visited, first, mean_size = [], 0, batch.first, batch.mean_size
    width = 1 + int(len(space[1]) / 8 / batch.mean_visits)
    while first < batch.end:
        room = int(1.25 * mean_size * (batch.end - first)) + len(space[1]) + 1
        members = np.empty(room, dtype=np.int32)
        starts = np.empty(batch.end - first + 1, dtype=np.int64)
        starts[0] = 0
        drawn, steps = kernels.reverse_sets(
            tuple(batch.diffusion.backwards),
            space,
            batch.cumulative,
            batch.stops,
            batch.must_leave,
            np.uint64(batch.key),
            first,
            *batch.strata,
            width,
            members,
            starts[1:],
        )
        blocks.append(Sets(starts[: drawn + 1], members[: starts[drawn]]))
        mean_size = min(starts[drawn] / drawn, 4 * mean_size + 4)
        first += drawn
        visited += steps
    return blocks, visited


def _draw_in_python(batch: Batch) -> tuple[list[Sets], int]:
    network, model = batch.diffusion.network, batch.diffusion.model
    assert callable(model)
    stops, (strata_start, strata) = set(np.flatnonzero(batch.stops).tolist()), batch.strata
    shares = batch.cumulative if len(batch.cumulative) else np.arange(1, network.n + 1) / network.n
    rows, visited = [], 0
    for number in range(batch.first, batch.end):
        place = np.random.default_rng([batch.key, number, 1]).random()
        if strata:
            place = (number - strata_start + place) / strata
        root = min(int(shares.searchsorted(place, side="right")), len(shares) - 1)
        row = triggering.reverse_set(triggering.draw_world(network, model, batch.key, number), root)
        rows.append(row if stops.isdisjoint(row) else [])
        visited += len(row)
    return [Sets.of(rows)], visited
