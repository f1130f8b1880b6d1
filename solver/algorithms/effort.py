"""What a method's formula would cost, found out before the cost is paid."""

from dataclasses import dataclass
from math import e, floor

import numpy as np

from solver.checks import require_memory
from solver.errors import InputError
from solver.problem import Problem
from solver.wording import gettext_noop

EPSILON = 0.1
#: What greedy is proven to reach of the best, with exact spreads.
GREEDY_SHARE = 1 - 1 / e
WAY_OUT = gettext_noop("Allow a larger epsilon, or fix the number of samples (--samples).")

# Work is counted in people visited. It is never timed, so that no answer depends on the machine.
_WORK_A_SECOND = 1e8
_MODEST_WORK = 1e7
_PILOT_WORK = 200_000
_PYTHON_SLOWNESS = 1000
_LONGEST_SECONDS = 600
_LONGEST_SECONDS_ASKED_FOR = 86_400
_BYTES_A_SET, _BYTES_A_MEMBER = 18, 10
_THESE_SEEDS = gettext_noop("these seeds reach")


def failure_chance(problem: Problem, failure: float | None) -> float:
    """The papers' 1 / n, unless that is no assurance."""
    return failure or min(0.1, 1 / problem.n)


def slowness(problem: Problem) -> int:
    """A caller's triggering distribution runs in Python."""
    return _PYTHON_SLOWNESS if callable(problem.diffusion.model) else 1


def require_time(problem: Problem, work: float, what: str, advice: str = WAY_OUT) -> None:
    """Refuse a formula that asks for hours. A caller who fixes `samples` may wait up to a day."""
    seconds = work / _WORK_A_SECOND
    if seconds > (_LONGEST_SECONDS_ASKED_FOR if problem.samples else _LONGEST_SECONDS):
        advice = gettext_noop("Ask for fewer samples.") if problem.samples else advice
        raise InputError(
            gettext_noop("{what} would take about {duration}. {advice}").format(
                what=what, duration=_duration(seconds), advice=advice
            )
        )


def _duration(seconds: float) -> str:
    for words, length in (
        (gettext_noop("{count} years"), 31_557_600),
        (gettext_noop("{count} days"), 86_400),
        (gettext_noop("{count} hours"), 3600),
    ):
        if seconds >= 2 * length:
            return words.format(count=amount(seconds / length))
    return gettext_noop("{count:.0f} minutes").format(count=seconds / 60)


def amount(number: float) -> str:
    return f"{number:,.0f}" if number < 1e12 else f"{min(number, 1e300):.1e}"


@dataclass(frozen=True)
class Pilot:
    """The size of an average RR set, from a few that are drawn for the purpose."""

    problem: Problem
    members: float
    #: People and ties that a plain search would look at: Borgs et al.'s steps.
    steps: float

    @classmethod
    def of(cls, problem: Problem) -> "Pilot":
        pool = problem.collection("pilot").grow(64)
        while (pool.visited + len(pool)) * slowness(problem) < _PILOT_WORK:
            pool.grow(4 * len(pool))
        members = pool.sets.members
        ties = np.sum(problem.network.in_degrees[members])
        return cls(problem, len(members) / len(pool), float(len(members) + ties) / len(pool))

    @property
    def work(self) -> float:
        return (self.members + 1) * slowness(self.problem)

    @property
    def modest(self) -> int:
        """How many sets take about a second, or longer where the network itself is large."""
        size = self.problem.n + self.problem.network.arc_count
        return max(1000, int(max(_MODEST_WORK, 20 * size) / self.work))

    def require(self, sets: float, *, kept: float | None = None, advice: str = WAY_OUT) -> None:
        """Refuse to draw `sets`, of which `kept` (all, by default) are in memory at once."""
        what = gettext_noop("The {samples} samples of this run").format(samples=amount(sets))
        require_time(self.problem, sets * self.work, what, advice)
        size = (sets if kept is None else kept) * (_BYTES_A_SET + _BYTES_A_MEMBER * self.members)
        require_memory(
            size, what, gettext_noop("Ask for fewer samples.") if self.problem.samples else advice
        )


def percent(share: float) -> str:
    """Rounded down, since it states a guarantee."""
    return f"{floor(share * 1e4 + 1e-9) / 100:g}%"


def guarantee(share: float, failure: float, subject: str = _THESE_SEEDS) -> str:
    if share < 1e-4:
        return gettext_noop("None at this effort. The spread is still measured on fresh samples.")
    return gettext_noop(
        "With probability {chance}, {subject} at least {share} of the best possible spread."
    ).format(chance=percent(1 - failure), subject=subject, share=percent(share))


FIXED_EFFORT = gettext_noop(
    "None: the number of samples was fixed, in place of the method's own rule."
)
