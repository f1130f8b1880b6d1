"""Every method's seeds, scored on a reference network with cascades that none of them has seen."""

from typing import Any

import numpy as np
from django.utils.translation import gettext_noop

from solver.constraints import Constraints, rules_for
from solver.diffusion.forward import simulate
from solver.diffusion.models import Diffusion
from solver.randomness import stream_key
from solver.seeding import choose_seeds
from solver.survey import one_hop_seeds, random_seeds
from solver.work import Mapper, Progress, between

# One draw of random seeds is mostly luck, so the score is the mean of many.
_DRAWS = 40
_MOST_RUNS, _FEWEST_RUNS = 10_000, 400
# People reached, over all the cascades of one method.
_WORK = 5_000_000


def compare(
    diffusion: Diffusion,
    chosen: dict[str, list[int]],
    constraints: Constraints,
    seed: int,
    progress: Progress,
    mapper: Mapper,
) -> tuple[dict[str, list[int]], dict[str, dict[str, Any]]]:
    """The seeds by method, with those that need the whole network added, and their scores."""
    network = diffusion.network
    k, n, rules = len(chosen["recommended"]), network.n, rules_for(network, constraints)
    watch = between(progress, 0, 0.5)
    best = choose_seeds(
        network,
        k,
        diffusion.p,
        model=diffusion.model,
        constraints=constraints,
        seed=seed,
        progress=watch,
        mapper=mapper,
    )
    barred = np.flatnonzero(~rules.eligible)
    lots = [stream_key(seed, f"draw {draw}") for draw in range(_DRAWS)]
    draws: dict[str, list[Any]] = {method: [seeds] for method, seeds in chosen.items()}
    draws["full_information"] = [best.seeds]
    draws["random"] = [random_seeds(n, k, seed=lot, excluded=barred) for lot in lots]
    draws["one_hop"] = [
        one_hop_seeds(network.influencers, n, k, seed=lot, excluded=barred) for lot in lots
    ]
    typical = simulate(diffusion, np.array(best.seeds), runs=10, seed=seed).mean
    runs = int(np.clip(_WORK / typical, _FEWEST_RUNS, _MOST_RUNS))
    scores = {}
    for done, (method, sets) in enumerate(draws.items()):
        progress(
            0.5 + 0.5 * done / len(draws),
            gettext_noop("Scoring each method on the reference network"),
        )
        spreads = [
            simulate(
                diffusion,
                np.concatenate([seeds, rules.already_seeded]),
                runs=runs // len(sets),
                weights=rules.weights,
                seed=stream_key(seed, f"score {draw}"),
            )
            for draw, seeds in enumerate(sets)
        ]
        scores[method] = _score(spreads[0].sizes if len(sets) == 1 else [s.mean for s in spreads])
    most = scores["full_information"]["mean"]
    for score in scores.values():
        score["share"] = score["mean"] / most if most else None
    return {method: list(map(int, sets[0])) for method, sets in draws.items()}, scores


def _score(values: Any) -> dict[str, Any]:
    mean, margin = float(np.mean(values)), 1.96 * float(np.std(values, ddof=1)) / len(values) ** 0.5
    return {"mean": mean, "ci95": [max(0.0, mean - margin), mean + margin]}
