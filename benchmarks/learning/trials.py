"""The trial of weather insurance in China, and simulated trials by lot."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.learning import truth
from benchmarks.surveys.cases import population
from solver.learning import learn
from solver.learning.shares import draw_sample, share_of
from solver.learning.trial import LEVEL, detectable_difference, draw_lot, lots_like, p_value


def china(data: Path, runs: int, seed: int, only: str = "") -> Iterator[list[str]]:
    villages, random = population(data, "china"), np.random.default_rng(seed)
    with (data / "surveys" / "china.outcomes.csv").open(encoding="utf-8") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    seeds = np.array([rows[who]["seed"] == "1" for who in villages.network.labels])
    adopted = np.array([float(rows[who]["adopted"] or "nan") for who in villages.network.labels])
    found = learn(villages.names, seeds, adopted, sites=villages.sites)
    known = np.flatnonzero(~np.isnan(adopted))
    known = known[np.argsort(villages.sites[known])]
    lows = []
    for _ in range(runs):
        shuffled = adopted.copy()
        shuffled[known] = adopted[
            known[np.argsort(villages.sites[known] + random.random(len(known)))]
        ]
        lows.append(learn(villages.names, seeds, shuffled, sites=villages.sites).ci90[0])
    yield ["p", "90% interval", "Background", "Shuffles whose interval reaches 0"]
    yield [
        f"{found.p:.3f}",
        "{:.3f} to {:.3f}".format(*found.ci90),
        f"{found.background:.3f}",
        f"{np.mean(np.equal(lows, 0)):.0%}",
    ]


def lots(data: Path, runs: int, seed: int, only: str = "") -> Iterator[list[str]]:
    """False alarms where both arms get random seeds, and power at the difference promised."""
    villages, random = population(data, "china"), np.random.default_rng(seed)
    network, asked = villages.network, 30
    yield ["Sites", "False alarms", "Adoption covered", "Detectable difference", "Detected"]
    for count in (8, 20, 47):
        promised = detectable_difference(count, asked, 0.3, 0.05)
        alarms, covered, detected = [], [], []
        for run in range(runs):
            seeds = truth.drawn_by_lot(network.n, 94, random)
            adopted = truth.cascade(network, seeds, 0.1, random) | truth.alike(network, 0.2, random)
            people = np.flatnonzero(~seeds & (villages.sites < count))
            near, sites = (truth.matrix(network) @ seeds > 0)[people], villages.sites[people]
            drawn = draw_sample(near, sites, asked * count, random)
            group = near[drawn].astype(int)
            weights = (np.bincount(near) / np.bincount(group))[group]
            yes = adopted[people[drawn]]
            overall = share_of(yes, weights)
            covered.append(overall.low <= adopted[people].mean() <= overall.high)
            shares = np.bincount(sites[drawn], weights * yes) / np.bincount(sites[drawn], weights)
            first = draw_lot(count, random)
            others = lots_like(first, run)
            alarms.append(p_value(shares, first, others) <= LEVEL)
            means, size = 0.3 + promised * (first - 0.5), 1 / 0.05 - 1
            shares = random.binomial(asked, random.beta(means * size, (1 - means) * size)) / asked
            detected.append(p_value(shares, first, others) <= LEVEL)
        rates = [f"{np.mean(each):.1%}" for each in (alarms, covered, detected)]
        yield [str(count), *rates[:2], f"{100 * promised:.0f} points", rates[2]]
