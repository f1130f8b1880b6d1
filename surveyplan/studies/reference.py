"""A study's reference network: a census or a pilot, on which seeds can be scored."""

import io
from typing import TYPE_CHECKING, Any

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext

from solver.errors import InputError
from surveyplan.models import Person, ReferenceNetwork, Study
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.audit import audit

if TYPE_CHECKING:
    from solver.network import Network

FORMAT_VERSION = 1


def set_reference(study: Study, network: "Network", name: str, by: User | None) -> ReferenceNetwork:
    """Store `network`, whose labels are roster ids, as the one that new analyses use."""
    numbers = dict(study.people.values_list("roster_id", "number"))
    unknown = [str(label) for label in network.labels if label not in numbers]
    if unknown:
        raise InputError(
            gettext(
                "The network has people who are not on the roster (%(count)s, such as "
                "%(names)s). Add them to the roster first, or take their ties out."
            )
            % {"count": f"{len(unknown):,}", "names": ", ".join(unknown[:5])}
        )
    number_of = np.array([numbers[str(label)] for label in network.labels], np.int32)
    sources, targets = network.ties()
    ties = {"sources": number_of[sources], "targets": number_of[targets]}
    if (weights := network.tie_weights()) is not None:
        ties["weights"] = weights
    for number in study.people.filter(withdrawn=True).values_list("number", flat=True):
        ties = _without(ties, number)
    with transaction.atomic():
        reference = study.references.create(
            name=name[:NAME_LENGTH],
            directed=network.directed,
            people=network.n,
            tie_count=len(ties["sources"]),
            ties=_packed(ties),
        )
        audit(study, by, "reference.load", reference=reference.pk, ties=reference.tie_count)
    return reference


def current_reference(study: Study) -> ReferenceNetwork | None:
    return study.references.defer("ties").order_by("-pk").first()


def load_reference(reference: ReferenceNetwork) -> "Network":
    """The network over the whole roster: index i is the person with number i.

    The ties of a duplicate go to the person they were merged into.
    """
    from solver.network import Network

    people = Person.objects.filter(study=reference.study_id).order_by("number")
    ids = list(people.values_list("roster_id", flat=True))
    stands_for = np.arange(len(ids), dtype=np.int32)
    for number, target in people.exclude(merged_into=None).values_list(
        "number", "merged_into__number"
    ):
        stands_for[number] = target
    ties = _unpacked(reference)
    return Network.from_indices(
        ids,
        stands_for[ties["sources"]],
        stands_for[ties["targets"]],
        directed=reference.directed,
        weights=ties.get("weights"),
    )


def remove_ties_of(person: Person) -> None:
    """Take a person's ties out of every reference network of their study."""
    for reference in ReferenceNetwork.objects.filter(study=person.study_id):
        ties = _without(_unpacked(reference), person.number)
        if len(ties["sources"]) != reference.tie_count:
            reference.ties, reference.tie_count = _packed(ties), len(ties["sources"])
            reference.save()


def _without(ties: dict[str, Any], number: int) -> dict[str, Any]:
    kept = (ties["sources"] != number) & (ties["targets"] != number)
    return {name: column[kept] for name, column in ties.items()}


def _packed(ties: dict[str, Any]) -> bytes:
    archive = io.BytesIO()
    np.savez_compressed(archive, version=FORMAT_VERSION, **ties)
    return archive.getvalue()


def _unpacked(reference: ReferenceNetwork) -> dict[str, Any]:
    with np.load(io.BytesIO(reference.ties)) as archive:
        return {name: archive[name] for name in archive.files if name != "version"}
