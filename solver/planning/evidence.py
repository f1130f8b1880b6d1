"""What is in hand after fieldwork, and the question that is asked of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from solver.constraints import Constraints, Rules, rules_for
from solver.diffusion.catalogue import DEFAULT_MODEL, model_of
from solver.diffusion.forward import Spread, simulate
from solver.diffusion.models import Diffusion
from solver.network import Network
from solver.survey import Answers, FittedNetwork, Plan, fit_network
from solver.survey.coins import Keys, People
from solver.survey.pooling.columns import Columns
from solver.survey.pooling.fitted import GRAPHS_A_DRAW, quick_samples
from solver.survey.pooling.questions import Questions

# People reached, over all the cascades of one measurement.
_WORK = 60_000
_FEWEST_RUNS, _MOST_RUNS = 16, 200


@dataclass(frozen=True, eq=False)
class Evidence:
    """The `answers` under a `plan`, the people `drawn` at random, and each person's site number.

    `k` seeds are wanted at `p`, within `constraints` that are given in indices.
    """

    plan: Plan
    keys: Keys
    answers: Answers
    drawn: People
    sites: People
    k: int
    p: Any
    constraints: Constraints = field(default_factory=Constraints)
    columns: Columns | None = None
    questions: Questions | None = None
    unlisted: Sequence[int] | None = None
    model: str = DEFAULT_MODEL

    @property
    def n(self) -> int:
        return self.answers.n

    @property
    def interviews(self) -> int:
        return int(self.answers.answered.sum())

    @cached_property
    def sample(self) -> People:
        """The respondents who were drawn at random, and so speak for everyone."""
        return np.unique(self.drawn[self.answers.answered[self.drawn]])

    @cached_property
    def fitted(self) -> FittedNetwork:
        return fit_network(
            self.plan.design,
            self.keys,
            self.answers,
            sites=self.sites,
            columns=self.columns,
            questions=self.questions,
            drawn=self.drawn,
            unlisted=self.unlisted,
        )

    @cached_property
    def reported(self) -> Network:
        respondents, contacts = self.answers.named()
        directed = self.plan.design.directed
        return Network.from_indices(range(self.n), contacts, respondents, directed=directed)

    @cached_property
    def rules(self) -> Rules:
        return rules_for(self.reported, self.constraints)

    @cached_property
    def _best(self) -> dict[float, People]:
        return {}

    def best_seeds(self, p: float) -> People:
        """The seeds for `p` alone, on the same networks as the recommended, in fewer cascades."""
        if p in self._best:
            return self._best[p]
        samples = quick_samples(self.n, self.plan.design, p, self.model)
        if not self.plan.design.directed and model_of(self.model).independent:
            samples = GRAPHS_A_DRAW * self.fitted.draws * self.fitted.reported.n
        options: Any = {"model": self.model, "constraints": self.constraints, "samples": samples}
        chosen = self.fitted.choose_seeds(self.k, p, **options)
        return self._best.setdefault(p, np.array(chosen.seeds))

    def reach(
        self, network: Network, seeds: People, p: float, seed: int, *, effort: int = 1
    ) -> Spread:
        """With those already seeded, and by the weights. It has each person's chance too."""
        diffusion = Diffusion(network, p, self.model)
        seeds = np.concatenate([seeds, self.rules.already_seeded])
        typical = simulate(diffusion, seeds, runs=4, seed=seed + 1).mean
        runs = effort * int(np.clip(_WORK / typical, _FEWEST_RUNS, _MOST_RUNS))
        return simulate(
            diffusion, seeds, runs=runs, weights=self.rules.weights, chances=True, seed=seed
        )
