"""Every method, in plain words and with its options. Light to import: nothing here is compiled."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from solver.algorithms.options import OPTIONS
from solver.diffusion.catalogue import LINEAR, model_of
from solver.errors import InputError
from solver.wording import gettext_noop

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
                words = _OTHERS_TAKE_IT if takers else _NONE_TAKES_IT
                others = ", ".join(takers or self.options) or "none"
                raise InputError(words.format(method=self.name, name=name, others=others))
            checked[name] = OPTIONS[name].checked(value)
        return checked

    def check_setting(self, model: Any, *, constrained: bool) -> None:
        kind = model_of(model)
        if not kind.sampled and self.name != "auto":
            raise InputError(
                gettext_noop("The model {model} goes only with the method auto.").format(
                    model=kind.name
                )
            )
        if self.model and kind.name != self.model:
            raise InputError(
                gettext_noop("The method {method} needs the model {model}.").format(
                    method=self.name, model=self.model
                )
            )
        if constrained and not self.takes_constraints:
            raise InputError(
                gettext_noop(
                    "The guarantee of {method} does not allow for exclusions, people already "
                    "seeded, quotas or weights. Use the method auto with those."
                ).format(method=self.name)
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
            notes = [
                *choice.details.get("notes", ()),
                gettext_noop("The method {method} ignores epsilon.").format(method=self.name),
            ]
            choice = replace(choice, details=choice.details | {"notes": notes})
        return choice


_OTHERS_TAKE_IT = gettext_noop("The method {method} has no option {name}. It goes with {others}.")
_NONE_TAKES_IT = gettext_noop(
    "The method {method} has no option {name}. Its options are: {others}."
)
_WITHOUT_SAMPLES = "algorithms.reinforcement:search"

AVERAGE = gettext_noop("Reach the most people on average")
HOW_MANY = gettext_noop("Decide how many seeds to have")
SURE = gettext_noop("Be sure of reaching enough people")
CASCADES = gettext_noop("Learn from cascades")
CHECK = gettext_noop("Check seeds of your own")

_COSTS = ("delta", "costs", "default_cost", "budget")
_CURVE = ("target", "seed_cost", "fixed_cost", "k_lower", "failure")

_ALL = (
    Method(
        "auto",
        gettext_noop("Best seeds, fast"),
        gettext_noop(
            "The default. Honours constraints, and proves how close to the best its seeds are."
        ),
        AVERAGE,
        "auto.stopping:auto",
        takes_constraints=True,
    ),
    Method(
        "tim+",
        "TIM+",
        gettext_noop(
            "TIM with a second, tighter estimate of the best spread, and so fewer samples."
        ),
        AVERAGE,
        "algorithms.tim:tim_plus",
        ("failure",),
    ),
    Method(
        "tim",
        "TIM",
        gettext_noop(
            "Estimates the best spread first, then draws the samples that its guarantee needs."
        ),
        AVERAGE,
        "algorithms.tim:tim",
        ("failure",),
    ),
    Method(
        "borgs",
        "Borgs",
        gettext_noop(
            "The first reverse sampling method: samples until a budget of steps is spent."
        ),
        AVERAGE,
        "algorithms.borgs:borgs",
        ("amplify", "failure"),
    ),
    Method(
        "borgs-sublinear",
        gettext_noop("Borgs, sublinear"),
        gettext_noop("Spends a share of the full effort, for a weaker guarantee."),
        AVERAGE,
        "algorithms.borgs:sublinear",
        ("beta",),
        takes_epsilon=False,
    ),
    Method(
        "borgs-anytime",
        gettext_noop("Borgs, stop at any time"),
        gettext_noop("Keeps improving its seeds, and gives the latest when it is stopped."),
        AVERAGE,
        "algorithms.borgs:anytime",
        ("seconds", "stop"),
        takes_epsilon=False,
    ),
    Method(
        "lisa",
        gettext_noop("LISA: reach for every number of seeds"),
        gettext_noop(
            "One run gives the whole curve, the fewest seeds for a target, and the best value."
        ),
        HOW_MANY,
        "algorithms.spectrum:lisa",
        _CURVE,
    ),
    Method(
        "multicrit",
        "MultiCritMdelta",
        gettext_noop(
            "Seeds for “at least this many people, with this probability”, within a budget."
        ),
        SURE,
        "algorithms.quantiles.choosing:multicrit",
        (*_COSTS, "relax"),
    ),
    Method(
        "simple-greedy",
        "SimpleGreedy",
        gettext_noop("As MultiCritMdelta, but tries every number of people in turn. Slower."),
        SURE,
        "algorithms.quantiles.choosing:simple_greedy",
        (*_COSTS, "relax"),
    ),
    Method(
        "probinf",
        "ProbInf-Heu",
        gettext_noop("Adds whoever most raises the number surely reached. It has no guarantee."),
        SURE,
        "algorithms.quantiles.choosing:probinf",
        _COSTS,
    ),
    Method(
        "inf-sample",
        gettext_noop("INF-SAMPLE: from coupon traces"),
        gettext_noop(
            "Picks who turns up in most cascades, observed or simulated. Observed ones need no "
            "ties."
        ),
        CASCADES,
        "algorithms.cascades:inf_sample",
        ("cascades", "split"),
    ),
    Method(
        "lt-paths",
        gettext_noop("Reverse paths"),
        gettext_noop(
            "Asks one person after another who sways them, and counts the questions. LT only."
        ),
        CASCADES,
        "algorithms.cascades:lt_paths",
        model=LINEAR.name,
    ),
    Method(
        "eiva",
        gettext_noop("EIVA: reach of the first 1, 2, 3… seeds"),
        gettext_noop("Measures the whole curve of a list of seeds, to a stated accuracy."),
        CHECK,
        "algorithms.spectrum:eiva",
        ("seeds", *_CURVE),
    ),
    Method(
        "mdelta",
        gettext_noop("MDelta: how many are surely reached"),
        gettext_noop("Measures how many people a list of seeds reaches with a given probability."),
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
        raise InputError(
            gettext_noop("There is no method {name!r}. Choose from {methods}.").format(
                name=name, methods=", ".join(METHODS)
            )
        )
    return METHODS[known[bare(name)]]
