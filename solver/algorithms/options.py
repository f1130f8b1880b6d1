"""The settings that methods take. Flags, form fields and API fields are all made from these."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isfinite
from numbers import Real
from typing import Any, Literal

from solver.checks import fraction, whole_number
from solver.errors import InputError
from solver.wording import gettext_noop

Kind = Literal[
    "count", "fraction", "chance", "amount", "flag", "people", "costs", "cascades", "function"
]


@dataclass(frozen=True)
class Option:
    name: str
    kind: Kind
    title: str
    help: str

    def checked(self, value: Any) -> Any:
        """The value as a plain number or flag. People and costs are checked against the network."""
        what = gettext_noop("{title} ({option})").format(title=self.title, option=self.name)
        number = isinstance(value, Real) and not isinstance(value, bool)
        if self.kind == "count":
            return whole_number(value, what)
        if self.kind == "fraction":
            return fraction(value, what)
        if self.kind == "chance":
            if not (number and 0 < value <= 1):
                raise InputError(
                    gettext_noop("{what} must be above 0 and at most 1, not {value!r}.").format(
                        what=what, value=value
                    )
                )
            return float(value)
        if self.kind == "amount":
            if not (number and value >= 0 and isfinite(value)):
                raise InputError(
                    gettext_noop("{what} must be a number, 0 or more, not {value!r}.").format(
                        what=what, value=value
                    )
                )
            return float(value)
        if self.kind == "flag" and not isinstance(value, bool):
            raise InputError(f"{what} must be true or false, not {value!r}.")
        if self.kind == "function" and not callable(value):
            raise InputError(f"{what} must be a function, not {value!r}.")
        return value


_ALL = (
    Option(
        "delta",
        "chance",
        gettext_noop("How sure to be"),
        gettext_noop("The probability of reaching at least the number reported (default 0.7)."),
    ),
    Option(
        "costs",
        "costs",
        gettext_noop("Each person's cost"),
        gettext_noop("What it costs to seed each person."),
    ),
    Option(
        "default_cost",
        "amount",
        gettext_noop("Cost of anyone not listed"),
        gettext_noop("Without it, everyone needs a cost of their own."),
    ),
    Option(
        "budget",
        "amount",
        gettext_noop("Budget"),
        gettext_noop("The most that the seeds may cost together."),
    ),
    Option(
        "relax",
        "flag",
        gettext_noop("Allow the theorem's overspend"),
        gettext_noop(
            "Exceed the number of seeds and the budget by the logarithmic factor of the guarantee."
        ),
    ),
    Option(
        "target",
        "amount",
        gettext_noop("People to reach"),
        gettext_noop("Also find the fewest seeds that reach this many on average."),
    ),
    Option(
        "seed_cost",
        "amount",
        gettext_noop("Cost of one seed"),
        gettext_noop(
            "Also find the number of seeds that reaches the most for its cost (default 1)."
        ),
    ),
    Option(
        "fixed_cost",
        "amount",
        gettext_noop("Fixed cost"),
        gettext_noop("What the programme costs however many seeds it has (default 0)."),
    ),
    Option(
        "k_lower",
        "count",
        gettext_noop("Fewest seeds of interest"),
        gettext_noop("The guarantee holds from this many seeds up (default 1). More is faster."),
    ),
    Option(
        "seeds",
        "people",
        gettext_noop("Seeds to check"),
        gettext_noop("Their ids, in order. Without them, the default method chooses the seeds."),
    ),
    Option(
        "cascades",
        "cascades",
        gettext_noop("Observed cascades"),
        gettext_noop("Who was reached from each of some randomly chosen people, as coupons show."),
    ),
    Option(
        "split",
        "flag",
        gettext_noop("Use each cascade once"),
        gettext_noop("Give each seed its own share of the observed cascades, as published."),
    ),
    Option(
        "amplify",
        "flag",
        gettext_noop("Amplify"),
        gettext_noop("Repeat the run, to cut the chance that the guarantee fails from 2 in 5."),
    ),
    Option(
        "beta",
        "fraction",
        gettext_noop("Share of the full effort"),
        gettext_noop("The seeds are proven to reach this share of the best, up to a quarter."),
    ),
    Option(
        "seconds",
        "amount",
        gettext_noop("Time limit in seconds"),
        gettext_noop("Stop then, with the best seeds so far. They depend on the machine's speed."),
    ),
    Option("stop", "function", "Stop signal", "Asked often. Return true to take the best so far."),
    Option(
        "failure",
        "fraction",
        gettext_noop("Chance that the guarantee fails"),
        gettext_noop("By default 1 in the number of people, and at most 0.1."),
    ),
)
OPTIONS: Mapping[str, Option] = {option.name: option for option in _ALL}
