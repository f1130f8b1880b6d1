"""Asking for a proposal. It is kept as a job: the request is its params, the answer its result."""

import base64
import io
import zlib
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from solver.errors import InputError
from solver.network import Network
from solver.planning.brief import brief_from
from surveyplan.files import read_network, size_limits
from surveyplan.models import Job, Study
from surveyplan.seeds.budget.options import GIVEN, TYPICAL
from surveyplan.seeds.budget.rehearsal_network import (
    MOST_PEOPLE,
    names_in,
    over_roster,
    questions_in,
)
from surveyplan.seeds.budget.words import NOT_EVERYONE
from surveyplan.seeds.runs import PROPOSALS
from surveyplan.studies.reference import current_reference
from surveyplan.studies.roster import current_people

_LARGEST_FILE, _MOST_TIES = 20 * 1024**2, 3_000_000


def start_proposal(
    study: Study,
    by: User | None,
    *,
    contacts: float | None = None,
    file: UploadedFile | None = None,
    seed: int | None = None,
    **asked: Any,
) -> Job:
    """Queue a proposal. `asked` holds the rest of the planner's settings.

    It is rehearsed on the network in `file`, or on one made from `contacts`, or with neither
    on the study's reference network.
    """
    listed, population = current_people(study).count(), asked.get("population")
    asked |= {"mode": study.mode, "answers": asked.get("answers") or TYPICAL}
    asked["at_hand"] = listed if population else None
    _check_size(listed, population, asked["k"], contacts)
    brief = brief_from(asked)
    if contacts is not None and file is not None:
        raise InputError(_("Give a network file or a number of contacts, not both."))
    if asked["answers"] == GIVEN and file is None:
        raise InputError(_("To rehearse with real answers, give a file of who named whom."))
    reference = current_reference(study) if contacts is None and file is None else None
    if contacts is None and file is None and reference is None:
        raise InputError(
            _("Give a rough number of contacts a person, or a similar or pilot network.")
        )
    return PROPOSALS.start(
        study,
        by,
        {"interviews": brief.interviews, "k": brief.k},
        asked=asked | {"way": brief.way},
        contacts=contacts,
        reference=reference and reference.pk,
        seed=seed or 0,
        **(_example(file, study, asked) if file else {"example": None}),
    )


def _check_size(listed: int, population: int | None, k: int, contacts: float | None) -> None:
    people = population or listed
    if not listed or people < 2:
        raise InputError(
            _("The planner works from the roster. Add at least the people you can start from.")
        )
    sizes = {"people": people, "listed": listed, "most": MOST_PEOPLE, "k": k}
    if population and not listed <= population <= MOST_PEOPLE:
        raise InputError(
            _("The rough size must be from the %(listed)d on the roster to %(most)d.") % sizes
        )
    hint = "" if population else " " + str(NOT_EVERYONE)
    if k > people:
        raise InputError(_("Cannot choose %(k)d seeds from a roster of %(people)d.") % sizes + hint)
    if contacts is not None and not 0 < contacts < people:
        raise InputError(
            _("The number of contacts must be above 0 and below %(people)d.") % sizes + hint
        )


def _example(file: UploadedFile, study: Study, asked: dict[str, Any]) -> dict[str, Any]:
    """The shape of an uploaded network, without its ids. Of the roster's own, also the sites."""
    name, given = file.name or "The file", asked["answers"] == GIVEN
    size_limits.check_bytes(name, file.size or 0, _LARGEST_FILE)
    directed = study.ties == Study.Ties.INFLUENCER
    found = read_network((name, file.read()), directed=directed or None, questions=given)
    network = names_in(found) if given else found.network
    size_limits.check(name, network.tie_count, _MOST_TIES, gettext_noop("ties"))
    if not network.tie_count:
        raise InputError(_("%(file)s has no ties.") % {"file": name})
    archive = io.BytesIO()
    np.save(archive, np.array(network.ties(), np.int32))
    stored: dict[str, Any] = {
        "example": base64.b64encode(zlib.compress(archive.getvalue(), 1)).decode()
    }
    stored["questions"] = questions_in(found, network.labels)
    sites = dict(current_people(study).values_list("roster_id", "site"))
    if not asked["at_hand"] and over_roster(network, list(sites)):
        # In the file's order, so that a place in this list does not say who it is.
        stored["sites"] = [*(sites.pop(who, "") for who in network.labels), *sorted(sites.values())]
    return stored


def unpacked(example: str, *, directed: bool) -> Network:
    ties = np.load(io.BytesIO(zlib.decompress(base64.b64decode(example))))
    return Network.from_indices(range(ties.max() + 1), *ties, directed=directed)
