"""Choosing seeds when the whole network is known."""

from dataclasses import dataclass, field
from typing import Any

from solver.algorithms.catalogue import method_named
from solver.checks import fraction, whole_number
from solver.constraints import Constraints, Rules, rules_for
from solver.diffusion.catalogue import DEFAULT_MODEL, MODELS, Model
from solver.diffusion.forward import spread
from solver.diffusion.models import Diffusion, Triggering
from solver.errors import InputError
from solver.inputs import as_network
from solver.measuring import measure
from solver.problem import Certificate, Problem
from solver.threads import thread_count
from solver.wording import gettext_noop
from solver.work import Mapper, Progress, map_here, no_progress


@dataclass(frozen=True)
class Seeding:
    seeds: list[Any]  # the caller's labels, first chosen to last
    spread: float  # measured on samples that had no part in the choice
    curve: list[float] = field(repr=False)  # the spread of the first 1, 2, ... seeds
    samples: int
    certificate: Certificate | None
    details: dict[str, Any]


def choose_seeds(
    network: Any,
    k: int,
    p: float | str | None = None,
    *,
    method: str = "auto",
    model: str | Model | Triggering = DEFAULT_MODEL,
    epsilon: float | None = None,
    samples: int | None = None,
    constraints: Constraints | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
    mapper: Mapper = map_here,
    **options: Any,
) -> Seeding:
    """Choose the k people whose seeding reaches the most.

    `p` is the chance that a tie passes influence on: a number, "wc" for 1 / in-degree, or
    "weights" for the network's own. A smaller `epsilon` takes longer and chooses better;
    `samples` fixes the effort instead. `options` go to the method.
    """
    network = as_network(network)
    choose = method_named(method)
    rules = rules_for(network, constraints)
    problem = Problem(
        Diffusion(network, p, model),
        _seed_count(k, rules),
        rules,
        None if epsilon is None else fraction(epsilon, "epsilon"),
        None if samples is None else whole_number(samples, gettext_noop("The number of samples")),
        whole_number(seed, gettext_noop("The random seed"), 0),
        thread_count(threads),
        _never_back(progress),
        mapper,
    )
    try:
        choice = choose(problem, **options)
        curve = measure(problem, choice.order) if choice.curve is None else choice.curve
    except MemoryError:
        raise InputError(
            gettext_noop(
                "There is not enough memory for this run. Allow a larger epsilon, or ask for "
                "fewer samples."
            )
        ) from None
    return Seeding(
        network.labels_of(choice.order),
        float(curve[-1]) if len(curve) else 0.0,
        curve.tolist(),
        int(choice.samples),
        choice.certificate,
        choice.details,
    )


def warm_up() -> None:
    """Load the compiled code of `auto` and `spread`, so that a timing leaves that out."""
    network = as_network([(0, 1), (1, 2)])
    seeds = choose_seeds(network, 1, "wc", samples=8).seeds
    for model in MODELS.values():
        spread(network, seeds, "wc" if model.takes_p else None, model=model, runs=1)


def _never_back(progress: Progress) -> Progress:
    """A method cannot know how long it will run, but a bar that shrinks looks broken."""
    furthest = 0.0

    def report(share: float, message: str) -> None:
        nonlocal furthest
        furthest = max(furthest, share)
        progress(furthest, message)

    return report


def _seed_count(k: int, rules: Rules) -> int:
    k, n = whole_number(k, gettext_noop("k, the number of seeds,")), len(rules.eligible)
    if k > n:
        raise InputError(
            gettext_noop("Cannot choose {k:,} seeds from a network of {n:,} people.").format(
                k=k, n=n
            )
        )
    if k > rules.most_seeds:
        raise InputError(
            gettext_noop(
                "Cannot choose {k:,} seeds: the constraints leave room for {most:,}."
            ).format(k=k, most=rules.most_seeds)
        )
    return k
