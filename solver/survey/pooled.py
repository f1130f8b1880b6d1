"""The recommended seeds: influence maximisation on all the answers, pooled."""

from typing import Any

import numpy as np

import solver
from solver.survey.answers import Answers
from solver.survey.coins import Keys, Sites
from solver.survey.design import Design


def pooled_seeds(
    design: Design,
    keys: Keys,
    answers: Answers,
    k: int,
    p: float | str,
    *,
    sites: Sites | None = None,
    constraints: Any = None,
    seed: int = 0,
    **options: Any,
) -> Any:
    """Choose `k` seeds from every reported tie."""
    respondents, contacts = answers.named()
    network = solver.Network.from_indices(
        np.arange(answers.n).tolist(), contacts, respondents, directed=design.directed
    )
    if not isinstance(p, str):
        p = min(1.0, p / design.identified_share)
    return solver.choose_seeds(network, k, p, constraints=constraints, seed=seed, **options)
