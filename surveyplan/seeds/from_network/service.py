"""Starting a run of any method on a study."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from solver.algorithms.catalogue import method_named
from solver.algorithms.observed import as_cascades
from solver.algorithms.quantiles.costs import Purse
from solver.checks import fraction, whole_number
from solver.diffusion.catalogue import DEFAULT_MODEL
from solver.errors import InputError
from solver.network import Network
from solver.planning.brief import check_chances
from surveyplan.models import Study
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.constraints import checked_limits
from surveyplan.seeds.inputs import Reader
from surveyplan.seeds.runs import SEEDINGS
from surveyplan.studies.identity.people import current_ids
from surveyplan.studies.reference import current_reference
from surveyplan.studies.roster import current_people
from surveyplan.templatetags.sentences import without_flags

INPUTS_VERSION = 1
_SHARED = ("model", "epsilon", "samples", "seed")
#: The options that can come as a file, and are stored apart because they are about people.
FILE_OPTIONS = ("costs", "cascades")


@contextmanager
def flags_left_out() -> Iterator[None]:
    """The solver's errors name the command's flag as a way out, which is noise on a page."""
    try:
        yield
    except InputError as error:
        raise InputError(without_flags(str(error))) from error


@flags_left_out()
def start_run(
    study: Study,
    by: User | None,
    *,
    method: str = "auto",
    k: int | None = None,
    p: float | str | None = None,
    constraints: Mapping[str, Any] | None = None,
    **options: Any,
) -> SeedingRun:
    """Queue a run. Costs and cascades may be uploaded files.

    What can be refused without the ties is refused here, while the user still has the form.
    """
    chosen, warnings = method_named(method), []
    model, epsilon, samples, seed = (options.pop(name, None) for name in _SHARED)
    options = chosen.check_options(options)
    for name in FILE_OPTIONS:
        if isinstance(upload := options.get(name), UploadedFile):
            reader = Reader(set(study.people.values_list("roster_id", flat=True)), "the roster")
            file = (upload.name or name, upload.read())
            options[name] = (
                reader.amounts(file, "cost") if name == "costs" else reader.cascades(file)
            )
            warnings += reader.warnings
    model = model or chosen.model or DEFAULT_MODEL
    if k is None and not options.get("seeds"):
        raise InputError(_("Say how many seeds to choose."))
    k = len(options["seeds"]) if k is None else whole_number(k, gettext_noop("The number of seeds"))
    limits = checked_limits(study, k, constraints)
    _check_people(study, k, options)
    chosen.check_setting(model, constrained=bool(limits))
    reference = None
    if "cascades" in options:
        p = None
    elif (reference := current_reference(study)) is None:
        raise InputError(
            _("This study has no reference network. Load one first, or give observed cascades.")
            if "cascades" in chosen.options
            else _("This study has no reference network. Load one first.")
        )
    else:
        check_chances(model, p, None, None)
    inputs = {name: options.pop(name) for name in FILE_OPTIONS if name in options}
    epsilon = None if epsilon is None else fraction(epsilon, "Epsilon")
    settings = {"p": p, "model": model, "epsilon": epsilon, "samples": samples, "seed": seed or 0}
    run = SEEDINGS.start(
        study,
        by,
        {"method": chosen.name, "k": k},
        reference=reference,
        method=chosen.name,
        k=k,
        settings=settings | options,
        constraints=limits,
        inputs={"version": INPUTS_VERSION} | inputs,
    )
    run.warnings = warnings
    return run


def without_ties(study: Study) -> Network:
    ids = current_people(study).order_by("number").values_list("roster_id", flat=True)
    return Network.from_indices(list(ids), [], [])


def options_now(study: Study, given: dict[str, Any]) -> dict[str, Any]:
    """`given`, with its seeds, costs and cascades about people who are still in the study."""
    seeds, costs, cascades = (given.get(name, ()) for name in ("seeds", *FILE_OPTIONS))
    now = current_ids(study, [*seeds, *costs, *(who for each in cascades for who in each)])
    if gone := [seed for seed in seeds if not now[seed]]:
        raise InputError(
            _("“%(id)s” has withdrawn from the study, and cannot be a seed.") % {"id": gone[0]}
        )
    current = {
        "seeds": [now[seed] for seed in seeds],
        "costs": {now[who]: costs.get(now[who], costs[who]) for who in costs if now[who]},
        "cascades": [left for each in cascades if (left := [now[who] for who in each if now[who]])],
    }
    return {name: current.get(name, value) for name, value in given.items()}


def _check_people(study: Study, k: int, options: dict[str, Any]) -> None:
    if "cascades" in options:
        options["cascades"] = as_cascades(options["cascades"])
    current = options_now(study, options)
    if "seeds" in current and not len(set(current["seeds"])) == len(current["seeds"]) == k:
        raise InputError(
            _("List %(k)d different people as the seeds, or change their number.") % {"k": k}
        )
    prices = {name: current.get(name) for name in ("costs", "default_cost", "budget")}
    if any(price is not None for price in prices.values()):
        Purse.of(without_ties(study), k, **prices)


def can_stop_early(run: SeedingRun) -> bool:
    return "stop" in method_named(run.method).options


@transaction.atomic
def stop_early(run: SeedingRun, by: User | None) -> SeedingRun:
    """Have a run finish now with its best seeds so far, where cancelling would lose them."""
    if not can_stop_early(run):
        raise InputError(
            _("The method %(method)s has no seeds until it ends. Cancel it instead.")
            % {"method": run.method}
        )
    run.stop_requested = True
    run.save(update_fields=["stop_requested"])
    SEEDINGS.audit(run, by, "stop")
    return run
