"""The recommended seeds' spread, as a share of full information's."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.surveys.cases import TUNED_ON, Case, Judge, Table, load, mean_and_error
from solver import Network, choose_seeds
from solver.survey import (
    Design,
    ExtraWave,
    Imperfections,
    Plan,
    SimulatedSurvey,
    pooled_seeds,
    rehearse,
    simulate_survey,
)

HELD_OUT = [
    (Case("nethept_undirected", 0.1, 50), (0.1, 0.2)),
    (Case("nethept_undirected", "wc", 50, "lt"), (0.1,)),
    (Case("fb100_Cornell5", 0.005, 20), (0.02, 0.1)),
    (Case("fb100_Wisconsin87", 0.01, 10), (0.02, 0.1)),
    (Case("epinions1", "wc", 20, directed=True), (0.02,)),
    (Case("dblp", 0.03, 50), (0.02,)),
]
SMALL_BUDGETS = [(case, (0.02, 0.05)) for case in TUNED_ON]
SURVEYS = 5


def shares(folder: Path, seed: int) -> Table:
    return _rehearsed(folder, [(case, (0.1, 0.2)) for case in TUNED_ON], 20, seed)


def other_networks(folder: Path, seed: int) -> Table:
    return _rehearsed(folder, [*HELD_OUT, *SMALL_BUDGETS], 3, seed)


def _rehearsed(
    folder: Path,
    cases: Sequence[tuple[Case, Sequence[float]]],
    repeats: int,
    seed: int,
) -> Table:
    yield ["Network, p, k", "Interviewed", "Recommended", "SEED", "One-hop", "Random", "Waves"]
    for case, budgets in cases:
        network = load(folder, case.name, case.directed)
        judge = Judge(folder, case) if case in TUNED_ON else None
        for budget in budgets:
            result = rehearse(
                network,
                case.k,
                case.p,
                int(budget * network.n),
                repeats=repeats,
                model=case.model,
                cascades=int(2e6 / judge.best) if judge else 500,
                seed=seed,
            )
            best = judge.best if judge else result.full_information_spread
            yield [
                str(case),
                f"{budget:.0%}",
                mean_and_error([run.spreads["recommended"] / best for run in result.runs]),
                *(
                    f"{result.spread(method) / best:.2f}"
                    for method in ("seed", "one_hop", "random")
                ),
                f"{np.mean([len(run.waves) for run in result.runs]):.0f}",
            ]


def ideas(folder: Path, seed: int) -> Table:
    """Each way of spending 10%, with seeds from the reported ties alone and from the fit."""
    judges = [Judge(folder, case) for case in TUNED_ON]
    yield ["Interviews", *(f"`{case.name}`" for case in TUNED_ON)]
    for name, kind in [
        ("All on PROBE, 5 rounds, cap 6", None),
        ("PROBE, then at random", "random"),
        ("PROBE, then the most named", "most_named"),
        ("PROBE, then fresh leads", "fresh_leads"),
    ]:
        row = [name]
        for judge in judges:
            scores = []
            for number in range(seed, seed + SURVEYS):
                plan = _spent_on(kind, judge, number)
                survey = simulate_survey(judge.network, plan, seed=number)
                respondents, contacts = survey.answers.named()
                ties = Network.from_indices(range(judge.network.n), contacts, respondents)
                plain = choose_seeds(ties, judge.k, judge.p, seed=number).seeds
                fitted = _recommended(survey, judge.k, judge.p, number)
                scores.append((judge.share(plain, number), judge.share(fitted, number)))
            row.append("{:.2f} / {:.2f}".format(*np.mean(scores, axis=0)))
        yield row


def _spent_on(kind: str | None, judge: Judge, seed: int) -> Plan:
    plan = judge.plan(judge.p)
    if kind:
        return replace(plan, waves=tuple(ExtraWave(kind, wave.size) for wave in plan.waves))
    # Size PROBE to the budget from what an initial node costs in an unlimited survey.
    trial = Plan(plan.initial_nodes, Design(5, judge.p, 6))
    cost = len(simulate_survey(judge.network, trial, seed=seed).interviewed) / trial.initial_nodes
    return Plan(int(judge.network.n // 10 / cost) + 1, trial.design, (), plan.limit)


def flaws(folder: Path, seed: int) -> Table:
    """What each flaw in the answers, or in the planner's p, costs at 10%."""
    judges = [Judge(folder, case) for case in TUNED_ON]

    def share(
        judge: Judge,
        error: float = 1,
        mode: str = "names",
        answering: Network | None = None,
        **flaw: float,
    ) -> str:
        p, scores = judge.p * error, []
        for number in range(seed, seed + SURVEYS):
            survey = simulate_survey(
                answering or judge.network,
                judge.plan(p, mode),
                imperfections=replace(Imperfections(), **flaw),  # type: ignore[arg-type]
                seed=number,
            )
            scores.append(judge.share(_recommended(survey, judge.k, p, number), number))
        return f"{np.mean(scores):.2f}"

    yield ["Flaw", *(f"`{case.name}`" for case in TUNED_ON)]
    yield ["None", *(share(judge) for judge in judges)]
    yield ["20% do not respond", *(share(judge, non_response=0.2) for judge in judges)]
    yield ["A third of contacts forgotten", *(share(judge, forgetting=1 / 3) for judge in judges)]
    yield ["At most five names", *(share(judge, name_limit=5) for judge in judges)]
    yield ["70% of ties one-sided", *(share(judge, one_sided=0.7) for judge in judges)]
    village = judges[0]
    real = _nominations(village.network, load(folder, "karnataka_nominations_v01", True))
    yield ["Real one-sided answers", share(village, answering=real), "", "", ""]
    yield ["p taken 50% too low", *(share(judge, 0.5) for judge in judges)]
    yield ["p taken 50% too high", *(share(judge, 1.5) for judge in judges)]
    yield ["`coins` mode", *(share(judge, mode="coins") for judge in judges)]


def _nominations(village: Network, nominations: Network) -> Network:
    """The village's people, each listing whom they really named, if that is one of them."""
    index = {label: i for i, label in enumerate(village.labels)}
    people = np.array([index.get(label, -1) for label in nominations.labels])
    respondents, named = people[np.array(nominations.ties())]
    known = (respondents >= 0) & (named >= 0)
    return Network.from_indices(village.labels, named[known], respondents[known], directed=True)


def _recommended(survey: SimulatedSurvey, k: int, p: float, seed: int) -> list[int]:
    return pooled_seeds(survey.design, survey.keys, survey.answers, k, p, seed=seed).seeds
