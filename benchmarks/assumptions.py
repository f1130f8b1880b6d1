"""python -m benchmarks.assumptions threshold|range DATA [--only NAME] [--surveys N]

What it costs to assume the wrong model of spread, or the wrong p. DATA/surveys holds NAME.csv.gz
(who named whom) and NAME.roster.csv.
"""

import argparse
from itertools import combinations
from pathlib import Path

import numpy as np

from benchmarks.surveys.cases import REAL, Population, Table, population
from benchmarks.tables import print_table
from solver import Constraints, choose_seeds
from solver.algorithms.reinforcement.worlds import Worlds
from solver.constraints import rules_for
from solver.diffusion.catalogue import THRESHOLD, Thresholds
from solver.diffusion.forward import simulate
from solver.diffusion.models import Diffusion
from solver.planning.brief import DEFAULT_WAY
from solver.survey import FittedNetwork, fit_network, plan_for_budget, simulate_survey

# Every pair is tried in 256 worlds, the best thousand in 4,096 more, and the best 30 in 32,768.
_HEATS = ((None, range(4)), (1000, range(4, 68)), (30, range(68, 580)))
#: The range runs from p divided by this to p times this.
_TIMES = 3


def threshold(options: argparse.Namespace) -> Table:
    """Two seeds a site, as shares of what the best pair of every site reaches."""
    yield ["Set", "Known", "Chosen for reinforcement", "Chosen for cascades"]
    for case in (case for case in REAL if case.name in (options.only or ("karnataka", "korea"))):
        world = population(options.data, case.name)
        assert world.sites is not None
        network, k = world.network, 2 * (world.sites.max() + 1)
        truth, two = Diffusion(network, None, THRESHOLD), Constraints(sites=world.sites, quotas=2)
        best = _reach(truth, _best_pairs(world))
        models = ((None, THRESHOLD.name), (case.p, case.model))
        known = (choose_seeds(network, k, p, model=model, constraints=two) for p, model in models)
        shares = [_reach(truth, network.index_of(each.seeds)) / best for each in known]
        yield [f"`{case.name}`", "every tie", *(f"{share:.3f}" for share in shares)]
        for share in (0.1, 0.2):
            reaches = [
                [
                    _reach(truth, fitted.choose_seeds(k, p, model=model, constraints=two).seeds)
                    for p, model in models
                ]
                for seed in range(options.surveys)
                for fitted in [_surveyed(world, share, k, seed)]
            ]
            means = np.mean(reaches, 0) / best
            yield [f"`{case.name}`", f"a {share:.0%} survey", *(f"{mean:.2f}" for mean in means)]


def p_range(options: argparse.Namespace) -> Table:
    """The least, over the true p, of the share of what the same survey reaches knowing p."""
    yield ["Set, range", "For the lowest p", "For the middle", "For the highest", "For the range"]
    for case in (case for case in REAL if not options.only or case.name in options.only):
        world, p = population(options.data, case.name), float(case.p)
        low, high = p / _TIMES, p * _TIMES
        truths = [Diffusion(world.network, each) for each in (low, p, high)]
        reaches = np.zeros((4, 3))
        for seed in range(options.surveys):
            fitted = _surveyed(world, 0.1, case.k, seed)
            choices = [fitted.choose_seeds(case.k, each, seed=seed) for each in (low, p, high)]
            choices.append(fitted.choose_seeds(case.k, p, p_range=(low, high), seed=seed))
            reaches += [[_reach(truth, each.seeds) for truth in truths] for each in choices]
        worst = (reaches / reaches.diagonal()).min(1)
        yield [f"`{case.name}`, {low:.2g}–{high:.2g}", *(f"{share:.3f}" for share in worst)]


def _surveyed(world: Population, share: float, k: int, seed: int) -> FittedNetwork:
    n = world.network.n
    plan = plan_for_budget(n, world.names.arc_count / n, int(share * n), k, 0.15, way=DEFAULT_WAY)
    survey = simulate_survey(world.names, plan, sites=world.sites, columns=world.columns, seed=seed)
    known = {"sites": world.sites, "columns": world.columns, "questions": world.questions}
    return fit_network(plan.design, survey.keys, survey.answers, **known)


def _reach(truth: Diffusion, seeds: list[int] | np.ndarray) -> float:
    typical = simulate(truth, np.array(seeds), runs=10).mean
    return simulate(truth, np.array(seeds), runs=int(2e6 / typical), seed=99).mean


def _best_pairs(world: Population) -> list[int]:
    rules, words = rules_for(world.network, None), _HEATS[-1][1].stop
    worlds, seeds = Worlds([world.network], Thresholds(), rules, words, 1, 2), []
    for site in np.unique(np.asarray(world.sites)):
        pairs = np.array(list(combinations(np.flatnonzero(world.sites == site), 2)))
        for most, some in _HEATS:
            pairs = pairs[:most]
            pairs = pairs[np.argsort(-worlds.changes(pairs, some)[:, 0])]
        seeds += pairs[0].tolist()
    return seeds


def main() -> None:
    tables = {"threshold": threshold, "range": p_range}
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", action="append")
    parser.add_argument("--surveys", type=int, default=5)
    options = parser.parse_args()
    print_table(tables[options.table](options))


if __name__ == "__main__":
    main()
