"""Khan et al., figure 1 and Appendix A: seeds for a quantile against seeds for the mean."""

from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.reproduce.drawing import Table, panels
from solver import Network, choose_seeds, spread
from surveyplan.web.charts.canvas import AMBER, SLATE, TEAL

METHODS = {"multicrit": TEAL, "probinf": SLATE, "tim+": AMBER}
NAMES = {"multicrit": "MultiCritMdelta", "probinf": "ProbInf-Heu", "tim+": "Best mean (TIM+)"}
CASCADES = 20_000
CLIQUES, CLIQUE_SIZE = 20, 25


def quantile_gain(network: Network, image: Path) -> Table:
    dense, sparse = (_with_random_p(network, most) for most in (0.05, 0.01))
    table = [["Network", "k", "δ", *NAMES.values(), "Gain of MultiCritMdelta"]]
    with panels(image) as (left, right):
        for name, graph, k, delta, axes in (
            ("p from 0.001 to 0.05", dense, 5, 0.7, None),
            ("p from 0.001 to 0.05", dense, 40, 0.7, left),
            ("p from 0.001 to 0.01", sparse, 40, 0.7, None),
            ("p from 0.001 to 0.01", sparse, 5, 0.9, None),
            ("Appendix A", _hub_and_cliques(), 1, 0.9, right),
        ):
            sure = [_sure_reach(graph, k, delta, method, axes) for method in METHODS]
            cells, gain = [f"{each:,.0f}" for each in sure], sure[0] / sure[-1] - 1
            table.append([name, str(k), f"{delta:g}", *cells, f"{gain:+,.1%}"])
            if axes:
                axes.axhline(delta, color="black", linewidth=0.8, linestyle=":")
                axes.set(title=f"{name}, k = {k}, δ = {delta:g}", xlabel="People reached")
        left.set(ylabel="Chance of reaching that many or more")
        right.set(xlim=(0, 6 * CLIQUE_SIZE))
    return table


def _sure_reach(graph: Network, k: int, delta: float, method: str, axes: Any) -> float:
    """The δ-quantile of a method's seeds, on cascades that it never saw."""
    options: dict[str, Any] = {"epsilon": 0.2} if method == "tim+" else {"delta": delta}
    seeds = choose_seeds(graph, k, "weights", method=method, **options).seeds
    sizes = np.sort(spread(graph, seeds, "weights", runs=CASCADES, seed=1).sizes)[::-1]
    if axes:
        chances = np.arange(1, CASCADES + 1) / CASCADES
        dash = "--" if method == "probinf" else "-"
        axes.plot(sizes[10:-10], chances[10:-10], dash, color=METHODS[method], label=NAMES[method])
    return float(sizes[round(delta * CASCADES) - 1])


def _with_random_p(network: Network, most: float) -> Network:
    chances = np.random.default_rng(0).uniform(0.001, most, network.tie_count)
    return Network.from_indices(network.labels, *network.ties(), weights=chances)


def _hub_and_cliques() -> Network:
    hub = CLIQUES * CLIQUE_SIZE
    firsts = range(0, hub, CLIQUE_SIZE)
    ties = [(at + a, at + b, 1.0) for at in firsts for a, b in combinations(range(CLIQUE_SIZE), 2)]
    ties += [(hub, at, 2 / CLIQUES) for at in firsts]
    sources, targets, chances = zip(*ties, strict=True)
    return Network.from_indices(range(hub + 1), sources, targets, weights=chances)
