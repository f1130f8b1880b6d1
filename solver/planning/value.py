"""The value of information: what each size of survey and number of seeds would gain, net.

This follows section 4 of Eckles et al., with a cost for each interview as well as each round.
"""

from dataclasses import dataclass

import numpy as np

from solver.planning.brief import Costs
from solver.planning.reach import Curve


@dataclass(frozen=True)
class Option:
    """One way to choose seeds. `reach` is that of 1, 2, ... seeds."""

    method: str  # "random", "one_hop" or "survey"
    interviews: int
    rounds: int
    reach: list[float]

    def net(self, costs: Costs) -> Curve:
        seeds = np.arange(1, len(self.reach) + 1)
        # One-hop seeding has no survey, but asks one person for each seed.
        asked = seeds if self.method == "one_hop" else self.interviews
        spent = asked * costs.interview + self.rounds * costs.round + seeds * costs.seed
        return np.array(self.reach) * costs.adopter - spent


@dataclass(frozen=True)
class Point:
    method: str
    interviews: int
    k: int
    reach: float
    net: float


@dataclass(frozen=True)
class Value:
    """`net` has a row for each of `options`, and `peaks` the best point of each row.

    `best` is the highest peak, and `asked` the point that the brief describes.
    """

    options: list[Option]
    net: list[list[float]]
    peaks: list[Point]
    best: Point
    asked: Point


def value_of(options: list[Option], costs: Costs, asked: Option, k: int) -> Value:
    """Of equal points, the earlier option and the fewer seeds win."""

    def point(option: Option, seeds: int) -> Point:
        net = float(option.net(costs)[seeds - 1])
        return Point(option.method, option.interviews, seeds, option.reach[seeds - 1], net)

    rows = [option.net(costs) for option in options]
    peaks = [
        point(option, int(row.argmax()) + 1) for option, row in zip(options, rows, strict=True)
    ]
    best = max(peaks, key=lambda peak: peak.net)
    return Value(options, [row.tolist() for row in rows], peaks, best, point(asked, k))
