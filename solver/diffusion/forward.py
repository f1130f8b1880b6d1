"""The spread of given seeds, by simulating cascades."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from solver.checks import require_memory, whole_number
from solver.constraints import PerPerson, person_weights
from solver.diffusion import kernels, triggering
from solver.diffusion.catalogue import DEFAULT_MODEL, Model
from solver.diffusion.models import Diffusion, Triggering
from solver.inputs import as_network
from solver.randomness import stream_key
from solver.threads import in_threads, split, thread_count
from solver.wording import gettext_noop
from solver.work import Progress, no_progress

# People reached between two reports of progress, and so between two chances to cancel.
_BATCH_WORK = 10_000_000
# Less work than this is done before a second thread has woken.
_THREAD_WORK = 20_000


@dataclass(frozen=True, eq=False)
class Spread:
    """How many people the seeds reach, themselves included."""

    mean: float
    ci95: tuple[float, float]  # of the mean
    sizes: np.ndarray = field(repr=False)  # of each cascade
    #: Each person's chance of being reached, in the order of the labels, if it was asked for.
    chances: np.ndarray | None = field(default=None, repr=False)


def spread(
    network: Any,
    seeds: Iterable[Hashable],
    p: float | str | None = None,
    *,
    model: str | Model | Triggering = DEFAULT_MODEL,
    runs: int = 10_000,
    weights: PerPerson | None = None,
    chances: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Spread:
    """Simulate `runs` cascades from `seeds`. With `weights`, people count for that much each."""
    network = as_network(network)
    return simulate(
        Diffusion(network, p, model),
        network.index_of(seeds),
        runs=runs,
        weights=person_weights(network, weights),
        chances=chances,
        seed=seed,
        threads=threads,
        progress=progress,
    )


def simulate(
    diffusion: Diffusion,
    seeds: np.ndarray,
    *,
    runs: int,
    weights: np.ndarray | None = None,
    chances: bool = False,
    seed: int = 0,
    stream: str = "cascades",
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Spread:
    """`spread` over indices, for a caller who scores many sets of seeds on one `Diffusion`."""
    runs, threads = whole_number(runs, gettext_noop("The number of runs")), thread_count(threads)
    require_memory(
        16 * runs, gettext_noop("{runs:,} runs").format(runs=runs), gettext_noop("Ask for fewer.")
    )
    n = diffusion.network.n
    sizes = np.empty(runs)
    times_reached = np.zeros(n if chances else 0, dtype=np.int64)
    run = partial(
        _run,
        diffusion,
        np.unique(np.asarray(seeds, dtype=np.int32)),
        np.empty(0) if weights is None else weights,
        stream_key(seed, stream),
        sizes,
        len(times_reached),
    )
    done, work = 0, float(diffusion.network.arc_count + n + 1)
    while done < runs:
        progress(done / runs, gettext_noop("Simulating cascades"))
        slowness = 1000 if callable(diffusion.model) else 1
        end = min(runs, done + max(threads, int(_BATCH_WORK / slowness / work)))
        parts = 1 if slowness > 1 or (end - done) * work < _THREAD_WORK else threads
        for counts in in_threads(run, split(done, end, parts), threads):
            times_reached += counts
        if weights is None:
            work = sizes[done:end].mean() + 1
        done = end
    mean = float(sizes.mean())
    total = float(n if weights is None else weights.sum())
    margin = 1.96 * float(sizes.std(ddof=1)) / runs**0.5 if runs > 1 else total
    ci95 = (max(0.0, mean - margin), max(mean, min(total, mean + margin)))
    return Spread(mean, ci95, sizes, times_reached / runs if chances else None)


def _run(
    diffusion: Diffusion,
    seeds: np.ndarray,
    weights: np.ndarray,
    key: int,
    sizes: np.ndarray,
    counted: int,
    part: tuple[int, int],
) -> np.ndarray:
    first, end = part
    counts = np.zeros(counted, dtype=np.int64)
    if not callable(diffusion.model):
        run = getattr(kernels, diffusion.kind.kernel)
        walk, space = tuple(diffusion.forwards), kernels.workspace(diffusion.network.n)
        run(walk, space, seeds, np.uint64(key), first, (weights, sizes[first:end], counts))
        return counts
    for number in range(first, end):
        world = triggering.draw_world(diffusion.network, diffusion.model, key, number)
        reached = triggering.cascade(diffusion.network, world, seeds.tolist())
        sizes[number] = weights[reached].sum() if len(weights) else len(reached)
        if counted:
            counts[reached] += 1
    return counts
