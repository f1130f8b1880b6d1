"""Groups of people who name one another, by the Louvain method (Blondel et al., 2008).

networkx has this too, but in pure Python, and a planner's proposal fits hundreds of surveys.
"""

import numpy as np
from numpy.typing import NDArray

from solver.compiling import kernel
from solver.survey.coins import People


def communities(n: int, ones: People, others: People, resolution: float) -> People:
    """A community number from 0 for each of `n` people, tied `ones[i]` to `others[i]`."""
    community, weights = np.arange(n), np.ones(len(ones))
    volumes = np.bincount(np.concatenate([ones, others]), minlength=n).astype(np.float64)
    while len(ones):
        moved = _move(ones, others, weights, volumes, resolution / volumes.sum())
        numbers = np.cumsum(np.bincount(moved) > 0) - 1
        moved, count = numbers[moved], numbers[-1] + 1
        if count == len(volumes):
            break
        community, volumes = moved[community], np.bincount(moved, volumes).astype(np.float64)
        between = moved[ones] != moved[others]
        ones, others, weights = moved[ones[between]], moved[others[between]], weights[between]
    return community


@kernel
def _move(
    ones: People,
    others: People,
    weights: NDArray[np.float64],
    volumes: NDArray[np.float64],
    penalty: float,
) -> People:
    """Move each node to the neighbouring group that raises modularity most, until none moves."""
    n = len(volumes)
    starts = np.zeros(n + 1, np.int64)
    for tie in range(len(ones)):
        starts[ones[tie] + 1] += 1
        starts[others[tie] + 1] += 1
    starts = np.cumsum(starts)
    fill, neighbours, strengths = starts.copy(), np.empty(starts[n], np.int64), np.empty(starts[n])
    for tie in range(len(ones)):
        for node, neighbour in ((ones[tie], others[tie]), (others[tie], ones[tie])):
            neighbours[fill[node]], strengths[fill[node]] = neighbour, weights[tie]
            fill[node] += 1
    group, totals, pull = np.arange(n), volumes.copy(), np.zeros(n)
    for _ in range(8):
        moves = 0
        for node in range(n):
            for at in range(starts[node], starts[node + 1]):
                pull[group[neighbours[at]]] += strengths[at]
            best = group[node]
            totals[best] -= volumes[node]
            most = pull[best] - penalty * volumes[node] * totals[best] + 1e-9
            for at in range(starts[node], starts[node + 1]):
                candidate = group[neighbours[at]]
                gain = pull[candidate] - penalty * volumes[node] * totals[candidate]
                if pull[candidate] and gain > most:
                    best, most = candidate, gain
                pull[candidate] = 0
            totals[best] += volumes[node]
            moves += best != group[node]
            group[node] = best
        if not moves:
            break
    return group
