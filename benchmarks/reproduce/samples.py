"""Tang et al. and Nguyen et al.: the same guarantee from fewer samples."""

import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.reproduce.drawing import Table, panels
from solver import Network, Seeding, choose_seeds, spread
from surveyplan.web.charts.canvas import AMBER, SLATE, TEAL

# At the papers' 0.1, TIM alone would hold 4 GB of samples.
EPSILON = 0.2
TIM_KS = (1, 10, 20, 30, 40, 50)
MOST_SEEDS, FEWEST_OF_INTEREST = 50, 10
SCORED = (1, 5, 10, 20, 30, 40, 50)


class Runs(NamedTuple):
    found: list[Seeding]
    cpu_seconds: float

    @property
    def samples(self) -> int:
        return sum(each.samples for each in self.found)


def _runs(network: Network, model: str, method: str, settings: Iterable[dict[str, Any]]) -> Runs:
    choose_seeds(network, 1, "wc", model=model, method=method, samples=10_000)
    began = time.process_time()
    found = [
        choose_seeds(network, p="wc", model=model, method=method, epsilon=EPSILON, **setting)
        for setting in settings
    ]
    return Runs(found, time.process_time() - began)


def _spread(network: Network, seeds: list[str], model: str) -> float:
    return spread(network, seeds, "wc", model=model, runs=20_000).mean


def tim_plus_against_tim(network: Network, image: Path) -> Table:
    tim, plus = (_runs(network, "ic", name, [{"k": k} for k in TIM_KS]) for name in ("tim", "tim+"))
    table = [["k", "TIM samples", "TIM+ samples", "Ratio", "KPT*", "KPT⁺", "Spread, TIM / TIM+"]]
    spreads = []
    for k, first, second in zip(TIM_KS, tim.found, plus.found, strict=True):
        spreads.append([_spread(network, each.seeds, "ic") for each in (first, second)])
        table.append(
            [
                str(k),
                *(f"{each.samples:,}" for each in (first, second)),
                f"{first.samples / second.samples:.1f}",
                *(f"{second.details[bound]:.1f}" for bound in ("kpt", "kpt_plus")),
                " / ".join(f"{reach:.1f}" for reach in spreads[-1]),
            ]
        )
    with panels(image) as (left, right):
        for runs, name, colour in ((tim, "TIM", AMBER), (plus, "TIM+", TEAL)):
            millions = [each.samples / 1e6 for each in runs.found]
            left.plot(TIM_KS, millions, "o-", color=colour, label=name)
        left.set(title="Samples drawn", xlabel="Seeds", ylabel="Millions", ylim=(0, None))
        right.plot(TIM_KS, [pair[1] for pair in spreads], "--", color=SLATE, label="Spread found")
        for bound, name, colour in (("kpt_plus", "KPT⁺", TEAL), ("kpt", "KPT*", AMBER)):
            bounds = [each.details[bound] for each in plus.found]
            right.plot(TIM_KS, bounds, "o-", color=colour, label=name)
        right.set(title="Lower bounds on the best spread", xlabel="Seeds", ylabel="People")
    return table


def one_run_against_many(network: Network, image: Path) -> Table:
    """Under LT, as in the paper. A run with k_lower = k is LISA for that k alone."""
    table = [["Range of k", "Method", "Samples", "Against one run", "CPU seconds", "Spread at 50"]]
    ks = range(1, MOST_SEEDS + 1)
    each = {
        "TIM+ for each k": [_runs(network, "lt", "tim+", [{"k": k}]) for k in ks],
        "LISA for each k": [_runs(network, "lt", "lisa", [{"k": k, "k_lower": k}]) for k in ks],
    }
    with panels(image) as (left, right):
        for place, fewest in enumerate((1, FEWEST_OF_INTEREST)):
            once = _runs(network, "lt", "lisa", [{"k": MOST_SEEDS, "k_lower": fewest}])
            ways = {"One LISA run": [once]} | {
                name: runs[fewest - 1 :] for name, runs in each.items()
            }
            for at, (name, runs) in enumerate(ways.items()):
                drawn, colour = sum(run.samples for run in runs), (TEAL, AMBER, SLATE)[at]
                left.bar(place + (at - 1) / 4, drawn / 1e6, 0.23, color=colour)
                table.append(
                    [
                        f"{fewest} to {MOST_SEEDS}",
                        name,
                        f"{drawn:,}",
                        f"{drawn / once.samples:.1f}×",
                        f"{sum(run.cpu_seconds for run in runs):.1f}",
                        f"{_spread(network, runs[-1].found[0].seeds, 'lt'):,.0f}",
                    ]
                )
                if fewest == 1:
                    seeds = [runs[min(k, len(runs)) - 1].found[0].seeds[:k] for k in SCORED]
                    reach = [_spread(network, some, "lt") for some in seeds]
                    right.plot(SCORED, reach, ("-", "o", "+")[at], color=colour, label=name)
        left.set_xticks(
            np.arange(2), [f"k from {k} to {MOST_SEEDS}" for k in (1, FEWEST_OF_INTEREST)]
        )
        left.set(title="Samples drawn", ylabel="Millions")
        right.set(title="Spread of the seeds", xlabel="Seeds", ylabel="People", ylim=(0, None))
    return table
