"""Eckles et al., figure 6: the spread of PROBE and SEED against the number of rounds."""

from pathlib import Path

import numpy as np

from benchmarks.reproduce.drawing import Table, panels
from solver import Network, choose_seeds, survey
from solver.diffusion.forward import simulate
from solver.diffusion.models import Diffusion
from surveyplan.web.charts.canvas import AMBER, SLATE, TEAL

P = 0.01
KS = {2: SLATE, 4: AMBER, 10: TEAL}
INITIAL_NODES = (10, 100)
ROUNDS = (0, 1, 2, 3, 4, 5, 7, 8, 10, 13, 16, 20, 24, 30)
TABULATED = (0, 1, 5, 10, 30)
SURVEYS, CASCADES = 50, 100


def spread_against_rounds(network: Network, image: Path) -> Table:
    diffusion, n = Diffusion(network, P), network.n
    answers = survey.Answers(n)
    answers.set_many(np.arange(n), network.in_degrees, network.incoming.people)
    best = [
        simulate(diffusion, network.index_of(choose_seeds(network, k, P).seeds), runs=5000).mean
        for k in KS
    ]
    table = [["Initial nodes", "Rounds", "Interviewed", *(f"k = {k}" for k in KS)]]
    with panels(image, same_scale=True) as pair:
        for axes, initial in zip(pair, INITIAL_NODES, strict=True):
            trials = np.array(
                [
                    [_trial(diffusion, answers, initial, rounds, turn) for turn in range(SURVEYS)]
                    for rounds in ROUNDS
                ]
            )
            means = trials.mean(axis=1)
            margins = 1.96 * trials.std(axis=1, ddof=1) / SURVEYS**0.5
            for column, (k, colour) in enumerate(KS.items(), 1):
                axes.errorbar(
                    ROUNDS, means[:, column], margins[:, column], color=colour, label=f"k = {k}"
                )
                axes.axhline(best[column - 1], color=colour, linestyle="--", linewidth=1)
            axes.set(title=f"{initial} initial nodes", xlabel="Rounds (0 is random seeding)")
            for rounds, mean, margin in zip(ROUNDS, means, margins, strict=True):
                if rounds in TABULATED:
                    cells = [f"{m:,.0f} ± {d:,.0f}" for m, d in zip(mean, margin, strict=True)]
                    table.append([str(initial), str(rounds), f"{mean[0] / n:.0%}", *cells[1:]])
        pair[0].set(ylabel="People reached (dashed: full information)", ylim=(0, None))
    return [*table, ["Full information", "", "100%", *(f"{spread:,.0f}" for spread in best)]]


def _trial(
    diffusion: Diffusion, answers: survey.Answers, initial: int, rounds: int, turn: int
) -> list[float]:
    """The interviews of one survey, then its spread for each k. Greedy's seeds are nested."""
    ids, seed = diffusion.network.labels, 1000 * (100 * initial + rounds) + turn
    interviews, seeds = 0, survey.random_seeds(len(ids), max(KS), seed=seed)
    if rounds:
        # Keys are random in any case; hashing every id again for each survey would take longest.
        random = np.random.default_rng(seed)
        keys = random.integers(2**64, size=len(ids), dtype=np.uint64)
        start = random.choice(len(ids), initial, replace=False)
        sketch = survey.probe(survey.Design(rounds, P), keys, start, answers)
        interviews, seeds = len(sketch.used), survey.seed(sketch, max(KS), exact=True)
    return [
        interviews,
        *(simulate(diffusion, seeds[:k], runs=CASCADES, seed=seed).mean for k in KS),
    ]
