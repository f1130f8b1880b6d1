"""Asking for a proposal. It is kept as a job: the request is its params, the answer its result."""

import base64
import io
import zlib
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile

from solver.errors import InputError
from solver.network import Network
from solver.planning.brief import brief_from
from surveyplan.files import read_network, size_limits
from surveyplan.models import Job, Study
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
    """Queue a proposal. `asked` is what `brief_from` takes.

    It is rehearsed on the network in `file`, or on one made from `contacts`, or with neither
    on the study's reference network.
    """
    brief = brief_from(asked | {"mode": study.mode})
    if (people := current_people(study).count()) < 2:
        raise InputError("The planner works from the roster. Upload one first.")
    if brief.k > people:
        raise InputError(f"Cannot choose {brief.k:,} seeds from a roster of {people:,}.")
    if contacts is not None and not 0 < contacts < people:
        raise InputError(f"The number of contacts must be above 0 and below {people:,}.")
    if contacts is not None and file is not None:
        raise InputError("Give a network file or a number of contacts, not both.")
    reference = current_reference(study) if contacts is None and file is None else None
    if contacts is None and file is None and reference is None:
        raise InputError("Give a rough number of contacts a person, or a similar or pilot network.")
    return PROPOSALS.start(
        study,
        by,
        {"interviews": brief.interviews, "k": brief.k},
        asked=asked | {"mode": brief.mode},
        contacts=contacts,
        example=file and _packed(file, study),
        reference=reference and reference.pk,
        seed=seed or 0,
    )


def _packed(file: UploadedFile, study: Study) -> str:
    """The shape of an uploaded network, without its ids."""
    name = file.name or "The file"
    size_limits.check_bytes(name, file.size or 0, _LARGEST_FILE)
    directed = study.ties == Study.Ties.INFLUENCER
    network = read_network((name, file.read()), directed=directed or None).network
    size_limits.check(name, network.tie_count, _MOST_TIES, "ties")
    if not network.tie_count:
        raise InputError(f"{name} has no ties.")
    archive = io.BytesIO()
    np.save(archive, np.array(network.ties(), np.int32))
    return base64.b64encode(zlib.compress(archive.getvalue(), 1)).decode()


def unpacked(example: str, *, directed: bool) -> Network:
    ties = np.load(io.BytesIO(zlib.decompress(base64.b64decode(example))))
    return Network.from_indices(range(ties.max() + 1), *ties, directed=directed)
