"""Every method, in plain words and with its options. Light to import: nothing here is compiled."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from solver.algorithms.options import OPTIONS
from solver.diffusion.catalogue import LINEAR, model_of
from solver.errors import InputError

if TYPE_CHECKING:
    from solver.problem import Choice, Problem


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    #: The question that it answers, under which it is listed.
    goal: str
    #: "module:function" under `solver`, imported on first use.
    home: str
    options: tuple[str, ...] = ()
    takes_epsilon: bool = True
    takes_constraints: bool = False
    #: The only model that it works under, if there is one.
    model: str | None = None

    def check_options(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The options that are set, or an error that says which method would take them."""
        checked = {}
        for name, value in options.items():
            if value is None:
                continue
            if name not in self.options:
                takers = [method.name for method in METHODS.values() if name in method.options]
                raise InputError(
                    f"The method {self.name} has no option {name}. "
                    + (
                        f"It goes with {', '.join(takers)}."
                        if takers
                        else f"Its options are: {', '.join(self.options) or 'none'}."
                    )
                )
            checked[name] = OPTIONS[name].checked(value)
        return checked

    def check_setting(self, model: Any, *, constrained: bool) -> None:
        kind = model_of(model)
        if not kind.sampled and self.name != "auto":
            raise InputError(f"The model {kind.name} goes only with the method auto.")
        if self.model and kind.name != self.model:
            raise InputError(f"The method {self.name} needs the model {self.model}.")
        if constrained and not self.takes_constraints:
            raise InputError(
                f"The guarantee of {self.name} does not allow for exclusions, people already "
                "seeded, quotas or weights. Use the method auto with those."
            )

    def __call__(self, problem: "Problem", **options: Any) -> "Choice":
        rules = problem.rules
        free = rules.eligible.all() and rules.quotas is None and rules.weights is None
        self.check_setting(problem.diffusion.model, constrained=not free)
        sampled = problem.diffusion.kind.sampled
        module, function = (self.home if sampled else _WITHOUT_SAMPLES).split(":")
        choose = getattr(import_module(f"solver.{module}"), function)
        choice = choose(problem, **self.check_options(options))
        if problem.epsilon is not None and not (self.takes_epsilon and sampled):
            notes = [*choice.details.get("notes", ()), f"The method {self.name} ignores epsilon."]
            choice = replace(choice, details=choice.details | {"notes": notes})
        return choice


_WITHOUT_SAMPLES = "algorithms.reinforcement:search"

AVERAGE = "Reach the most people on average"
HOW_MANY = "Decide how many seeds to have"
SURE = "Be sure of reaching enough people"
CASCADES = "Learn from cascades"
CHECK = "Check seeds of your own"

_COSTS = ("delta", "costs", "default_cost", "budget")
_CURVE = ("target", "seed_cost", "fixed_cost", "k_lower", "failure")

_ALL = (
    Method(
        "auto",
        "Best seeds, fast",
        "The default. Honours constraints, and proves how close to the best its seeds are.",
        AVERAGE,
        "auto.stopping:auto",
        takes_constraints=True,
    ),
    Method(
        "tim+",
        "TIM+",
        "TIM with a second, tighter estimate of the best spread, and so fewer samples.",
        AVERAGE,
        "algorithms.tim:tim_plus",
        ("failure",),
    ),
    Method(
        "tim",
        "TIM",
        "Estimates the best spread first, then draws the samples that its guarantee needs.",
        AVERAGE,
        "algorithms.tim:tim",
        ("failure",),
    ),
    Method(
        "borgs",
        "Borgs",
        "The first reverse sampling method: samples until a budget of steps is spent.",
        AVERAGE,
        "algorithms.borgs:borgs",
        ("amplify", "failure"),
    ),
    Method(
        "borgs-sublinear",
        "Borgs, sublinear",
        "Spends a share of the full effort, for a weaker guarantee.",
        AVERAGE,
        "algorithms.borgs:sublinear",
        ("beta",),
        takes_epsilon=False,
    ),
    Method(
        "borgs-anytime",
        "Borgs, stop at any time",
        "Keeps improving its seeds, and gives the latest when it is stopped.",
        AVERAGE,
        "algorithms.borgs:anytime",
        ("seconds", "stop"),
        takes_epsilon=False,
    ),
    Method(
        "lisa",
        "LISA: reach for every number of seeds",
        "One run gives the whole curve, the fewest seeds for a target, and the best value.",
        HOW_MANY,
        "algorithms.spectrum:lisa",
        _CURVE,
    ),
    Method(
        "multicrit",
        "MultiCritMdelta",
        "Seeds for “at least this many people, with this probability”, within a budget.",
        SURE,
        "algorithms.quantiles.choosing:multicrit",
        (*_COSTS, "relax"),
    ),
    Method(
        "simple-greedy",
        "SimpleGreedy",
        "As MultiCritMdelta, but tries every number of people in turn. Slower.",
        SURE,
        "algorithms.quantiles.choosing:simple_greedy",
        (*_COSTS, "relax"),
    ),
    Method(
        "probinf",
        "ProbInf-Heu",
        "Adds whoever most raises the number surely reached. It has no guarantee.",
        SURE,
        "algorithms.quantiles.choosing:probinf",
        _COSTS,
    ),
    Method(
        "inf-sample",
        "INF-SAMPLE: from coupon traces",
        "Picks who turns up in most cascades, observed or simulated. Observed ones need no ties.",
        CASCADES,
        "algorithms.cascades:inf_sample",
        ("cascades", "split"),
    ),
    Method(
        "lt-paths",
        "Reverse paths",
        "Asks one person after another who sways them, and counts the questions. LT only.",
        CASCADES,
        "algorithms.cascades:lt_paths",
        model=LINEAR.name,
    ),
    Method(
        "eiva",
        "EIVA: reach of the first 1, 2, 3… seeds",
        "Measures the whole curve of a list of seeds, to a stated accuracy.",
        CHECK,
        "algorithms.spectrum:eiva",
        ("seeds", *_CURVE),
    ),
    Method(
        "mdelta",
        "MDelta: how many are surely reached",
        "Measures how many people a list of seeds reaches with a given probability.",
        CHECK,
        "algorithms.quantiles.measuring:mdelta",
        ("seeds", "delta", "failure"),
    ),
)
METHODS: Mapping[str, Method] = {method.name: method for method in _ALL}

# The names that the papers use, and other spellings that people try.
_ALSO_KNOWN_AS = {
    "ris": "borgs",
    "timplus": "tim+",
    "multicritmdelta": "multicrit",
    "probinfheu": "probinf",
}


def method_named(name: str) -> Method:
    """The method with this name, in any case and with or without hyphens."""

    def bare(text: str) -> str:
        return str(text).lower().replace("-", "").replace("_", "")

    known = {bare(key): key for key in METHODS} | _ALSO_KNOWN_AS
    if bare(name) not in known:
        raise InputError(f"There is no method {name!r}. Choose from {', '.join(METHODS)}.")
    return METHODS[known[bare(name)]]
