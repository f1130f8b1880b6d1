"""Interviews beyond PROBE. They feed the recommended seeds, and never add initial nodes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.survey.answers import NO_ANSWER, Answers
from solver.survey.coins import Keys, People, Sites, lots_from, shuffled
from solver.survey.design import Design

#: Each kind of wave, as it is stored in plans, and whom it interviews.
WAVE_KINDS = {
    "random": "people drawn at random",
    "most_named": "the people named most often",
}


@dataclass(frozen=True)
class ExtraWave:
    """A wave of `size` interviews, drawn when no earlier interview is open."""

    kind: str
    size: int

    def __post_init__(self) -> None:
        if self.kind not in WAVE_KINDS:
            raise InputError(f"A wave is one of {', '.join(WAVE_KINDS)}, not {self.kind!r}.")
        if self.size < 1:
            raise InputError("A wave needs at least one interview.")


def wave_members(
    wave: ExtraWave,
    design: Design,
    keys: Keys,
    answers: Answers,
    sites: Sites | None,
    taken: NDArray[np.bool_],
) -> People:
    """Whom `wave` interviews, the most useful first: nobody `taken`, answered or unreachable."""
    order = shuffled(lots_from(answers.check_keys(keys), 0), sites)
    order = order[~np.asarray(taken, np.bool_)[order] & (answers.states[order] == NO_ANSWER)]
    if wave.kind == "most_named":
        times_named = np.bincount(answers.named()[1], minlength=answers.n)
        order = order[np.argsort(-times_named[order], kind="stable")]
    return order[: wave.size]
