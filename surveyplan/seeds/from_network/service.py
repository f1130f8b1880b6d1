"""Starting a run of any method on a study."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404

from solver.algorithms.catalogue import method_named
from solver.algorithms.observed import as_cascades
from solver.algorithms.quantiles.costs import Purse
from solver.checks import fraction, whole_number
from solver.errors import InputError
from surveyplan import jobs
from surveyplan.files import Source
from surveyplan.models import Study
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_network.population import Population
from surveyplan.seeds.inputs import Reader
from surveyplan.studies.audit import audit
from surveyplan.studies.reference import current_reference

INPUTS_VERSION = 1
MOST_SAMPLES = 10**12
#: The options that can come as a file, and are stored apart because they are about people.
FILE_OPTIONS = ("costs", "cascades")


@contextmanager
def without_flags() -> Iterator[None]:
    """The solver's errors name the command's flag as a way out, which is noise on a page."""
    try:
        yield
    except InputError as error:
        raise InputError(re.sub(r" \(--[a-z-]+\)", "", str(error))) from error


@without_flags()
def start_run(
    study: Study,
    by: User | None,
    *,
    method: str = "auto",
    k: int | None = None,
    p: float | str | None = None,
    model: str | None = None,
    epsilon: float | None = None,
    samples: int | None = None,
    seed: int | None = None,
    constraints: Mapping[str, Any] | None = None,
    files: Mapping[str, Source] | None = None,
    **options: Any,
) -> tuple[SeedingRun, list[str]]:
    """Queue a run, and return it with any warnings about the `files`, which go by option.

    What can be refused without the ties is refused here, while the user still has the form.
    """
    chosen, population, files = method_named(method), Population(study), files or {}
    chosen.check_options(files)
    reader = Reader(population.stands_for, "the roster")
    for name, file in files.items():
        if options.get(name):
            raise InputError(f"Give the {name} as a file or as values, not both.")
        options[name] = reader.amounts(file, "cost") if name == "costs" else reader.cascades(file)
    options = chosen.check_options(options)
    limits = {name: value for name, value in (constraints or {}).items() if value or value == 0}
    model = model or chosen.model or "ic"
    chosen.check_setting(model, constrained=bool(limits))
    if k is None and not options.get("seeds"):
        raise InputError("Say how many seeds to choose.")
    k = len(options["seeds"]) if k is None else whole_number(k, "The number of seeds")
    Limits(**limits).check(study, k)
    _check_people(population, k, options)
    reference = None
    if "cascades" in options:
        p = None
    elif (reference := current_reference(study)) is None:
        raise InputError(
            "This study has no reference network. Load one first"
            + (", or give observed cascades." if "cascades" in chosen.options else ".")
        )
    elif p is None:
        raise InputError("Say how likely a tie is to pass it on (p).")
    inputs = {name: options.pop(name) for name in FILE_OPTIONS if name in options}
    settings = {
        "p": p,
        "model": model,
        "epsilon": None if epsilon is None else fraction(epsilon, "Epsilon"),
        "samples": samples,
        "seed": seed or 0,
    }
    with transaction.atomic():
        run = SeedingRun.objects.create(
            study=study,
            job=jobs.start("seeding", study=study, user=by),
            reference=reference,
            method=chosen.name,
            k=k,
            settings=settings | options,
            constraints=limits,
            inputs={"version": INPUTS_VERSION} | inputs,
        )
        audit(study, by, "seeding.start", run=str(run.pk), method=run.method, k=k)
    return run, reader.warnings


def _check_people(population: Population, k: int, options: dict[str, Any]) -> None:
    if "cascades" in options:
        options["cascades"] = as_cascades(options["cascades"])
    current = population.options(options)
    if "seeds" in current and not len(set(current["seeds"])) == len(current["seeds"]) == k:
        raise InputError(f"List {k:,} different people as the seeds, or change their number.")
    prices = {name: current.get(name) for name in ("costs", "default_cost", "budget")}
    if any(price is not None for price in prices.values()):
        Purse.of(population.network(), k, **prices)


def can_stop_early(run: SeedingRun) -> bool:
    return "stop" in method_named(run.method).options


@transaction.atomic
def stop_early(run: SeedingRun, by: User | None) -> None:
    """Have a run finish now with its best seeds so far, where cancelling would lose them."""
    if not can_stop_early(run):
        raise InputError(f"The method {run.method} has no seeds until it ends. Cancel it instead.")
    run.stop_requested = True
    run.save(update_fields=["stop_requested"])
    audit(run.study, by, "seeding.stop", run=str(run.pk))


def runs_of(study: Study) -> QuerySet[SeedingRun]:
    """Newest first, without their inputs and results, which can be large."""
    return (
        SeedingRun.objects.filter(study=study).select_related("job").defer("inputs", "job__result")
    )


def find_run(study: Study, run_id: UUID) -> SeedingRun:
    run = runs_of(study).filter(pk=run_id).first()
    if run is None:
        raise Http404("There is no such run.")
    return run
