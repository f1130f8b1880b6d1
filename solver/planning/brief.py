"""What a planner knows before a survey."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from solver.checks import whole_number
from solver.diffusion.catalogue import DEFAULT_MODEL
from solver.errors import InputError

_DEAREST = 1e15
_COST_FIELDS = ("cost_interview", "cost_round", "cost_seed", "value_adopter")


@dataclass(frozen=True, kw_only=True)
class Costs:
    """All in one currency. `adopter` is what it is worth to reach one person."""

    interview: float = 0.0
    round: float = 0.0
    seed: float = 0.0
    adopter: float

    def __post_init__(self) -> None:
        if not all(0 <= cost <= _DEAREST for cost in (self.interview, self.round, self.seed)):
            raise InputError("A cost must be a number, 0 or more.")
        if not 0 < self.adopter <= _DEAREST:
            raise InputError("To weigh the costs, give the value of reaching one person, above 0.")


@dataclass(frozen=True, kw_only=True)
class Brief:
    """A budget of `interviews` and `k` seeds, where p is thought to lie from `p_low` to `p_high`.

    The team is `enumerators` people who each make `visits_a_day`.
    """

    interviews: int
    k: int
    p: float | str
    p_low: float | None = None
    p_high: float | None = None
    model: str = DEFAULT_MODEL
    mode: str = "names"
    non_response: float = 0.0
    enumerators: int = 4
    visits_a_day: int = 8
    costs: Costs | None = None

    def __post_init__(self) -> None:
        whole_number(self.interviews, "The number of interviews")
        whole_number(self.k, "k, the number of seeds,")
        whole_number(self.enumerators, "The number of enumerators")
        whole_number(self.visits_a_day, "The number of visits a day")
        if not 0 <= self.non_response <= 0.9:
            raise InputError("The share who will not respond must be from 0 to 0.9.")
        if isinstance(self.p, str):
            if self.p_low is not None or self.p_high is not None:
                raise InputError("A range for p needs p itself to be a number.")
        elif not all(0 < p <= 1 for p in self.range):
            raise InputError("The chance of passing it on, p, must be above 0 and at most 1.")
        elif not (self.p_low or self.p) <= self.p <= (self.p_high or self.p):
            raise InputError("The best guess at p must lie between the lowest and the highest.")

    @property
    def range(self) -> list[float]:
        """The distinct values of p that were given as numbers, lowest first."""
        return sorted({p for p in (self.p_low, self.p, self.p_high) if isinstance(p, int | float)})

    def days(self, waves: list[int]) -> int:
        """A wave waits for the one before, and phones are taken to sync once a day."""
        a_day = self.enumerators * self.visits_a_day * (1 - self.non_response)
        return sum(math.ceil(wave / a_day) for wave in waves)


def brief_from(asked: Mapping[str, Any]) -> Brief:
    """From flat fields, as a form or a command has them. None stands for "not given".

    The costs are `cost_interview`, `cost_round`, `cost_seed` and `value_adopter`.
    """
    given = {name: value for name, value in asked.items() if value is not None}
    costs = {name.partition("_")[2]: value for name, value in given.items() if name in _COST_FIELDS}
    return Brief(
        **{field.name: given[field.name] for field in fields(Brief) if field.name in given},
        costs=Costs(**{"adopter": 0, **costs}) if costs else None,
    )
