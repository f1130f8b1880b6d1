"""Whom a row of the roster stands for: itself, the person it was merged into, or nobody."""

from collections.abc import Iterable
from itertools import compress
from typing import TypeVar

import numpy as np
from django.utils.translation import gettext
from numpy.typing import NDArray

from solver.errors import InputError
from solver.network import Network
from surveyplan.models import Person, Study
from surveyplan.studies.bulk import slices

T = TypeVar("T")


def stands_for(own: T, withdrawn: bool, merged_into: T | None) -> T | None:
    """The rule, over ids, numbers or people. Merges never chain, and withdraw together."""
    if withdrawn:
        return None
    return own if merged_into is None else merged_into


def kept_person(person: Person) -> Person:
    """The row that holds this person's answers and assignment, withdrawn or not."""
    return person.merged_into or person


def current_ids(study: Study, roster_ids: Iterable[str]) -> dict[str, str | None]:
    """The id that each stands for now, or None if they withdrew. Refuses an unknown id."""
    found: dict[str, str | None] = dict.fromkeys(roster_ids)
    unknown = set(found)
    for part in slices(list(found)):
        people = study.people.filter(roster_id__in=part)
        for row in people.values_list("roster_id", "withdrawn", "merged_into__roster_id"):
            found[row[0]] = stands_for(*row)
            unknown.remove(row[0])
    if unknown:
        raise InputError(
            gettext("These ids are not on the roster: %(names)s.")
            % {"names": ", ".join(sorted(unknown)[:5])}
        )
    return found


def current_numbers(study: Study, count: int) -> NDArray[np.int64]:
    """The number that each of the first `count` numbers stands for now, or -1."""
    numbers, people = np.arange(count), study.people.filter(number__lt=count)
    for changed in (people.filter(withdrawn=True), people.filter(merged_into__isnull=False)):
        for row in changed.values_list("number", "withdrawn", "merged_into__number"):
            numbers[row[0]] = -1 if (now := stands_for(*row)) is None else now
    return numbers


def among_current_people(study: Study, network: Network) -> Network:
    """A network over the whole roster, less the withdrawn, with duplicates' ties moved over."""
    numbers = current_numbers(study, network.n)
    kept = numbers == np.arange(network.n)
    place = np.where(numbers < 0, -1, np.cumsum(kept)[numbers] - 1)
    sources, targets = (place[ends] for ends in network.ties())
    both, weights = (sources >= 0) & (targets >= 0), network.tie_weights()
    return Network.from_indices(
        compress(network.labels, kept),
        sources[both],
        targets[both],
        directed=network.directed,
        weights=None if weights is None else weights[both],
    )
