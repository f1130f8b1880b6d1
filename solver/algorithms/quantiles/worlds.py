"""Whole sampled graphs, in which every cascade is settled in advance.

A quantile needs each cascade's size, which RR sets cannot give. People who all reach each other
in one world are merged into a group, so a walk crosses a giant component in one step.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.algorithms import effort
from solver.checks import require_memory
from solver.diffusion import triggering
from solver.errors import InputError
from solver.problem import Problem
from solver.randomness import stream_key
from solver.threads import in_threads
from solver.wording import gettext_noop
from solver.work import Progress

_BLOCK_CELLS = 500_000
# The arrays below, their copies while blocks are joined, and each person's gain in each world.
_BYTES_A_PERSON = 44


class Worlds(NamedTuple):
    """World i has the groups from `first[i]` to `first[i + 1]`."""

    groups: np.ndarray  # uint32[n, worlds], each person's group
    first: np.ndarray  # int64[worlds + 1]
    sizes: np.ndarray  # int32[groups]
    starts: np.ndarray  # int64[groups + 1], into `children`
    children: np.ndarray  # uint32, the groups that each one reaches directly


def draw_worlds(problem: Problem, count: int, progress: Progress) -> Worlds:
    n, cells = problem.n, problem.n + problem.network.arc_count
    what = gettext_noop("The {networks} sampled networks of this run").format(
        networks=effort.amount(count)
    )
    effort.require_time(problem, count * cells * effort.slowness(problem), what)
    advice = gettext_noop("Ask for fewer samples.") if problem.samples else effort.WAY_OUT
    require_memory(_BYTES_A_PERSON * count * n, what, advice)
    if count * n >= 2**32:
        raise InputError(
            gettext_noop("{what} are more than can be numbered. {advice}").format(
                what=what, advice=advice
            )
        )
    ties = _Ties(problem)
    size = max(1, _BLOCK_CELLS // (cells * effort.slowness(problem)))
    parts = [range(first, min(first + size, count)) for first in range(0, count, size)]
    threads = 1 if callable(problem.diffusion.model) else problem.threads
    blocks = []
    for at in range(0, len(parts), 8 * threads):
        progress(
            at / len(parts), gettext_noop("Drawing {count:,} sampled networks").format(count=count)
        )
        blocks += in_threads(ties.block, parts[at : at + 8 * threads], threads)
    before = 0
    for groups, _, sizes, _, children in blocks:
        groups += before
        children += before
        before += len(sizes)
    groups, counts, sizes, degrees, children = map(np.concatenate, zip(*blocks, strict=True))
    first, starts = (np.cumsum(np.append(0, lengths)) for lengths in (counts, degrees))
    return Worlds(groups.T.copy(), first, sizes, starts, children)


class _Ties:
    """Draws which ties are live, a block of worlds at a time."""

    def __init__(self, problem: Problem) -> None:
        network, diffusion = problem.network, problem.diffusion
        self.network, self.model, self.kind = network, diffusion.model, diffusion.kind
        self.key = stream_key(problem.seed, "worlds")
        # A cascade tries a tie from one end only, so one coin can serve both ends.
        self.mutual = self.kind.independent and not network.directed and diffusion.p != "wc"
        if callable(self.model):
            return
        sources, chances = network.incoming.people, diffusion.chances()
        targets = np.repeat(np.arange(network.n, dtype=np.int32), network.in_degrees)
        kept = sources < targets if self.mutual else slice(None)
        self.sources, self.targets, self.chances = sources[kept], targets[kept], chances[kept]
        before = np.concatenate(([0], np.cumsum(chances)))
        #: LT: a tie is live if its target's one draw falls from here to here plus its weight.
        self.offsets = before[:-1] - before[network.incoming.starts[targets]]

    def live(self, numbers: range) -> tuple[np.ndarray, np.ndarray]:
        """Sources and targets, where person v of the block's world w is w n + v."""
        n = self.network.n
        if callable(self.model):
            arcs = [
                (world * n + source, world * n + target)
                for world, number in enumerate(numbers)
                for triggers in [triggering.draw_world(self.network, self.model, self.key, number)]
                for target in range(n)
                for source in triggers(target)
            ]
            ends = np.array(arcs, dtype=np.int64).reshape(-1, 2)
            return ends[:, 0], ends[:, 1]
        generator = np.random.default_rng([self.key, numbers.start])
        if self.kind.additive:
            draws = generator.random((len(numbers), n))[:, self.targets] - self.offsets
            passes = (draws >= 0) & (draws < self.chances)
        else:
            passes = generator.random((len(numbers), len(self.chances))) < self.chances
        world, tie = np.divmod(np.flatnonzero(passes), max(len(self.chances), 1))
        return world * n + self.sources[tie], world * n + self.targets[tie]

    def block(self, numbers: range) -> tuple[np.ndarray, ...]:
        """Each person's group, each world's groups, and each group's size, degree and children."""
        n, count = self.network.n, len(numbers)
        sources, targets = self.live(numbers)
        graph = coo_array((np.ones(len(sources)), (sources, targets)), shape=(count * n,) * 2)
        total, labels = connected_components(graph, directed=not self.mutual, connection="strong")
        world_of = np.empty(total, dtype=np.int64)
        world_of[labels] = np.repeat(np.arange(count), n)
        place = np.empty(total, dtype=np.uint32)
        place[np.argsort(world_of, kind="stable")] = np.arange(total)
        parents, children = labels[sources], labels[targets]
        between = parents != children
        parents, children = place[parents[between]], place[children[between]]
        return (
            place[labels].reshape(count, n),
            np.bincount(world_of, minlength=count),
            np.bincount(place[labels], minlength=total).astype(np.int32),
            np.bincount(parents, minlength=total).astype(np.int32),
            children[np.argsort(parents, kind="stable")],
        )
