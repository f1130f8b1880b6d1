"""Compiling the solver on a second core, while the first demo makes its database and survey.

numba compiles on one core, and keeps the result on disk. So another process runs the solver on a
tiny network, in the order in which the demo needs it. What it has not done, the demo does itself.
"""

from typing import Any

import numpy as np

from solver import Network, survey
from solver.diffusion.forward import simulate
from solver.diffusion.models import Diffusion
from solver.sampling.collection import Collection
from surveyplan.processes import collect_less_often

PEOPLE, P = np.arange(40), 0.1


def _tiny_survey() -> tuple[survey.Design, Any, survey.Answers]:
    answers, asked = survey.Answers(len(PEOPLE)), PEOPLE[::2]
    answers.set_many(asked, np.full(len(asked), 2), np.repeat(asked, 2) // 2 + [1, 3] * len(asked))
    return survey.Design(1, P, 2), survey.person_keys(0, map(str, PEOPLE)), answers


def compile_the_larger_half() -> None:
    survey.fit_network(*_tiny_survey(), columns={"home": list(PEOPLE // 3)}).choose_seeds(2, P)
    ring = Diffusion(Network.from_indices(range(len(PEOPLE)), PEOPLE, np.roll(PEOPLE, 1)), P)
    simulate(ring, PEOPLE[:2], runs=10)
    Collection(ring).grow(100)


def compile_the_rest() -> None:
    """For the demo to do before its analysis, which gives the other process time to finish."""
    design, keys, answers = _tiny_survey()
    survey.probe(design, keys, PEOPLE[:4], answers)


if __name__ == "__main__":
    collect_less_often()
    compile_the_larger_half()
