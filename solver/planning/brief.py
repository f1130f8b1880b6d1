"""What a planner knows before a survey."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from solver.checks import whole_number
from solver.diffusion.catalogue import DEFAULT_MODEL, model_of
from solver.errors import InputError
from solver.wording import gettext_noop

DEFAULT_WAY = "rolling"
#: What a plan probes at where the spread has no p. It also bounds a later analysis that has one.
PROBE_WITHOUT_P = 0.2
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
            raise InputError(gettext_noop("A cost must be a number, 0 or more."))
        if not 0 < self.adopter <= _DEAREST:
            raise InputError(
                gettext_noop("To weigh the costs, give the value of reaching one person, above 0.")
            )


@dataclass(frozen=True, kw_only=True)
class Brief:
    """A budget of `interviews` and `k` seeds, where p is thought to lie from `p_low` to `p_high`.

    The team is `enumerators` people who each make `visits_a_day`, and work in this `way`. Where
    there is no list of everyone, the survey starts from `at_hand` people.
    """

    interviews: int
    k: int
    p: float | str | None = None
    p_low: float | None = None
    p_high: float | None = None
    model: str = DEFAULT_MODEL
    mode: str = "names"
    non_response: float = 0.0
    enumerators: int = 4
    visits_a_day: int = 8
    way: str = DEFAULT_WAY
    at_hand: int | None = None
    costs: Costs | None = None

    def __post_init__(self) -> None:
        whole_number(self.interviews, gettext_noop("The number of interviews"))
        whole_number(self.k, gettext_noop("k, the number of seeds,"))
        whole_number(self.enumerators, gettext_noop("The number of enumerators"))
        whole_number(self.visits_a_day, gettext_noop("The number of visits a day"))
        if self.at_hand is not None:
            whole_number(self.at_hand, gettext_noop("The number of people at hand"))
        if not 0 <= self.non_response <= 0.9:
            raise InputError(gettext_noop("The share who will not respond must be from 0 to 0.9."))
        if self.at_hand is not None and self.way != DEFAULT_WAY:
            raise InputError(
                gettext_noop(
                    "With no list of everyone, phones must sync as they go: choose rolling."
                )
            )
        check_chances(self.model, self.p, self.p_low, self.p_high)
        if 0 in self.range:
            raise InputError(
                gettext_noop("The chance of passing it on, p, must be above 0 and at most 1.")
            )

    @property
    def range(self) -> list[float]:
        """The distinct values of p that were given as numbers, lowest first."""
        return sorted({p for p in (self.p_low, self.p, self.p_high) if isinstance(p, int | float)})

    def days(self, waves: list[int], trips: int = 0) -> int:
        """A wave waits for the one before, and nobody travels to two sites in one day."""
        a_day = self.enumerators * self.visits_a_day * (1 - self.non_response)
        return max(
            sum(math.ceil(wave / a_day) for wave in waves), math.ceil(trips / self.enumerators)
        )


def check_chances(model: str, p: float | str | None, low: float | None, high: float | None) -> None:
    """Refuse a p, or a range for it, that does not go with the model or with each other."""
    ends = [end for end in (low, high) if end is not None]
    if not model_of(model).takes_p:
        if p is not None or ends:
            raise InputError(
                gettext_noop("Spread that needs reinforcement counts contacts, and takes no p.")
            )
    elif p is None:
        raise InputError(gettext_noop("Say how likely someone is to pass it on to a contact (p)."))
    elif isinstance(p, str):
        if ends:
            raise InputError(gettext_noop("A range for p needs p itself to be a number."))
    elif not all(0 <= each <= 1 for each in (p, *ends)):
        raise InputError(
            gettext_noop("The chance of passing it on, p, must be above 0 and at most 1.")
        )
    elif not (low or 0) <= p <= (p if high is None else high):
        raise InputError(
            gettext_noop("The best guess at p must lie between the lowest and the highest.")
        )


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
